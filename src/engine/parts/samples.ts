import type { WorkMesh } from '../../cpu/work-mesh.js';
import { scramble } from '../../mesh/adjacency.js';
import { UNIT_VOLUME } from '../../mesh/simplices.js';
import { volumeGauge } from '../../metric/counting/ideal-count.js';

/** Clearing away a cell costs about this share of making one. */
const OLD_CELL_COST = 0.3;
/** Weighing more cells than this would change the cuts little. */
const CELLS_PER_SAMPLE = 8;

/** Points that spread as the work to be done does, with the metric's size along each axis there. */
export interface Samples {
  points: Float64Array;
  sizes: Float64Array;
  /** Of all of them together, in cells to make. */
  weight: number;
}

export function cellMiddle(
  points: Float64Array,
  stride: number,
  nodes: Int32Array,
  width: number,
  cell: number,
  out: Float64Array,
): void {
  out.fill(0);
  for (let at = width * cell; at < width * (cell + 1); at++) {
    for (let k = 0; k < out.length; k++) out[k] += points[stride * nodes[at] + k] / width;
  }
}

/** Of some cells of a mesh whose vertices have their metrics. */
export function workSamplesOf(mesh: WorkMesh, all: Uint32Array, count: number): Samples {
  const step = Math.ceil(all.length / (CELLS_PER_SAMPLE * count));
  // Cells come in a pattern, which a fixed step could follow.
  const cells = all.filter((_, i) => (scramble(i) >>> 8) % step === 0 || i === 0);
  const { vertices, topology, dimension } = mesh;
  const { axes, records, stride, factorAt, algebra } = vertices;
  const { nodes, width } = topology;
  const volumeIn = volumeGauge(mesh);
  const weights = Float64Array.from(cells, (cell) => {
    let [finest, coarsest] = [nodes[width * cell], nodes[width * cell]];
    for (let at = width * cell + 1; at < width * (cell + 1); at++) {
      if (vertices.densityOf(nodes[at]) > vertices.densityOf(finest)) finest = nodes[at];
      if (vertices.densityOf(nodes[at]) < vertices.densityOf(coarsest)) coarsest = nodes[at];
    }
    const volume = Math.sqrt(volumeIn(cell, finest) * volumeIn(cell, coarsest));
    return OLD_CELL_COST + volume / UNIT_VOLUME[dimension];
  });
  const weight = weights.reduce((sum, one) => sum + one, 0);

  const [points, sizes] = [0, 1].map(() => new Float64Array(axes * count));
  const axis = new Float64Array(axes);
  for (let sample = 0, i = 0, reached = weights[0]; sample < count; sample++) {
    while (reached < (weight * (sample + 0.5)) / count && i + 1 < cells.length)
      reached += weights[++i];
    const point = points.subarray(axes * sample, axes * (sample + 1));
    cellMiddle(records, stride, nodes, width, cells[i], point);
    for (let k = 0; k < axes; k++) {
      axis.fill(0)[k] = 1;
      algebra.solveLower(records, stride * nodes[width * cells[i]] + factorAt, axis);
      sizes[axes * sample + k] = Math.hypot(...axis);
    }
  }
  return { points, sizes, weight: (weight * all.length) / cells.length };
}
