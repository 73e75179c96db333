import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generate } from '../../src/index.js';
import { box } from '../../src/mesh/box.js';
import type { ElementType } from '../../src/mesh/mesh.js';
import { regionMeasures } from '../../src/mesh/region-measures.js';
import { curvedRing } from '../support/curved-shapes.js';
import { circle } from '../support/meshed.js';
import { block, meshOf, rows } from '../support/meshes.js';
import { ASKEW, mapped, skin, times, withRegions } from '../support/shapes.js';

test('the regions of a box keep their measures far from the origin, in any dimension', () => {
  const cases = fc.tuple(fc.integer({ min: 2, max: 4 }), fc.integer({ min: -1e9, max: 1e9 }));
  fc.assert(
    fc.property(cases, ([dimension, shift]) => {
      const unit = box(4, ...Array<number>(dimension - 1).fill(2));
      const tagged = withRegions(unit, (x) => (x < 0.25 ? 7 : 3));
      const regions = regionMeasures(mapped(tagged, (...point) => point.map((x) => 2 * x + shift)));
      expect(regions.map(({ tag }) => tag)).toEqual([3, 7]);
      expect(regions[0].cells).toBe(3 * regions[1].cells);
      expect(regions[0].measure).toBeCloseTo(0.75 * 2 ** dimension, 12);
      expect(regions[1].measure).toBeCloseTo(0.25 * 2 ** dimension, 12);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('a turned surface has its area', () => {
  const turned = mapped(skin(box(2, 2, 2)), (...point) => times(ASKEW, point));
  expect(regionMeasures(turned)[0].measure).toBeCloseTo(6, 12);
});

test.each<[ElementType, string, number]>([
  ['line', '0 0, 3 4', 5],
  ['quadrilateral', '0 0, 2 0, 0.5 0.5, 0 2', 1],
  ['pyramid', '0 0 0, 1 0 0, 1 1 0, 0 1 0, 0.3 0.9 3', 1],
  ['prism', '0 0 0, 1 0 0, 0 1 0, 0 0 1, 1 0 2, 0 1 3', 1],
  ['hexahedron', '0 0 0, 1 0 0, 1 1 0, 0 1 0, 0 0 1, 1 0 1, 1 1 2, 0 1 1', 1.25],
])('a %s has its measure', (type, corners, measure) => {
  const points = rows(corners);
  const mesh = meshOf(points, block(type, [points.map((_, v) => v)]));
  expect(regionMeasures(mesh)).toEqual([
    { tag: 1, cells: 1, measure: expect.closeTo(measure, 12) },
  ]);
});

test('curved cells count with their true shapes', () => {
  for (const ring of [curvedRing(3, 2, 4), curvedRing(3, 2, 4, 1)])
    expect(regionMeasures(ring)[0].measure).toBeCloseTo(0.75 * Math.PI, 3);
});

test('meshing with curved cells reports their measure', async () => {
  const { report } = await generate(circle(1, 64), { order: 2, metric: 0.5, backend: 'cpu' });
  expect(report.regions[0].measure).toBeCloseTo(Math.PI, 2);
});
