// Parts whose faces meet under the feature angle, with triangles that pair into no plane strips.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { patchesOf } from '../../src/kernel/surrogate/patches.js';
import { networkFromMesh } from '../../src/kernel/surrogate/from-facets/network-from-facets.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { featuresOf, samplesOf } from '../support/engine.js';
import { lofted, motions, range, ring } from '../support/faceted.js';
import { block, meshOf } from '../support/meshes.js';

/** Points on a circle, each a little ahead of or behind its place, as on two edges sampled apart. */
const unevenRing = (sides: number, radius: number, phase: number) =>
  range(sides).map((i) => {
    const angle = (2 * Math.PI * (i + 0.2 * Math.sin(phase * (i + 1)))) / sides;
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });

/** Of rings with a radius and a height each. */
const turned = (profile: number[][], sides: number) =>
  lofted(
    profile.map(([r, z], k) =>
      (r > 0 ? unevenRing(sides, r, k) : [[0, 0]]).map((point) => [...point, z]),
    ),
  );

const furthest = (mesh: Mesh, offOf: (point: number[]) => number) =>
  Math.max(...samplesOf(mesh).map((point) => Math.abs(offOf(point))));

test.each([30, 50, 70])('the pipes of a mitre of %i° stay straight', (degrees) => {
  const [c, s] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
  const slope = Math.tan((degrees * Math.PI) / 360);
  const pipe = lofted([
    unevenRing(30, 1, 1).map(([x, y]) => [x, y, -12]),
    unevenRing(30, 1, 2).map(([x, y]) => [x, y, -slope * x]),
    unevenRing(30, 1, 3).map(([x, y]) => [c * x + 12 * s, y, 12 * c - s * x]),
  ]);
  const offOf = ([x, y, z]: number[]) => Math.hypot(z < -slope * x ? x : c * x - s * z, y) - 1;
  // The widest facets sag by 0.011.
  expect(furthest(pipe, offOf)).toBeLessThan(0.014);
});

test('a cylinder stays straight between fillets, though its rings are sampled apart', () => {
  const fillet = range(7).map((i) => (i * Math.PI) / 12);
  const lower = fillet.map((angle) => [0.7 + 0.3 * Math.sin(angle), 0.3 - 0.3 * Math.cos(angle)]);
  const puck = turned(
    [[0, 0], ...lower, ...lower.map(([r, z]) => [r, 3 - z]).reverse(), [0, 3]],
    28,
  );
  const offOf = ([x, y, z]: number[]) => (Math.abs(z - 1.5) < 1.1 ? Math.hypot(x, y) - 1 : 0);
  expect(furthest(puck, offOf)).toBeLessThan(0.005);
});

test.each([0.2, 0.4, 1])('a short pipe that is cut at a slope of %d is one face', (slope) => {
  const rings = range(4).map((k) => ring(15).map(([x, y]) => [x, y, 0.2 * k + slope * x]));
  expect(featuresOf(lofted(rings)).faceCount).toBe(1);
});

test('a narrow chamfer between a cylinder and a cone keeps both its ridges', () => {
  const profile = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0.97, 1.045],
    [0.5, 1.25],
    [0, 1.25],
  ];
  expect(featuresOf(turned(profile, 90))).toMatchObject({ faceCount: 5, curveCount: 4 });
});

test('the flat of a keyed shaft is a face of its own, however it lies', () => {
  const cut = Math.acos(0.88);
  const arcAt = (z: number) =>
    range(41).map((i) => {
      const angle = cut + ((i + (i % 40 ? 0.2 * Math.sin(z * i) : 0)) * (Math.PI - cut)) / 20;
      return [Math.cos(angle), Math.sin(angle), z];
    });
  const shaft = lofted([[[0, 0, 1]], arcAt(1), arcAt(3), [[0, 0, 3]]]);
  const property = fc.property(motions, ({ move }) => {
    expect(featuresOf(move(shaft)).faceCount).toBe(4);
  });
  fc.assert(property, { seed: 4, numRuns: 30 });
});

test('an arc stays a chord where it would pass over the other side of a ledge', () => {
  const inner = range(16).map((i) => (i * Math.PI) / 8);
  const outer = inner.map((angle) => angle + Math.PI / 16);
  // Only the first of the outer vertices lies between the inner chord and its arc.
  const points = [
    ...inner.map((angle) => [Math.cos(angle), 0, Math.sin(angle)]),
    ...outer.map((angle, i) => [Math.cos, () => 0, Math.sin].map((f) => (i ? 2 : 0.99) * f(angle))),
  ];
  const triangles = range(16).flatMap((i) => [
    [i, 16 + i, (i + 1) % 16],
    [16 + i, 16 + ((i + 1) % 16), (i + 1) % 16],
  ]);
  const { bulges } = patchesOf(networkFromMesh(meshOf(points, block('triangle', triangles))));
  const onInner = range(16).map((i) => bulges[2 * i]);
  expect(onInner[0]).toBeLessThan(1e-12);
  for (const bulge of onInner.slice(1)) expect(bulge).toBeGreaterThan(0.01);
});
