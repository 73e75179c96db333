import fc from 'fast-check';
import { expect, test } from 'vitest';
import { patchesOf } from '../../src/kernel/surrogate/patches.js';
import {
  patchesFromFeatures,
  networkFromMesh,
} from '../../src/kernel/surrogate/from-facets/network-from-facets.js';
import { Projector } from '../../src/kernel/project/projector.js';
import { mergeBlocks } from '../../src/mesh/blocks.js';
import { findMeshFeatures } from '../../src/mesh/features/features.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { blocksUpTo, pointsInSpace } from '../../src/mesh/simplices.js';
import { skeletonOf } from '../../src/mesh/features/skeleton.js';
import { featuresOf, samplesOf } from '../support/engine.js';
import { extruded, motions, polygons, range, revolved, ring } from '../support/faceted.js';
import { circle, polyline, together } from '../support/meshed.js';
import { mapped, randomStream, sphere } from '../support/shapes.js';

function outlineFeatures(outline: Mesh, angle?: number) {
  const blocks = blocksUpTo(mergeBlocks(outline), 2);
  const mesh = { space: 'surface', dimension: 2, points: pointsInSpace(outline), blocks } as const;
  return findMeshFeatures(mesh, skeletonOf(mesh, new Int32Array(0)), angle);
}
const cornersOf = (points: number[][], isClosed: boolean, angle?: number) => {
  const { isCorner } = outlineFeatures(polyline(points, isClosed), angle);
  return range(points.length).filter((v) => isCorner[v]);
};

/** From the origin along x: each step turns by some degrees, and then goes a length. */
function path(...steps: number[][]) {
  let [x, y, heading] = [0, 0, 0];
  const onward = steps.map(([turn, length]) => {
    heading += (turn * Math.PI) / 180;
    return [(x += length * Math.cos(heading)), (y += length * Math.sin(heading))];
  });
  return [[0, 0], ...onward];
}
const arc = (count: number, turn: number, length: number) => range(count).map(() => [turn, length]);

test.each([
  ['a shallow ramp', path([0, 1], [0.2, 3]), [1]],
  ['a double ramp', path([0, 1], [10, 1.2], [10, 1]), [1, 2]],
  ['a double ramp of equal steps', path([0, 1], [10, 1], [10, 1]), [1, 2]],
  ['a bump of equal sides', path([0, 1], [15, 1], [-15, 1], [-15, 1], [15, 1]), [1, 2, 3, 4]],
  ['a quarter circle of three edges', path(...arc(3, 30, 1)), []],
  ['a chamfer', path([0, 5], [15, 1], [15, 5]), [1, 2]],
  ['an arc', path(...arc(3, 20, 1)), []],
  ['a fillet between flats', path([0, 9], [7, 1], ...arc(5, 14, 1), [7, 9]), [1, 7]],
  ['a fillet between short flats', path([0, 1.5], [7, 1], ...arc(5, 14, 1), [7, 1.5]), [1, 7]],
  ['two arcs at an angle', path(...arc(6, 8, 1), [20, 1], ...arc(5, 8, 1)), [6]],
  ['a wave', range(25).map((i) => [i, 0.7 * Math.sin((i * Math.PI) / 4.3)]), []],
])('%s has its own corners', (_, points, inner) => {
  expect(cornersOf(points, false)).toEqual([0, ...inner, points.length - 1]);
});

test.each([24, 64, 360])('a flat cut from a circle of %i edges has two corners', (edges) => {
  const cut = Math.acos(0.94);
  const angles = range(edges + 1).map((i) => cut + (i * 2 * (Math.PI - cut)) / edges);
  const points = angles.map((angle) => [Math.cos(angle), Math.sin(angle)]);
  expect(cornersOf(points, true)).toEqual([0, edges]);
});

test('an ellipse, and a circle with uneven points or with rounded ones, have no corner', () => {
  const random = randomStream(3);
  const uneven = range(30).map((i) => ((i + 0.8 * random()) * Math.PI) / 15);
  for (const points of [
    ring(48).map(([x, y]) => [4 * x, y]),
    uneven.map((angle) => [Math.cos(angle), Math.sin(angle)]),
    ring(20000).map((point) => point.map((x) => Number(x.toFixed(6)))),
  ])
    expect(cornersOf(points, true)).toEqual([]);
});

test('an angle that is given decides alone', () => {
  const ramp = path([0, 1], [20, 1]);
  expect([cornersOf(ramp, false, 30), cornersOf(ramp, false, 10)]).toEqual([
    [0, 2],
    [0, 1, 2],
  ]);
  expect(cornersOf(ring(8), true, 50)).toEqual([]);
});

test('the faces of an extruded polygon stay flat, however it lies', () => {
  const property = fc.property(polygons, motions, (section, { scale, move }) => {
    const { bulges } = patchesOf(networkFromMesh(move(extruded(section, 2))));
    expect(Math.max(...bulges) / scale).toBeLessThan(1e-3);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([5, 20, 45, 70])('the rulings of a cone that slopes by %i° stay straight', (degrees) => {
  const height = Math.tan((degrees * Math.PI) / 180);
  const cone = revolved(
    [
      [0, 0],
      [1, 0],
      [0, height],
    ],
    36,
  );
  expect(featuresOf(cone).isCorner.reduce((a, b) => a + b)).toBe(1);
  // The facets sag by 0.0038, and no cubic is a cone.
  for (const [x, y, z] of samplesOf(cone).filter(([, , z]) => z > 1e-12))
    expect(Math.abs(Math.hypot(x, y) - (1 - z / height))).toBeLessThan(0.0038 / 3);
});

test('a long cylinder gains nothing from the fillets at its ends', () => {
  const fillet = range(7).map((i) => (i * Math.PI) / 12);
  const lower = fillet.map((angle) => [0.8 + 0.2 * Math.sin(angle), 0.2 - 0.2 * Math.cos(angle)]);
  const upper = lower.map(([r, z]) => [r, 20 - z]).reverse();
  for (const [x, y, z] of samplesOf(revolved([[0, 0], ...lower, ...upper, [0, 20]], 32))) {
    const [out, up] = [Math.hypot(x, y) - 0.8, Math.abs(z - 10) - 9.8].map((d) => Math.max(d, 0));
    expect(Math.abs(Math.hypot(out, up) - 0.2)).toBeLessThan(up > 0 ? 3e-4 : 5e-5);
  }
});

test('a ball of meridians, or of uneven triangles, is one smooth face', () => {
  const random = randomStream(8);
  const meridian = range(13).map((i) => (i * Math.PI) / 12);
  const uneven = mapped(sphere(14), (...point) => {
    const shaken = point.map((x) => x + 0.03 * (random() - 0.5));
    return shaken.map((x) => x / Math.hypot(...shaken));
  });
  const globe = revolved(
    meridian.map((angle, i) => [i % 12 ? Math.sin(angle) : 0, -Math.cos(angle)]),
    24,
  );
  for (const ball of [globe, uneven]) {
    const { curveCount, isCorner } = featuresOf(ball);
    expect([curveCount, isCorner.includes(1)]).toEqual([0, false]);
    for (const point of samplesOf(ball))
      expect(Math.abs(Math.hypot(...point) - 1)).toBeLessThan(1e-3);
  }
});

test('on a rough surface no edge sags by over a tenth of its length', () => {
  const shares = range(12).flatMap((seed) => {
    const random = randomStream(seed + 1);
    const rough = mapped(sphere(4 + (seed % 3)), (...point) => {
      const radius = 1 + 0.2 * random();
      return point.map((x) => radius * x);
    });
    const patches = patchesOf(networkFromMesh(rough, 40));
    const projector = new Projector(patches);
    return range(patches.triangleCount).map((patch) => {
      const chord = patches.offsets.subarray(27 * patch, 27 * patch + 3);
      projector.evaluate(patch, 0.5, 0);
      return Math.hypot(...chord.map((x, k) => projector.jet[k] - x / 2)) / Math.hypot(...chord);
    });
  });
  expect(Math.max(...shares)).toBeGreaterThan(0.08);
  expect(Math.max(...shares)).toBeLessThan(0.1);
});

test('an arc that would bulge through a wall stays a chord, and the others do not', () => {
  const turned = (x: number, y: number) => [
    x * Math.cos(Math.PI / 12) - y * Math.sin(Math.PI / 12),
    x * Math.sin(Math.PI / 12) + y * Math.cos(Math.PI / 12),
  ];
  const wall = [-2, -2, 0.98, -2, 0.98, 2, -2, 2].flatMap((x, k, all) =>
    k % 2 ? [] : [[x, all[k + 1]]],
  );
  const outline = together(mapped(circle(1, 12), turned), polyline(wall, true, 2));
  const patches = patchesFromFeatures(outlineFeatures(outline));
  expect(patches.bulges.filter((bulge) => bulge > 0.02)).toHaveLength(11);
  const { segmentControls } = patches.network;
  expect(Math.max(...segmentControls.filter((_, at) => at % 3 === 0))).toBeLessThanOrEqual(0.98);
});
