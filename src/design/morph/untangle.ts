// Moves the nodes around inverted cells, toward the shapes that the cells had.
import { cellsWhere, untangle } from '../../engine/deform/untangle.js';
import { minimise } from '../../math/minimise.js';
import { addScaled, copy, cross, dot } from '../../math/vector.js';
import { gatherRows } from '../../mesh/blocks.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import type { BoundaryMotion } from './boundary-motion.js';
import { cornerSimplicesOf, Deformation, shapesKept } from './strain.js';

/** A cell that keeps less of its shape than this is as good as flat. */
export const COLLAPSED = 0.02;
/** Rings of nodes that move, in one try after another. */
const RINGS = [1, 2, 4];
/** An inverted cell's energy is finite, the less so the smaller this share of its old volume. */
const SOFTNESSES = [0.3, 0.03, 0.001];
const STEPS = 60;

/** Where the nodes have gone, and how much of its shape each cell has kept. */
export interface MorphAttempt {
  points: Float64Array;
  shapes: Float64Array;
}

export function cellsUnder(shapes: Float64Array, bound: number): number[] {
  return cellsWhere(shapes, (shape) => shape <= bound);
}

/** Keeps `shapes` up to date, and returns how many nodes it has moved. */
export async function untangleMorph(
  { cells, isPrescribed }: BoundaryMotion,
  { points, shapes }: MorphAttempt,
  pause: () => Promise<void>,
): Promise<number> {
  if (cells.space === 'surface') return 0;
  const moved = new Set<number>();
  const badnessOf = (shape: number): number => +(shape <= COLLAPSED) + 10 * +(shape <= 0);
  const untangling = { points, qualities: shapes, badnessOf, keepsTies: false };
  const tried = new Float64Array(shapes.length);
  for (const rings of RINGS) {
    let near = new Set(cellsUnder(shapes, COLLAPSED).flatMap((cell) => [...cells.cornersOf(cell)]));
    for (let ring = 0; ring < rings; ring++) near = cells.ringAround(near);
    const nodes = [...near].filter((node) => !isPrescribed[node]);
    if (nodes.length === 0) continue;
    const around = [...new Set(nodes.flatMap((node) => [...cells.at(node)]))];
    const isKept = await untangle(untangling, { nodes, cells: around }, async () => {
      for (const softness of SOFTNESSES) {
        relax(cells, points, nodes, around, softness);
        shapesKept(cells, points, around, tried);
        await pause();
        if (!around.some((cell) => badnessOf(tried[cell]))) break;
      }
      return around.map((cell) => tried[cell]);
    });
    if (isKept) for (const node of nodes) moved.add(node);
  }
  return moved.size;
}

/** Lowers the sum of the corners' distortions, with volumes softened as Escobar and others do. */
function relax(
  cells: Cells,
  points: Float64Array,
  nodes: number[],
  around: number[],
  softness: number,
): void {
  const { dimension } = cells;
  const deformation = new Deformation(dimension === 2);
  const places = new Int32Array(cells.nodeCount).fill(-1);
  nodes.forEach((node, i) => (places[node] = i));
  // Each node's steps are measured in the least height of its cells.
  const units = new Float64Array(nodes.length).fill(Infinity);
  const corners = around
    .flatMap((cell) => cornerSimplicesOf(cells, cell))
    .flatMap((simplex) => {
      if (!(deformation.from(cells.points, simplex) > 0)) return [];
      const duals = deformation.duals.map((dual) => dual.slice());
      const height = 1 / Math.max(...duals.slice(0, dimension).map((dual) => Math.hypot(...dual)));
      for (const node of simplex)
        if (places[node] >= 0) units[places[node]] = Math.min(units[places[node]], height);
      return { simplex, duals };
    });
  const start = gatherRows(points, 3, Uint32Array.from(nodes));
  const { rows } = deformation;
  const slopes = [0, 1, 2].map(() => new Float64Array(3));

  const energyAt = (steps: Float64Array, gradient: Float64Array): number => {
    nodes.forEach((node, i) => {
      copy(start, 3 * i, points, 3 * node);
      addScaled(points, 3 * node, units[i], steps, 3 * i);
    });
    gradient.fill(0);
    let energy = 0;
    for (const { simplex, duals } of corners) {
      const squares = deformation.to(points, simplex, duals);
      for (let k = 0; k < 3; k++) cross(rows[(k + 1) % 3], rows[(k + 2) % 3], slopes[k]);
      const volume = dot(rows[0], 0, slopes[0], 0);
      const root = Math.hypot(volume, softness);
      const softened = volume > 0 ? (volume + root) / 2 : softness ** 2 / (2 * (root - volume));
      const weight = dimension === 2 ? 1 / softened : 1 / Math.cbrt(softened * softened);
      energy += squares * weight;
      const byVolume = (-2 * squares * weight) / (dimension * root);
      for (let axis = 0; axis < dimension; axis++) {
        for (let k = 0; k < dimension; k++) {
          const slope =
            2 * weight * dot(rows[axis], 0, duals[k], 0) +
            byVolume * dot(slopes[axis], 0, duals[k], 0);
          const own = places[simplex[k + 1]];
          const first = places[simplex[0]];
          if (own >= 0) gradient[3 * own + axis] += slope * units[own];
          if (first >= 0) gradient[3 * first + axis] -= slope * units[first];
        }
      }
    }
    return energy;
  };
  minimise(3 * nodes.length, energyAt, STEPS, () => false);
}
