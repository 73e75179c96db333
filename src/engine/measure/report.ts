import type { JobReport } from '../../core/report.js';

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
 * The layers that a job has grown or adapted.
 *
 * @example
 * for (const { layers, point } of report.layers?.shortfalls ?? []) console.log(layers, point);
 */
export interface LayerReport {
  cells: number;
  /** Of their walls. */
  facets: number;
  /** The whole layers on a facet. */
  least: number;
  mean: number;
  most: number;
  /** For each name, or else each tag. The first height is the median. */
  walls: (Pick<LayerReport, 'facets' | 'least' | 'mean' | 'most'> & {
    tag: number;
    name?: string;
    firstHeight: number;
  })[];
  /** The patches of wall where fewer fit than were asked for: the 20 largest, each with its fewest layers and their place. */
  shortfalls: { facets: number; layers: number; point: number[]; cause: string }[];
  /** For adapted layers: how well the walls' edges follow the metric. */
  wallEdges?: Pick<Conformity, 'unit' | 'lmax'>;
  /** Of the job's, spent on the layers and on making way for them. */
  seconds: number;
}

/**
 * What an adaptation did.
 *
 * @example
 * const { report } = await adapt(mesh, { metric: 0.1 });
 * if (report.status !== 'converged') console.warn(report.notes.join('\n'));
 */
export interface AdaptReport extends JobReport<'converged' | 'unmet' | 'limited'> {
  vertices: number;
  cells: number;
  /** The metric's volume over a unit simplex's, with what curvature and gradation add. */
  predictedCells: number;
  passes: number;
  /** How many threads shared the CPU's work on the mesh, or on each part of it. */
  threads: number;
  operations: { splits: number; collapses: number; swaps: number; moves: number };

  conformity: Conformity;
  shape: Shape;
  /** If it was adapted in parts. `passes` is then the most that any part took. */
  rounds?: Round[];
  /** For a curved result. Its `vertices` then count nodes of every kind. */
  curving?: Curving;
  /** If layers were grown or adapted. `conformity` is then that of the simplices beyond them. */
  layers?: LayerReport;
}
