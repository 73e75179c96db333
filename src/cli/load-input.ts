import type { ErrorCode, Mesh, Metric, MetricRecipe } from '../index.js';
import { loadMetric } from './load-metric.js';
import type { MetricFlags } from './metric-flags.js';
import { readWithSolutions } from './rewrite.js';

export interface Input {
  /** With the solutions' fields. */
  mesh: Mesh;
  metric: Metric;
  notes: string[];
  /** The file to blame for each kind of failure. */
  fileOfCode: Partial<Record<ErrorCode, string>>;
}

export async function loadInput(
  path: string,
  flags: MetricFlags,
  recipes: MetricRecipe[],
): Promise<Input> {
  const { mesh, notes } = await readWithSolutions(path, flags.solution);
  const loaded = await loadMetric(flags, mesh);
  const ofMetric = flags.metric ?? flags.solution?.join(', ') ?? path;
  return {
    mesh,
    metric: loaded.metric === undefined ? recipes : [loaded.metric, ...recipes],
    notes: [...notes, ...loaded.notes],
    fileOfCode: {
      'invalid-mesh': path,
      unsupported: path,
      'invalid-metric': ofMetric,
      'too-large': ofMetric,
    },
  };
}
