import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generate, readSurrogate, writeSurrogate, type Progress } from '../../../src/index.js';
import { volumeOf } from '../../../src/kernel/occt/sizes.js';
import { measureByTag, simplices } from '../../support/expect-valid.js';
import {
  enclosedVolume,
  expectHeld,
  expectNear,
  meshed,
  shell,
  together,
  twistedPrism,
} from '../../support/meshed.js';
import { cubeCylinder, sampled, sharpWing, type Modeller } from '../../support/modeller.js';
import {
  ASKEW,
  BACKENDS,
  mapped,
  pointsOf,
  randomStream,
  sphere,
  times,
} from '../../support/shapes.js';

const SEED = { seed: 8 };

test.each(BACKENDS)('a CAD solid is filled with good tetrahedra, on %s', async (backend) => {
  const { surrogate } = await sampled(cubeCylinder);
  const stages: Progress[] = [];
  const { mesh, report, measure, qmin, qmean } = await meshed(surrogate, {
    backend,
    onProgress: (step) => stages.push(step),
  });
  expect(report).toMatchObject({
    backend,
    status: 'converged',
    regions: [{ tag: 1, cells: report.cells }],
  });
  expectNear(measure, 1 - Math.PI / 16, 0.005);
  expectNear(report.regions[0].measure, measure);
  // This holds only if every boundary triangle points outward.
  expectNear(enclosedVolume(mesh), measure);
  expect(Object.keys(measureByTag(mesh, 3))).toHaveLength(7);
  expect(qmin).toBeGreaterThan(0.45);
  expect(qmean).toBeGreaterThan(0.86);
  const fractions = stages.map(({ fraction }) => fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});

test('the same input gives the same mesh, and a model scaled and moved a like one', async () => {
  const ball = sphere(4);
  const [one, again] = [await meshed(ball), await meshed(ball)];
  expect(again.mesh).toEqual(one.mesh);
  const far = await meshed(mapped(ball, (...point) => point.map((x) => 1e-6 * x + 0.25)));
  expectNear(far.measure, 1e-18 * one.measure, 0.01);
  expectNear(far.report.cells, one.report.cells, 0.15);
});

test('a shell within a shell is a cavity, and one within that a body again', async () => {
  const nest = [0, 1, 2].map((k) => shell([k, k, k], [6 - k, 6 - k, 6 - k]));
  const { mesh, measures } = await meshed(together(...nest), { metric: 1.5 });
  expectNear(measures[1], 216 - 64);
  expectNear(measures[2], 8);
  expectNear(enclosedVolume(mesh), 160);
});

test('a sharp trailing edge is filled, isotropic or stretched', async () => {
  const { surrogate } = await sampled(sharpWing);
  const [round, long] = [
    await meshed(surrogate, { tolerance: 0.02 }),
    await meshed(surrogate, { tolerance: 0.02, anisotropic: true }),
  ];
  expectNear(long.measure, round.measure, 0.03);
  expect(long.report.cells).toBeLessThan(round.report.cells / 2);
  expect(Math.min(round.qmin, long.qmin)).toBeGreaterThan(0.2);
});

test('a function sizes and stretches the cells', async () => {
  const metric = (_x: number, _y: number, z: number) => [
    16,
    0,
    16,
    0,
    0,
    (0.01 + 0.3 * Math.abs(z - 0.5)) ** -2,
  ];
  const { mesh, unit, measure } = await meshed(shell([0, 0, 0], [1, 1, 1]), {
    metric,
    hmax: 1,
    gradation: 2,
  });
  expectNear(measure, 1);
  expect(unit).toBeGreaterThan(95);
  expect(pointsOf(mesh).filter(([, , z]) => Math.abs(z - 0.5) < 0.05).length).toBeGreaterThan(
    pointsOf(mesh).length / 4,
  );
});

test("Schönhardt's polyhedron and its kin are filled, frozen or not", async () => {
  const property = fc.asyncProperty(
    fc.integer({ min: 3, max: 7 }),
    fc.double({ min: 0.15, max: 0.85, noNaN: true }),
    fc.boolean(),
    async (sides, share, isFrozen) => {
      const prism = mapped(twistedPrism(share * (180 - 360 / sides), sides), (...point) =>
        times(ASKEW, point),
      );
      const { mesh, measure } = await meshed(prism, {
        featureAngle: 1,
        hmax: 1,
        freeze: isFrozen ? [1] : [],
      });
      expectNear(measure, enclosedVolume(prism));
      if (isFrozen) expectHeld(mesh, prism, 3);
      if (isFrozen) expect(simplices(mesh, 3)).toHaveLength(4 * sides - 4);
    },
  );
  await fc.assert(property, {
    ...SEED,
    numRuns: 10,
    examples: [
      [3, 0.5, true],
      [3, 0.5, false],
    ],
  });
});

test('frozen surfaces of needles, of cospherical points and with spikes are held as they are', async () => {
  const property = fc.asyncProperty(
    fc.nat(),
    fc.constantFrom(0, 0.3, 0.9),
    fc.constantFrom(1, 30, 1000),
    fc.boolean(),
    async (seed, roughness, stretch, isTurned) => {
      const random = randomStream(seed);
      const surface = mapped(sphere(4), (x, y, z) => {
        const radius = 1 + roughness * (2 * random() - 1);
        const point = [radius * x * stretch, radius * y, radius * z];
        return isTurned ? times(ASKEW, point) : point;
      });
      const { mesh, measure } = await meshed(surface, {
        freeze: [1],
        anisotropic: true,
        hmax: stretch,
      });
      expectNear(measure, enclosedVolume(surface));
      expectHeld(mesh, surface, 3);
    },
  );
  await fc.assert(property, { ...SEED, numRuns: 8, endOnFailure: true });
});

function randomSolid(make: Modeller, random: () => number) {
  const between = (low: number, high: number) => low + (high - low) * random();
  const triple = (low: number, high: number): [number, number, number] => [
    between(low, high),
    between(low, high),
    between(low, high),
  ];
  const primitive = () =>
    [
      () => make.box(triple(0.6, 1.4), triple(-0.8, -0.2)),
      () => make.sphere(between(0.3, 0.7), triple(-0.4, 0.4), triple(-1, 1)),
      () => make.cylinder(between(0.2, 0.5), between(0.8, 1.6), triple(-0.5, 0.2), triple(-0.3, 1)),
    ][Math.floor(3 * random())]();
  const union = make.fuse(make.box([1, 1, 1], [-0.5, -0.5, -0.5]), primitive());
  return random() < 0.7 ? make.cut(union, primitive()) : make.fuse(union, primitive());
}

test('random unions and differences of boxes, cylinders and spheres have their volumes', async () => {
  const property = fc.asyncProperty(fc.nat(), async (seed) => {
    let volume = 0;
    const { surrogate } = await sampled(
      (make) => {
        const solid = randomSolid(make, randomStream(seed));
        volume = volumeOf(make.oc, solid);
        return solid;
      },
      { accuracy: 1e-4 },
    );
    const { measure, qmean } = await meshed(surrogate, { hmin: 0.03 });
    expectNear(measure, volume, 0.03);
    expect(qmean).toBeGreaterThan(0.8);
  });
  await fc.assert(property, { ...SEED, numRuns: 5, endOnFailure: true });
});

test('a saved surrogate gives the same mesh, and a higher order a curved one', async () => {
  const { surrogate } = await sampled(cubeCylinder);
  const options = { metric: 0.3, hmax: 0.3, backend: 'cpu' } as const;
  expect((await meshed(readSurrogate(writeSurrogate(surrogate)), options)).mesh).toEqual(
    (await meshed(surrogate, options)).mesh,
  );
  const { mesh, report } = await generate(surrogate, { ...options, order: 2 });
  expect(mesh.elements.find(({ type }) => type === 'tetrahedron')).toMatchObject({ order: 2 });
  expect(report.curving!.jacobians.least).toBeGreaterThan(0);
  expect(report.curving!.deviation.largest).toBeLessThan(1e-3);
});
