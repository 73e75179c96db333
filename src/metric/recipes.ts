import { CavitasError } from '../core/error.js';
import { impliedAxes, tensorField } from '../cpu/nodal-metric.js';
import { Nodes } from '../mesh/nodes.js';
import type { MetricDomain } from './domain.js';
import { frontSource } from './front.js';
import type { MetricRecipe } from './metric.js';
import { directionAxes, vectorFieldNamed } from './nodal-fields.js';
import { spreadsOf } from './nodal-work.js';
import { resolved, type Resolved } from './origin.js';
import { solutionSources } from './solution/solution.js';
import { wallSources } from './wall.js';

/** Walls and fronts are exact at every point. The others are interpolated between the nodes. */
export async function followRecipe(
  recipe: MetricRecipe,
  domain: MetricDomain,
): Promise<Resolved[]> {
  const nodes = new Nodes(domain.background.mesh);
  const background = { ...domain.background, oldNodeOfNew: null, oldNodeCount: nodes.count };
  const interpolated = (axes: Float64Array): Resolved[] => [
    resolved(tensorField(nodes, axes), background),
  ];
  const sizeOf = ({ size }: { size?: number }): number =>
    size ?? domain.options.hmax ?? nodes.diagonal / 10;
  if (nodes.axisCount === 4 && ['wall', 'front'].includes(recipe.from)) {
    const message = `a mesh of four dimensions takes no ${recipe.from} metric. Give a function, or a solution's field.`;
    throw new CavitasError('unsupported', message);
  }
  switch (recipe.from) {
    case 'solution':
    case 'goal':
      return solutionSources(domain, nodes, recipe, (axes) => interpolated(axes)[0]);
    case 'wall':
      return wallSources(domain, recipe, sizeOf(recipe));
    case 'front':
      return [await frontSource(domain, nodes, recipe, sizeOf(recipe))];
    case 'direction': {
      const field = vectorFieldNamed(nodes, domain.mesh.fields, recipe.field);
      return interpolated(directionAxes(nodes, field, recipe.along, recipe.across));
    }
    case 'error':
    case 'projection': {
      const { optimisedMetric } = await import('./error/error-synthesis.js');
      return [resolved(optimisedMetric(domain, nodes, recipe), background)];
    }
    case 'implied': {
      const spreads = await spreadsOf(domain.context, nodes);
      return interpolated(
        impliedAxes(nodes, spreads, recipe.scale ?? 1, domain.context.notes, domain.hasStacks),
      );
    }
  }
}
