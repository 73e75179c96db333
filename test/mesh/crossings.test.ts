import fc from 'fast-check';
import { expect, test } from 'vitest';
import { adapt, check } from '../../src/index.js';
import { box } from '../../src/mesh/box.js';
import { cellBlocks, nodeCount, type Mesh } from '../../src/mesh/mesh.js';
import { curvedRing, layeredRing } from '../support/curved-shapes.js';
import { raised } from '../support/expect-curved.js';
import { block, meshOf, rows } from '../support/meshes.js';
import { mapped, pointsOf, quarterRing, skin, sphere } from '../support/shapes.js';

/** The cells of both, with no node in common. */
function beside(one: Mesh, other: Mesh): Mesh {
  const moved = cellBlocks(other).map((cells) => ({
    ...cells,
    nodes: cells.nodes.map((node) => node + nodeCount(one)),
  }));
  return meshOf([...pointsOf(one), ...pointsOf(other)], ...cellBlocks(one), ...moved);
}

const shifted = (mesh: Mesh, ...by: number[]) =>
  mapped(mesh, (...point) => point.map((x, k) => x + (by[k] ?? 0)));

const loop = (text: string): Mesh => {
  const points = rows(text);
  return meshOf(
    points,
    block(
      'line',
      points.map((_, v) => [v, (v + 1) % points.length]),
    ),
  );
};
const inSpace = (mesh: Mesh) => mapped(mesh, (x, y) => [x, y, 0]);

const angle = fc.integer({ min: 0, max: 628 }).map((hundredths) => hundredths / 100);
const placements = fc.record({
  angles: fc.tuple(angle, angle),
  scale: fc.constantFrom(1e-6, 1, 1e4),
  away: fc.constantFrom(0, 3, 1e6),
});

function forAnyPlacement(mesh: Mesh, verify: (placed: Mesh, isNear: boolean) => Promise<void>) {
  const turn = (point: number[], k: number, by: number) =>
    point
      .with(k, Math.cos(by) * point[k] - Math.sin(by) * point[k + 1])
      .with(k + 1, Math.sin(by) * point[k] + Math.cos(by) * point[k + 1]);
  const property = fc.asyncProperty(placements, ({ angles, scale, away }) => {
    const place = (...point: number[]) =>
      angles
        .slice(0, point.length - 1)
        .reduce((turned, by, k) => turn(turned, k, by), point)
        .map((x) => scale * (x + away));
    return verify(mapped(mesh, place), away < 10);
  });
  const examples: [{ angles: [number, number]; scale: number; away: number }][] = [
    [{ angles: [0, 0], scale: 1, away: 0 }],
  ];
  return fc.assert(property, { seed: 5, numRuns: 12, examples });
}

const faultsOf = async (mesh: Mesh) => (await check(mesh, { backend: 'cpu' })).faults;

const cube = skin(box(1, 1, 1));
const pierced = mapped(sphere(4), (x, y, z) => (z > 0.999 ? [0.05, 0.02, -1.5] : [x, y, z]));
const ring = (turns: number, ...divisions: number[]) =>
  mapped(box(...divisions), (r, t, ...rest) => [
    (1 + r + 0.3 * t) * Math.cos(2 * Math.PI * turns * t),
    (1 + r + 0.3 * t) * Math.sin(2 * Math.PI * turns * t),
    ...rest.map((z) => z + 0.3 * t),
  ]);
const outerRing = (...divisions: number[]) =>
  mapped(quarterRing(...divisions), (x, y, ...rest) => [
    2 * x,
    2 * y,
    ...rest.map((z) => 3 * z - 1),
  ]);

test.each<[string, string, Mesh]>([
  ['a pierced ball', 'surface', pierced],
  ['two balls', 'surface', beside(sphere(3), shifted(sphere(5), 1.5))],
  [
    'sheets that cross along their edges',
    'surface',
    beside(
      inSpace(box(2, 2)),
      mapped(box(2, 2), (x, y) => [x, 0.5, y - 0.5]),
    ),
  ],
  [
    'sheets at one degree',
    'surface',
    beside(
      inSpace(box(3, 3)),
      mapped(box(4, 4), (x, y) => [x, y, 0.017 * (x - 0.4)]),
    ),
  ],
  ['shells that overlap with flush sides', 'surface', beside(cube, shifted(cube, 0.5))],
  ['a bow tie', 'outline', loop('0 0, 1 1, 1 0, 0 1')],
  ['a bow tie in space', 'outline', inSpace(loop('0 0, 1 1, 1 0, 0 1'))],
  ['a bow tie with a node on the crossing', 'outline', loop('0 0, 0.5 0.5, 1 1, 1 0, 0 1')],
  ['a planar coil', 'boundary', ring(1.2, 2, 30)],
  ['a curved coil', 'boundary', raised(ring(1.2, 2, 30), 2)],
  ['a solid coil', 'boundary', ring(1.2, 2, 30, 2)],
  ['squares that overlap on one grid', 'boundary', beside(box(2, 2), shifted(box(2, 2), 0.5, 0.5))],
  [
    'cubes that overlap on one grid',
    'boundary',
    beside(box(2, 2, 2), shifted(box(2, 2, 2), 0.5, 0.5, 0.5)),
  ],
  [
    'cubes that overlap with flush sides',
    'boundary',
    beside(box(1, 1, 1), shifted(box(1, 1, 1), 0.3)),
  ],
])('%s: invalid wherever it lies', (_, what, mesh) =>
  forAnyPlacement(mesh, async (placed) => {
    expect((await faultsOf(placed))[0]).toMatch(
      new RegExp(`^the ${what} crosses itself near \\(.*\\), at .* \\d+ and .* \\d+$`),
    );
  }),
);

test.each<[string, Mesh]>([
  ['a ball', sphere(4)],
  ['a curved ring', curvedRing(3, 2, 3, 2)],
  ['squares that abut', beside(box(3, 3), shifted(box(4, 5), 1, 0.3))],
  ['cubes that abut node for node', beside(box(2, 2, 2), shifted(box(2, 2, 2), 1))],
  ['cubes that abut', beside(box(3, 3, 3), shifted(box(2, 4, 5), 1, 0.3))],
  ['cubes that share an edge', beside(box(3, 3, 3), shifted(box(2, 4, 5), 1, 1))],
  ['bodies in face contact', beside(skin(box(3, 3, 3)), shifted(skin(box(2, 4, 5)), 1, 0.3, 0.2))],
  [
    'a body on the floor of a box',
    beside(
      cube,
      mapped(cube, (x, y, z) => [(x + 1) / 3, (y + 1) / 3, z / 2]),
    ),
  ],
  ['a doubled sheet', beside(sphere(3), sphere(3))],
  [
    'a sheet that ends on another',
    beside(
      inSpace(box(2, 2)),
      mapped(box(3, 3), (x, y) => [x, 0.4, y]),
    ),
  ],
  ['a sliding interface', beside(quarterRing(2, 7), outerRing(2, 5))],
  [
    'a sliding interface with flush ends',
    beside(
      quarterRing(2, 9, 3),
      mapped(quarterRing(2, 5, 4), (x, y, z) => [2 * x, 2 * y, z]),
    ),
  ],
  [
    'a shaft in a short bore',
    beside(
      mapped(quarterRing(2, 17, 3), (x, y, z) => [x, y, 3 * z - 1]),
      mapped(quarterRing(2, 4, 4), (x, y, z) => [2 * x, 2 * y, z]),
    ),
  ],
  [
    'a turned sector with thin layers',
    beside(
      quarterRing(2, 7),
      mapped(layeredRing(1e-5, 12, 5), (x, y) => [1.6 * x - 1.2 * y, 1.2 * x + 1.6 * y]),
    ),
  ],
  ['a shaft in a bore', beside(quarterRing(2, 9, 3), outerRing(2, 5, 4))],
  [
    'a slit',
    mapped(box(2, 12), (r, t) => [
      (1 + r) * Math.cos(2 * Math.PI * t),
      (1 + r) * Math.sin(2 * Math.PI * t),
    ]),
  ],
  ['an outline that touches itself', loop('0 0, 2 0, 2 1, 1 0, 0 1')],
])('%s: valid wherever it lies, in single precision too', (_, mesh) =>
  forAnyPlacement(mesh, async (placed, isNear) => {
    expect(await faultsOf(placed)).toEqual([]);
    if (isNear) expect(await faultsOf(mapped(placed, (...x) => x.map(Math.fround)))).toEqual([]);
  }),
);

test('the fault gives the elements and the place', async () => {
  expect(await faultsOf(loop('0 0, 2 2, 2 0, 0 2'))).toEqual([
    'the outline crosses itself near (1, 1), at line 1 and line 3',
  ]);
});

test('check gives a crossing as a fault, and not as a note too', async () => {
  const { faults, notes } = await check(pierced, { backend: 'cpu' });
  const crossings = Array(10).fill(expect.stringMatching(/crosses itself/));
  expect(faults).toEqual([...crossings, 'and 2 more faults']);
  expect(notes).toEqual([]);
});

test('a surface that crosses itself is adapted, with a note', async () => {
  const notesOf = async (mesh: Mesh) =>
    (await adapt(mesh, { metric: 0.5, backend: 'cpu' })).report.notes.join();
  expect(await notesOf(pierced)).toMatch(/the surface crosses itself near/);
  expect(await notesOf(sphere(4))).not.toMatch(/crosses/);
});

test.each([2, 3, 4])(
  'in %d dimensions, a layer is flat only within rounding',
  async (dimension) => {
    const layered = (height: number) =>
      mapped(box(...Array<number>(dimension).fill(2)), (x, ...rest) => [
        x === 0.5 ? height : x,
        ...rest,
      ]);
    expect((await faultsOf(layered(1e-18)))[0]).toMatch(
      /is flat: its height, .*e-1[89], is within/,
    );
    expect(await faultsOf(layered(1e-12))).toEqual([]);
    await forAnyPlacement(layered(1e-8), async (placed) => {
      expect(await faultsOf(placed)).toEqual([]);
    });
  },
);
