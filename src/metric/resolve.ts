import { CavitasError } from '../core/error.js';
import { algebraFor } from '../math/metric-algebra.js';
import { predictCells, type Peak } from './counting/predict.js';
import type { MetricDomain } from './domain.js';
import { isRecipe, membersOf, type Metric } from './metric.js';
import { DEFAULT_GROWTH } from './options.js';
import { resolved, type Resolved } from './origin.js';
import type { MetricSource } from './source.js';

/** A source for each member of a metric. */
export async function sourcesOf(metric: Metric, domain: MetricDomain): Promise<Resolved[]> {
  const members = membersOf(metric);
  if (members.length === 0)
    throw new CavitasError('invalid-metric', 'the list of metrics is empty.');
  for (const recipe of members.filter(isRecipe))
    domain.context.notes.push(...(await import('./recipe-options.js')).checkRecipe(recipe));
  const sources: Resolved[] = [];
  for (const member of members) {
    if (isRecipe(member)) {
      for (const source of await (await import('./recipes.js')).followRecipe(member, domain))
        sources.push(Object.assign(source, { recipe: member }));
    } else sources.push(resolved(member, domain.background));
  }
  return sources;
}

export function intersectionOf(
  [first, ...others]: MetricSource[],
  dimension: number,
): MetricSource {
  if (others.length === 0) return first;
  const { PACKED, intersect } = algebraFor(dimension);
  const tensor = new Float64Array(PACKED);
  return {
    varies: first.varies || others.some(({ varies }) => varies),
    nodal() {
      const all = [first, ...others].map((source) => source.nodal?.());
      if (!all.every((one) => one !== undefined)) return undefined;
      const size = Math.min(...all.map((one) => one.size));
      const fields = all.flatMap((one) => one.fields);
      return { ...(all.find(({ background }) => background) ?? all[0]), fields, size };
    },
    atNode(node, out) {
      first.atNode(node, out);
      for (const other of others) {
        other.atNode(node, tensor);
        intersect(out, tensor);
      }
    },
    atPoint(point, near, out) {
      let cell = first.atPoint(point, near, out);
      for (const other of others) {
        cell = other.atPoint(point, cell, tensor);
        intersect(out, tensor);
      }
      return cell;
    },
  };
}

/**
 * The gradation asked for. Without one, walls still need one a little steeper than their own
 * growth, since their layers turn abruptly at corners and between walls.
 */
export function gradationOf(metric: Metric | undefined, asked?: number): number | undefined {
  const recipes = membersOf(metric ?? []).filter(isRecipe);
  const walls = recipes.filter((one) => one.from === 'wall');
  const growths = walls.map(({ growth = DEFAULT_GROWTH }) => growth);
  return asked ?? (growths.length > 0 ? Math.max(...growths) ** 2 : undefined);
}

/** What a metric comes to on a mesh, before any work on it. */
export interface ResolvedMetric {
  given: Metric;
  sources: Resolved[];
  predictedCells: number;
  peaks: Map<number, Peak>;
}

/** `own` are its sources, if they have been made already. */
export async function resolveMetric(
  given: Metric,
  domain: MetricDomain,
  own?: Resolved[],
): Promise<ResolvedMetric> {
  const { mesh } = domain.background;
  const sources = own ?? (await sourcesOf(given, domain));
  const whole = intersectionOf(sources, mesh.dimension);
  const { cells, peaks } = predictCells(mesh, whole, domain.options);
  return { given, sources, predictedCells: cells, peaks };
}
