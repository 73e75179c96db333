import fc from 'fast-check';
import { expect, test } from 'vitest';
import { adapt, box, mend, type Mesh } from '../../src/index.js';
import { expectValid } from '../support/expect-valid.js';
import { ASKEW, mapped, pointsOf, times } from '../support/shapes.js';

const sector = (angle: number, ...divisions: number[]) =>
  mapped(box(...divisions), (r, turn, ...rest) => [
    (1 + r) * Math.cos(angle * turn),
    (1 + r) * Math.sin(angle * turn),
    ...rest,
  ]);

function pairsOf(mesh: Mesh, list = 0) {
  const points = pointsOf(mesh);
  const nodes = [...mesh.periodic![list]];
  return nodes.flatMap((node, at) => (at % 2 ? [] : [[points[node], points[nodes[at + 1]]]]));
}

test('the sides of a sector are paired by its turn, though they also fit when turned over', () => {
  fc.assert(
    fc.property(fc.integer({ min: 5, max: 175 }), fc.boolean(), (degrees, isSolid) => {
      const angle = (degrees * Math.PI) / 180;
      const { mesh } = mend(sector(angle, 3, 8, ...(isSolid ? [3] : [])), { periodic: [[3, 4]] });
      expect(pairsOf(mesh)).toHaveLength(isSolid ? 16 : 4);
      for (const [[r, , ...z], image] of pairsOf(mesh))
        expect(image).toEqual(
          [r * Math.cos(angle), r * Math.sin(angle), ...z].map((x) => expect.closeTo(x, 12)),
        );
    }),
    { seed: 4, numRuns: 30 },
  );
});

test('a box that lies askew and far away stays periodic in two directions', async () => {
  const given = mapped(box(3, 3, 3), (...at) => times(ASKEW, at).map((x) => x + 1000));
  const metric = (x: number, y: number) => 0.12 + 0.1 * Math.abs(x + y - 2000.5);
  const periodic = [
    [1, 2],
    [4, 3],
  ] as const;
  const { mesh } = await adapt(given, { metric, periodic, backend: 'cpu' });
  expectValid(mesh);
  [times(ASKEW, [1, 0, 0]), times(ASKEW, [0, -1, 0])].forEach((shift, list) => {
    expect(pairsOf(mesh, list).length).toBeGreaterThan(30);
    for (const [from, to] of pairsOf(mesh, list))
      expect(to).toEqual(from.map((x, k) => expect.closeTo(x + shift[k], 9)));
  });
  // The markers alone tell the same pairs again, so every vertex on them has an image.
  const again = mend({ ...mesh, periodic: undefined }, { periodic }).mesh;
  expect(again.periodic!.map(({ length }) => length)).toEqual(
    mesh.periodic!.map(({ length }) => length),
  );
});

test.each([
  [box(2, 3), [1, 3], 'one has 4 vertices, and the other 3'],
  [mapped(box(3, 3), (x, y) => [x, y * (1 + x)]), [1, 2], 'no translation or rotation'],
  [box(2, 2), [1, 9], 'no boundary element has the tag 9'],
  [box(2, 2), [1, 1], 'cannot be periodic with itself'],
  [box(2, 2), [1, 'top'], 'no boundary named "top"'],
  [box(2, 2), [1, 2, 3], 'pairs of tags or names'],
])('markers that are no pair are refused', (mesh, pair, message) => {
  expect(() => mend(mesh, { periodic: [pair as never] })).toThrow(message);
});
