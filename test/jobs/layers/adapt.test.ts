import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { adapt, box, generate, surrogateOfMesh, type Mesh } from '../../../src/index.js';
import { withTwins } from '../../support/curved-shapes.js';
import { expectValid, measureByTag, pointOf } from '../../support/expect-valid.js';
import { extruded, polygons } from '../../support/faceted.js';
import { withFields } from '../../support/fields.js';
import {
  cellsOf,
  columnsOf,
  distanceOf,
  elementsOf,
  expectLayered,
  facetsOf,
  heightsOf,
  layersOn,
  levelsOf,
  stackedOf,
} from '../../support/layered.js';
import { circle, expectNear, polyline } from '../../support/meshed.js';
import { block, meshOf } from '../../support/meshes.js';
import { mixedGrid } from '../../support/mixed-grid.js';
import { BACKENDS, pointsOf, quarterRing, randomStream, sphere } from '../../support/shapes.js';

const backend = 'cpu';
const adaptLayers = true;
const LEVELS = levelsOf(1e-4, 1.5, 10);
const floor = async (dimension: number, input = box(...Array<number>(dimension).fill(4))) =>
  (await adapt(input, { metric: [0.2, layersOn([3], 10, 1e-4, 1.5)], backend })).mesh;
const wallEdgesOf = (mesh: Mesh, wall: number) =>
  facetsOf(mesh)
    .filter(({ tag }) => tag === wall)
    .flatMap(({ nodes }) => nodes.map((a, k) => [a, nodes.at(k - 1)!]));
const band = (x: number) => 0.04 + 0.5 * Math.abs(x - 0.5);

function expectToFollow(mesh: Mesh, wall: number, sizeAt: (...point: number[]) => number) {
  const lengths = wallEdgesOf(mesh, wall).map(([a, b]) => {
    const middle = pointOf(mesh, a).map((x, k) => (x + pointOf(mesh, b)[k]) / 2);
    return distanceOf(mesh, a, b) / sizeAt(...middle);
  });
  expect(lengths.filter((length) => length > 0.65 && length < 1.5).length).toBeGreaterThan(
    0.9 * lengths.length,
  );
  expect(Math.max(...lengths)).toBeLessThan(2);
}

/** As another program might number it. */
function shuffled(mesh: Mesh, seed: number): Mesh {
  const random = randomStream(seed);
  const mixed = <Item>(items: Item[]) =>
    items
      .map((item) => ({ item, key: random() }))
      .sort((a, b) => a.key - b.key)
      .map(({ item }) => item);
  const oldOfNew = mixed([...pointsOf(mesh).keys()]);
  const newOfOld = new Map(oldOfNew.map((old, node) => [old, node]));
  const turns = {
    quadrilateral: ['0123', '1230', '2301', '3012'],
    prism: ['012345', '120453', '354021', '543210'],
  } as Record<string, string[]>;
  const blocks = mesh.elements.map(({ type }) => {
    const rows = mixed(elementsOf(mesh, type));
    const turned = rows.map(({ nodes }) =>
      Array.from(turns[type]?.[Math.floor(4 * random())] ?? nodes.keys(), (k) =>
        newOfOld.get(nodes[+k])!,
      ),
    );
    return block(
      type,
      turned,
      rows.map(({ tag }) => tag),
    );
  });
  return meshOf(
    oldOfNew.map((old) => pointOf(mesh, old)),
    ...blocks,
  );
}

describe.each(BACKENDS)('on %s', (backend) => {
  test.each([2, 3])(
    'stacks of %i dimensions follow a band, keep their heights, and carry their profile',
    async (dimension) => {
      const profile = (_: number, y: number) => Math.log1p(1e5 * y);
      const input = withFields(await floor(dimension), { profile, linear: (x, y) => 3 * x + y });
      const { mesh, report } = await adapt(input, { metric: band, adaptLayers, backend });
      expect(report).toMatchObject({
        status: 'converged',
        backend,
        layers: { least: 10, most: 10 },
      });
      expectNear(expectLayered(mesh)[1], 1);
      expectToFollow(mesh, 3, band);
      for (const column of columnsOf(mesh, 3)) {
        expect(mesh.fields!.profile.values[column[0]]).toBe(0);
        for (let k = 1; k <= 10; k++) {
          expectNear(pointOf(mesh, column[k])[1], LEVELS[k], 1e-4);
          expectNear(mesh.fields!.profile.values[column[k]], profile(0, LEVELS[k]), 1e-4);
        }
      }
      pointsOf(mesh).forEach(([x, y], v) =>
        expect(mesh.fields!.linear.values[v]).toBeCloseTo(3 * x + y, 10),
      );
      for (const { nodes, tag } of facetsOf(mesh))
        for (const node of nodes)
          expect(pointOf(mesh, node)[(tag - 1) >> 1]).toBeCloseTo((tag - 1) % 2, 14);
    },
  );
});

test.each([
  ['circle', circle(1, 24)],
  ['sphere', sphere(5)],
])('on a %s, new columns stand on the true wall, and go again', async (_, shape) => {
  const farfield = { shape: 'sphere', size: 1 } as const;
  const grown = await generate(shape, { metric: layersOn([1], 10, 1e-4, 1.5), farfield, backend });
  let { mesh } = grown;
  const radiusOf = (node: number) => Math.hypot(...pointOf(mesh, node));
  for (const finest of [0.14, 0.27]) {
    const sizeAt = (x: number, y: number, z = 0) =>
      finest + 0.3 * Math.abs(Math.hypot(x, y, z) - 1);
    const result = await adapt(mesh, { metric: sizeAt, adaptLayers, tolerance: 0.01, backend });
    mesh = result.mesh;
    expect(result.report).toMatchObject({ status: 'converged', layers: { least: 10, most: 10 } });
    expectLayered(mesh);
    expectToFollow(mesh, 1, sizeAt);
    for (const column of columnsOf(mesh, 1)) {
      expectNear(radiusOf(column[0]), 1, 3e-3);
      heightsOf(mesh, column).forEach((height, k) => expectNear(height, 1e-4 * 1.5 ** k, 0.05));
    }
  }
});

test('the rim stays on a curved side', async () => {
  const grown = await adapt(quarterRing(4, 12, 4), {
    metric: [0.3, layersOn([5], 8, 0.005)],
    backend,
  });
  const { mesh, report } = await adapt(grown.mesh, { metric: 0.12, adaptLayers, backend });
  expect(report.status).toBe('converged');
  expectNear(expectLayered(mesh)[1], (3 * Math.PI) / 4, 0.003);
  expectToFollow(mesh, 5, () => 0.12);
  for (const { nodes, tag } of elementsOf(mesh, 'quadrilateral').filter(({ tag }) => tag < 3))
    for (const node of nodes) expectNear(Math.hypot(...pointOf(mesh, node).slice(0, 2)), tag, 2e-3);
});

test('stacks are recognised however their nodes and cells are numbered', async () => {
  const inputs = [await floor(2), await floor(3)];
  const property = fc.asyncProperty(
    fc.nat(),
    fc.constantFrom(...inputs),
    fc.constantFrom(0.12, 0.4),
    async (seed, input, size) => {
      const { mesh, report } = await adapt(shuffled(input, seed + 1), {
        metric: size,
        adaptLayers,
        backend,
      });
      expect(report).toMatchObject({ notes: [], layers: { least: 10, most: 10 } });
      expectNear(expectLayered(mesh)[1], 1);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 8 });
});

test('stacks of unlike depth, closed by pyramids, are adapted too', async () => {
  const sizeAt = (x: number) => 0.06 + 0.2 * x;
  const grown = await adapt(box(3, 3, 3), {
    metric: [sizeAt, layersOn([3], 'auto', 2e-3, 1.8)],
    backend,
  });
  expect(elementsOf(grown.mesh, 'pyramid').length).toBeGreaterThan(10);
  const { mesh, report } = await adapt(grown.mesh, { metric: 0.1, adaptLayers, backend });
  expect(report).toMatchObject({ status: 'converged', notes: [] });
  expect(report.layers!.least).toBeGreaterThanOrEqual(grown.report.layers!.least);
  expectNear(expectLayered(mesh)[1], 1);
  expectToFollow(mesh, 3, () => 0.1);
});

test.each([2, 3])('in parts, %i dimensions give the same layers and fields', async (dimension) => {
  const input = withFields(await floor(dimension), { linear: (x, y) => 3 * x + y });
  const metric = dimension === 2 ? 0.01 : 0.07;
  const { mesh, report } = await adapt(input, { metric, adaptLayers, parts: 3, backend });
  expect(report).toMatchObject({
    status: 'converged',
    layers: { least: 10 },
    cells: cellsOf(mesh).length,
  });
  expect(report.rounds![0].parts).toBeGreaterThan(1);
  expectNear(expectLayered(mesh)[1], 1);
  expectToFollow(mesh, 3, () => metric);
  pointsOf(mesh).forEach(([x, y], v) =>
    expect(mesh.fields!.linear.values[v]).toBeCloseTo(3 * x + y, 10),
  );
});

test('a shock is refined down to the wall, at the count asked for', async () => {
  const fine = await adapt(box(4, 4), { metric: [0.02, layersOn([3], 20, 1e-4)], backend });
  const input = withFields(fine.mesh, {
    mach: (x, y) => Math.tanh(2000 * y) * (2 + Math.tanh(30 * (x - 0.5))),
  });
  const metric = { from: 'solution', field: 'mach', cells: 6000 } as const;
  const { mesh, report } = await adapt(input, { metric, adaptLayers, backend });
  expect(report.status).toBe('converged');
  expectNear(cellsOf(mesh).length, 6000, 0.05);
  expectLayered(mesh);
  const feet = columnsOf(mesh, 3).map(([foot]) => pointOf(mesh, foot)[0]);
  expect(feet.filter((x) => Math.abs(x - 0.5) < 0.1).length).toBeGreaterThan(0.6 * feet.length);
});

test('a field on cells keeps its value in each layer', async () => {
  const grown = (
    await generate(circle(1, 40), {
      metric: layersOn([1], 10, 1e-5, 1.5),
      farfield: 'box',
      backend,
    })
  ).mesh;
  const levelsIn = (mesh: Mesh) => {
    const levelOf = new Map(
      columnsOf(mesh, 1).flatMap((column) => column.map((node, k) => [node, k])),
    );
    return Float64Array.from(cellsOf(mesh), ({ type, nodes }) =>
      type === 'triangle' ? 10 : levelOf.get(nodes[0])!,
    );
  };
  const level = { at: 'cells', kind: 'scalar', components: 1, values: levelsIn(grown) } as const;
  const metric = (x: number, y: number) => 0.1 + 0.3 * (Math.hypot(x, y) - 1);
  const { mesh } = await adapt({ ...grown, fields: { level } }, { metric, adaptLayers, backend });
  levelsIn(mesh).forEach((own, cell) =>
    expect(mesh.fields!.level.values[cell]).toBeCloseTo(own, 1),
  );
});

test('a grid of quadrilaterals keeps its thin layers, and the rest becomes triangles', async () => {
  const grid = mixedGrid([10, 24], {
    place: (i, j) => [i / 10, (1.5 ** j - 1) / (1.5 ** 24 - 1)],
  });
  const { mesh, report } = await adapt(grid, { metric: band, adaptLayers, backend });
  expect(report).toMatchObject({ status: 'converged', layers: { least: 9, most: 9 } });
  expect(report.notes).toContain('cut 150 cells beyond the layers into simplices');
  expectNear(Object.values(expectLayered(mesh))[0], 1);
});

test('so does a grid of prisms', async () => {
  const place = (i: number, j: number, k: number) => [i / 4, j / 4, (2 ** k - 1) / 1023];
  const grid = mixedGrid([4, 4, 10], { place, isHalved: () => true });
  const { mesh, report } = await adapt(grid, { metric: 0.15, adaptLayers, backend });
  expect(report).toMatchObject({ status: 'converged', layers: { least: 4, most: 4 } });
  expectNear(Object.values(expectLayered(mesh))[0], 1);
});

test.each([2, 3])(
  'a wall of %i dimensions goes onto its geometry with its columns',
  async (dimension) => {
    const [coarse, fine] =
      dimension === 2
        ? [circle(1, 24), (await generate(circle(1, 200), { tolerance: 1e-4, backend })).mesh]
        : [sphere(7), sphere(12)];
    // Its facets are taken as flat, so that the new vertices lie far more than a layer off the true wall.
    const metric = [0.15, layersOn([1], 8, 1e-6, 2)];
    const grown = await generate(coarse, { metric, featureAngle: 0.1, backend });
    const geometry = surrogateOfMesh(fine);
    const { mesh, report } = await adapt(grown.mesh, {
      metric: 0.25,
      geometry,
      adaptLayers,
      backend,
    });
    expect(report.status).toBe('converged');
    expectLayered(mesh);
    for (const column of columnsOf(mesh, 1)) {
      expectNear(Math.hypot(...pointOf(mesh, column[0])), 1, 1e-3);
      heightsOf(mesh, column).forEach((height, k) => expectNear(height, 1e-6 * 2 ** k, 0.08));
    }
  },
);

test("a mesh's own sizes give about the same layers back", async () => {
  const farfield = { shape: 'sphere', size: 1 } as const;
  const grown = await generate(sphere(5), {
    metric: layersOn([1], 12, 1e-5, 1.8),
    farfield,
    backend,
  });
  const { report } = await adapt(grown.mesh, { metric: { from: 'implied' }, adaptLayers, backend });
  expect(report).toMatchObject({ status: 'converged', notes: [] });
  expectNear(report.layers!.facets, grown.report.layers!.facets, 0.2);
  expectNear(report.cells, grown.report.cells, 0.2);
});

test('a profile that goes on above thin stacks does not flatten the simplices on a curved wall', async () => {
  const farfield = { shape: 'sphere', size: 1 } as const;
  const grown = await generate(sphere(5), {
    metric: layersOn([1], 8, 1e-5, 1.5),
    farfield,
    backend,
  });
  const values = new Float64Array(pointsOf(grown.mesh).length).fill(1);
  for (const column of columnsOf(grown.mesh, 1))
    column.forEach((node, k) => (values[node] = k / 10));
  const speed = {
    at: 'nodes',
    kind: 'scalar',
    components: 1,
    values: values.map((u, v) => u * (2 + Math.sin(2 * pointOf(grown.mesh, v)[0]))),
  } as const;
  const metric = { from: 'solution', field: 'speed', cells: 45_000 } as const;
  const { mesh, report } = await adapt(
    { ...grown.mesh, fields: { speed } },
    { metric, adaptLayers, backend },
  );
  expect(report).toMatchObject({ status: 'converged', notes: [] });
  expect(report.conformity.qmin).toBeGreaterThan(0.1);
  expectLayered(mesh);
});

test('round any polygon, and any prism of one, heights stay between those of the given columns', async () => {
  const cases = fc.tuple(polygons, fc.boolean(), fc.boolean(), fc.constantFrom(0.12, 0.2, 0.6));
  const property = fc.asyncProperty(cases, async ([polygon, isSolid, isOutside, size]) => {
    const shape = isSolid ? extruded(polygon, 0.8) : polyline(polygon, true);
    const farfield = isOutside ? ({ shape: 'box', size: 1 } as const) : undefined;
    const grown = await generate(shape, {
      metric: [0.3, layersOn([1], 12, 1e-3, 1.4)],
      farfield,
      backend,
    });
    const metric = (x: number, y: number, z: number) =>
      size + 0.3 * Math.max(0, Math.hypot(x, y, z) - 1);
    const { mesh, report } = await adapt(grown.mesh, { metric, adaptLayers, backend });
    expectNear(expectLayered(mesh)[1], expectLayered(grown.mesh)[1], 1e-9);
    expect(report.layers!.least).toBeGreaterThanOrEqual(grown.report.layers!.least);
    const [before, after] = [grown.mesh, mesh].map((one) =>
      columnsOf(one, 1).flatMap((column) => heightsOf(one, column).slice(0, 1)),
    );
    expect(Math.min(...after)).toBeGreaterThan(0.999 * Math.min(...before));
    expect(Math.max(...after)).toBeLessThan(1.001 * Math.max(...before));
  });
  await fc.assert(property, { seed: 7, numRuns: 8 });
});

test('stacks of hexahedra are halved into prisms, and adapted', async () => {
  const slab = mixedGrid([4, 4, 5], { place: (i, j, k) => [i / 4, j / 4, 0.01 * k] });
  const { mesh: kept } = await generate(null, {
    keep: slab,
    farfield: { shape: 'box', size: 1 },
    backend,
  });
  // Without the cells under it, the slab's floor is a wall, and so are the cells' facets round that.
  const isAbove = ({ nodes }: { nodes: number[] }) =>
    nodes.some((node) => pointOf(kept, node)[2] > 0.01);
  const blocks = (['hexahedron', 'pyramid', 'tetrahedron'] as const).map((type) => {
    const cells = elementsOf(kept, type).filter((cell) => type === 'hexahedron' || isAbove(cell));
    return block(
      type,
      cells.map(({ nodes }) => nodes),
    );
  });
  const input = meshOf(pointsOf(kept), ...blocks);
  const { mesh, report } = await adapt(input, {
    metric: (x, y, z) => 0.1 + 0.5 * Math.hypot(x - 0.5, y - 0.5, z),
    adaptLayers,
    backend,
  });
  expect(report.notes).toContain('halved 80 hexahedra of the layers into prisms');
  expect(report.layers).toMatchObject({ least: 5, most: 5 });
  expect(report.layers!.facets).toBeGreaterThan(32);
  expectLayered(mesh);
});

test('frozen walls, and periodic rims, stay as they are', async () => {
  const input = await floor(
    3,
    withTwins(box(4, 4, 4), ([x, y, z]) => [x + 1, y, z]),
  );
  const placesOf = (mesh: Mesh) =>
    new Set(
      stackedOf(mesh).map(({ nodes }) =>
        nodes
          .map((v) => pointOf(mesh, v))
          .sort()
          .join(),
      ),
    );
  const frozen = await adapt(input, { metric: 0.15, adaptLayers, freeze: [3], backend });
  expect(placesOf(frozen.mesh)).toEqual(placesOf(input));
  const { mesh } = await adapt(input, { metric: 0.12, adaptLayers, backend });
  expectNear(expectLayered(mesh)[1], 1);
  expect(stackedOf(mesh).length).toBeGreaterThan(1.5 * stackedOf(input).length);
  expect(mesh.periodic![0]).toHaveLength(2 * pointsOf(mesh).filter(([x]) => x < 1e-9).length);
  mesh.periodic![0].forEach(
    (node, at, pairs) => at % 2 || expectNear(distanceOf(mesh, node, pairs[at + 1]), 1),
  );
});

test('a wall that cannot follow the metric is not converged', async () => {
  const sizeAt = (_: number, y: number) => 0.01 + 20 * y;
  const { report } = await adapt(await floor(2), {
    metric: sizeAt,
    adaptLayers,
    freeze: [3],
    backend,
  });
  expect(report.status).toBe('unmet');
  expect(report.notes.join()).toMatch(/the layers do not meet the metric along the wall/);
});

test('stacks that would be too many cells are refused', async () => {
  const metric = (_: number, y: number) => 1e-3 + 2 * y;
  const job = adapt(await floor(2), { metric, adaptLayers, maxElements: 5000, backend });
  await expect(job).rejects.toThrow(/asks for about 1\d,?\d{3} cells/);
});

test('a mesh with no layers is adapted, with a note', async () => {
  const { mesh, report } = await adapt(box(2, 2), { metric: 0.2, adaptLayers, backend });
  expectValid(mesh);
  expect(report.notes).toEqual([expect.stringMatching(/no layers to adapt/)]);
});

test.each([2, 3])('simplices adapts all of a mixed mesh of %i dimensions', async (dimension) => {
  const input = withFields(await floor(dimension), { size: () => 0.25 });
  const { mesh, report } = await adapt(input, {
    metric: input.fields!.size,
    simplices: true,
    backend,
  });
  expect(report.status).toBe('converged');
  expectValid(mesh);
  expectNear(measureByTag(mesh)[1], 1);
});
