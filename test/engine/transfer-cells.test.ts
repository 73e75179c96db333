import fc from 'fast-check';
import { expect, test } from 'vitest';
import { transferCellValues } from '../../src/engine/transfer/cell-values.js';
import { adapt, type AdaptOptions } from '../../src/index.js';
import { SimplexClipper } from '../../src/math/clip-simplex.js';
import { box } from '../../src/mesh/box.js';
import { measuresOf } from '../../src/mesh/element-measures.js';
import { Locator } from '../../src/mesh/locate/locator.js';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import { cellBlocks, nodeCount, type Field, type Mesh } from '../../src/mesh/mesh.js';
import { pointsInSpace, simplicesOf } from '../../src/mesh/simplices.js';
import { Nodes } from '../../src/mesh/nodes.js';
import { curvedRing } from '../support/curved-shapes.js';
import { centresOf, fieldOf } from '../support/fields.js';
import {
  ASKEW,
  ASKEW_4,
  mapped,
  quarterRing,
  randomStream,
  skin,
  sphere,
  times,
  withRegions,
} from '../support/shapes.js';

function carried(field: Field, old: Mesh, fresh: Mesh, mappedBack?: Mesh): Float64Array {
  const { mesh, neighbours } = mendMesh(old);
  const from = simplicesOf(mesh);
  const [locator, hostCells] = [new Locator(from, neighbours!), new Int32Array(nodeCount(fresh))];
  const to = new Nodes(simplicesOf(fresh));
  const points = mappedBack && pointsInSpace(mappedBack);
  return transferCellValues([field], new Nodes(from), to, locator, { hostCells }, points)[0];
}

function massOf(
  mesh: Mesh,
  values: Float64Array,
  isIn: (...point: number[]) => boolean = () => true,
): number {
  const measures = measuresOf(mesh, cellBlocks(mesh)[0]);
  return centresOf(mesh).reduce(
    (sum, centre, cell) => sum + +isIn(...centre) * measures[cell] * values[cell],
    0,
  );
}

const cube = (dimension: number, divisions: number) =>
  box(...Array<number>(dimension).fill(divisions));

test('a corner cut off a simplex has the product of its edges, and the rest the rest', () => {
  const cuts = fc.array(fc.double({ min: 0.01, max: 1, noNaN: true }), {
    minLength: 1,
    maxLength: 4,
  });
  fc.assert(
    fc.property(cuts, (shares) => {
      const clipper = new SimplexClipper(shares.length + 1, 1);
      const values = [1, ...shares.map((share) => 1 - 1 / share)];
      const corner = shares.reduce((all, share) => all * share);
      clipper.values.set(values);
      expect(clipper.share()).toBeCloseTo(corner, 12);
      clipper.values.set(values.map((value) => -value));
      expect(clipper.share()).toBeCloseTo(1 - corner, 12);
    }),
    { seed: 2 },
  );
});

const TURNS: Record<string, (point: number[]) => number[]> = {
  triangles: ([x, y]) => [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y],
  'triangles in space': ([x, y]) => times(ASKEW, [x, y, 0]),
  tetrahedra: (point) => times(ASKEW, point),
  pentatopes: (point) => times(ASKEW_4, point),
};

test.each([
  ['triangles', 2, 9, 6],
  ['triangles in space', 2, 6, 15],
  ['tetrahedra', 3, 6, 3],
  ['pentatopes', 4, 3, 3],
])('%s keep the mass of each slab, however stretched and far away', (name, dimension, from, to) => {
  // Both meshes have facets all over the plane x = 1/3, and no other facet in common.
  const old = cube(dimension, from);
  const fresh = mapped(cube(dimension, to), (x, ...rest) => [x, ...rest.map((y) => y ** 1.3)]);
  const placements = fc.record({
    seed: fc.nat(),
    squeeze: fc.array(fc.constantFrom(1, 1e-5), { minLength: 4, maxLength: 4 }),
    away: fc.constantFrom(0, 1e3),
  });
  fc.assert(
    fc.property(placements, ({ seed, squeeze, away }) => {
      const place = (...point: number[]) =>
        TURNS[name](point.map((x, k) => x * squeeze[k])).map((x) => x + away);
      const field = fieldOf(old, 'cells', randomStream(seed));
      const values = carried(field, mapped(old, place), mapped(fresh, place));
      for (const isIn of [(x: number) => x < 1 / 3, () => true])
        expect(massOf(fresh, values, isIn)).toBeCloseTo(
          massOf(old, field.values, isIn),
          away ? 7 : 10,
        );
      // Far away, rounding moves the boundary of a thin box by this share of its thickness.
      const slack = away ? 1e-7 : 0;
      expect(Math.min(...values)).toBeGreaterThanOrEqual(Math.min(...field.values) - slack);
      expect(Math.max(...values)).toBeLessThanOrEqual(Math.max(...field.values) + slack);
    }),
    { seed: 3, numRuns: 6 },
  );
});

test('a cell takes from old cells by their shared area, and only in its region', () => {
  const old = box(3, 1);
  const field = fieldOf(old, 'cells', (x) => +(x < 1 / 3));
  expect([...carried(field, old, box(1, 1))].sort()).toEqual(
    [1 / 9, 5 / 9].map((mean) => expect.closeTo(mean, 14)),
  );

  const sides = (mesh: Mesh) => withRegions(mesh, (x) => (x < 0.5 ? 1 : 2));
  const wavy = mapped(sides(box(8, 8)), (x, y) => [
    x + 0.1 * x * (1 - x) * Math.cos(Math.PI * y),
    y,
  ]);
  const values = carried(
    fieldOf(box(4, 4), 'cells', (x) => +(x < 0.5)),
    sides(box(4, 4)),
    wavy,
  );
  values.forEach((value, cell) =>
    expect(value).toBeCloseTo(2 - cellBlocks(wavy)[0].tags[cell], 12),
  );
});

test('mapped points say what is clipped, even where they flatten or invert cells', () => {
  const old = box(4, 4);
  const field = fieldOf(old, 'cells', (_, y) => +(y < 0.25));
  const back = box(8, 8);
  const fresh = mapped(back, (x, y) => [x, 2 * y + 5]);
  const wanted = fieldOf(back, 'cells', (_, y) => +(y < 0.25) / 2).values;
  for (const second of [0.125, 0, -1e-4]) {
    const bent = mapped(back, (x, y) => [x, y === 0.125 ? second : y]);
    expect(carried(field, old, fresh, bent)).toEqual(wanted);
  }
});

test('mass that a coarser boundary cuts off stays beside it', () => {
  const old = quarterRing(40, 40);
  const atWall = (x: number, y: number) => Math.hypot(x, y) > 1.97 && Math.abs(y / x - 0.4) < 0.05;
  const field = fieldOf(old, 'cells', (x, y) => +atWall(x, y));
  const fresh = quarterRing(4, 2);
  expect(massOf(fresh, carried(field, old, fresh), (x, y) => x > y)).toBeCloseTo(
    massOf(old, field.values),
    14,
  );
});

test.each<[string, Mesh, number[][], AdaptOptions, number]>([
  [
    'a square',
    box(40, 40),
    [
      [0.2, 0.2],
      [0.8, 0.8],
    ],
    { metric: 0.15 },
    1e-10,
  ],
  [
    'a square in parts',
    box(40, 40),
    [
      [0.2, 0.2],
      [0.8, 0.8],
    ],
    { metric: 0.012, parts: 4 },
    1e-10,
  ],
  [
    'a cube',
    box(10, 10, 10),
    [
      [0.1, 0.1, 0.1],
      [0.9, 0.9, 0.9],
    ],
    { metric: 0.2 },
    1e-10,
  ],
  [
    "a cube's surface",
    skin(box(10, 10, 10)),
    [
      [0, 0, 0],
      [1, 1, 1],
    ],
    { metric: 0.2 },
    1e-10,
  ],
  [
    'a sphere',
    sphere(16),
    [
      [0, 0, 1],
      [0, 0, -1],
    ],
    { metric: 0.25 },
    0.01,
  ],
  [
    'a curved ring',
    curvedRing(2, 12, 24),
    [
      [1.5, 0.2],
      [0.2, 1.5],
    ],
    { metric: 0.25 },
    0.01,
  ],
])('two spots on %s keep their masses', async (_, input, spots, options, tolerance) => {
  const from = (point: number[]) =>
    spots.map((spot) => Math.hypot(...spot.map((x, k) => x - point[k])));
  const spot = fieldOf(
    input,
    'cells',
    (...point) => +(from(point)[0] < 0.1) + 3 * +(from(point)[1] < 0.12),
  );
  const { mesh } = await adapt({ ...input, fields: { spot } }, { ...options, backend: 'cpu' });
  const { values } = mesh.fields!.spot;
  expect(massOf(mesh, values) / massOf(input, spot.values)).toBeCloseTo(1, 10);
  for (const k of [0, 1]) {
    const isNear = (...point: number[]) => from(point)[k] < from(point)[1 - k];
    const ratio = massOf(mesh, values, isNear) / massOf(input, spot.values, isNear);
    expect(Math.abs(ratio - 1)).toBeLessThan(tolerance);
  }
  expect(Math.min(...values)).toBe(0);
});
