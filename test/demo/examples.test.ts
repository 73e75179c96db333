import { expect, test } from 'vitest';
import { aerofoil } from '../../demo/src/examples/aerofoil.js';
import { cubeCylinder } from '../../demo/src/examples/cube-cylinder.js';
import { presetMetric } from '../../demo/src/presets.js';
import { adapt } from '../../src/jobs/adapt/adapt.js';
import { box } from '../../src/mesh/box.js';
import { mend } from '../../src/mesh/mend/public-mend.js';
import { cellCount } from '../../src/mesh/mesh.js';
import { expectValid, measureByTag } from '../support/expect-valid.js';

test('the aerofoil needs no mending, and its flow is supersonic only above it', () => {
  const mesh = aerofoil();
  expectValid(mesh);
  expect(mend(mesh).notes).toEqual([]);
  const { values } = mesh.fields!.Mach;
  const heights = [...values.keys()]
    .filter((n) => !(values[n] < 1))
    .map((n) => mesh.coordinates[2 * n + 1]);
  expect(heights.length).toBeGreaterThan(20);
  expect(Math.min(...heights)).toBeGreaterThan(0);
  expect(values.at(-48)).toBeCloseTo(0.72, 2);
});

test('the cube-cylinder has its volume and its seven faces', () => {
  const mesh = cubeCylinder();
  expectValid(mesh);
  expect(mend(mesh).notes).toEqual([]);
  const end = 1 - Math.PI / 16;
  expect(measureByTag(mesh)[1]).toBeCloseTo(end, 2);
  const areas = [Math.PI / 4, 1, 0.5, 0.5, end, end, 1];
  expect(Object.values(measureByTag(mesh, 3))).toEqual(
    areas.map((area) => expect.closeTo(area, 2)),
  );
});

test.each(['layer', 'cylinder', 'sphere', 'shock'])(
  'the preset %s follows a mesh that is moved and scaled',
  async (name) => {
    const counts = [];
    for (const [from, side] of [
      [0, 1],
      [-7000, 1024],
    ]) {
      const square = box(4, 4);
      const placed = { ...square, coordinates: square.coordinates.map((x) => from + side * x) };
      const around = { low: [from, from, 0], high: [from + side, from + side, 0] };
      const { mesh, report } = await adapt(placed, {
        metric: presetMetric({ name, box: around, fineness: 1 }),
      });
      expect(report.status).toBe('converged');
      expectValid(mesh);
      counts.push(cellCount(mesh));
    }
    // The coarse size alone would give 231.
    expect(counts[0]).toBeGreaterThan(400);
    expect(counts[1] / counts[0]).toBeCloseTo(1, 1);
  },
);
