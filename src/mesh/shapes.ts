import { CavitasError } from '../core/error.js';
import { DIMENSION_OF_TYPE, SIMPLEX_OF_DIMENSION, type ElementType } from './mesh.js';

/** Parts of an element, as lists of its corners. Corners, edges and faces are in Gmsh's order. */
interface ElementShape {
  corners: number;
  edges: number[][];
  faces: number[][];
  /** Pointing outward. A simplex's facet `k` is opposite its corner `k`. */
  facets: number[][];
  /** The corners in an order that turns the element inside out. */
  mirror: number[];
}

/** '01 12' is [[0, 1], [1, 2]]. */
export function digitLists(text: string): number[][] {
  return (text.match(/\d+/g) ?? []).map((word) => Array.from(word, Number));
}

function shape(mirror: string, edges: string, faces: string, facets: string): ElementShape {
  return {
    corners: mirror.length,
    edges: digitLists(edges),
    faces: digitLists(faces),
    facets: digitLists(facets),
    mirror: digitLists(mirror)[0],
  };
}

const PYRAMID_FACES = '014 304 124 234 0321';
const PRISM_FACES = '021 345 0143 0352 1254';
const HEXAHEDRON_FACES = '0321 0154 0473 1265 2376 4567';

export const SHAPES: Record<ElementType, ElementShape> = {
  point: shape('0', '', '', ''),
  line: shape('10', '01', '', '1 0'),
  triangle: shape('021', '01 12 20', '012', '12 20 01'),
  quadrilateral: shape('0321', '01 12 23 30', '0123', '01 12 23 30'),
  tetrahedron: shape('0213', '01 12 20 30 32 31', '021 013 032 312', '123 203 013 102'),
  pyramid: shape('03214', '01 03 04 12 14 23 24 34', PYRAMID_FACES, PYRAMID_FACES),
  prism: shape('021354', '01 02 03 12 14 25 34 35 45', PRISM_FACES, PRISM_FACES),
  hexahedron: shape(
    '03214765',
    '01 03 04 12 15 23 26 37 45 47 56 67',
    HEXAHEDRON_FACES,
    HEXAHEDRON_FACES,
  ),
  pentatope: shape(
    '02134',
    '01 02 03 04 12 13 14 23 24 34',
    '012 013 014 023 024 034 123 124 134 234',
    '1234 2034 0134 1024 0123',
  ),
};

export function isSimplex(type: ElementType): boolean {
  return SIMPLEX_OF_DIMENSION[DIMENSION_OF_TYPE[type]] === type;
}

export function facetType(type: ElementType, facet: number): ElementType {
  const dimension = DIMENSION_OF_TYPE[type] - 1;
  const isSimplicial = SHAPES[type].facets[facet].length === dimension + 1;
  return isSimplicial ? SIMPLEX_OF_DIMENSION[dimension] : 'quadrilateral';
}

export function nodesPerElement(type: ElementType, order: number): number {
  const n = order + 1;
  if (type === 'quadrilateral') return n * n;
  if (type === 'hexahedron') return n * n * n;
  if (type === 'prism') return (n * n * (n + 1)) / 2;
  if (type === 'pyramid') return (n * (n + 1) * (2 * n + 1)) / 6;
  let count = 1;
  for (let k = 1; k <= DIMENSION_OF_TYPE[type]; k++) count = (count * (order + k)) / k;
  return count;
}

/**
 * For each node in Gmsh's order, the corners whose mean it is. A corner may come more than once:
 * the node a third of the way from 0 to 1 is [0, 0, 1].
 */
export function nodeRecipes(type: ElementType, order: number): number[][] {
  const { corners, edges, faces } = SHAPES[type];
  const all = Array.from({ length: corners }, (_, k) => k);
  if (order === 1 || (isSimplex(type) && type !== 'pentatope')) return simplexRecipes(all, order);
  if (order > 2 || type === 'pentatope') {
    const message = `the node order of a ${type} of order ${order} is unknown`;
    throw new CavitasError('unsupported', message);
  }
  const centres = [...faces.filter((face) => face.length === 4), ...(corners === 8 ? [all] : [])];
  return [...all.map((k) => [k, k]), ...edges, ...centres];
}

/** Corners, then the inside of each edge, of each face and of the body, recursively. */
function simplexRecipes(corners: number[], order: number): number[][] {
  if (order <= 0) return order === 0 ? [[]] : [];
  const repeat = (corner: number, times: number): number[] => Array<number>(times).fill(corner);
  const recipes = corners.map((corner) => repeat(corner, order));
  if (order === 1) return recipes;
  const { edges, faces } = SHAPES[SIMPLEX_OF_DIMENSION[corners.length - 1]];
  for (const [a, b] of edges) {
    for (let step = 1; step < order; step++) {
      recipes.push([...repeat(corners[a], order - step), ...repeat(corners[b], step)]);
    }
  }
  const bodies = faces.map((face) => face.map((k) => corners[k]));
  if (corners.length === 4) bodies.push(corners);
  for (const body of bodies) {
    recipes.push(...simplexRecipes(body, order - body.length).map((inner) => [...body, ...inner]));
  }
  return recipes;
}

/** Where an element keeps the nodes that have the given recipes. */
export function findNodes(type: ElementType, order: number, recipes: number[][]): number[] {
  const name = (recipe: number[]): string => [...recipe].sort().join('');
  const names = nodeRecipes(type, order).map(name);
  return recipes.map((recipe) => names.indexOf(name(recipe)));
}

/** The nodes of an element that make up a `part` with the given corners: a facet, or its mirror. */
export function nodesOfPart(
  type: ElementType,
  order: number,
  part: ElementType,
  corners: number[],
): number[] {
  const recipes = nodeRecipes(part, order).map((recipe) => recipe.map((k) => corners[k]));
  return findNodes(type, order, recipes);
}

/** The sides of a triangle, or an edge itself. */
export function edgesOf(corners: number[]): number[][] {
  const count = corners.length === 3 ? 3 : Math.max(0, corners.length - 1);
  return Array.from({ length: count }, (_, k) => [corners[k], corners[(k + 1) % corners.length]]);
}

/** The simplex at each corner of a cell. A cell is sound if all of its own turn the right way. */
export const CORNER_SIMPLICES: Partial<Record<ElementType, number[][]>> = {
  triangle: digitLists('012'),
  quadrilateral: digitLists('013 120 231 302'),
  tetrahedron: digitLists('0123'),
  pyramid: digitLists('0134 1204 2314 3024'),
  prism: digitLists('0123 1204 2015 3540 4351 5432'),
  hexahedron: digitLists('0134 1205 2316 3027 4750 5461 6572 7643'),
};
