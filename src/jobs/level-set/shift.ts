import { orientation3 } from '../../math/predicates.js';
import { dot, triangleNormal } from '../../math/vector.js';
import type { Nodes } from '../../mesh/nodes.js';

/** A move may leave no cell with less than this share of its size. */
const LEAST_SHARE = 0.25;

const before = new Float64Array(3);
const after = new Float64Array(3);

/** Moves a vertex among the mesh's own points, unless that would crush one of its cells. */
export function shift(nodes: Nodes, vertex: number, target: ArrayLike<number>): boolean {
  const { points, dimension } = nodes.mesh;
  const { start, items } = nodes.balls;
  const origin = points.slice(3 * vertex, 3 * vertex + 3);
  const measure = (cell: number, place: ArrayLike<number>, out: Float64Array): void => {
    points.set(place, 3 * vertex);
    const at = (k: number): number => 3 * nodes.cells[(dimension + 1) * cell + k];
    if (dimension === 2) triangleNormal(points, at(0), at(1), at(2), out);
    else out.set([orientation3(points, at(0), at(1), at(2), at(3)), 0, 0]);
  };
  const isSafe = items.subarray(start[vertex], start[vertex + 1]).every((cell) => {
    measure(cell, origin, before);
    measure(cell, target, after);
    return dot(before, 0, after, 0) > LEAST_SHARE * dot(before, 0, before, 0);
  });
  points.set(isSafe ? target : origin, 3 * vertex);
  return isSafe;
}
