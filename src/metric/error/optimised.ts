import { CavitasError } from '../../core/error.js';
import { Lagrange } from '../../mesh/lagrange.js';
import type { Field } from '../../mesh/mesh.js';
import type { Nodes } from '../../mesh/nodes.js';
import type { MetricDomain } from '../domain.js';
import type { ErrorRecipe, ProjectionRecipe } from '../metric.js';
import { sampleErrors } from './error-sampling.js';
import { synthesiseMetric } from './error-synthesis.js';
import { projectionError } from './projection-error.js';

/** Mesh optimisation by error sampling and synthesis. It calls the user's code, so it is the host's. */
export function optimisedMetric(
  domain: MetricDomain,
  nodes: Nodes,
  recipe: ErrorRecipe | ProjectionRecipe,
): Field {
  const { mesh } = nodes;
  if (mesh.space === 'surface' || mesh.dimension > 3 || domain.layers) {
    const message = 'errors can be sampled only on triangles in a plane, or on tetrahedra, alone.';
    throw new CavitasError('unsupported', message);
  }
  const element = mesh.curved?.element ?? Lagrange.of(mesh.dimension, 1);
  const error = recipe.from === 'error' ? recipe.error : projectionError(element, recipe);
  return synthesiseMetric(nodes, sampleErrors(mesh, error), recipe.cells);
}
