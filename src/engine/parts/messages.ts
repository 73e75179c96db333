// What passes between the coordinator and whoever adapts a part. All of it is plain data.
import type { Readings } from '../../cpu/measure.js';
import type { JobReport } from '../../core/report.js';
import type { InputBoundary } from '../../kernel/project/input-boundary.js';
import type { Sag } from '../../kernel/surrogate/curvature.js';
import type { Network } from '../../kernel/surrogate/network.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import type { RegionMeasure } from '../../mesh/region-measures.js';
import type { Space } from '../../mesh/simplices.js';
import type { Grading } from '../../metric/grading/grader.js';
import type { SizeBounds } from '../../metric/grading/sizing.js';
import type { Origin } from '../../metric/origin.js';
import type { Misfit } from '../measure/misfit.js';
import type { AdaptReport } from '../measure/report.js';
import type { ShapeReadings } from '../measure/shape-gauge.js';
import type { Aim } from '../stages.js';
import type { FieldIntegrals } from '../transfer/field-integrals.js';
import type { Piece } from './piece.js';
import type { Samples } from './samples.js';

/** A function or a field is known by its place among the job's functions, or a background's metrics. */
export type Member =
  Extract<Origin, { kind: 'size' | 'distance' }> | { kind: 'function' | 'field'; index: number };

/** What all the parts of a job have in common. */
export interface JobSettings {
  space: Space;
  /** Coordinates per node of the result. */
  dimension: Mesh['dimension'];
  network: Network;
  supports: Int32Array;
  flats: { dimensions: Uint8Array; tangents: Float64Array } | null;
  members: Member[];
  bounds: SizeBounds;
  grading: Omit<Grading, 'local'> | null;
  aim: Aim;
  /** For the cell fields, in their order. */
  cellIntegrals: FieldIntegrals[];
  keepsMetric: boolean;
  /** A checkpoint of an early release lacks this, and its job goes on without. */
  walls?: { input: InputBoundary; isOnCad: boolean; sag: Sag | null };
}

/** The cells of the input around a part, with what is sampled on them. */
export interface LocalBackground {
  /** Their numbers in the input, in rising order. */
  cells: Uint32Array;
  /** The input's number for each point. */
  vertices?: Uint32Array;
  nodes: Uint32Array;
  tags: Int32Array;
  points: Float64Array;
  metrics: Field[];
  fields: Field[];
}

/** One part of one round. */
export interface PartTask {
  /** Counts the job's parts from 1, and so keeps the ids of their new vertices apart. */
  serial: number;
  /** The keys of its pieces. */
  pieces: string[];
  localBackground: LocalBackground | null;
  /** Above 1, the metric's sizes are multiplied by this, and no cell is finished. */
  scale: number;
  /** About how many cells it will have, and how many it may. */
  expectedCells: number;
  mostCells: number;
  /** How many samples to take of what is left. */
  samples: number;
}

/** Cells that no later round touches. Fields are named by their places, and those on cells are not yet balanced. */
export interface Finished {
  mesh: Mesh;
  metric: Field | null;
}

/** What ties finished cells to others. */
export interface Border {
  vertices: Uint32Array;
  ids: Float64Array;
  /** The edges among those vertices, by their places there, which other pieces may have too. */
  edges: Uint32Array;
  lengths: Float64Array;
}

/** What a job's status rests on, besides the lengths. A checkpoint of an early release lacks it. */
export interface PartMeasures {
  shape: ShapeReadings;
  regions: RegionMeasure[];
  idealCells: number;
  /** Empty where the part meets the metric. */
  misfits: Misfit[];
}

export interface Summary extends JobReport, Pick<AdaptReport, 'passes' | 'operations'> {
  /** A checkpoint of an early release lacks this. */
  threads?: number;
  isFull: boolean;
  /** The readings leave out the border's edges. */
  finished: {
    vertices: number;
    cells: number;
    readings: Readings;
    sums: Float64Array[];
    measured?: PartMeasures;
  } | null;
  rest: { cells: number; samples: Samples } | null;
}

export interface PartResult {
  summary: Summary;
  finished: Finished | null;
  border: Border | null;
  rest: Piece | null;
}

export interface PartInput {
  settings: JobSettings;
  task: PartTask;
  pieces: Piece[];
}
