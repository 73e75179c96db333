import { CavitasError } from '../../mesh/error.js';
import type { MetricRecipe } from '../../metric/metric.js';
import { directionAxes, vectorFieldNamed } from '../../metric/nodal-fields.js';
import { impliedAxes, tensorField } from '../../metric/nodal-metric.js';
import { Nodes } from '../../metric/nodes.js';
import { frontSource } from './front.js';
import { spreadsOf } from './nodal-work.js';
import { resolved, type Resolved } from './origin.js';
import type { Site } from './site.js';
import { solutionSources } from './solution.js';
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
      const { optimisedMetric } = await import('./optimised.js');
      return [resolved(optimisedMetric(site, nodes, recipe), background)];
    }
    case 'implied':
      return interpolated(
        impliedAxes(nodes, await spreadsOf(site.compute, nodes), recipe.scale ?? 1, site.notes),
      );
  }
}
