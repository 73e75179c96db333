// What a job's thread and its helpers say to each other.
import type { ErrorCode } from '../../core/error.js';
import type { InputBoundary } from '../../kernel/project/input-boundary.js';
import type { Patches } from '../../kernel/surrogate/patches.js';
import type { Space } from '../../mesh/simplices.js';
import type { Grading } from '../../metric/grading/grader.js';
import type { SizeBounds } from '../../metric/grading/sizing.js';
import type { Sampling } from '../sampling.js';

/** All of a mesh that does not change while it is adapted. */
export interface MeshSetting {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  space: Space;
  dimension: number;
  patches: Patches;
  flats: { dimensions: Uint8Array; tangents: Float64Array } | null;
}

export interface MetricSetting {
  /** Null if only the job's own thread can sample the metric. */
  sampling: Sampling | null;
  walls: InputBoundary | null;
  bounds: SizeBounds;
  grading: Omit<Grading, 'local'> | null;
}

/** Tasks of one kind, which are on the board. What has not changed since the last batch is left out. */
export interface Batch {
  serial: number;
  name: string;
  settings: object;
  /** The names of each task's numbers. */
  keys: string[];
  board: Int32Array;
  mesh?: MeshSetting;
  metric?: MetricSetting;
  /** The fields of the mesh's two parts. */
  topology: object;
  vertices: object;
}

/** A helper answers once it has started, and then each batch of which it has taken any tasks. */
export type Answer =
  { results: [index: number, result: unknown][] } | { error: string; code?: ErrorCode };
