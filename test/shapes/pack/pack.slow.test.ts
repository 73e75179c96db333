import { describe, expect, test } from 'vitest';
import { healCad, pack, readCad, selectCad, writeCad, type PackOptions } from '../../../src/cad.js';
import { check } from '../../../src/index.js';
import { frameOf, intoSpace } from '../../../src/math/polygon.js';
import { distance3, dot3, plusScaled, subtract, type Vector } from '../../../src/math/vector.js';
import type { Particle } from '../../../src/shapes/pack/particle.js';
import { placeParticles } from '../../../src/shapes/pack/place.js';
import { workplace } from '../../support/command.js';
import { expectValid, measureByTag } from '../../support/expect-valid.js';
import { expectNear } from '../../support/meshed.js';

const placed = (options: PackOptions) => placeParticles(options, async () => {});

/** Exactly, from a point outside it. */
function distanceTo({ centre, diameter, axis, length = 0 }: Particle, point: Vector) {
  if (!axis) return distance3(centre, point) - diameter / 2;
  const along = dot3(subtract(point, centre), axis);
  const across = distance3(point, plusScaled(centre, along, axis));
  return Math.hypot(Math.max(0, Math.abs(along) - length / 2), Math.max(0, across - diameter / 2));
}

function pointsOnCylinder({ centre, diameter, axis, length }: Particle) {
  return Array.from({ length: 24 * 11 }, (_, k) => {
    const frame = frameOf(
      plusScaled(centre, length! * (Math.floor(k / 24) / 10 - 0.5), axis!),
      axis!,
    );
    const angle = (k * Math.PI) / 12;
    return intoSpace(frame, [(diameter / 2) * Math.cos(angle), (diameter / 2) * Math.sin(angle)]);
  });
}

describe('placing particles', () => {
  test.each([1, 2, 3])(
    'keeps the gap between them and to the walls, with seed %d',
    async (seed) => {
      const [gap, box] = [0.02, [1, 1.5, 0.8]];
      const cylinders = { count: 25, diameter: 0.12, length: [0.05, 0.3, 0.5][seed - 1] };
      const particles = await placed({
        cylinders,
        spheres: { count: 40, diameter: [0.05, 0.2] },
        gap,
        box,
        seed,
      });
      expect(particles).toHaveLength(65);
      const gaps = particles.flatMap((one) => {
        const [points, radius] = one.axis
          ? [pointsOnCylinder(one), 0]
          : [[one.centre], one.diameter / 2];
        const others = particles.filter((other) => other !== one);
        return points.map(
          (point) =>
            Math.min(
              ...point,
              ...point.map((x, k) => box[k] - x),
              ...others.map((other) => distanceTo(other, point)),
            ) - radius,
        );
      });
      expect(Math.min(...gaps)).toBeGreaterThan(gap - 1e-12);
      expect(Math.min(...gaps)).toBeLessThan(1.2 * gap);
    },
  );

  test('is the same for one seed, and stops nearest to a fraction', async () => {
    const options = { spheres: { fraction: 0.1, diameter: 1 / 6 }, gap: 0.04 };
    const particles = await placed(options);
    expect(particles).toHaveLength(41);
    expect(await placed({ ...options, seed: 1 })).toEqual(particles);
    expect(await placed({ ...options, seed: 2 })).not.toEqual(particles);
  });

  test.each([
    [
      { spheres: { fraction: 0.6, diameter: 0.25 } },
      /only \d+ spheres fit.*fraction reached is 0\.1\d+/,
    ],
    [{ cylinders: { count: 1, diameter: 0.1, length: 3 } }, /reached is 0\. They are too large/],
    [{ spheres: { fraction: 0.1, diameter: 0.001 } }, /the limit is 5000/],
    [{}, /give spheres or cylinders/],
    [{ spheres: { diameter: 0.1 } }, /either a count or a fraction/],
    [{ spheres: { count: 1, diameter: 0.1 }, gap: 0 }, /gap must be a number above 0/],
  ])('refuses %j', async (options, message) => {
    await expect(pack(options)).rejects.toThrow(message);
  });
});

test('51 spheres in quadratic cells are within 1% of their volume, and certified valid', async () => {
  const spheres = { count: 51, diameter: 1 / 6 };
  const { mesh, report } = await pack({ spheres, gap: 0.04, backend: 'cpu' });
  expectNear(report.fraction.designed, (51 * Math.PI) / 6 ** 4);
  expectNear(report.fraction.meshed!, report.fraction.designed, 0.01);
  expectNear(report.meshing!.regions[0].measure, 1 - report.fraction.meshed!);
  expect(mesh!.elements.every(({ order }) => order === 2)).toBe(true);
  const { valid, jacobians } = await check(mesh!, { backend: 'cpu' });
  expect([valid, jacobians!.cells, jacobians!.invalid]).toEqual([true, report.meshing!.cells, []]);
});

test('particles that the walls cut have the volumes that CAD gives them', async () => {
  const cylinders = { count: 6, diameter: 0.12, length: 0.8 };
  const { model, report } = await pack({
    spheres: { count: 8, diameter: 0.3 },
    cylinders,
    cut: true,
    mesh: false,
  });
  const { model: read } = await readCad((await writeCad(model, { format: 'step' })).bytes);
  const { report: whole } = await healCad(read);
  expect([whole.solids, whole.remaining]).toEqual([15, []]);
  expectNear(whole.volume, 1, 1e-5);
  const bodies = await selectCad(model, { bodies: {} });
  report.particles.forEach(({ volume }, k) => expectNear(volume, bodies[k + 1].measure, 1e-4));
  expect(report.fraction.designed).toBeLessThan(0.95 * Math.PI * (8 * 0.0045 + 6 * 0.0036 * 0.8));
});

test('the command meshes fibres as regions of their own, with named walls', async () => {
  const place = await workplace();
  const fibres = '--cylinders 2 --diameter 0.3 --length 9 --axis 0,0,1 --box 1,1,0.3 --cut';
  const run = place.cavitas(
    `pack ${fibres} --separate --order 1 --gap-layers 2 --backend cpu -o fibres.msh`,
  );
  expect(run.stdout).toMatch(/fraction +14.137% as designed, 1[34].\d+% as meshed/);
  const mesh = await place.mesh('fibres.msh');
  expectValid(mesh);
  expect(mesh.tagNames!.map(({ name }) => name).join(' ')).toBe(
    'xmin xmax ymin ymax zmin zmax interface matrix cylinder_1 cylinder_2',
  );
  expectNear(measureByTag(mesh, 3)[5], 1);
  const full = place.cavitas('pack --spheres 60% --diameter 0.3 -o full.msh');
  expect([full.status, full.stderr]).toEqual([1, expect.stringMatching(/fraction reached is 0\./)]);
});
