import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fieldsAtNodes, fieldsOnto } from '../../src/engine/transfer/fields-onto.js';
import { readFields, writeFields } from '../../src/index.js';
import { gatherRows, mapFields } from '../../src/mesh/blocks.js';
import { box } from '../../src/mesh/box.js';
import { nodeCount, type Mesh } from '../../src/mesh/mesh.js';
import { layeredRing } from '../support/curved-shapes.js';
import { fieldOf, withFields } from '../support/fields.js';
import { mapped, randomStream, withRegions } from '../support/shapes.js';

function renumbered(mesh: Mesh, seed: number): Mesh {
  const keys = Array.from({ length: nodeCount(mesh) }, randomStream(seed + 1));
  const oldOfNew = Uint32Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]);
  const newOfOld = oldOfNew.slice();
  oldOfNew.forEach((old, node) => (newOfOld[old] = node));
  return {
    ...mapFields(mesh, 'nodes', ({ values, components }) =>
      gatherRows(values, components, oldOfNew),
    ),
    coordinates: gatherRows(mesh.coordinates, mesh.dimension, oldOfNew),
    elements: mesh.elements.map((held) => ({
      ...held,
      nodes: gatherRows(newOfOld, 1, held.nodes),
    })),
  };
}

const ROUNDINGS: ((x: number) => number)[] = [
  (x) => x,
  Math.fround,
  (x) => +x.toPrecision(5),
  (x) => +x.toFixed(4),
  (x) => +Math.fround(x).toPrecision(9),
  (x) => Math.fround(x / 12),
];

async function viaRestart(
  mesh: Mesh,
  solution: Mesh,
  round = ROUNDINGS[0],
  format: 'csv' | 'dat' = 'csv',
) {
  const rounded = { ...solution, coordinates: solution.coordinates.map(round) };
  const { bytes } = await writeFields(rounded, { format });
  return fieldsAtNodes(mesh, await readFields(bytes, { format }));
}

const files = fc.record({
  seed: fc.nat(1e6),
  round: fc.constantFrom(...ROUNDINGS),
  format: fc.constantFrom('csv' as const, 'dat' as const),
  divisions: fc.constantFrom([12, 7], [8, 5, 3]),
});

test('a restart file is matched in any order and precision, under layers too thin to show in it', () =>
  fc.assert(
    fc.asyncProperty(files, async ({ seed, round, format, divisions }) => {
      const { fields } = withFields(box(...divisions), { u: (r, turn) => r + 0.01 * turn });
      const mesh = { ...layeredRing(1e-9, ...divisions), fields };
      const inOrder = await viaRestart(mesh, mesh, round, format);
      expect(inOrder.fields).toEqual(fields);
      expect(inOrder.notes.join()).not.toMatch(/order/);
      const shuffled = await viaRestart(mesh, renumbered(mesh, seed), round, format);
      expect(shuffled.fields).toEqual(fields);
      expect(shuffled.notes.join()).toMatch(/matched by position/);
    }),
    { seed: 1, numRuns: 40 },
  ));

test("another mesh's restart file is refused, though only one vertex has moved", () =>
  fc.assert(
    fc.asyncProperty(files, async ({ seed, round, format, divisions }) => {
      const mesh = withFields(layeredRing(0.01, ...divisions), { u: (x) => x });
      const coordinates = mesh.coordinates.slice();
      coordinates[seed % coordinates.length] += 0.003;
      const other = renumbered({ ...mesh, coordinates }, seed);
      await expect(viaRestart(mesh, other, round, format)).rejects.toThrow(
        /belongs to another mesh/,
      );
    }),
    { seed: 2, numRuns: 30 },
  ));

test('far from the origin, order and place are still told', async () => {
  const far = mapped(box(7, 7), (x, y) => [x + 1e7, y - 1e7]);
  const mesh = withFields(far, { u: (x, y) => x + 9 * y });
  expect((await viaRestart(mesh, renumbered(mesh, 1))).fields).toEqual(mesh.fields);
  await expect(viaRestart(mesh, mesh, (x) => x + 0.01)).rejects.toThrow(/another mesh/);
});

test('the two sides of a slit keep their values', async () => {
  const { fields } = withFields(box(3, 12), { turn: (_, turn) => turn });
  const around = (turn: number) => 2 * Math.PI * (turn % 1);
  const slit = mapped(box(3, 12), (r, t) => [
    (1 + r) * Math.cos(around(t)),
    (1 + r) * Math.sin(around(t)),
  ]);
  for (let seed = 0; seed < 5; seed++)
    expect((await viaRestart(slit, renumbered({ ...slit, fields }, seed))).fields).toEqual(fields);
});

test('a renumbered mesh gives its fields exactly, on cells too', () => {
  const mesh = layeredRing(1e-4, 6, 5, 2);
  const fields = {
    u: fieldOf(mesh, 'nodes', randomStream(1)),
    c: fieldOf(mesh, 'cells', randomStream(2)),
  };
  const solution = renumbered({ ...mesh, fields }, 3);
  expect(
    fieldsOnto(mesh, { ...solution, coordinates: solution.coordinates.map(Math.fround) }).fields,
  ).toEqual(fields);
});

test('a solution that knows no regions is interpolated across them', () => {
  const fields = { c: fieldOf(box(3, 3), 'cells', () => 2) };
  const carried = fieldsOnto(
    withRegions(box(4, 4), (x) => (x < 0.5 ? 1 : 2)),
    { ...box(3, 3), fields },
  );
  expect(new Set(carried.fields.c.values)).toEqual(new Set([2]));
  expect(carried.notes.join()).toMatch(/interpolated/);
});
