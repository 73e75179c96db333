import type { WorkMesh } from '../../cpu/work-mesh.js';
import { Sizing } from '../../metric/grading/sizing.js';
import type { MetricSource } from '../../metric/source.js';
import { WallMap } from '../deform/wall-map.js';
import { sourceOf } from '../sampling.js';
import type { MetricSetting } from './protocol.js';
import { TaskRunner } from './task-runner.js';

function refuse(): never {
  throw new Error('this thread has no such source of the metric');
}

/**
 * Every thread makes its source from the same data, the job's own too, so that none of them settles
 * a tie in its own way. That thread gives what it has already: its wall map, and a source for lack of data.
 */
export function runnerFor(
  mesh: WorkMesh,
  { sampling, walls, bounds, grading }: MetricSetting,
  own?: { source: MetricSource; wallMap: WallMap | null },
): TaskRunner {
  const wallMap = walls && (own?.wallMap ?? new WallMap(walls, mesh.patches));
  const absent = { varies: true, atNode: refuse, atPoint: refuse };
  const source = sampling ? sourceOf(sampling, wallMap, refuse) : (own?.source ?? absent);
  return new TaskRunner(mesh, new Sizing(mesh, source, bounds, grading, false));
}
