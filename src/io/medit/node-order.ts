// Medit has no fixed order for high-order nodes: a file may give a table of their Bézier indices.
import type { ElementBlock, ElementType } from '../../mesh/mesh.js';
import { digitLists, findNodes, nodeRecipes } from '../../mesh/shapes.js';
import { pickColumns } from '../tables.js';

/** The Bézier indices of each corner of a linear element. libMeshb gives none for a pyramid. */
const CORNER_INDICES: Partial<Record<ElementType, string>> = {
  line: '0 1',
  triangle: '100 010 001',
  quadrilateral: '00 10 11 01',
  tetrahedron: '1000 0100 0010 0001',
  prism: '1000 0100 0010 1001 0101 0011',
  hexahedron: '000 100 110 010 001 101 111 011',
};

export function indicesPerNode(type: ElementType): number {
  return CORNER_INDICES[type]?.indexOf(' ') ?? 3;
}

/** The table that describes our own order, where we know it. */
export function ownOrdering(type: ElementType, order: number): number[][] | undefined {
  const corners = CORNER_INDICES[type]?.split(' ');
  if (!corners || (order > 2 && !['line', 'triangle', 'tetrahedron'].includes(type))) return;
  return nodeRecipes(type, order).map((recipe) =>
    Array.from(corners[0], (_, k) => {
      const sum = recipe.reduce((total, corner) => total + Number(corners[corner][k]), 0);
      return (order * sum) / recipe.length;
    }),
  );
}

/** The corners whose mean each node is, for the quadratic elements that files order unlike Gmsh. */
const CUSTOMARY_RECIPES: Partial<Record<ElementType, string>> = {
  tetrahedron: '00 11 22 33 01 12 20 03 13 23',
  prism: '00 11 22 33 44 55 01 12 20 34 45 53 03 14 25 0143 1254 2035',
};

/** Which of our nodes lies at each place of an element in a file with no table. */
function customaryPlaces({ type, order }: ElementBlock): number[] | undefined {
  const recipes = order === 2 ? CUSTOMARY_RECIPES[type] : undefined;
  return recipes ? findNodes(type, order, digitLists(recipes)) : undefined;
}

export function toCustomary(block: ElementBlock): Uint32Array {
  const places = customaryPlaces(block);
  return places ? pickColumns(block.nodes, places.length, places) : block.nodes;
}

export function fromCustomary(block: ElementBlock): Uint32Array {
  const places = customaryPlaces(block)?.map((_, node, all) => all.indexOf(node));
  return places ? pickColumns(block.nodes, places.length, places) : block.nodes;
}
