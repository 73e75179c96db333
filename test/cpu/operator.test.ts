import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NONE } from '../../src/cpu/topology.js';
import { IntList } from '../../src/math/int-list.js';
import { box } from '../../src/mesh/box.js';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import { engineFor } from '../support/engine.js';
import { expectValid, measureByTag } from '../support/expect-valid.js';
import { book, quarterRing, skin, sphere, withRegions } from '../support/shapes.js';

const steps = fc.array(
  fc.tuple(fc.constantFrom('split', 'collapse', 'swap', 'move'), fc.nat(), fc.nat(), fc.nat()),
  {
    minLength: 50,
    maxLength: 200,
  },
);

/** Proposes operations blindly, with no scoring: the operator alone must keep the mesh valid. */
function operate(
  engine: ReturnType<typeof engineFor>,
  sequence: [string, number, number, number][],
) {
  const { work, operator, stages } = engine;
  const { cavity } = operator;
  const near = new IntList();
  for (const [kind, first, second, third] of sequence) {
    const a = first % work.vertices.count;
    work.neighboursOf(a, near);
    if (near.length === 0) continue;
    const b = near.items[second % near.length];
    if (kind === 'move')
      operator.mesh.simdFor(stages.explore).move(a, operator.mesh.vertices.count);
    else if (kind === 'collapse') {
      if (work.vertices.freedom[a] > 0 && cavity.gather(a) && cavity.admits(b))
        operator.joinTo(b, 'collapses');
    } else if (cavity.gather(a, b) && kind === 'split') {
      operator.propose(a, b);
      operator.split(a, b);
    } else if (cavity.carrier === NONE || work.topology.sizeOf(cavity.carrier) > 2) {
      cavity.listVertices(a, b, near);
      const point = near.items[third % near.length];
      if (cavity.admits(point)) operator.joinTo(point, 'swaps');
    }
  }
  const { splits, collapses, swaps } = operator.counts;
  expect(splits + collapses + swaps).toBeGreaterThan(0);
  return engine.result();
}

const twoRegions = (x: number, y: number) => (x < 1 / 3 && y < 2 / 3 ? 1 : 2);

test.each([
  ['a square of two regions', withRegions(box(3, 3), twoRegions)],
  ['a cube of two regions', withRegions(box(3, 3, 3), twoRegions)],
  ['a closed surface', skin(box(2, 2, 2))],
  ['a non-manifold surface', book(2)],
])('any sequence of operations keeps %s valid, with its volume and tags whole', (_, input) => {
  const tidy = mendMesh(input).mesh;
  const property = fc.property(steps, (sequence) => {
    const engine = engineFor(input, 0.3);
    const mesh = operate(engine, sequence);
    for (const size of [engine.work.dimension, engine.work.dimension + 1]) {
      const [after, before] = [mesh, tidy].map((one) => measureByTag(one, size));
      expect(Object.keys(after)).toEqual(Object.keys(before));
      for (const tag in before) expect(after[tag]).toBeCloseTo(before[tag], 11);
    }
    expectValid(mesh);
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});

test.each([
  ['a ring', quarterRing(2, 4)],
  ['a pipe', quarterRing(1, 4, 1)],
  ['a sphere', sphere(3)],
])('any sequence of operations keeps %s valid on its curved boundary', (_, input) => {
  const property = fc.property(steps, (sequence) =>
    expectValid(operate(engineFor(input, 0.4), sequence)),
  );
  fc.assert(property, { seed: 3, numRuns: 60 });
});

test('a split on a wall that bulges past its thin cells grows the cavity, and lands on the wall', () => {
  // The first ring of vertices is turned so that one of its chords passes under the wall's arc.
  const input = quarterRing(1, 4);
  const { work, operator, result } = engineFor(input, 1);
  const { cavity } = operator;
  const [a, b] = [2, 4];
  const inner = work.vertices.count;
  cavity.gather(a, 5);
  operator.propose(a, 5);
  const r = work.vertices.records;
  for (let k = 0; k < 2; k++)
    r[10 * inner + k] = r[10 * a + k] + 0.01 * (r[50 + k] - r[10 * a + k]);
  expect(operator.split(a, 5)).toBe(true);

  cavity.gather(a, b);
  const shell = cavity.simplices.length;
  const vertex = operator.propose(a, b);
  expect(operator.split(a, b)).toBe(true);
  expect(cavity.simplices.length).toBeGreaterThan(shell);
  expect(Math.hypot(...work.vertices.records.subarray(10 * vertex, 10 * vertex + 2))).toBeCloseTo(
    1,
    3,
  );
  expectValid(result());
});
