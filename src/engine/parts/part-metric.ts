import type { Vertices } from '../../cpu/vertices.js';
import type { Background } from '../../mesh/background.js';
import type { MetricFunction } from '../../metric/metric.js';
import type { Origin } from '../../metric/origin.js';
import type { MetricSource } from '../../metric/source.js';
import type { WallMap } from '../deform/wall-map.js';
import { sourceOf, type Sampling } from '../sampling.js';
import type { PartInput } from './messages.js';

/** The job's metric, at a task's scale. */
export function partSampling(
  { settings, task }: PartInput,
  functions: MetricFunction[],
  background: Background,
): Sampling {
  const origins = settings.members.map((member): Origin => {
    if (member.kind === 'size' || member.kind === 'distance') return member;
    if (member.kind === 'function') return { kind: 'function', metric: functions[member.index] };
    return { kind: 'field', field: task.localBackground!.metrics[member.index], rowOfNode: null };
  });
  return { origins, background, scale: task.scale };
}

/** Its nodes are a part's vertices, whose host cells it updates. */
export function partMetric(
  sampling: Sampling,
  vertices: Vertices,
  wallMap: WallMap | null,
): MetricSource {
  const point = new Float64Array(vertices.axes);
  const source = sourceOf(sampling, wallMap, (vertex, out) => {
    vertices.readPoint(vertex, point);
    vertices.hostCells[vertex] = source.atPoint(point, vertices.hostCells[vertex], out);
  });
  return source;
}
