import { describe, expect, test } from 'vitest';
import { healCad, readCad, reconstruct, writeCad } from '../../../src/cad.js';
import type { ReconstructOptions } from '../../../src/cad.js';
import { clamp } from '../../../src/math/numbers.js';
import { spacedAround } from '../../../src/math/polygon.js';
import { distance3, dot3, plusScaled, subtract } from '../../../src/math/vector.js';
import type { Pair, Vector } from '../../../src/math/vector.js';
import { box } from '../../../src/mesh/box.js';
import { bestFit, outlineOf } from '../../../src/shapes/reconstruct/fit.js';
import { TEMPLATE_NAMES } from '../../../src/shapes/reconstruct/templates.js';
import { workplace } from '../../support/command.js';
import { withFields } from '../../support/fields.js';
import { brick, expectNear } from '../../support/meshed.js';
import { randomStream } from '../../support/shapes.js';
import { voxels } from '../../support/voxels.js';

/** Negative inside. */
type Shape = (point: Vector) => number;

const rod =
  (from: Vector, to: Vector, radius: number, last = radius): Shape =>
  (point) => {
    const step = subtract(to, from);
    const share = clamp(dot3(subtract(point, from), step) / dot3(step, step), 0, 1);
    return distance3(point, plusScaled(from, share, step)) - radius - share * (last - radius);
  };
const block =
  (centre: Vector, sides: Vector, turn = 0): Shape =>
  (point) => {
    const [x, y, z] = subtract(point, centre);
    const own = [
      x * Math.cos(turn) + y * Math.sin(turn),
      y * Math.cos(turn) - x * Math.sin(turn),
      z,
    ];
    return Math.max(...own.map((value, k) => Math.abs(value) - sides[k] / 2));
  };
const union =
  (...shapes: Shape[]): Shape =>
  (point) =>
    Math.min(...shapes.map((shape) => shape(point)));

const onCells = (sides: number[], shape: Shape) =>
  voxels(sides, 1, (...point) => +(shape(point) < 0));
const atNodes = (sides: number[], shape: Shape) =>
  withFields(brick([0, 0, 0], sides, sides), {
    density: (x, y, z) => 1 / (1 + Math.exp(2 * shape([x, y, z]))),
  });

function volumeOf(sides: number[], shape: Shape) {
  const [random, count] = [randomStream(1), 400_000];
  let inside = 0;
  for (let k = 0; k < count; k++)
    inside += +(shape(sides.map((side) => side * random()) as Vector) < 0);
  return (sides[0] * sides[1] * sides[2] * inside) / count;
}

const rebuilt = (
  mesh: Parameters<typeof reconstruct>[0],
  options: Partial<ReconstructOptions> = {},
) => reconstruct(mesh, { field: 'density', iso: 0.5, ...options });

describe('a three-bar truss', () => {
  const fan = union(...[6, 24, 42].map((x) => rod([24, 6, 5.2], [x, 30, 5.2], 2.6)));
  const corners: Vector[] = [
    [5, 5, 5.2],
    [37, 5, 5.2],
    [21, 30, 5.2],
  ];
  const triangle = union(...corners.map((corner, k) => rod(corner, corners.at(k - 1)!, 2.8)));

  test.each([
    ['that meets at a point, on cells', onCells, fan, 1],
    ['in a triangle, at the nodes', atNodes, triangle, 3],
  ])(
    '%s gives one valid solid of 95 to 106 percent of its volume',
    async (_, sample, shape, joints) => {
      const sides = [48, 36, 10];
      const { model, report } = await rebuilt(sample(sides, shape));
      const read = await readCad((await writeCad(model, { format: 'step' })).bytes);
      const { solids, volume, found } = (await healCad(read.model)).report;
      expect([solids, found, report.beams.length, report.joints.length]).toEqual([
        1,
        [],
        3,
        joints,
      ]);
      expect(volume / volumeOf(sides, shape)).toBeGreaterThan(0.95);
      expect(volume / volumeOf(sides, shape)).toBeLessThan(1.06);
      expectNear(report.volume.model, volume, 1e-3);
      expect(report.distance.rms).toBeLessThan(0.3);
    },
  );
});

describe('a bar', () => {
  test.each([
    ['along the grid', onCells([30, 10, 8], block([15, 5, 4], [24, 6, 4]))],
    ['askew', atNodes([30, 20, 8], block([15, 10, 4.2], [24, 6, 4], 0.4))],
  ])('that is rectangular and %s is recognised as one', async (_, mesh) => {
    const { model, report } = await rebuilt(mesh);
    const [{ template, prismatic, length, sections, joints }] = report.beams;
    expect([template, prismatic, joints, model.faces.length]).toEqual([
      'rectangle',
      true,
      [null, null],
      6,
    ]);
    expectNear(length, 24, 0.03);
    expectNear(sections[0].parameters.width, 6, 0.04);
    expectNear(sections[0].parameters.height, 4, 0.04);
  });

  test.each(['auto', 'spline'] as const)(
    'that tapers is lofted through %s sections, from a distance',
    async (sections) => {
      const [sides, shape] = [[40, 12, 12], rod([6, 6, 6], [35, 6, 6], 4, 2.4)];
      const mesh = withFields(brick([0, 0, 0], sides, sides), {
        phi: (x, y, z) => shape([x, y, z]),
      });
      const { report } = await reconstruct(mesh, { field: 'phi', below: true, sections });
      expect(report.beams).toMatchObject([
        { template: sections === 'auto' ? 'circle' : 'spline', prismatic: false },
      ]);
      expectNear(report.volume.model, volumeOf(sides, shape), 0.04);
    },
  );
});

test.each(TEMPLATE_NAMES)('a noisy, turned %s is told from the other templates', (template) => {
  const random = randomStream(3);
  const pose = [0.7, template === 'circle' ? 0 : -0.35, 0.25, 0.2];
  const { corners, width } = outlineOf({ template, pose }, 10);
  const points = spacedAround(
    corners.map(([x, y]) => [x, y, 0]),
    96,
  ).map(([x, y]): Pair => [x + 0.04 * (random() - 0.5), y + 0.04 * (random() - 0.5)]);
  const fit = bestFit({ points, area: 10, blur: 0 })!;
  expect(fit.template).toBe(template);
  const own = outlineOf(fit, 10);
  expectNear(Math.max(own.width, own.height), width, 0.03);
});

test.each([
  [
    'a ball',
    onCells([12, 12, 12], (point) => distance3(point, [6, 6, 6]) - 5),
    {},
    /not made of beams.*--level-set/,
  ],
  ['a plate', onCells([20, 18, 5], block([10, 9, 2.5], [18, 16, 3])), {}, /not made of beams/],
  [
    'a block on a stalk',
    onCells([30, 14, 14], union(block([7, 7, 7], [12, 12, 12]), rod([7, 7, 7], [27, 7, 7], 2))),
    {},
    /far from every beam/,
  ],
  [
    'an empty threshold',
    onCells([6, 6, 6], block([3, 3, 3], [4, 4, 4])),
    { iso: 1.5 },
    /nowhere above 1.5, so that side of the threshold is empty/,
  ],
  [
    'a plane mesh',
    withFields(box(2, 2), { density: (x) => x }),
    {},
    /three dimensions.*--level-set/,
  ],
  [
    'an unknown template',
    box(1, 1, 1),
    { sections: 'star' as never },
    /sections must be one of auto, spline, circle/,
  ],
])('refuses %s', async (_, mesh, options, message) => {
  await expect(rebuilt(mesh, options)).rejects.toThrow(message);
});

test('the command writes STEP, and reports the sections', async () => {
  const place = await workplace({ 'bar.vtu': onCells([20, 8, 6], block([10, 4, 3], [20, 6, 4])) });
  const run = place.cavitas('reconstruct bar.vtu --field density --unit m -o bar.step');
  expect(run.stdout).toMatch(
    /1 solid of 1 beam[^]*rectangle, width [56][\d.]*, height [34][\d.]*; length 20/,
  );
  expect(place.text('bar.step')).toMatch(/MANIFOLD_SOLID_BREP/);
  const empty = place.cavitas('reconstruct bar.vtu --field density --iso 2 -o bar.step');
  expect([empty.status, empty.stderr]).toEqual([1, expect.stringMatching(/bar.vtu: .*is empty/)]);
});
