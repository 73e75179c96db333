import type { WorkMesh } from '../../cpu/work-mesh.js';
import { graderFor } from '../../metric/grading/grader.js';
import { Sizing } from '../../metric/grading/sizing.js';
import type { MetricSource } from '../../metric/source.js';
import { WallMap } from '../deform/wall-map.js';
import { sourceOf } from '../sampling.js';
import type { MetricSetting } from './protocol.js';
import { MeshTasks } from './mesh-tasks.js';

function refuse(): never {
  throw new Error('this thread has no such source of the metric');
}

/**
 * The job's thread gives its `own` source and wall map. It too makes a source by distance anew, so
 * that every thread has the same tree, and settles a tie between two patches alike.
 */
export function tasksFor(
  mesh: WorkMesh,
  { sampling, walls, bounds, grading }: MetricSetting,
  own?: { source: MetricSource; wallMap: WallMap | null },
): MeshTasks {
  const wallMap = walls && (own?.wallMap ?? new WallMap(walls, mesh.patches));
  const absent = { varies: true, atNode: refuse, atPoint: refuse };
  const isRebuilt = sampling && (!own || sampling.origins.some(({ kind }) => kind === 'distance'));
  const source = isRebuilt ? sourceOf(sampling, wallMap, refuse) : (own?.source ?? absent);
  return new MeshTasks(mesh, new Sizing(mesh, source, bounds, graderFor(grading), false));
}
