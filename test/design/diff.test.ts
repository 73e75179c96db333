import { expect, test } from 'vitest';
import {
  buildCad,
  diffCad,
  readCad,
  selectCad,
  writeCad,
  type CadDiff,
  type Solid,
} from '../../src/cad.js';
import {
  ball,
  block,
  CUBE,
  cut,
  drill,
  ELSEWHERE,
  fuse,
  group,
  rod,
  section,
  SQUARE,
} from '../support/designs.js';
import { cadOf } from '../support/modeller.js';
import { randomStream, times } from '../support/shapes.js';

const diffOf = async (old: Solid, revised: Solid) =>
  diffCad(await buildCad(old), await buildCad(revised));
const counts = ({ same, modified, added, removed }: CadDiff['faces']) =>
  [same, modified, added, removed].map(({ length }) => length);
const BRICK = block([1, 2, 3]);
const HOLED = cut(CUBE, drill(0.3, 0.4, 0.1));
const PLATE = block([10, 4, 1]);

test('a box drilled through has 4 faces the same, 2 modified, 1 added and none removed', async () => {
  const [box, drilled] = [await buildCad(CUBE), await buildCad(HOLED)];
  const diff = await diffCad(box, drilled);
  expect(diff).toMatchObject({ status: 'done', backend: 'cpu', traffic: null });
  expect(diff.seconds).toBeGreaterThan(0);
  expect([diff.faces, diff.edges, diff.vertices].map(counts)).toEqual([
    [4, 2, 1, 0],
    [12, 0, 2, 0],
    [8, 0, 0, 0],
  ]);
  expect(diff).toMatchObject({ related: true, placement: null, notes: [] });
  const [bore] = await selectCad(drilled, { faces: { kind: 'cylinder' } });
  expect(diff.faces.added).toEqual([bore.number]);
  expect(diff.faces.modified.map((pair) => pair.new).sort()).toEqual(bore.faces);
  for (const part of ['faces', 'edges', 'vertices'] as const) {
    const [before, after] = [
      await selectCad(box, { [part]: {} } as never),
      await selectCad(drilled, { [part]: {} } as never),
    ];
    for (const pair of diff[part].same) {
      const [one, other] = [
        before.find(({ number }) => number === pair.old)!,
        after.find(({ number }) => number === pair.new)!,
      ];
      one.centre.forEach((x, k) => expect(other.centre[k]).toBeCloseTo(x, 9));
    }
  }
  expect(counts((await diffCad(drilled, box)).faces)).toEqual([4, 2, 0, 1]);
});

test.each<[string, Solid, Solid, number[]]>([
  ['a pinhole', CUBE, cut(CUBE, drill(0.5, 0.5, 0.002)), [4, 2, 1, 0]],
  ['a taller box', CUBE, block([1, 1, 1.2]), [1, 5, 0, 0]],
  ['a box longer at both ends', CUBE, block([1, 1, 1.2], [0, 0, -0.2]), [0, 6, 0, 0]],
  ['a larger box elsewhere', CUBE, block([9, 8, 7], [5, 5, 5]), [0, 6, 0, 0]],
  ['a wider hole', HOLED, cut(CUBE, drill(0.3, 0.4, 0.2)), [4, 3, 0, 0]],
  ['a hole at the other end', cut(PLATE, drill(2, 2, 1)), cut(PLATE, drill(8, 2, 1)), [4, 3, 0, 0]],
  [
    'a square hole for a round one',
    HOLED,
    cut(CUBE, block([0.4, 0.5, 2], [0.2, 0.3, -1])),
    [4, 2, 4, 1],
  ],
  ['a boss', CUBE, fuse(CUBE, rod([0.5, 0.5, 0.5], [0.5, 0.5, 2], 0.2)), [5, 1, 2, 0]],
  ['a slot that splits a face', CUBE, cut(CUBE, block([0.6, 2, 2], [0.4, -1, 0.8])), [3, 4, 3, 0]],
  ['a fillet', CUBE, { shape: 'fillet', of: CUBE, size: 0.1, edges: 1 }, [2, 4, 1, 0]],
  ['a larger ball', ball(1), ball(2), [0, 1, 0, 0]],
  ['another body', CUBE, group(CUBE, ball(1, [3, 0, 0])), [6, 0, 1, 0]],
  ['a sheet with a hole', SQUARE, cut(SQUARE, drill(0.5, 0.5, 0.1)), [0, 1, 0, 0]],
])('%s is a change in place', async (_, old, revised, faces) => {
  const diff = await diffOf(old, revised);
  expect(counts(diff.faces)).toEqual(faces);
  expect(diff).toMatchObject({ related: true, placement: null });
});

test('numbering, seams, splines, format and unit make no difference', async () => {
  const plain = await buildCad(cut(BRICK, rod([0.5, 1, -1], [0.5, 1, 4], 0.2)), { unit: 'in' });
  const others = [
    await cadOf((make) =>
      make.splined(make.cut(make.box([1, 2, 3]), make.cylinder(0.2, 5, [0.5, 1, -1]))),
    ),
    await cadOf((make) =>
      make.cut(
        make.placed(make.box([2, 1, 3]), [1, 0, 0], 90),
        make.placed(make.cylinder(0.2, 5, [0, 0, 4], [0, 0, -1]), [0.5, 1, 0], 77),
      ),
    ),
    (await readCad((await writeCad(plain, { format: 'iges' })).bytes, { unit: 'mm' })).model,
  ];
  for (const other of others) {
    const diff = await diffCad(plain, other);
    expect([diff.faces, diff.edges, diff.vertices].map(counts)).toEqual([
      [7, 0, 0, 0],
      [14, 0, 0, 0],
      [8, 0, 0, 0],
    ]);
    expect(diff.placement).toBeNull();
  }
});

test('any placement is found, with the changes made besides', async () => {
  const random = randomStream(11);
  const part = cut(BRICK, block([0.4, 0.5, 0.6]));
  const old = await buildCad(part);
  const corners = await selectCad(old, { vertices: {} });
  for (let trial = 0; trial < 6; trial++) {
    const [axis, move] = [1, 100].map(
      (size) => [0, 1, 2].map(() => size * (random() - 0.5)) as never,
    );
    const revised = await buildCad({
      ...cut(part, rod([0.7, 1.3, -1], [0.7, 1.3, 4], 0.1)),
      turn: { axis, degrees: 360 * random() },
      move,
    });
    const { faces, vertices, placement } = await diffCad(old, revised);
    expect(counts(faces)).toEqual([7, 2, 1, 0]);
    const [pair] = vertices.same;
    const [{ centre }] = await selectCad(revised, { vertices: pair.new });
    times(placement!.rotation, corners[pair.old - 1].centre).forEach((x, k) =>
      expect(x + placement!.translation[k]).toBeCloseTo(centre[k], 5),
    );
  }
});

test.each<[string, Solid]>([
  ['cube', CUBE],
  ['ball', ball(1)],
  ['rod', rod([0, 0, 0], [0, 0, 3], 1)],
  ['cone', { shape: 'cone', from: [0, 0, 0], to: [0, 0, 2], radii: [1, 0] }],
  ['torus', { shape: 'torus', radii: [1, 0.3] }],
  ['wing', { shape: 'extrusion', outline: section(0.1), smooth: true, along: [0.3, 0, 2] }],
  ['pair of touching bodies', group(CUBE, block([3, 1, 1], [1, 0, 0]))],
])('a %s that was only moved is the same', async (_, solid) => {
  const { faces, edges, vertices, placement } = await diffOf(solid, { ...solid, ...ELSEWHERE });
  expect([faces, edges, vertices].map((changes) => counts(changes).slice(1))).toEqual(
    Array(3).fill([0, 0, 0]),
  );
  expect(placement).not.toBeNull();
});

test('a symmetric model that was slid along is not turned', async () => {
  const { placement } = await diffOf(CUBE, { ...CUBE, move: [0.1, 0, 0] });
  expect(placement!.rotation.flat().map((x) => Math.round(1e9 * x) / 1e9 + 0)).toEqual([
    1, 0, 0, 0, 1, 0, 0, 0, 1,
  ]);
});

test.each<[string, Solid, Solid]>([
  ['a cube and a ball', CUBE, ball(1)],
  ['a ball and a torus', ball(1), { shape: 'torus', radii: [1, 0.3] }],
  ['a cube and a rod on the same floor', CUBE, rod([0, 0, 0], [0, 0, 1], 1)],
  [
    'a drilled plate and a cone',
    cut(PLATE, drill(2, 2, 1)),
    { shape: 'cone', from: [0, 0, 0], to: [0, 0, 2], radii: [2, 1] },
  ],
])('%s are said to be unrelated', async (_, one, other) => {
  const { related, notes } = await diffOf(one, other);
  expect(related).toBe(false);
  expect(notes.join()).toMatch(/unrelated/);
});

test('what is no model is refused', async () => {
  await expect(diffCad({} as never, await buildCad(CUBE))).rejects.toThrow(
    /CadModel.*or a Surrogate/,
  );
});
