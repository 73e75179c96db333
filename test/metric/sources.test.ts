// Metrics are judged by the lengths that they give vectors, without the library's algebra.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { backgroundOf } from '../../src/mesh/background.js';
import { box } from '../../src/mesh/box.js';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import type { Field, Mesh } from '../../src/mesh/mesh.js';
import { predictCells } from '../../src/metric/counting/predict.js';
import { applyBounds, type SizeBounds } from '../../src/metric/grading/sizing.js';
import type { MetricFunction } from '../../src/metric/metric.js';
import { intersectionOf } from '../../src/metric/resolve.js';
import { metricSource, type MetricSource } from '../../src/metric/source.js';
import { range } from '../support/faceted.js';
import { pointsOf, shaken, tensorOf, times, transposed } from '../support/shapes.js';

const SEEDED = { seed: 1, numRuns: 40 };

const between = (min: number, max: number) =>
  fc.noBias(fc.integer({ min: 0, max: 9973 })).map((k) => min + ((max - min) * k) / 9973);
const listOf = <T>(items: fc.Arbitrary<T>, length: number) =>
  fc.array(items, { minLength: length, maxLength: length });
const SIZES = between(-3, 0).map((power) => 10 ** power);

/** Orthogonal matrices, as reflections in a random plane. */
const framesIn = (dimension: number) =>
  listOf(between(-1, 1), dimension).map((normal) => {
    const square = Math.hypot(...normal) ** 2;
    return normal.map((a, i) => normal.map((b, j) => +(i === j) - (2 * a * b) / square));
  });

function lengthIn(tensor: ArrayLike<number>, vector: number[]): number {
  const entry = (i: number, j: number) => tensor[(i * (i + 1)) / 2 + j];
  const matrix = vector.map((_, i) => vector.map((_, j) => (i < j ? entry(j, i) : entry(i, j))));
  return Math.sqrt(times(matrix, vector).reduce((sum, x, k) => sum + x * vector[k], 0));
}

/** A packed tensor's entries are fixed by the lengths of the frame's axes and of their sums. */
function expectSame(found: ArrayLike<number>, wanted: ArrayLike<number>, frame: number[][]) {
  const axes = transposed(frame);
  const units = axes.map((axis) => axis.map((x) => x / lengthIn(wanted, axis)));
  for (const vector of units.flatMap((a) => units.map((b) => a.map((x, k) => x + b[k]))))
    expect(lengthIn(found, vector) / lengthIn(wanted, vector)).toBeCloseTo(1, 5);
}

function fieldOf(mesh: Mesh, valueAt: (point: number[]) => number[]): Field {
  const rows = pointsOf(mesh).map(valueAt);
  const components = rows[0].length;
  const kind = components === 1 ? 'scalar' : 'symmetric';
  return { at: 'nodes', kind, components, values: Float64Array.from(rows.flat()) };
}

describe.each([
  // With the measure of the regular simplex of unit edges.
  [2, [3, 3], Math.sqrt(3) / 4],
  [3, [2, 2, 2], Math.sqrt(2) / 12],
  [4, [1, 1, 1, 1], Math.sqrt(5) / 96],
])('in %i dimensions', (dimension, divisions, unitMeasure) => {
  const mesh = shaken(box(...divisions), 0.1);
  const background = backgroundOf(mesh, mendMesh(mesh));
  const sourceOf = (metric: number | MetricFunction | Field) => metricSource(metric, background);
  const constant = (tensor: number[]) => sourceOf(() => tensor);
  const [sizeLists, frames] = [listOf(SIZES, dimension), framesIn(dimension)];
  const points = listOf(between(0, 1), dimension);
  const emptyTensor = () => new Float64Array(dimension === 4 ? 10 : 6);

  function tensorAt(source: MetricSource, point = divisions.map(() => 0.5)) {
    const tensor = emptyTensor();
    source.atPoint(Float64Array.from(dimension === 2 ? [...point, 0] : point), 0, tensor);
    return tensor;
  }

  test('a field whose logarithm is linear is interpolated exactly', () => {
    const slopeLists = listOf(listOf(between(-1, 1), dimension), dimension);
    const property = fc.property(slopeLists, frames, points, (slopes, frame, point) => {
      const exact = (at: number[]) => tensorOf(times(slopes, at).map(Math.exp), frame);
      expectSame(tensorAt(sourceOf(fieldOf(mesh, exact)), point), exact(point), frame);
    });
    fc.assert(property, SEEDED);
  });

  test('a size, a function and a field that say the same are the same metric', () => {
    const property = fc.property(SIZES, frames, points, (size, frame, point) => {
      const tensor = tensorOf(divisions.map(() => size));
      const fields = [[size], tensor].map((value) => fieldOf(mesh, () => value));
      for (const metric of [size, () => size, () => tensor, ...fields])
        expectSame(tensorAt(sourceOf(metric), point), tensor, frame);
    });
    fc.assert(property, { ...SEEDED, numRuns: 10 });
  });

  test('an intersection is commutative, idempotent, and finer than both but not than their sum', () => {
    const tensors = fc.tuple(sizeLists, frames).map(([sizes, frame]) => tensorOf(sizes, frame));
    const both = (...members: number[][]) =>
      tensorAt(intersectionOf(members.map(constant), dimension));
    const property = fc.property(tensors, tensors, frames, (a, b, frame) => {
      const joint = both(a, b);
      expectSame(both(b, a), joint, frame);
      expectSame(both(a, a), a, frame);
      expectSame(both(a, b, a), joint, frame);
      for (const vector of frame) {
        const lengths = [a, b].map((tensor) => lengthIn(tensor, vector));
        expect(lengthIn(joint, vector) / Math.max(...lengths)).toBeGreaterThan(1 - 1e-6);
        expect(lengthIn(joint, vector) / Math.hypot(...lengths)).toBeLessThan(1 + 1e-6);
      }
    });
    fc.assert(property, SEEDED);
  });

  test('metrics that share their axes intersect in the least size along each', () => {
    const property = fc.property(listOf(sizeLists, 3), frames, (lists, frame) => {
      const members = lists.map((sizes) => constant(tensorOf(sizes, frame)));
      const source = intersectionOf(members, dimension);
      const least = range(dimension).map((k) => Math.min(...lists.map((sizes) => sizes[k])));
      const atNode = emptyTensor();
      source.atNode(0, atNode);
      for (const found of [atNode, tensorAt(source)])
        expectSame(found, tensorOf(least, frame), frame);
    });
    fc.assert(property, SEEDED);
  });

  test('bounds clamp each principal size, and keep the axes', () => {
    const limits = fc.option(SIZES, { nil: undefined });
    const property = fc.property(sizeLists, frames, limits, limits, (sizes, frame, hmin, hmax) => {
      fc.pre((hmin ?? 0) <= (hmax ?? Infinity));
      const tensor = tensorAt(constant(tensorOf(sizes, frame)));
      applyBounds(tensor, dimension, { hmin, hmax });
      const clamped = sizes.map((size) => Math.min(hmax ?? Infinity, Math.max(hmin ?? 0, size)));
      expectSame(tensor, tensorOf(clamped, frame), frame);
    });
    fc.assert(property, SEEDED);
  });

  const predicted = (source: MetricSource, bounds: SizeBounds = {}) =>
    predictCells(background.mesh, source, bounds).cells;
  const fineSizes = between(0.001, 0.02);

  test('the predicted count is inverse to the product of the sizes, within their bounds', () => {
    const property = fc.property(listOf(fineSizes, dimension), frames, (sizes, frame) => {
      const source = constant(tensorOf(sizes, frame));
      const measure = sizes.reduce((product, size) => product * size, unitMeasure);
      expect(predicted(source) * measure).toBeCloseTo(1, 3);
      const hmin = 0.025;
      expect(predicted(source, { hmin }) * unitMeasure * hmin ** dimension).toBeCloseTo(1, 3);
    });
    fc.assert(property, { ...SEEDED, numRuns: 3 });
  });

  test('the predicted count of a size that grows exponentially is its integral', () => {
    const property = fc.property(fineSizes, between(0.2, 1), (size, rate) => {
      const integral = -Math.expm1(-dimension * rate) / (dimension * rate) / size ** dimension;
      const cells = predicted(sourceOf((x) => size * Math.exp(rate * x)));
      expect((cells * unitMeasure) / integral).toBeCloseTo(1, 2);
    });
    fc.assert(property, { ...SEEDED, numRuns: 3 });
  });
});
