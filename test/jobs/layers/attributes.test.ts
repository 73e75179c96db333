import { expect, test } from 'vitest';
import { adaptOnCad, buildCad, meshCad } from '../../../src/cad.js';
import { parseRules } from '../../../src/frontend.js';
import type { Mesh } from '../../../src/index.js';
import { COARSE, rod } from '../../support/designs.js';
import { pointOf } from '../../support/expect-valid.js';
import { columnsOf, elementsOf, expectLayered, heightsOf } from '../../support/layered.js';
import { expectNear } from '../../support/meshed.js';

test('a pipe gets its layers from attributes, and they are adapted on its CAD', async () => {
  const wall = { yPlus: 30, reynolds: 1e6, layers: 8 };
  const rules = [
    { faces: { kind: 'cylinder' }, tag: 10, wall },
    { faces: { kind: 'plane' }, tag: 11 },
  ];
  const model = await buildCad({ ...rod([0, 0, 0], [0, 0, 2], 1), rules });
  const expectPipe = (mesh: Mesh) => {
    expectNear(Object.values(expectLayered(mesh))[0], 2 * Math.PI, 0.03);
    expect(new Set(elementsOf(mesh, 'quadrilateral').map(({ tag }) => tag))).toEqual(new Set([11]));
    for (const column of columnsOf(mesh, 10)) {
      expect(column).toHaveLength(9);
      expectNear(Math.hypot(...pointOf(mesh, column[0]).slice(0, 2)), 1, 1e-4);
      // A column is longer than its facets rise, by the secant of their lean.
      expectNear(heightsOf(mesh, column)[0], 7.06e-4, 0.08);
    }
  };
  const grown = await meshCad(model, { ...COARSE, metric: 0.4 });
  expectPipe(grown.mesh);
  const { mesh, report } = await adaptOnCad(grown.mesh, model, {
    ...COARSE,
    metric: 0.2,
    adaptLayers: true,
  });
  expectPipe(mesh);
  expect(report.status).toBe('converged');
  expectNear(report.layers!.facets / grown.report.layers!.facets, 4, 0.3);
});

test.each([
  [{ layers: 3 }, /wall.firstHeight is missing/],
  [{ firstHeight: 1, yPlus: 1, reynolds: 1e6 }, /either firstHeight, or yPlus and reynolds/],
  [{ firstHeight: 1, layers: 'many' }, /wall.layers must be a whole number/],
])('the wall %j is refused', (wall, message) => {
  const bytes = new TextEncoder().encode(JSON.stringify([{ faces: 1, wall }]));
  expect(() => parseRules(bytes, 'rules.json')).toThrow(message);
});
