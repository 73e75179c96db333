import { CavitasError } from '../core/error.js';
import { simplexBlock } from './blocks.js';
import type { CurvedCells } from './curved-cells.js';
import { cellDimension, nodeCount, SIMPLEX_OF_DIMENSION } from './mesh.js';
import type { ElementBlock, Mesh } from './mesh.js';
import { isSimplex } from './shapes.js';

/** What the cells are: triangles in the plane, triangles in space, tetrahedra, or pentatopes. */
export type Space = 'plane' | 'surface' | 'solid' | 'spacetime';

/** Of the regular simplex with unit edges, by dimension. */
export const UNIT_VOLUME = [1, 1, Math.sqrt(3) / 4, Math.SQRT2 / 12, Math.sqrt(5) / 96];

/** A mended mesh of linear simplices, as the engine takes it. */
export interface Simplices {
  space: Space;
  /** Of the cells. */
  dimension: number;
  /** x, y, z of each node, and t in space-time; a planar mesh has its constant z, or 0. */
  points: Float64Array;
  /** One block for each dimension up to the cells', empty where the mesh has none. */
  blocks: ElementBlock[];
  /** The cells' true shapes, where the blocks hold only their corners. */
  curved?: CurvedCells;
}

export function isMixed({ elements }: Mesh): boolean {
  return elements.some(({ type, tags }) => tags.length > 0 && !isSimplex(type));
}

/** Why the engine cannot take a mesh, or null if it can. */
export function whyNotSimplices(mesh: Mesh): string | null {
  if (mesh.dimension === 4 && cellDimension(mesh) < 4)
    return 'it has four dimensions and no pentatopes';
  if (cellDimension(mesh) < 2) return 'it has no triangles or tetrahedra';
  return whyNotLinear(mesh);
}

/** An element that is no linear simplex, in words; or null. */
export function whyNotLinear(mesh: Mesh): string | null {
  for (const { type, order, tags } of mesh.elements) {
    if (tags.length === 0) continue;
    if (!isSimplex(type)) return `it has a ${type}`;
    if (order > 1 && type !== 'point') return `it has a ${type} of order ${order}`;
  }
  return null;
}

export function simplicesOf(mesh: Mesh): Simplices {
  const reason = whyNotSimplices(mesh);
  if (reason) {
    const message = `the mesh must consist of linear triangles, tetrahedra or pentatopes, but ${reason}.`;
    throw new CavitasError('unsupported', message);
  }
  const dimension = cellDimension(mesh);
  const blocks = blocksUpTo(mesh, dimension);
  const points = pointsInSpace(mesh);
  if (dimension === 4) return { space: 'spacetime', dimension, points, blocks };
  const space = dimension === 3 ? 'solid' : isLevel(mesh) ? 'plane' : 'surface';
  return { space, dimension, points, blocks };
}

/** Whether all its nodes have one z. */
export function isLevel({ dimension, coordinates }: Mesh): boolean {
  return dimension === 2 || coordinates.every((value, i) => i % 3 < 2 || value === coordinates[2]);
}

/** One block of simplices for each dimension, empty where the mesh has none. */
export function blocksUpTo(mesh: Mesh, dimension: number): ElementBlock[] {
  const held = mesh.elements.filter(({ tags }) => tags.length > 0);
  return SIMPLEX_OF_DIMENSION.slice(0, dimension + 1).map(
    (type, k) => held.find((block) => block.type === type) ?? simplexBlock(k, [], []),
  );
}

export function pointsInSpace(mesh: Mesh): Float64Array {
  if (mesh.dimension > 2) return mesh.coordinates;
  const { coordinates } = mesh;
  const points = new Float64Array(3 * nodeCount(mesh));
  for (let from = 0, to = 0; to < points.length; from += 2, to += 3) {
    points[to] = coordinates[from];
    points[to + 1] = coordinates[from + 1];
  }
  return points;
}

/** The mesh with its nodes at these points, x, y, z of each. */
export function withPoints(mesh: Mesh, points: Float64Array): Mesh {
  const coordinates = mesh.dimension === 3 ? points : points.filter((_, at) => at % 3 < 2);
  return { ...mesh, coordinates };
}
