import type { Readings } from '../../cpu/measure.js';
import type { Operator } from '../../cpu/operator.js';
import type { PeriodicOperator } from '../../cpu/periodic-operator.js';
import type { Step } from '../../cpu/steps.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import type { Background } from '../../mesh/background.js';
import type { Counter } from '../../metric/counting/cell-budget.js';
import type { Sizing } from '../../metric/grading/sizing.js';
import type { WallMap } from '../deform/wall-map.js';
import type { Sampling } from '../sampling.js';
import type { Stages } from '../stages.js';

/** What a backend works on. */
export interface EngineJob {
  context: ComputeContext;
  operator: Operator;
  sizing: Sizing;
  periodic: PeriodicOperator | null;
  /** What other threads make their metric from. */
  sampling(): Sampling;
  wallMap: WallMap | null;
  /** About how many cells the result will have. */
  expectedCells: number;
  /** Lists the vertices whose surroundings a later job will finish. Beside a held border, work would never end. */
  interfaces?(): Uint32Array;
  /** Whether the result's metric is wanted too, which f32 would round. */
  keepsMetric?: boolean;
  /** The mesh whose fields will be transferred to the result. */
  fieldsFrom?: Background;
}

/** How one pass of the approach changes the metric. */
export interface MetricStep {
  regrades: boolean;
  /** Longer edges of walls under thin layers are split first. */
  longestWallEdge: number;
  /** It asks for sizes at most this much finer, or coarser, than the mesh has. */
  finer: number;
  coarser: number;
}

/** Gives the length that `rank` edges exceed, or with `isShortest` fall short of. */
export type RankedLengths = (rank: number, isShortest: boolean) => number;

export function rankedIn(lengths: Float64Array): RankedLengths {
  lengths.sort();
  return (rank, isShortest) => {
    const place = Math.min(rank, lengths.length - 1);
    return lengths.at(isShortest ? place : -1 - place)!;
  };
}

/** What makes passes over a mesh. */
export interface Passes {
  readonly cellCount: number;
  readonly dimension: number;
  /** Returns how many operations changed the mesh. */
  run(steps: Step[]): Promise<number>;
  /** Makes just this work pending, at every vertex. */
  setPending(work: number): void;
  rankLengths(): Promise<RankedLengths>;
}

/** What a schedule drives. Until `finish`, the job's own mesh may be out of date. */
export interface Backend extends Passes, Counter {
  wakeNeighbours(): void;
  restWhereGood(): void;
  restDeferred(): void;
  /** If the mesh follows its metric already, leaves work pending only at its faults. */
  restIfAdapted(stages: Stages): Promise<boolean>;
  renumber(): Promise<void>;
  regrade(): Promise<void>;
  /** Returns the shares of the vertices that are held back, and that are deferred as well. */
  stepMetric(step: MetricStep): Promise<{ heldBack: number; deferred: number }>;
  /** Gives every vertex its target metric, and lets the seeds go. */
  release(): Promise<void>;
  /** The mesh as it stands. */
  snapshot(): Promise<WorkMesh>;
  /** Leaves the result in the job's mesh. */
  finish(): Promise<void>;
  /** Then drops what was removed from that, and gives its measures, or null if it cannot. `hasChanged` is since `finish`. */
  readings(hasChanged: boolean): Promise<Readings[] | null>;
}
