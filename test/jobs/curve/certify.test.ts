// The Bézier bounds, on both backends, against dense sampling.
import { describe, expect, test } from 'vitest';
import { Certifier } from '../../../src/cpu/certifier.js';
import { Jacobian } from '../../../src/cpu/jacobian.js';
import { JacobianTables } from '../../../src/cpu/jacobian-tables.js';
import { certifyOnDevice } from '../../../src/gpu/certify.js';
import { check, type Mesh } from '../../../src/index.js';
import { Lagrange } from '../../../src/mesh/lagrange.js';
import {
  curvedRing,
  looseCells,
  ORDERS,
  shakenCells,
  unitCell,
} from '../../support/curved-shapes.js';
import { withSession } from '../../support/engine.js';
import {
  curvedElements,
  determinantsOf,
  expectCurved,
  sampledJacobians,
} from '../../support/expect-curved.js';
import { blockOf } from '../../support/meshes.js';
import { ASKEW, BACKENDS, mapped, randomStream, times } from '../../support/shapes.js';

/** The cells' dimension, the space's, and the order. */
const KINDS = [
  ...ORDERS.map((order) => [2, 2, order]),
  ...ORDERS.map((order) => [2, 3, order]),
  ...[2, 3, 4].map((order) => [3, 3, order]),
];

const scaledOf = async (mesh: Mesh, backend: 'cpu' | 'gpu' = 'cpu') => [
  ...(await check(mesh, { backend, perCell: true })).cellJacobians!,
];

function onHost({ coordinates, dimension: axes, elements }: Mesh, dimension: number) {
  const [{ nodes, order, tags }] = elements;
  const certifier = new Certifier(Lagrange.of(dimension, order), dimension < axes);
  return Array.from(tags, (_, cell) => {
    certifier.jacobian.load(coordinates, axes, nodes, (cell * nodes.length) / tags.length);
    return certifier.certify();
  });
}

function onDevice(mesh: Mesh, dimension: number) {
  const { nodes, order } = mesh.elements.at(-1)!;
  const cells = {
    points: mesh.coordinates,
    axes: mesh.dimension,
    nodes,
    isSurface: dimension < mesh.dimension,
  };
  const tables = JacobianTables.of(Lagrange.of(dimension, order));
  return withSession(async (session) => [...(await certifyOnDevice(session, cells, tables))]);
}

/** Its determinant is (x − 0.28)(x − 0.32), and no node lies between those roots. */
function pinched(dimension: number, axes: number, order: number) {
  const map = ([x, ...rest]: number[]) => [x ** 3 / 3 - 0.3 * x * x + 0.28 * 0.32 * x, ...rest];
  return looseCells(dimension, order, [unitCell(dimension, order, axes).map(map)]);
}

describe.each(KINDS)('cells of dimension %i in %iD, at order %i', (dimension, axes, order) => {
  test('one that is positive at every node and negative between them is caught', async () => {
    const mesh = order > 2 ? pinched(dimension, axes, order) : hiddenTangle(dimension, axes);
    const [cell] = curvedElements(mesh);
    expect(Math.min(...determinantsOf(mesh, cell, order))).toBeGreaterThan(0);
    expect(Math.min(...determinantsOf(mesh, cell, 20))).toBeLessThan(0);
    for (const backend of BACKENDS) {
      const report = await check(mesh, { backend });
      expect(report).toMatchObject({
        valid: false,
        backend,
        jacobians: { cells: 1, invalid: [0] },
      });
      expect(report.faults).toEqual([expect.stringMatching(/1 is tangled/)]);
    }
  });

  test('the host agrees with samples, and the device with the host', async () => {
    const mesh = looseCells(dimension, order, shakenCells(dimension, order, 100, axes));
    const host = onHost(mesh, dimension);
    sampledJacobians(mesh, dimension === 2 ? 40 : 20).forEach((sampled, cell) => {
      if (sampled <= 0) expect(host[cell]).toBeLessThanOrEqual(0);
      expect(Math.abs(host[cell] - sampled)).toBeLessThan(0.04);
    });
    const tangled = host.filter((scaled) => scaled <= 0).length;
    expect(tangled).toBeGreaterThan(10);
    expect(tangled).toBeLessThan(90);

    // An affine map changes no scaled Jacobian, unless it tilts a surface's normal.
    const turn =
      axes === 3
        ? ASKEW
        : [
            [0.6, -0.8],
            [0.8, 0.6],
          ];
    const moved = (thickness: number) =>
      mapped(mesh, (...point) =>
        times(turn, point.with(1, thickness * point[1])).map((x) => 1000 + x / 100),
      );
    for (const thickness of dimension === axes ? [1, 0.1, 1e-4] : [1]) {
      const [again, device] = [
        onHost(moved(thickness), dimension),
        await onDevice(moved(thickness), dimension),
      ];
      const decided = device.filter((scaled) => !Number.isNaN(scaled)).length;
      // A cell that needs many halvings is left to the host, and most of these are wild.
      if (thickness === 1) expect(decided).toBeGreaterThan(10);
      host.forEach((scaled, cell) => {
        for (const other of [again[cell], device[cell] || scaled]) {
          expect(other > 0).toBe(scaled > 0);
          expect(Math.abs(other - scaled)).toBeLessThan(0.015);
        }
      });
    }
  });

  test('the gradient of the coefficients is that of differences', () => {
    const element = Lagrange.of(dimension, order);
    const jacobian = new Jacobian(element, false);
    const random = randomStream(order);
    const points = Float64Array.from(shakenCells(dimension, order, 2, axes)[1].flat());
    const nodes = [...element.powers.keys()];
    const weights = jacobian.coefficients.map(() => random() - 0.5);
    const sumAt = (moved: Float64Array) => {
      jacobian.load(moved, axes, nodes, 0);
      jacobian.expand();
      return jacobian.coefficients.reduce(
        (sum, c, i) => sum + c * weights[i],
        0.7 * jacobian.straight(),
      );
    };
    const gradient = new Float64Array(3 * element.count);
    sumAt(points);
    jacobian.pullBack(weights, 0.7, gradient);
    points.forEach((x, at) => {
      const slope = (sumAt(points.with(at, x + 1e-4)) - sumAt(points.with(at, x - 1e-4))) / 2e-4;
      expect(gradient[3 * Math.floor(at / axes) + (at % axes)]).toBeCloseTo(slope, 6);
    });
  });
});

/** The first of some wildly shaken quadratic cells whose tangle no node shows. */
function hiddenTangle(dimension: number, axes: number): Mesh {
  const random = randomStream(1);
  for (;;) {
    const points = unitCell(dimension, 2, axes).map((point, node) =>
      point.map((x) => x + (node > dimension ? random() - 0.5 : 0)),
    );
    const mesh = looseCells(dimension, 2, [points]);
    const leastAt = (steps: number) =>
      Math.min(...determinantsOf(mesh, curvedElements(mesh)[0], steps));
    if (leastAt(2) > 0 && leastAt(4) < 0) return mesh;
  }
}

test.each([
  [2, [4, 8]],
  [3, [4, 8]],
  [2, [3, 6, 2]],
  [3, [3, 6, 2]],
])(
  'the device decides every cell of a smooth mesh, of order %i and %j',
  async (order, divisions) => {
    const mesh = curvedRing(order, ...divisions);
    const near = sampledJacobians(mesh, 6).map((scaled) => expect.closeTo(scaled, 1.7));
    expect(await onDevice(mesh, divisions.length)).toEqual(near);
  },
);

test.each(BACKENDS)('a dip far under f32 is decided either way on %s', async (backend) => {
  // The determinant is |(x, y) − (0.3, 0.2)|² + lift.
  const lifted = (lift: number) =>
    unitCell(2, 3).map(([x, y]) => [(x - 0.3) ** 3 / 3 + x * ((y - 0.2) ** 2 + lift), y]);
  const scaled = await scaledOf(
    looseCells(2, 3, [lifted(1e-9), lifted(-1e-9), lifted(0)]),
    backend,
  );
  expect(scaled.map((value) => value > 0)).toEqual([true, false, false]);
});

test.each(BACKENDS)(
  'a sound mesh has a histogram, and a mirrored one is mended, on %s',
  async (backend) => {
    const mesh = curvedRing(3, 2, 4, 2);
    for (const given of [mesh, mapped(mesh, (x, y, z) => [-x, y, z])]) {
      const { valid, jacobians } = await check(given, { backend });
      expect(valid).toBe(true);
      expect(jacobians!.least).toBeCloseTo(Math.min(...sampledJacobians(mesh, 9)), 1);
      expect(jacobians!.histogram.counts[0]).toBe(0);
      expect(jacobians!.histogram.counts.reduce((a, b) => a + b)).toBe(96);
    }
    expectCurved(mesh, 3);
  },
);

test('the judge of these tests sees a tangle and a torn edge', () => {
  const mesh = curvedRing(3, 2, 4);
  const { nodes } = blockOf(mesh, 'triangle');
  const tangled = { ...mesh, coordinates: mesh.coordinates.with(2 * nodes[9], 0) };
  expect(() => expectCurved(tangled, 3)).toThrow();
  const { nodes: sides } = blockOf(mesh, 'line');
  [sides[2], sides[3]] = [sides[3], sides[2]];
  expect(() => expectCurved(mesh, 3)).toThrow();
});
