import type { AdapterDescription } from '../../gpu/backend-options.js';

export type { AdapterDescription };

/**
 * `counts[i]` values lie from `bounds[i]` up to `bounds[i + 1]`; the last bin has no upper end.
 *
 * @example
 * const { bounds, counts } = report.conformity.lengths;
 */
export interface Histogram {
  bounds: number[];
  counts: number[];
}

/**
 * How well a mesh follows a metric, in the terms of the Unstructured Grid Adaptation Working Group.
 *
 * @example
 * console.log(`${report.conformity.unit.toFixed(1)}% of the edges have unit length`);
 */
export interface Conformity {
  edges: number;
  /** Percent of edges with a length in the metric between 1/√2 and √2. */
  unit: number;
  lmin: number;
  lmax: number;
  /** The worst mean ratio in the metric; 1 is equilateral. */
  qmin: number;
  qmean: number;
  /** Percent of cells with a mean ratio above 0.8. */
  q80: number;
  lengths: Histogram;
  qualities: Histogram;
}

/**
 * The scaled Jacobians of curved cells. That of a cell is its least Jacobian determinant over its
 * greatest, to within 0.01: 1 if it is straight, and above 0 only if it is proven valid.
 *
 * @example
 * const { jacobians } = await check(mesh);
 * console.log(jacobians?.least, jacobians?.invalid);
 */
export interface Jacobians {
  /** How many were certified. */
  cells: number;
  /** Counted from 0 among all the cells, in their order. */
  invalid: number[];
  least: number;
  mean: number;
  /** Its first bin holds the invalid cells. */
  histogram: Histogram;
}

/**
 * How a mesh was curved.
 *
 * @example
 * const { report } = await generate(geometry, { order: 2 });
 * console.log(report.curving?.deviation.largest);
 */
export interface Curving {
  order: number;
  /** What the nodes were put on: the CAD's own surfaces, or cubic patches. */
  geometry: 'cad' | 'surrogate';
  /** The distance from that, sampled between the nodes of the curved edges and faces. */
  deviation: { largest: number; rms: number };
  jacobians: Jacobians;
  /** Cells that were invalid before untangling. */
  tangled: number;
  /** Splits and swaps that made room for the curvature. */
  repairs: number;
  /** Boundary elements on curved geometry, and how many of them were drawn back from it. */
  curvedFacets: number;
  straightenedFacets: number;
  /** The cells, counted from 0, with a node that was drawn back. */
  straightened: number[];
}

/**
 * How well a result keeps its shape. Distances are the largest found, in the model's units.
 *
 * @example
 * for (const { tag, before, after } of report.shape.regions) console.log(tag, after / before);
 */
export interface Shape {
  /** Of the boundary: from the CAD, or from the geometry that was rebuilt from the input. */
  fromGeometry: number;
  /** From the input's facets. Where the input is CAD, from that. */
  fromInput: number;
  /** In degrees, between a facet's normal and the geometry's. */
  angle: number;
  /** The area or the volume of the cells with each tag. */
  regions: { tag: number; before: number; after: number }[];
}

/**
 * One round of adapting a mesh in parts.
 *
 * @example
 * for (const { parts, seconds } of report.rounds ?? []) console.log(parts, seconds);
 */
export interface Round {
  parts: number;
  /** That went into it. */
  cells: number;
  seconds: number;
  /** Of those, the coordinator's for cutting the parts and sending them. */
  cutSeconds: number;
  /** The sum over its parts. */
  partSeconds: number;
}

/**
 * What an adaptation did.
 *
 * @example
 * const { report } = await adapt(mesh, { metric: 0.1 });
 * if (report.status !== 'converged') console.warn(report.notes.join('\n'));
 */
export interface AdaptReport {
  /**
   * The mesh is valid in every case. `unmet`: the metric, the shape or the count that was asked for
   * is not met, and a note says where. `limited`: refinement stopped at `maxElements`. The set may grow.
   */
  status: 'converged' | 'unmet' | 'limited';
  /** The backend that finished the job. */
  backend: 'gpu' | 'cpu';
  adapter: AdapterDescription | null;
  seconds: number;
  /** Time not spent waiting for the device. */
  hostSeconds: number;
  vertices: number;
  cells: number;
  /** The metric's volume over a unit simplex's, with what curvature and gradation add. */
  predictedCells: number;
  passes: number;
  operations: { splits: number; collapses: number; swaps: number; moves: number };
  /** What crossed to the device and back; null on the CPU. */
  traffic: { dispatches: number; readBacks: number; bytesUp: number; bytesDown: number } | null;
  conformity: Conformity;
  shape: Shape;
  /** If it was adapted in parts. `passes` is then the most that any part took. */
  rounds?: Round[];
  /** For a curved result. Its `vertices` then count nodes of every kind. */
  curving?: Curving;
  /** What was mended in the input, why the status is as it is, and any change of backend. */
  notes: string[];
}

/**
 * Whether a mesh can be used, and how good it is.
 *
 * @example
 * const { valid, faults } = await check(mesh);
 * if (!valid) console.error(faults.join('\n'));
 */
export interface CheckReport {
  /** False if there is a fault that mending cannot cure. */
  valid: boolean;
  faults: string[];
  /** What a job would mend first. */
  notes: string[];
  backend: 'gpu' | 'cpu';
  adapter: AdapterDescription | null;
  vertices: number;
  cells: number;
  /** Of the simplices among the cells. Null for a mesh that no job takes, and for one with none. */
  conformity: Conformity | null;
  /** Of the curved triangles and tetrahedra among the cells, if there are any. */
  jacobians?: Jacobians;
  /** With `perCell`, for those: each cell's scaled Jacobian, or NaN. */
  cellJacobians?: Float32Array;
  /** With `perCell`: each cell's mean ratio, in the input's order. NaN for what is no simplex. */
  cellQualities?: Float32Array;
  /** With `perCell`: the length of each cell's edge that is furthest from unit length. */
  cellLengths?: Float32Array;
}
