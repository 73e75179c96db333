// Cells that the user gives, which the new ones must meet node for node.
import { CavitasError } from '../../core/error.js';
import { addScaled, between, cross, distance, normalise } from '../../math/vector.js';
import {
  concatenate,
  cornersOf,
  flagged,
  gatherRows,
  mergeBlocks,
  selectElements,
} from '../../mesh/blocks.js';
import { CellFacets } from '../../mesh/cell-facets.js';
import { KEPT_BEFORE, KEPT_BEHIND } from '../../mesh/features/skeleton.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import {
  cellBlocks,
  cellDimension,
  DIMENSION_OF_TYPE,
  isCurved,
  nodeCount,
  SIMPLEX_OF_DIMENSION,
  type Mesh,
} from '../../mesh/mesh.js';
import type { Part } from './model.js';
import { partOfMesh } from './parts.js';

/** A pyramid this high, for its base's shortest side, clears its neighbour round a right angle. */
const PYRAMID_HEIGHT = 0.35;

export interface KeptBoundary {
  part: Part;
  /** The kept mesh's node for each vertex of the part. */
  nodes: Uint32Array;
  /** The quadrilaterals that the boundary has as two triangles, by the part's vertices. */
  quadrilaterals: number[][];
}

export function keptCells(given: Mesh, notes: string[]): Mesh {
  if (isCurved(given) || given.dimension === 4)
    throw new CavitasError('unsupported', 'a kept mesh must have linear elements, in 2D or 3D.');
  const { mesh, notes: own } = mendMesh({ ...given, fields: undefined, periodic: undefined });
  notes.push(...own.map((note) => `in the kept mesh, ${note}`));
  if (given.fields) notes.push("the kept mesh's fields are left out");
  return mesh;
}

/** The open facets of some cells, facing outward, all with one tag. */
export function keptBoundaryOf(kept: Mesh, tag: number): KeptBoundary {
  const size = cellDimension(kept);
  const cells = new CellFacets(cellBlocks(kept), nodeCount(kept));
  const open = flagged(Uint8Array.from(cells.next, (other, slot) => +(other === slot)));
  const corners = Array.from(open, (slot) => cells.cornersOfSlot(slot));
  const nodes = Uint32Array.from(new Set(corners.flat()));
  const vertexOfNode = new Map(Array.from(nodes, (node, vertex) => [node, vertex]));
  const facets = corners.map((facet) => facet.map((node) => vertexOfNode.get(node)!));
  const simplices = facets.flatMap(([a, b, c, d], i) =>
    d === undefined ? facets[i] : [a, b, c, a, c, d],
  );
  const { dimension } = kept;
  const coordinates = gatherRows(kept.coordinates, dimension, nodes);
  const tags = new Int32Array(simplices.length / size).fill(tag);
  const type = SIMPLEX_OF_DIMENSION[size - 1];
  const elements = [{ type, order: 1, nodes: Uint32Array.from(simplices), tags }];
  const part = partOfMesh({ dimension, coordinates, elements }, 'keptBoundary', {});
  const { patchVertices, segmentVertices } = part.network;
  // Finding faces and curves may have turned some over.
  const turned = size === 3 ? patchVertices : segmentVertices;
  for (let i = 0; i < tags.length; i++)
    part.bits![i] |= turned[size * i] === simplices[size * i] ? KEPT_BEHIND : KEPT_BEFORE;
  return { part, nodes, quadrilaterals: facets.filter(({ length }) => length === 4) };
}

/** Tetrahedra cannot meet a quadrilateral, so each of these, facing outward, gets a pyramid. */
export function withPyramids(kept: Mesh, quadrilaterals: number[][], tags: number[]): Mesh {
  const { coordinates } = kept;
  const apexes = new Float64Array(3 * quadrilaterals.length);
  const [first, second] = [new Float64Array(3), new Float64Array(3)];
  const nodes = quadrilaterals.flatMap((corners, i) => {
    const at = corners.map((node) => 3 * node);
    between(coordinates, at[0], at[2], first);
    between(coordinates, at[1], at[3], second);
    cross(first, second, first);
    const shortest = Math.min(
      ...at.map((from, k) => distance(coordinates, from, coordinates, at[(k + 1) % 4])),
    );
    normalise(first);
    for (const from of at) addScaled(apexes, 3 * i, 1 / 4, coordinates, from);
    addScaled(apexes, 3 * i, PYRAMID_HEIGHT * shortest, first, 0);
    return [...corners, nodeCount(kept) + i];
  });
  return mergeBlocks({
    ...kept,
    coordinates: concatenate([coordinates, apexes]),
    elements: [
      ...kept.elements,
      { type: 'pyramid', order: 1, nodes: Uint32Array.from(nodes), tags: Int32Array.from(tags) },
    ],
  });
}

/** Without the boundary elements that have become inner facets, and so are no solver's boundary. */
export function withoutCovered(kept: Mesh, isCovered: (corners: number[]) => boolean): Mesh {
  const elements = kept.elements.map((block) => {
    if (DIMENSION_OF_TYPE[block.type] !== cellDimension(kept) - 1) return block;
    const stays = Uint8Array.from(block.tags, (_, e) => +!isCovered(cornersOf(block, e)));
    return selectElements(block, flagged(stays));
  });
  return mergeBlocks({ ...kept, elements });
}
