import { CavitasError } from '../core/error.js';
import { impliedAxes, tensorField } from '../cpu/nodal-metric.js';
import { Nodes } from '../mesh/nodes.js';
import type { Site } from './domain.js';
import { frontSource } from './front.js';
import type { MetricRecipe } from './metric.js';
import { directionAxes, vectorFieldNamed } from './nodal-fields.js';
import { spreadsOf } from './nodal-work.js';
import { resolved, type Resolved } from './origin.js';
import { solutionSources } from './solution/solution.js';
import { wallSources } from './wall.js';

/** Walls and fronts are exact at every point. The others are interpolated between the nodes. */
export async function followRecipe(recipe: MetricRecipe, site: Site): Promise<Resolved[]> {
  const nodes = new Nodes(site.background.mesh);
  const background = { ...site.background, oldNodeOfNew: null, oldNodeCount: nodes.count };
  const interpolated = (axes: Float64Array): Resolved[] => [
    resolved(tensorField(nodes, axes), background),
  ];
  const sizeOf = ({ size }: { size?: number }): number =>
    size ?? site.bounds.hmax ?? nodes.diagonal / 10;
  if (nodes.axisCount === 4 && ['wall', 'front'].includes(recipe.from)) {
    const message = `a mesh of four dimensions takes no ${recipe.from} metric. Give a function, or a solution's field.`;
    throw new CavitasError('unsupported', message);
  }
  switch (recipe.from) {
    case 'solution':
      return solutionSources(site, nodes, recipe, (axes) => interpolated(axes)[0]);
    case 'wall':
      return wallSources(site, recipe, sizeOf(recipe));
    case 'front':
      return [await frontSource(site, nodes, recipe, sizeOf(recipe))];
    case 'direction': {
      const field = vectorFieldNamed(nodes, site.mesh.fields, recipe.field);
      return interpolated(directionAxes(nodes, field, recipe.along, recipe.across));
    }
    case 'error':
    case 'projection': {
      const { optimisedMetric } = await import('./error/optimised.js');
      return [resolved(optimisedMetric(site, nodes, recipe), background)];
    }
    case 'implied':
      return interpolated(
        impliedAxes(nodes, await spreadsOf(site.compute, nodes), recipe.scale ?? 1, site.notes),
      );
  }
}
