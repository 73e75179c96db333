import { CavitasError } from '../core/error.js';
import { algebraFor } from '../math/metric-algebra.js';
import type { Site } from './domain.js';
import { DEFAULT_WALL_GROWTH, isRecipe, membersOf, type Metric } from './metric.js';
import { resolved, type Resolved } from './origin.js';
import type { MetricSource } from './source.js';
import { validateRecipe } from './validate-recipe.js';

/** A source for each member of a metric. */
export async function sourcesOf(metric: Metric, site: Site): Promise<Resolved[]> {
  const members = membersOf(metric);
  if (members.length === 0)
    throw new CavitasError('invalid-metric', 'the list of metrics is empty.');
  members.filter(isRecipe).forEach(validateRecipe);
  const sources: Resolved[] = [];
  for (const member of members) {
    if (isRecipe(member))
      sources.push(...(await (await import('./recipes.js')).followRecipe(member, site)));
    else sources.push(resolved(member, site.background));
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
  const growths = membersOf(metric ?? [])
    .filter(isRecipe)
    .flatMap((recipe) => (recipe.from === 'wall' ? [recipe.growth ?? DEFAULT_WALL_GROWTH] : []));
  return asked ?? (growths.length > 0 ? Math.max(...growths) ** 2 : undefined);
}
