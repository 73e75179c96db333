import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadCells } from '../../src/engine/load.js';
import { backgroundOf } from '../../src/mesh/background.js';
import { box } from '../../src/mesh/box.js';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import { graderFor } from '../../src/metric/grading/grader.js';
import { Sizing, type SizeBounds } from '../../src/metric/grading/sizing.js';
import { metricSource } from '../../src/metric/source.js';
import { simplices } from '../support/expect-valid.js';
import { range } from '../support/faceted.js';
import { ASKEW, pointsOf, shaken, tensorOf, transposed } from '../support/shapes.js';

const SEEDED = { seed: 1, numRuns: 20 };
/** The grader does not pass on a change of size under 2 percent. */
const SLACK = 1.02;

const between = (min: number, max: number) =>
  fc.noBias(fc.integer({ min: 0, max: 9973 })).map((k) => min + ((max - min) * k) / 9973);
const listOf = <T>(items: fc.Arbitrary<T>, length: number) =>
  fc.array(items, { minLength: length, maxLength: length });
const SIZES = between(-2.5, 0.5).map((power) => 10 ** power);
const RATIOS = between(1.05, 3);

/** The size that a packed tensor asks for along a unit vector. */
function sizeAlong(tensor: Float64Array, direction: number[]): number {
  const terms = direction.flatMap((a, i) =>
    direction.slice(0, i + 1).map((b, j) => (i === j ? 1 : 2) * a * b),
  );
  return terms.reduce((sum, term, k) => sum + term * tensor[k], 0) ** -0.5;
}

const TURNED = [
  [0.6, -0.8],
  [0.8, 0.6],
];

describe.each([
  ['triangles', [5, 5], TURNED],
  ['tetrahedra', [3, 2, 2], ASKEW],
])('on %s', (_, divisions, frame) => {
  const mesh = shaken(box(...divisions), 0.05);
  const background = backgroundOf(mesh, mendMesh(mesh));
  const points = pointsOf(mesh);
  const axes = transposed(frame);
  /** For each vertex, its sizes along the frame's axes. */
  const sizeTables = listOf(listOf(SIZES, mesh.dimension), points.length);
  const edges = simplices(mesh, mesh.dimension + 1)
    .flatMap(({ nodes }) => nodes.flatMap((from) => nodes.map((to) => ({ from, to }))))
    .map(({ from, to }) => {
      const length = Math.hypot(...points[from].map((x, axis) => x - points[to][axis]));
      return { from, to, length };
    });

  function graded(table: number[][], ratio: number, bounds: SizeBounds = {}, isWhole = true) {
    const tensors = table.map((sizes) => tensorOf(sizes, frame));
    const values = Float64Array.from(tensors.flat());
    const source = metricSource(
      { at: 'nodes', kind: 'symmetric', components: tensors[0].length, values },
      background,
    );
    const work = loadCells(background.mesh);
    new Sizing(work, source, bounds, graderFor({ ratio, isWhole, patchMetrics: null })).regrade();
    const tensor = new Float64Array(6);
    return points.map((_, vertex) => {
      work.vertices.readMetric(vertex, tensor);
      return axes.map((axis) => sizeAlong(tensor, axis));
    });
  }

  /** The largest sizes that the gradation allows, by Bellman and Ford's shortest paths. */
  function largestAllowed(table: number[][], ratio: number): number[][] {
    const sizes = structuredClone(table);
    for (let hasChanged = true; hasChanged;) {
      hasChanged = false;
      for (const { from, to, length } of edges) {
        for (const k of range(mesh.dimension)) {
          const grown = sizes[from][k] + Math.log(ratio) * length;
          hasChanged ||= grown < sizes[to][k];
          sizes[to][k] = Math.min(sizes[to][k], grown);
        }
      }
    }
    return sizes;
  }

  const quotients = (found: number[][], wanted: number[][]) =>
    found.flatMap((sizes, vertex) => sizes.map((size, k) => size / wanted[vertex][k]));

  test('along no edge does a size grow by more than its length times the logarithm of the ratio', () => {
    const property = fc.property(sizeTables, RATIOS, (table, ratio) => {
      const sizes = graded(table, ratio);
      const allowed = edges.map(({ from, length }) =>
        sizes[from].map((size) => size + Math.log(ratio) * length),
      );
      const reached = edges.map(({ to }) => sizes[to]);
      expect(Math.max(...quotients(reached, allowed))).toBeLessThan(SLACK);
    });
    fc.assert(property, SEEDED);
  });

  test('grading coarsens nothing, and refines no more than it must', () => {
    const property = fc.property(sizeTables, RATIOS, (table, ratio) => {
      const sizes = graded(table, ratio);
      expect(Math.max(...quotients(sizes, table))).toBeLessThan(1 + 1e-6);
      expect(Math.min(...quotients(sizes, largestAllowed(table, ratio)))).toBeGreaterThan(1 - 1e-6);
    });
    fc.assert(property, SEEDED);
  });

  test('bounds hold after grading', () => {
    const property = fc.property(sizeTables, RATIOS, (table, ratio) => {
      const bounds = { hmin: 0.02, hmax: 0.06 };
      const sizes = graded(table, ratio, bounds).flat();
      expect(Math.min(...sizes)).toBeGreaterThan(bounds.hmin - 1e-9);
      expect(Math.max(...sizes)).toBeLessThan(bounds.hmax + 1e-9);
    });
    fc.assert(property, SEEDED);
  });

  test("grading the curvature's sizes alone leaves the user's metric as it is", () => {
    const property = fc.property(sizeTables, RATIOS, (table, ratio) => {
      const changes = quotients(graded(table, ratio, {}, false), table).map((q) => Math.abs(q - 1));
      expect(Math.max(...changes)).toBeLessThan(1e-6);
    });
    fc.assert(property, SEEDED);
  });
});
