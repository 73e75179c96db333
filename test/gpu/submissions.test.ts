// No input makes a submission long enough for a driver's watchdog: threads give up, and batches shrink.
import { afterEach, describe, expect, test, vi } from 'vitest';
import { BoundaryDisplacement } from '../../src/cpu/displacement.js';
import { HessianFitter } from '../../src/cpu/hessian.js';
import { JacobianTables } from '../../src/cpu/jacobian-tables.js';
import { edgeSpreads, newAxes, tensorField } from '../../src/cpu/nodal-metric.js';
import { certifyOnDevice } from '../../src/gpu/certify.js';
import { displaceOnDevice } from '../../src/gpu/displacement.js';
import { nearestOnDevice } from '../../src/gpu/geometry.js';
import { gradeOnDevice, hessiansOnDevice, spreadsOnDevice } from '../../src/gpu/nodal-kernels.js';
import type { Session } from '../../src/gpu/session.js';
import { NearestFinder } from '../../src/kernel/project/nearest.js';
import { networkFromMesh } from '../../src/kernel/surrogate/from-facets/network-from-facets.js';
import { patchesOf } from '../../src/kernel/surrogate/patches.js';
import { setSphere } from '../../src/math/axes.js';
import { backgroundOf } from '../../src/mesh/background.js';
import { box } from '../../src/mesh/box.js';
import { Lagrange } from '../../src/mesh/lagrange.js';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { Nodes } from '../../src/mesh/nodes.js';
import { unitCell } from '../support/curved-shapes.js';
import { withSession } from '../support/engine.js';
import { simplices } from '../support/expect-valid.js';
import { range } from '../support/faceted.js';
import { block, meshOf } from '../support/meshes.js';
import { randomStream, sphere } from '../support/shapes.js';

afterEach(() => vi.restoreAllMocks());

/** A kernel's result, with the count of its read-backs and of the submissions that it filled. */
function watched<Result>(kernel: (session: Session) => Promise<Result>) {
  return withSession(async (session) => {
    const submit = vi.spyOn(session.device.queue, 'submit');
    const result = await kernel(session);
    const { dispatches, readBacks } = session.traffic;
    expect(submit.mock.calls.length).toBeGreaterThanOrEqual(dispatches + readBacks);
    return { result, dispatches, readBacks };
  });
}

const largestGap = (found: Float64Array, wanted: Float64Array) =>
  found.reduce((most, value, at) => Math.max(most, Math.abs(value - wanted[at])), 0);

/** Points between 1.05 and 1.1 from the origin. */
function aroundSphere(count: number): Float64Array {
  const random = randomStream(count);
  const points = range(count).flatMap(() => {
    const spoke = range(3).map(() => random() - 0.5);
    const scale = (1.05 + 0.05 * random()) / Math.hypot(...spoke);
    return spoke.map((x) => scale * x);
  });
  return Float64Array.from(points);
}

/** A disc whose triangles all meet at node 0. */
function fan(spokes: number): Mesh {
  const rim = range(spokes).map((k) => (2 * Math.PI * k) / spokes);
  const triangles = range(spokes).map((k) => [0, 1 + k, 1 + ((k + 1) % spokes)]);
  const points = [[0, 0], ...rim.map((turn) => [Math.cos(turn), Math.sin(turn)])];
  return meshOf(points, block('triangle', triangles));
}

const nodesOf = (mesh: Mesh) => new Nodes(backgroundOf(mesh, mendMesh(mesh)).mesh);

describe('closest points', () => {
  const patches = patchesOf(networkFromMesh(sphere(8)));
  const finder = new NearestFinder(patches, Uint32Array.from(range(patches.triangleCount)));
  const search = (points: Float64Array) =>
    watched((session) => nearestOnDevice(session, patches, finder.tree, points));

  test('many go in several submissions, with one read-back', async () => {
    const points = aroundSphere(20_000);
    const { result, dispatches, readBacks } = await search(points);
    expect([dispatches, readBacks]).toEqual([3, 1]);
    expect(largestGap(result.distances, finder.findAll(points).distances)).toBeLessThan(1e-5);
  });

  test("the search from a sphere's centre is left to the host", async () => {
    const points = Float64Array.of(0, 0, 0, 0, 0, 0.9);
    const { result } = await search(points);
    expect([...result.patchIds].map((patch) => patch >= 0)).toEqual([false, true]);
    finder.polish(points, result);
    expect([...result.distances]).toEqual([expect.closeTo(1, 2), expect.closeTo(0.1, 2)]);
  });
});

describe('displacement', () => {
  function displacementOf(points: Float64Array, surface: Mesh) {
    const facets = simplices(surface, 3).map(({ nodes }) => nodes);
    return new BoundaryDisplacement(points, points.map(Math.sin), facets, 2);
  }

  test('many points go in several submissions, with one read-back', async () => {
    const displacement = displacementOf(sphere(4).coordinates, sphere(4));
    const points = aroundSphere(20_000);
    const { result, dispatches, readBacks } = await watched((session) =>
      displaceOnDevice(session, displacement, points),
    );
    expect([dispatches, readBacks]).toEqual([3, 1]);
    const wanted = new Float64Array(points.length);
    for (let at = 0; at < points.length; at += 3) displacement.shiftAt(points, at, wanted, at);
    expect(largestGap(result, wanted)).toBeLessThan(1e-4);
  });

  test('a point that is near thousands of facets is left to the host', async () => {
    const disc = fan(5000);
    const displacement = displacementOf(nodesOf(disc).mesh.points, disc);
    const points = Float64Array.of(0, 0, 0.1, 1.3, 0, 0.1);
    const { result } = await watched((session) => displaceOnDevice(session, displacement, points));
    expect([result[0], result[3]].map(Number.isNaN)).toEqual([true, false]);
  });
});

test('cells of a higher order go in smaller submissions', async () => {
  const certify = async (order: number) => {
    const points = Float64Array.from(unitCell(3, order).flat());
    const nodes = new Uint32Array((20_000 * points.length) / 3).map(
      (_, at) => at % (points.length / 3),
    );
    const cells = { points, axes: 3, nodes, isSurface: false };
    const tables = JacobianTables.of(Lagrange.of(3, order));
    const { result, dispatches, readBacks } = await watched((session) =>
      certifyOnDevice(session, cells, tables),
    );
    expect(
      largestGap(
        result,
        result.map(() => 1),
      ),
    ).toBeLessThan(1e-3);
    return [dispatches, readBacks];
  };
  expect(await certify(2)).toEqual([1, 1]);
  expect(await certify(4)).toEqual([2, 1]);
});

describe('metrics at the nodes', () => {
  async function fitted(mesh: Mesh) {
    const nodes = nodesOf(mesh);
    const { points, dimension: n } = nodes.mesh;
    const values = new Float64Array(nodes.count).map((_, node) =>
      range(n).reduce((sum, k) => sum + points[nodes.stride * node + k] ** 2, 0),
    );
    const fitAt = vi.spyOn(HessianFitter.prototype, 'fitAt');
    const { result } = await watched((session) => hessiansOnDevice(session, nodes, values));
    const eigenvalues = result.filter((_, at) => at % (n * (n + 1)) >= n * n);
    return { eigenvalues, onHost: fitAt.mock.calls.map(([node]) => node) };
  }

  test.each([2, 3, 4])('the device fits the Hessians of a regular mesh in %iD', async (n) => {
    const { eigenvalues, onHost } = await fitted(box(...range(n).map(() => 4)));
    expect(onHost).toEqual([]);
    expect(
      largestGap(
        eigenvalues,
        eigenvalues.map(() => 2),
      ),
    ).toBeLessThan(0.01);
  });

  test('a Hessian with thousands of rows is left to the host', async () => {
    expect((await fitted(fan(1000))).onHost).not.toContain(0);
    expect((await fitted(fan(1500))).onHost).toContain(0);
  });

  test('the spread of the edges at a hub is right', async () => {
    // Lavapipe would cut a thread's loop over this many cells short.
    const nodes = nodesOf(fan(70_000));
    const atHub = (axes: Float64Array) => tensorField(nodes, axes).values.subarray(0, 3);
    const { result } = await watched((session) => spreadsOnDevice(session, nodes));
    expect(atHub(result)).toEqual(atHub(edgeSpreads(nodes)));
  });

  test('a size is graded through a hub, which the device passes over', async () => {
    const nodes = nodesOf(fan(200));
    const sizes = newAxes(nodes, (axes, node) => setSphere(2, axes, node === 200 ? 0.01 : 1));
    const { result } = await watched((session) => gradeOnDevice(session, nodes, sizes, 0.2));
    const sizeAt = (node: number) => Math.hypot(result[4 * node], result[4 * node + 1]);
    // The far side is 2 away through the hub, and π along the rim.
    expect([0, 100].map(sizeAt)).toEqual([expect.closeTo(0.21, 2), expect.closeTo(0.41, 2)]);
  });
});
