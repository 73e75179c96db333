import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NearestFinder } from '../../../src/kernel/project/nearest.js';
import { Projector } from '../../../src/kernel/project/projector.js';
import { networkFromMesh } from '../../../src/kernel/surrogate/from-facets/network-from-facets.js';
import type { Network } from '../../../src/kernel/surrogate/network.js';
import { patchesOf } from '../../../src/kernel/surrogate/patches.js';
import { box } from '../../../src/mesh/box.js';
import { motions, range, revolved } from '../../support/faceted.js';
import { meshOf } from '../../support/meshes.js';
import { mapped, pointsOf, sphere } from '../../support/shapes.js';

const SEEDED = { seed: 1, numRuns: 100 };

const between = (min: number, max: number) =>
  fc.noBias(fc.integer({ min: 0, max: 9973 })).map((k) => min + ((max - min) * k) / 9973);
const minus = (p: number[], q: number[]) => p.map((x, axis) => x - q[axis]);
const distance = (p: number[], q: number[]) => Math.hypot(...minus(p, q));
const dot = (p: number[], q: number[]) => p.reduce((sum, x, axis) => sum + x * q[axis], 0);
const rowOf = (values: Float64Array, row: number) => [...values.subarray(3 * row, 3 * row + 3)];

const aroundOrigin = (least: number, most: number) =>
  fc
    .tuple(between(least, most), between(0, 2 * Math.PI), between(-1, 1))
    .map(([radius, turn, z]) => {
      const across = Math.sqrt(1 - z * z);
      return [across * Math.cos(turn), across * Math.sin(turn), z].map((x) => radius * x);
    });

/** The powers of the weights of A, B and C at each control point, in the network's order. */
const POWERS = ['300', '030', '003', '210', '120', '021', '012', '102', '201', '111'];

/** By Bernstein's polynomials on the network's own arrays, which the projector does not read. */
function pointOnPatch(network: Network, patch: number, u: number, v: number): number[] {
  const controls = [
    ...range(3).map((k) => rowOf(network.points, network.patchVertices[3 * patch + k])),
    ...range(7).map((k) => rowOf(network.patchControls, 7 * patch + k)),
  ];
  const weights = POWERS.map((powers) =>
    [1 - u - v, u, v].reduce(
      (product, weight, k) => (product * weight ** +powers[k]) / [1, 1, 2, 6][+powers[k]],
      6,
    ),
  );
  return range(3).map((axis) =>
    dot(
      weights,
      controls.map((control) => control[axis]),
    ),
  );
}

/** Gives the closest point of all of a network's faces, or of all its curves. */
function searchOn(network: Network, among: 'faces' | 'curves' = 'faces') {
  const patches = patchesOf(network);
  const { patchCount, triangleCount } = patches;
  const ids = among === 'faces' ? range(triangleCount) : range(patchCount).slice(triangleCount);
  const finder = new NearestFinder(patches, Uint32Array.from(ids));
  return (point: number[]) => {
    const { points, distances, patchIds, parameters } = finder.findAll(Float64Array.from(point));
    const [u, v] = parameters;
    return { point: [...points], distance: distances[0], patch: patchIds[0], u, v };
  };
}

function snapperOn(network: Network) {
  const projector = new Projector(patchesOf(network));
  return (point: number[], start: number) => {
    const moved = Float64Array.from(point);
    projector.snap(moved, start);
    return { point: [...moved], isBeyond: projector.isBeyond };
  };
}

describe('on a lumpy ball', () => {
  const network = networkFromMesh(
    mapped(sphere(4), (x, y, z) => [1.2 * x + 0.1 * y * y, y, 0.9 * z + 0.15 * x * y]),
  );
  const closestTo = searchOn(network);
  const anywhere = aroundOrigin(0.5, 3);

  test('the closest point is on its patch, and no sample of any patch is closer', () => {
    const steps = 6;
    const samples = range(network.faceOfPatch.length).flatMap((patch) =>
      range(steps + 1).flatMap((i) =>
        range(steps + 1 - i).map((j) => pointOnPatch(network, patch, i / steps, j / steps)),
      ),
    );
    const property = fc.property(anywhere, (query) => {
      const { point, patch, u, v, distance: found } = closestTo(query);
      expect(Math.min(u, v, 1 - u - v)).toBeGreaterThan(-1e-12);
      expect(distance(point, pointOnPatch(network, patch, u, v))).toBeLessThan(1e-12);
      expect(found).toBeCloseTo(distance(point, query), 12);
      const sampled = Math.min(...samples.map((sample) => distance(sample, query)));
      expect(found).toBeLessThan(sampled + 1e-12);
    });
    fc.assert(property, SEEDED);
  });

  test('inside a patch, the way to the closest point is orthogonal to it', () => {
    const property = fc.property(anywhere, (query) => {
      const { point, patch, u, v } = closestTo(query);
      fc.pre(Math.min(u, v, 1 - u - v) > 1e-6);
      const at = (du: number, dv: number) => pointOnPatch(network, patch, u + du, v + dv);
      const step = 1e-5;
      for (const tangent of [minus(at(step, 0), at(-step, 0)), minus(at(0, step), at(0, -step))])
        expect(dot(tangent, minus(query, point)) / Math.hypot(...tangent)).toBeCloseTo(0, 7);
    });
    fc.assert(property, SEEDED);
  });

  test('a closest point is its own closest point, and snapping leaves it there', () => {
    const snap = snapperOn(network);
    const property = fc.property(anywhere, (query) => {
      const { point, patch } = closestTo(query);
      expect(distance(closestTo(point).point, point)).toBeLessThan(1e-10);
      expect(distance(snap(point, patch).point, point)).toBeLessThan(1e-10);
    });
    fc.assert(property, SEEDED);
  });

  test('a walk from some patches away ends at the point of the surface that it was given', () => {
    const snap = snapperOn(network);
    const property = fc.property(anywhere, aroundOrigin(0.3, 0.7), (query, offset) => {
      const { point } = closestTo(query);
      const snapped = snap(point, closestTo(minus(point, offset)).patch);
      expect(distance(snapped.point, point)).toBeLessThan(1e-10);
      expect(snapped.isBeyond).toBe(false);
    });
    fc.assert(property, SEEDED);
  });

  test('the closest point follows a rigid motion and a change of scale', () => {
    const property = fc.property(motions, aroundOrigin(1.4, 3), ({ move, scale }, query) => {
      const moved = (coordinates: Float64Array) =>
        move({ dimension: 3, coordinates, elements: [] }).coordinates;
      const { points, patchControls } = network;
      const copy = { ...network, points: moved(points), patchControls: moved(patchControls) };
      const first = closestTo(query);
      const [movedQuery, wanted] = pointsOf(move(meshOf([query, first.point])));
      const second = searchOn(copy)(movedQuery);
      // Some motions round to single precision.
      expect(second.distance / scale).toBeCloseTo(first.distance, 5);
      expect(distance(second.point, wanted) / scale).toBeLessThan(1e-4);
    });
    fc.assert(property, { ...SEEDED, numRuns: 30 });
  });
});

test("a sphere's closest point lies along the radius", () => {
  const closestTo = searchOn(networkFromMesh(sphere(8)));
  const property = fc.property(aroundOrigin(0.7, 2), (query) => {
    const radius = Math.hypot(...query);
    const found = closestTo(query);
    // The flat triangles are over 1e-2 from the sphere.
    expect(Math.abs(found.distance - Math.abs(radius - 1))).toBeLessThan(5e-4);
    expect(
      distance(
        found.point,
        query.map((x) => x / radius),
      ),
    ).toBeLessThan(5e-3);
  });
  fc.assert(property, SEEDED);
});

describe('on a cylinder of radius 1 and height 2', () => {
  const profile = [[0, 0], ...range(5).map((k) => [1, k / 2]), [0, 2]];
  const network = networkFromMesh(revolved(profile, 32));
  const [onFaces, onCurves] = [searchOn(network), searchOn(network, 'curves')];
  const snap = snapperOn(network);
  const turns = between(0, 2 * Math.PI);
  const at = (radius: number, turn: number, z: number) => [
    radius * Math.cos(turn),
    radius * Math.sin(turn),
    z,
  ];

  test('the closest points of the wall and of the rims lie along the radius', () => {
    const property = fc.property(between(0.8, 2), turns, between(0.3, 0.9), (radius, turn, z) => {
      const query = at(radius, turn, z);
      expect(distance(onFaces(query).point, at(1, turn, z))).toBeLessThan(1e-3);
      expect(distance(onCurves(query).point, at(1, turn, 0))).toBeLessThan(1e-3);
    });
    fc.assert(property, SEEDED);
  });

  test('snapping stays on the face that it starts from, and tells of a point beyond its edge', () => {
    const property = fc.property(turns, between(-0.5, 0.5), (turn, z) => {
      fc.pre(Math.abs(z) > 0.01);
      const { point, isBeyond } = snap(at(0.7, turn, z), onFaces(at(1, turn + 0.5, 1)).patch);
      expect(isBeyond).toBe(z < 0);
      // From beyond its face a walk ends on the rim, though not always at the closest point of it.
      const wanted = isBeyond ? at(1, Math.atan2(point[1], point[0]), 0) : at(1, turn, z);
      expect(distance(point, wanted)).toBeLessThan(1e-3);
    });
    fc.assert(property, SEEDED);
  });
});

describe('on a box', () => {
  const network = networkFromMesh(box(2, 3, 2));
  const closestTo = searchOn(network);
  const triples = (min: number, max: number) =>
    fc.array(between(min, max), { minLength: 3, maxLength: 3 });

  test('the closest point from outside has the coordinates clamped', () => {
    const property = fc.property(triples(-1, 2), (query) => {
      const clamped = query.map((x) => Math.min(1, Math.max(0, x)));
      fc.pre(distance(query, clamped) > 0);
      expect(distance(closestTo(query).point, clamped)).toBeLessThan(1e-12);
    });
    fc.assert(property, SEEDED);
  });

  test('snapping to a side sets one coordinate exactly, and changes no bit of the others', () => {
    const snap = snapperOn(network);
    const property = fc.property(triples(0.1, 0.9), fc.nat(5), (query, side) => {
      const wanted = query.with(side >> 1, side & 1);
      expect(snap(query, closestTo(wanted).patch).point).toEqual(wanted);
    });
    fc.assert(property, SEEDED);
  });
});
