import { CpuStages } from '../../cpu/cpu-stages.js';
import { measure, type Readings } from '../../cpu/measure.js';
import type { HostStages } from '../../cpu/steps.js';
import { ConformityGauge } from '../measure/conformity.js';
import type { EngineJob } from './backend.js';

type Awaitable<Value> = Value | Promise<Value>;

/** The work of the `cpu` backend that grows with the cells. */
export interface HostWork extends HostStages {
  release(): Awaitable<void>;
  refresh(): Awaitable<void>;
  regrade(): Awaitable<void>;
  /** Returns how many vertices are held back. */
  limit(finer: number, coarser: number): Awaitable<number>;
  renumber(): Awaitable<void>;
  measure(): Awaitable<Readings[]>;
}

/** On one thread, over the whole mesh at once. */
export function workAlone({ operator, sizing }: EngineJob): HostWork {
  const stages = new CpuStages(operator);
  return {
    collapse: (rules) => stages.collapse(rules),
    split: (rules) => stages.split(rules),
    swap: (rules) => stages.swap(rules),
    smooth: (rules) => stages.smooth(rules),
    release: () => sizing.release(),
    refresh: () => sizing.refresh(),
    regrade: () => sizing.regrade(),
    limit: (finer, coarser) => sizing.limit(finer, coarser),
    renumber: () => operator.mesh.renumber(),
    measure() {
      const gauge = new ConformityGauge();
      measure(operator.mesh, gauge);
      return [gauge.readings];
    },
  };
}
