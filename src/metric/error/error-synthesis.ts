import { CavitasError } from '../../core/error.js';
import { complexityOf } from '../../cpu/nodal-metric.js';
import { exponential } from '../../math/metric-algebra.js';
import { sumOf } from '../../math/numbers.js';
import { addOuter, PACKED, setIsotropic, Spectrum } from '../../math/symmetric.js';
import { Lagrange } from '../../mesh/lagrange.js';
import type { Field } from '../../mesh/mesh.js';
import { type Nodes } from '../../mesh/nodes.js';
import { UNIT_VOLUME } from '../../mesh/simplices.js';
import type { MetricDomain } from '../domain.js';
import type { ErrorRecipe, ProjectionRecipe } from '../metric.js';
import { sampleErrors, type ErrorModel } from './error-sampling.js';
import { projectionError } from './projection-error.js';

/** The models hold for about one split, so the steps add up to a halving or a doubling of sizes. */
const STEPS = 20;
const STEP = (2 * Math.LN2) / STEPS;
/** This share of the vertices is refined in each step, and as many are coarsened. */
const MOVING_SHARE = 0.3;
const DIAGONAL = [0, 2, 5];

/**
 * The metric at the vertices that the cells' error models promise most from, for a number of cells.
 * It moves cells from where one buys least to where it buys most, and stretches down the rates.
 */
export function synthesiseMetric(nodes: Nodes, model: ErrorModel, wantedCells: number): Field {
  const { count, cells, mesh } = nodes;
  const size = mesh.dimension + 1;
  const diagonal = DIAGONAL.slice(0, mesh.dimension);
  const traceOf = (packed: Float64Array, at: number): number =>
    diagonal.reduce((sum, k) => sum + packed[at + k], 0);
  const steps = new Float64Array(PACKED * count);
  const slopes = new Float64Array(PACKED * count);
  const costs = new Float64Array(count);
  const grow = (vertex: number, amount: number): void => {
    for (const k of diagonal) steps[PACKED * vertex + k] += amount;
  };
  /** Fills each vertex's slopes of the error and of the count. */
  const weigh = (): void => {
    const step = new Float64Array(PACKED);
    slopes.fill(0);
    costs.fill(0);
    model.errors.forEach((error, cell) => {
      const corners = cells.subarray(size * cell, size * (cell + 1));
      const rates = model.rates.subarray(PACKED * cell, PACKED * (cell + 1));
      step.fill(0);
      for (const v of corners)
        for (let k = 0; k < PACKED; k++) step[k] += steps[PACKED * v + k] / size;
      const exponent = sumOf(rates, (rate, k) => (DIAGONAL.includes(k) ? 1 : 2) * rate * step[k]);
      const [left, cost] = [error * Math.exp(exponent), Math.exp(traceOf(step, 0) / 2)];
      for (const v of corners) {
        for (let k = 0; k < PACKED; k++) slopes[PACKED * v + k] += left * rates[k];
        costs[v] += cost;
      }
    });
  };

  for (let done = 0; done < STEPS; done++) {
    weigh();
    const worth = costs.map((cost, v) => -traceOf(slopes, PACKED * v) / cost);
    const sorted = worth.toSorted();
    const [low, high] = [MOVING_SHARE, 1 - MOVING_SHARE].map(
      (share) => sorted[Math.floor(share * count)],
    );
    worth.forEach((own, v) => {
      grow(v, STEP * (+(own >= high) - +(own <= low)));
      const trace = traceOf(slopes, PACKED * v);
      if (!(trace < 0)) return;
      for (let k = 0; k < PACKED; k++)
        steps[PACKED * v + k] += (STEP * slopes[PACKED * v + k]) / trace;
      grow(v, -STEP / mesh.dimension);
    });
  }
  const means = meanLogarithms(nodes, model);
  const densities = costs.map(
    (_, v) => (traceOf(means, PACKED * v) + traceOf(steps, PACKED * v)) / 2,
  );
  const complexity = complexityOf(nodes, densities);
  const excess = Math.log(complexity / UNIT_VOLUME[mesh.dimension] / wantedCells);
  for (let v = 0; v < count; v++) grow(v, (-2 * excess) / mesh.dimension);
  return steppedMetrics(nodes, means, steps);
}

/** Of the metrics of the cells at each vertex. */
function meanLogarithms({ balls, count }: Nodes, { logarithms }: ErrorModel): Float64Array {
  const means = new Float64Array(PACKED * count);
  for (let v = 0; v < count; v++) {
    const around = balls.items.subarray(balls.start[v], balls.start[v + 1]);
    for (const cell of around)
      for (let k = 0; k < PACKED; k++)
        means[PACKED * v + k] += logarithms[PACKED * cell + k] / around.length;
  }
  return means;
}

/** The root of the cells' mean metric, times the step's exponential, times the root again. */
function steppedMetrics({ count, mesh }: Nodes, means: Float64Array, steps: Float64Array): Field {
  const components = mesh.dimension === 2 ? 3 : PACKED;
  const values = new Float64Array(components * count);
  const [root, tensor, axis] = [PACKED, PACKED, 3].map((length) => new Float64Array(length));
  const spectrum = new Spectrum();
  for (let v = 0; v < count; v++) {
    for (let k = 0; k < PACKED; k++) root[k] = means[PACKED * v + k] / 2;
    exponential(root);
    spectrum.decompose(steps, PACKED * v);
    setIsotropic(tensor, 0);
    spectrum.values.forEach((value, k) => {
      const [x, y, z] = spectrum.vectors.subarray(3 * k);
      axis[0] = root[0] * x + root[1] * y + root[3] * z;
      axis[1] = root[1] * x + root[2] * y + root[4] * z;
      axis[2] = root[3] * x + root[4] * y + root[5] * z;
      addOuter(tensor, Math.exp(value), axis);
    });
    values.set(tensor.subarray(0, components), components * v);
  }
  return { at: 'nodes', kind: 'symmetric', components, values };
}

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
