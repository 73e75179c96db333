import { describe, expect, test } from 'vitest';
import { buildSurrogate, healCad, loft, readCad, writeCad } from '../../../src/cad.js';
import type { Vector } from '../../../src/math/vector.js';
import { workplace } from '../../support/command.js';
import { arms, ring, textOf, trunk, tube, UP } from '../../support/contours.js';
import { expectValid, measureByTag } from '../../support/expect-valid.js';
import { enclosedVolume, expectNear, meshed } from '../../support/meshed.js';

const ORIGIN: Vector = [0, 0, 0];
const ENDS = ['inlet', 'outlet_1', 'outlet_2'];

describe('lofting a tube', () => {
  test.each([
    [1, 8, [0, 10]],
    [2e-4, 12, [0, 1e-3, 2e-3]],
    [30, 100, [0, 10, 11, 200, 400]],
  ])('gives πr²L for r = %d and %d points, wherever each starts', async (radius, count, places) => {
    const contours = places.map((t) =>
      ring([t / 3, (2 * t) / 3, (2 * t) / 3], [1, 2, 2], radius, count),
    );
    const { report } = await loft(contours);
    expectNear(report.volume, Math.PI * radius ** 2 * places.at(-1)!, 0.001);
    expect(report.ends.map(({ name }) => name)).toEqual(['inlet', 'outlet']);
    expectNear(report.ends[0].normal[0], -1 / 3);
  });

  test('follows three quarters of a turn without a twist', async () => {
    const angles = Array.from({ length: 13 }, (_, k) => (k * Math.PI) / 8);
    const contours = angles.map((a) =>
      ring([3 * Math.cos(a), 3 * Math.sin(a), 0], [-Math.sin(a), Math.cos(a), 0], 1),
    );
    expectNear((await loft(contours)).report.volume, 4.5 * Math.PI ** 2, 0.002);
  });

  test('keeps the corners of squares, and takes slices in any order', async () => {
    const square = (z: number) => ['00', '10', '11', '01', '00'].map(([x, y]) => [+x, +y, z]);
    const { report } = await loft([0, 3, 1].map(square));
    expectNear(report.volume, 3, 0.005);
    expect(report.branches).toEqual([[1, 3, 2]]);
  });

  test('does not swing where close contours follow distant ones', async () => {
    const { report } = await loft([
      ...trunk(),
      ring([0, 0, 0.2], UP, 1.3),
      ring([0, 0, 0.4], UP, 1.3),
    ]);
    expectNear(report.volume, Math.PI * (4 + 0.2 * 1.33 + 0.2 * 1.69), 0.05);
  });
});

describe('lofting a fork', () => {
  test('gives a valid mesh with three named ends, also by way of STEP', async () => {
    const { model, report } = await loft([...trunk(), ...arms(0.7, [2, 3.5, 5])]);
    const read = await readCad((await writeCad(model, { format: 'step' })).bytes);
    const healed = await healCad(read.model);
    expect(healed.report.remaining).toEqual([]);
    const { surrogate } = await buildSurrogate(healed.model, { accuracy: 1e-5 });
    const { mesh, measure } = await meshed(surrogate);
    expectNear(measure, report.volume, 0.02);
    const areas = measureByTag(mesh, 3);
    const ends = mesh.tagNames!.filter(({ dimension, name }) => dimension === 2 && name !== 'wall');
    expect(ends.map(({ name }) => name).sort()).toEqual(ENDS);
    for (const { tag, name } of ends)
      expectNear(areas[tag], Math.PI * (name === 'inlet' ? 1 : 0.49), 0.02);
  });

  test.each([
    ['in slices', () => [...trunk(), ...arms(0.7, [2, 3.5, 5], UP)]],
    ['in slices that overlap', () => [...trunk(), ...arms(0.8, [1, 2, 3.5, 5], UP)]],
    ['from its tips', () => [...arms(0.7, [5, 3.5, 2]), ...trunk().reverse()]],
    ['from one point', () => [...trunk(), ...arms(1, [0, 1, 2, 3, 5])]],
    [
      'as two whole paths',
      () => [-0.6, 0.6].flatMap((x) => [...trunk(), ...tube(ORIGIN, [x, 0, 0.8], 0.8, [2, 3, 5])]),
    ],
    [
      'with a side branch',
      () => [...tube([0, 0, -4], UP, 1, [0, 4, 8]), ...tube(ORIGIN, [1, 0, 0], 0.5, [0, 2, 4])],
    ],
  ])('given %s makes one solid with three ends', async (_, contours) => {
    const { model, report } = await loft(contours());
    expect(report.solids).toBe(1);
    expect(model.faces.flatMap(({ name }) => (name === 'wall' ? [] : name)).sort()).toEqual(ENDS);
    expect(report.volume).toBeGreaterThan(24);
    expect(report.volume).toBeLessThan(42);
  });

  test('lets a branch fork again', async () => {
    const twigs = [1, 0.1].flatMap((x) => tube([3, 0, 4], [x, 0, 1.1 - x], 0.5, [1.5, 3]));
    const { report } = await loft([...trunk(), ...arms(0.7, [2, 3.5, 5]), ...twigs]);
    expect([report.solids, report.ends.length, report.branches.length]).toEqual([1, 4, 5]);
  });

  test('lets branches meet again', async () => {
    const pair = (z: number) => [-1, 1].map((x) => ring([x, 0, z], UP, 0.7));
    const { report } = await loft([
      ...trunk(),
      ...pair(1),
      ...pair(2),
      ...tube([0, 0, 3], UP, 1, [0, 1]),
    ]);
    expect([report.solids, report.ends.length, report.branches.length]).toEqual([1, 2, 4]);
  });
});

test.each([
  ['one contour', () => [ring(ORIGIN, UP, 1)], /too few contours: 1 contour/],
  [
    'two points',
    () => [ring(ORIGIN, UP, 1), ring(UP, UP, 1, 2)],
    /contour 2 has too few points: 2/,
  ],
  [
    'points in line',
    () => [[0, 1, 2].map((x) => [x, x, 0]), ring(UP, UP, 1)],
    /contour 1 has all its points on one line/,
  ],
  [
    'a figure of eight',
    () => [ring(UP, UP, 1), ['00', '11', '10', '01'].map(([x, y]) => [+x, +y, 0])],
    /contour 2 crosses itself at \(0.5, 0.5, 0\)/,
  ],
  [
    'a tilted contour',
    () => [...trunk(), ring([0, 0, 0.3], [1, 0, 1], 1), ring([0, 0, 3], UP, 1)],
    /contours 3 and 4 cross each other/,
  ],
  [
    'two in one slice',
    () => [...trunk(), ring([0.5, 0, -2], UP, 1)],
    /contours 2 and 4 cross each other/,
  ],
  [
    'a hollow tube',
    () => [...trunk(), ...tube([0, 0, -4], UP, 0.5, [0, 2, 4])],
    /one within the other/,
  ],
  ['contours with no break', () => [trunk().flat(), ring(UP, UP, 1)], /contour 1 is far from flat/],
])('refuses %s', async (_, contours, message) => {
  await expect(loft(contours())).rejects.toThrow(message);
});

test('the command writes tagged tetrahedra or a surface, and names a bad file', async () => {
  const place = await workplace({
    'y.txt': textOf([...trunk(), ...arms(0.7, [2, 5])]),
    'tube.txt': textOf(tube(ORIGIN, UP, 1, [0, 2])),
    'few.txt': '0 0 0\n1 0 0\n\n0 0 1\n1 0 1\n',
  });
  expect(place.cavitas('loft y.txt -o y.msh --backend cpu').stdout).toMatch(/outlet_2: contour 7/);
  const mesh = await place.mesh('y.msh');
  expectValid(mesh);
  expect(mesh.tagNames!.map(({ name }) => name)).toEqual(['wall', ...ENDS]);
  expect(place.cavitas('loft tube.txt -o tube.stl --backend cpu').status).toBe(0);
  expectNear(enclosedVolume(await place.mesh('tube.stl')), 2 * Math.PI, 0.005);
  const few = place.cavitas('loft few.txt -o few.step');
  expect([few.status, few.stderr]).toEqual([
    1,
    expect.stringMatching(/few.txt: contour 1 has too few/),
  ]);
});
