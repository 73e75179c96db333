// Curving a straight mesh: on its own boundary, and on CAD.
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  adapt,
  check,
  curve,
  generate,
  readSurrogate,
  writeSurrogate,
  type Mesh,
  type Surrogate,
} from '../../../src/index.js';
import { networkFromMesh } from '../../../src/kernel/surrogate/from-facets/network-from-facets.js';
import { surrogateOf } from '../../../src/kernel/surrogate/surrogate.js';
import { box } from '../../../src/mesh/box.js';
import {
  curvedRing,
  layeredRing,
  offCircle,
  offSphere,
  ORDERS,
  pipe,
  ringLayer,
  withTwins,
} from '../../support/curved-shapes.js';
import {
  areaByTag,
  cornersOf,
  curvedElements,
  expectCurved,
  furthestFrom,
  minus,
  sampledJacobians,
  samplesOf,
} from '../../support/expect-curved.js';
import { expectValid, simplices } from '../../support/expect-valid.js';
import { fieldOf } from '../../support/fields.js';
import { block, blockOf, meshOf, rows } from '../../support/meshes.js';
import { sampled } from '../../support/modeller.js';
import {
  BACKENDS,
  mapped,
  pointsOf,
  quarterRing,
  randomStream,
  shaken,
  sphere,
  withRegions,
} from '../../support/shapes.js';

const backend = 'cpu';
let ball: Surrogate;
let tube: Surrogate;

beforeAll(async () => {
  ball = (await sampled((make) => make.sphere(1))).surrogate;
  tube = (await sampled(pipe)).surrogate;
});

/** Every tetrahedron of it on an edge of the cube has two faces on the sphere. */
const solidBall = (divisions: number) => {
  const solid = mapped(box(divisions, divisions, divisions), (...point) => {
    const spoke = point.map((x) => 2 * x - 1);
    const scale = Math.max(...spoke.map(Math.abs)) / Math.hypot(...spoke) || 0;
    return spoke.map((x) => x * scale);
  });
  blockOf(solid, 'triangle').tags.fill(1);
  return solid;
};

describe('on a sphere', () => {
  test.each(ORDERS)('the distance to the CAD falls at order %i + 1', async (order) => {
    const gaps = [];
    for (const divisions of [4, 8]) {
      const { mesh, report } = await curve(sphere(divisions), { order, geometry: ball, backend });
      const gap = furthestFrom(offSphere(1), mesh, 2);
      expect(report).toMatchObject({ status: 'converged', geometry: 'cad', notes: [] });
      expect(report.deviation.largest / gap).toBeGreaterThan(0.6);
      expect(report.deviation.largest / gap).toBeLessThan(1.4);
      for (const point of pointsOf(mesh)) expect(Math.hypot(...point)).toBeCloseTo(1, 12);
      expectCurved(mesh, order);
      gaps.push(gap);
    }
    expect(Math.log2(gaps[0] / gaps[1])).toBeGreaterThan(order + 0.6);
  });

  test('the report says when there was only a surrogate', async () => {
    for (const geometry of [undefined, readSurrogate(writeSurrogate(ball))]) {
      const { mesh, report } = await curve(sphere(4), { order: 4, geometry, backend });
      expect(report.geometry).toBe('surrogate');
      expect(report.notes).toEqual([expect.stringMatching(/surrogate.*fourth order/)]);
      expect(furthestFrom(offSphere(1), mesh, 2)).toBeLessThan(geometry ? 1e-4 : 2e-3);
      expectCurved(mesh, 4);
    }
  });
});

describe('meshing for an order', () => {
  const offTorus = (x: number, y: number, z: number) => Math.hypot(Math.hypot(x, y) - 3, z) - 1;

  test('a torus needs fewer triangles at each order, and stays near the tolerance', async () => {
    const { surrogate } = await sampled((make) => make.torus(3, 1));
    const counts = [];
    for (const order of [1, 2, 3, 4]) {
      const options = { order, tolerance: 0.001, anisotropic: true, hmax: 10, backend } as const;
      const { mesh, report } = await generate(surrogate, { surface: true, ...options });
      counts.push(report.cells);
      if (order === 1) continue;
      expect(furthestFrom(offTorus, mesh, 2)).toBeLessThan(0.003);
      for (const [x, y, z] of pointsOf(mesh)) expect(offTorus(x, y, z)).toBeCloseTo(0, 11);
      expectCurved(mesh, order);
    }
    expect(counts[1]).toBeLessThan(counts[0] / 10);
    expect(counts[2]).toBeLessThan(0.7 * counts[1]);
    expect(counts[3]).toBeLessThan(counts[2]);

    // Here it is the turn of an edge that sets the size, and no edge may cut through the tube.
    const loose = { order: 3, tolerance: 0.02, anisotropic: true, hmax: 10, gradation: 10 };
    const { mesh, report } = await generate(surrogate, { surface: true, backend, ...loose });
    expect(report.cells).toBeLessThan(120);
    expect(furthestFrom(offTorus, mesh, 2)).toBeLessThan(0.02);
  });

  test('a saved surrogate is sized by its curvature alone, to about the same count', async () => {
    const options = { surface: true, order: 2, hmax: 10, backend } as const;
    const onCad = await generate(ball, options);
    const { mesh, report } = await generate(readSurrogate(writeSurrogate(ball)), options);
    expect(report.cells / onCad.report.cells).toBeCloseTo(1, 0);
    expect(furthestFrom(offSphere(1), mesh, 2)).toBeLessThan(0.003);
    expectCurved(mesh, 2);
  });
});

test('a distorted parametrisation does not distort the elements', async () => {
  // One parabolic trough, whose parameter runs evenly, and then thirty times faster at one end.
  const trough = (ys: number[]) =>
    sampled((make) =>
      make.splineFace(
        ys.map((y) => [
          [0, y, 0],
          [0.5, y, 0.5],
          [1, y, 0],
        ]),
        3,
        2,
      ),
    );
  const straight = mapped(box(3, 3), (x, y) => [x, y, x * (1 - x)]);
  const results = [];
  for (const ys of [
    [0, 1 / 3, 2 / 3, 1],
    [0, 0.03, 0.1, 1],
  ]) {
    const { mesh } = await curve(straight, {
      order: 4,
      geometry: (await trough(ys)).surrogate,
      backend,
    });
    for (const { points } of curvedElements(mesh, 2)) {
      const chain = [0, 3, 4, 5, 1].map((node) => points[node]);
      const steps = chain.slice(1).map((point, k) => Math.hypot(...minus(point, chain[k])));
      expect(Math.max(...steps) / Math.min(...steps)).toBeLessThan(1.005);
    }
    expectCurved(mesh, 4);
    results.push(mesh.coordinates);
  }
  results[0].forEach((x, at) => expect(results[1][at]).toBeCloseTo(x, 6));
});

describe.each(BACKENDS)('on %s', (backend) => {
  test.each([
    [2, [12, 6]],
    [5, [12, 6]],
    [2, [10, 6, 2]],
    [3, [10, 6, 2]],
  ])(
    'at order %i, layers of %j far thinner than their sag bend together',
    async (order, divisions) => {
      // The wall sags by 0.0086.
      const straight = layeredRing(1e-5, ...divisions);
      const geometry = straight.dimension === 3 ? tube : undefined;
      const { mesh, report } = await curve(straight, { order, geometry, backend });
      expect(report).toMatchObject({
        status: 'converged',
        backend,
        tangled: 0,
        repairs: 0,
        straightened: [],
      });
      expect(furthestFrom(offCircle(1), mesh, mesh.dimension - 1, 1)).toBeLessThan(1e-4);
      const first = curvedElements(mesh).filter(({ points }) =>
        points.slice(0, mesh.dimension + 1).every(([x, y]) => Math.hypot(x, y) < 1 + 1.5e-5),
      );
      expect(first.length).toBeGreaterThanOrEqual(12);
      for (const { point } of first.flatMap((cell) => samplesOf(cell, 4)))
        expect(Math.hypot(point[0], point[1])).toBeLessThan(1 + 1e-4);
      expect(Math.min(...sampledJacobians(mesh, 6))).toBeGreaterThan(0.2);
      expectCurved(mesh, order);
    },
  );
});

describe('where bending is not enough', () => {
  test.each([2, 3])('optimising untangles an adapted layer at order %i', async (order) => {
    const metric = (x: number, y: number) => [...ringLayer(0.5, 0.005, 1)(x, y), 0, 0, 4];
    const adapted = await adapt(quarterRing(2, 4, 2), {
      backend,
      geometry: tube,
      tolerance: 'off',
      metric,
    });
    const { mesh, report } = await curve(adapted.mesh, { order, backend, geometry: tube });
    expect(report.tangled).toBeGreaterThan(0);
    expect(report).toMatchObject({ status: 'converged', straightened: [] });
    expect(furthestFrom(offCircle(1), mesh, 2, 1)).toBeLessThan(2e-3);
    expectCurved(mesh, order);
  });

  test.each([2, 3, 4])(
    'tetrahedra with two faces on a smooth wall are parted at order %i',
    async (order) => {
      const straight = solidBall(3);
      const onWall = ({ points }: { points: number[][] }) =>
        points.slice(0, 4).every((point) => Math.hypot(...point) > 0.999);
      expect(curvedElements(straight).filter(onWall).length).toBeGreaterThan(0);
      const fields = {
        cell: fieldOf(straight, 'cells', () => 3),
        node: fieldOf(straight, 'nodes', () => 2),
      };
      const { mesh, report } = await curve(
        { ...straight, fields },
        { order, geometry: ball, backend },
      );
      expect(report).toMatchObject({ status: 'converged', straightened: [] });
      expect(report.repairs).toBeGreaterThan(0);
      expect(report.notes.join()).toMatch(/cavity operations/);
      expect(furthestFrom(offSphere(1), mesh, 2)).toBeLessThan(0.02);
      for (const value of mesh.fields!.node.values) expect(value).toBeCloseTo(2, 12);
      // The integral is kept, over a volume that has changed a little.
      for (const value of mesh.fields!.cell.values) expect(value).toBeCloseTo(3, 4);
      expectCurved(mesh, order);
    },
  );

  test.each([[[1, 4]], [[1, 4, 1]]])(
    'cells of %j that have no room to bend are straightened, and listed',
    async (divisions) => {
      // The inner wall bulges through a flat outer one.
      const ringOf = (thickness: number) =>
        mapped(box(...divisions), (r, turn, ...rest) => {
          const [x, y] = [Math.cos(turn - 0.5), Math.sin(turn - 0.5)];
          return [(1 + thickness * r) * x, (1 + thickness * r) * y, ...rest];
        });
      const straight = ringOf(0.002);
      const facets = straight.elements[0];
      facets.tags.forEach((tag, k) => {
        const ys = [
          ...facets.nodes.subarray(straight.dimension * k, straight.dimension * (k + 1)),
        ].map((v) => pointsOf(straight)[v][1]);
        if (tag === 2) facets.tags[k] = 100 + Math.round(10 * Math.min(...ys));
      });
      // Geometry from facets never crosses itself, so the inner wall is taken from a thicker ring.
      const network = networkFromMesh(straight);
      const roomy = networkFromMesh({ ...straight, coordinates: ringOf(1).coordinates });
      for (const key of ['segmentControls', 'patchControls'] as const) {
        for (let at = 0; at < network[key].length; at += 3) {
          const control = roomy[key].subarray(at, at + 3);
          if (Math.hypot(control[0], control[1]) < 1.05) network[key].set(control, at);
        }
      }
      const geometry = surrogateOf(network);
      const { mesh, report } = await curve(straight, { order: 2, geometry, backend });
      expect(report.status).toBe('unmet');
      expect(report.straightened.length).toBeGreaterThan(0);
      expect(report.straightenedFacets).toBeGreaterThan(0);
      expect(report.notes.join()).toContain(
        `drawn back from the geometry to stay valid: ${report.straightened[0] + 1}`,
      );
      expect((await check(mesh, { backend })).valid).toBe(true);
      expectCurved(mesh, 2);
    },
  );
});

describe.each([[[4, 6]], [[2, 6, 2]]])('a ring of %j', (divisions) => {
  const dimension = divisions.length;
  const linear = (...point: number[]) => point.reduce((sum, x, k) => sum + (k + 1) * x);

  test('keeps its numbers, tags, names, flags, regions and fields', async () => {
    const plain = withRegions(quarterRing(...divisions), (x, y) => (x > y ? 7 : 8));
    const [facets, cells] = plain.elements;
    const input: Mesh = {
      ...plain,
      elements: [
        block('point', [[1]], 9),
        { ...facets, required: Uint8Array.from(facets.tags, (tag) => +(tag === 3)) },
        { ...cells, required: Uint8Array.from(cells.tags, (_, k) => +(k === 5)) },
      ],
      tagNames: [
        { dimension: dimension - 1, tag: 1, name: 'wall' },
        { dimension, tag: 7, name: 'air' },
      ],
      fields: {
        linear: fieldOf(plain, 'nodes', linear),
        wall: fieldOf(plain, 'nodes', (x, y) => [Math.hypot(x, y) - 1, 5]),
        cell: fieldOf(plain, 'cells', linear),
      },
    };
    const before = structuredClone(input);
    const { mesh } = await curve(input, { order: 3, backend });
    expect(input).toEqual(before);
    expect(mesh.tagNames).toEqual(input.tagNames);
    input.coordinates.forEach((x, at) => expect(mesh.coordinates[at]).toBeCloseTo(x, 12));
    for (const given of input.elements) {
      const size = given.nodes.length / given.tags.length;
      const kept = curvedElements(mesh, size - 1).slice(0, given.tags.length);
      expect(kept.map(({ nodes, tag }) => ({ nodes: nodes.slice(0, size), tag }))).toEqual(
        simplices(input, size),
      );
      expect(blockOf(mesh, given.type).required).toEqual(given.required);
    }
    const { fields } = mesh;
    expect(fields!.cell).toEqual(input.fields!.cell);
    pointsOf(mesh).forEach((point, node) =>
      expect(fields!.linear.values[node]).toBeCloseTo(linear(...point), 1),
    );
    for (const { nodes } of curvedElements(mesh, dimension - 1).filter(({ tag }) => tag === 1))
      for (const node of nodes) expect(fields!.wall.values[2 * node]).toBeCloseTo(0, 12);
    expectCurved(mesh, 3);
  });

  test.each([2, 4])(
    'keeps its periodic sides matched, node for node, at order %i',
    async (order) => {
      const turn = ([x, y, ...rest]: number[]) => [-y, x, ...rest];
      const lift = (point: number[]) => point.with(2, point[2] + 1);
      const motions = [turn, lift].slice(0, dimension - 1);
      const { mesh } = await curve(withTwins(layeredRing(0.01, ...divisions), ...motions), {
        order,
        backend,
      });
      const pairsIn = ({ periodic }: Mesh) =>
        periodic!
          .map((pairs) =>
            [...pairs]
              .flatMap((node, at) => (at % 2 ? [] : [`${node} ${pairs[at + 1]}`]))
              .sort()
              .join(),
          )
          .sort();
      expect(pairsIn(mesh)).toEqual(pairsIn(withTwins(mesh, ...motions)));
      const nodesOnSide = new Set(
        curvedElements(mesh, dimension - 1).flatMap(({ tag, nodes }) => (tag === 3 ? nodes : [])),
      );
      expect(mesh.periodic!.map((pairs) => pairs.length)).toContain(2 * nodesOnSide.size);
      expectCurved(mesh, order);
    },
  );

  test('that is curved already takes another order from its own boundary', async () => {
    const cubic = curvedRing(3, ...divisions);
    const fields = { linear: fieldOf(cubic, 'nodes', linear) };
    for (const order of [2, 4]) {
      const { mesh } = await curve({ ...cubic, fields }, { order, backend });
      expect(furthestFrom(offCircle(1), mesh, dimension - 1, 1)).toBeLessThan(5e-5);
      // A field gets no new extremes.
      const most = Math.max(...fields.linear.values);
      pointsOf(mesh).forEach((point, node) =>
        expect(mesh.fields!.linear.values[node]).toBeCloseTo(Math.min(most, linear(...point)), 4),
      );
      expectCurved(mesh, order);
    }
  });
});

test('a curved interface between regions is curved too', async () => {
  const straight = withRegions(quarterRing(4, 8), (x, y) => (Math.hypot(x, y) < 1.5 ? 1 : 2));
  const { mesh } = await curve(straight, { order: 3, backend });
  const areas = areaByTag(mesh);
  expect(areas[1]).toBeCloseTo((1.25 * Math.PI) / 4, 4);
  expect(areas[2]).toBeCloseTo((1.75 * Math.PI) / 4, 4);
  expectCurved(mesh, 3);
});

test('a mesh with flat sides stays straight', async () => {
  const { mesh, report } = await curve(box(2, 2, 2), { order: 4, backend });
  expect(report).toMatchObject({ curvedFacets: 0, tangled: 0, notes: [], jacobians: { least: 1 } });
  expectCurved(mesh, 4);
  expectValid(cornersOf(mesh));
});

test('a tangled mesh is mended by curving it again', async () => {
  const tangled = curvedRing(3, 2, 4);
  tangled.coordinates[2 * blockOf(tangled, 'triangle').nodes[9]] += 0.5;
  await expect(adapt(tangled, { metric: 0.3, backend })).rejects.toMatchObject({
    code: 'invalid-mesh',
    message: expect.stringMatching(/cell 1 is tangled/),
  });
  expectCurved((await curve(tangled, { order: 3, backend })).mesh, 3);
});

test('any shaken ring, of any size and in any place, is curved validly', async () => {
  const divisions = fc.array(fc.integer({ min: 2, max: 4 }), { minLength: 2, maxLength: 3 });
  const holds = fc.asyncProperty(
    divisions,
    fc.integer({ min: 2, max: 4 }),
    fc.integer({ min: -4, max: 4 }),
    fc.nat(),
    async ([layers, around, ...rest], order, power, seed) => {
      const random = randomStream(seed);
      const ring = mapped(
        shaken(box(layers, around + 1, ...rest), 0.1 * random()),
        (r, turn, ...z) =>
          [(1 + r * r) * Math.cos(1.5 * turn), (1 + r * r) * Math.sin(1.5 * turn), ...z].map(
            (x) => 10 ** power * (x + 100),
          ),
      );
      const { mesh, report } = await curve(ring, { order, backend });
      expect(report.straightened).toEqual([]);
      expect(report.curvedFacets).toBeGreaterThan(0);
      expectCurved(mesh, order);
    },
  );
  await fc.assert(holds, { seed: 1, numRuns: 12 });
});

describe('what cannot be curved is refused', () => {
  test.each([1, 0, 6, 2.5, NaN, undefined, '3'])('an order of %j', async (order) => {
    const refusal = {
      code: 'invalid-option',
      message: expect.stringMatching(/order.*from [12] to 5/),
    };
    await expect(curve(box(1, 1), { order: order as number })).rejects.toMatchObject(refusal);
    if (order !== 1 && order !== undefined)
      await expect(generate(ball, { surface: true, order: order as number })).rejects.toMatchObject(
        refusal,
      );
  });

  test('tetrahedra of order 5, four dimensions, mixed cells and mixed orders', async () => {
    await expect(curve(box(1, 1, 1), { order: 5 })).rejects.toThrow(/tetrahedra.*from 2 to 4/);
    await expect(adapt(curvedRing(5, 1, 2, 1), { metric: 1 })).rejects.toThrow(
      /tetrahedra.*from 2 to 4/,
    );
    await expect(curve(box(1, 1, 1, 1), { order: 2 })).rejects.toMatchObject({
      code: 'unsupported',
    });
    const points = rows('0 0, 1 0, 1 1, 0 1, 2 0, 1.5 0, 1.5 0.5, 1 0.5');
    const mixed = meshOf(
      points,
      block('quadrilateral', [[0, 1, 2, 3]]),
      block('triangle', [[1, 4, 2]]),
    );
    await expect(curve(mixed, { order: 2 })).rejects.toThrow(/has a quadrilateral/);
    const orders = meshOf(
      points,
      block('triangle', [[0, 1, 2]]),
      block('triangle', [[1, 4, 2, 5, 6, 7]], 1, 2),
    );
    await expect(curve(orders, { order: 2 })).rejects.toThrow(/one order, not 1 and 2/);
  });

  test('no options at all', async () => {
    await expect(curve(box(1, 1), undefined as never)).rejects.toMatchObject({
      code: 'invalid-option',
    });
  });
});

test('curving reports its progress, and can be cancelled at any point', async () => {
  const shares: number[] = [];
  await curve(quarterRing(2, 4), {
    order: 2,
    backend,
    onProgress: ({ fraction }) => shares.push(fraction),
  });
  expect(shares).toEqual(shares.toSorted());
  expect(shares.at(-1)).toBe(1);
  const controller = new AbortController();
  const options = {
    order: 2,
    backend,
    signal: controller.signal,
    onProgress: () => controller.abort(),
  } as const;
  for (let again = 0; again < 2; again++)
    await expect(curve(quarterRing(2, 4), options)).rejects.toMatchObject({ code: 'aborted' });
});
