import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildSurrogate, readCad, writeCad, type SurrogateOptions } from '../../../src/cad.js';
import type { Network } from '../../../src/kernel/surrogate/network.js';
import { networkOf } from '../../../src/kernel/surrogate/surrogate.js';
import { cross3, distance3, norm, subtract, type Vector } from '../../../src/math/vector.js';
import { cadOf, cubeCylinder, sampled, sharpWing, type Build } from '../../support/modeller.js';
import {
  inspectNetwork,
  measureNetwork,
  samplesOf,
  vectorAt,
} from '../../support/network-checks.js';

const { PI, hypot, abs } = Math;

/** Samples a model, and checks all that the engine relies on. */
async function sound(build: Build, options: SurrogateOptions & { isOpen?: boolean } = {}) {
  const { surrogate, report, healing } = await sampled(build, options);
  const network = networkOf(surrogate);
  const { faults, openSides } = inspectNetwork(network);
  const { steepest, area, volume } = measureNetwork(network);
  expect(faults).toEqual([]);
  expect(openSides > 0).toBe(options.isOpen ?? false);
  expect(steepest).toBeLessThan(25);
  expect(report.unresolved).toBe(0);
  return { network, report, healing, area, volume };
}

function greatest(network: Network, measure: (point: Vector) => number) {
  let most = 0;
  for (const { point } of samplesOf(network)) most = Math.max(most, abs(measure(point)));
  return most;
}

const cornersOf = (network: Network) =>
  [...network.corners].map((corner) => vectorAt(network.points, corner));
const grid = (rows: number, columns: number, at: (i: number, j: number) => Vector) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => at(i, j)));
const offSphere = (point: Vector) => hypot(...point) - 1;
const offTorus =
  (major: number, minor: number) =>
  ([x, y, z]: Vector) =>
    hypot(hypot(x, y) - major, z) - minor;

const SHAPES: {
  name: string;
  build: Build;
  off: (point: Vector) => number;
  size: number;
  volume: number;
  curves: number;
  corners: Vector[];
}[] = [
  {
    name: 'sphere',
    build: (make) => make.sphere(1),
    off: offSphere,
    size: hypot(2, 2, 2),
    volume: (4 * PI) / 3,
    curves: 0,
    corners: [],
  },
  {
    name: 'torus',
    build: (make) => make.torus(2, 0.5),
    off: offTorus(2, 0.5),
    size: hypot(5, 5, 1),
    volume: PI ** 2,
    curves: 0,
    corners: [],
  },
  {
    name: 'thin ring',
    build: (make) => make.torus(10, 0.1),
    off: offTorus(10, 0.1),
    size: hypot(20.2, 20.2),
    volume: 0.2 * PI ** 2,
    curves: 0,
    corners: [],
  },
  {
    name: 'cylinder',
    build: (make) => make.cylinder(1, 2),
    off: ([x, y, z]) => Math.min(abs(hypot(x, y) - 1), abs(z), abs(z - 2)),
    size: hypot(2, 2, 2),
    volume: 2 * PI,
    curves: 2,
    corners: [],
  },
  {
    name: 'cone',
    build: (make) => make.cone(1, 1),
    off: ([x, y, z]) => Math.min(abs(hypot(x, y) + z - 1) / Math.SQRT2, abs(z)),
    size: 3,
    volume: PI / 3,
    curves: 1,
    corners: [[0, 0, 1]],
  },
];

describe.each(SHAPES)('a $name', ({ build, off, size, volume, curves, corners }) => {
  test.each<[string, Build]>([
    ['as it is', build],
    ['as splines', (make) => make.splined(build(make))],
  ])('%s is within the accuracy, with no mark of its seams and poles', async (_, model) => {
    const result = await sound(model);
    const error = greatest(result.network, off);
    // The error is measured at other points than these.
    expect(error).toBeLessThan(1.25e-6 * size);
    expect(error).toBeLessThan(1.25 * result.report.error);
    expect(result.report.error).toBeLessThan(1e-6 * size);
    expect(abs(result.volume - volume)).toBeLessThan(result.report.error * result.area);
    expect(result.network.curves).toHaveLength(curves);
    expect(cornersOf(result.network)).toEqual(
      corners.map((corner) => corner.map((x) => expect.closeTo(x, 9))),
    );
    expect(result.report.patches).toBeLessThan(6000);
  });
});

test('the error falls at fourth order', async () => {
  const [coarse, fine] = await Promise.all(
    [1e-5, 1e-8].map((accuracy) => sound((make) => make.torus(2, 1), { accuracy })),
  );
  const errors = [coarse, fine].map(({ network }) => greatest(network, offTorus(2, 1)));
  const refinement = Math.sqrt(fine.report.patches / coarse.report.patches);
  const order = Math.log(errors[0] / errors[1]) / Math.log(refinement);
  expect(order).toBeGreaterThan(3.7);
  expect(order).toBeLessThan(4.4);
});

test('planes stay exactly flat, straight edges stay single, and faces keep their numbers', async () => {
  const { network } = await sound(cubeCylinder);
  expect(network.faces.map(({ tag, body }) => [tag, body])).toEqual(
    [1, 2, 3, 4, 5, 6, 7].map((tag) => [tag, 1]),
  );
  expect(network.curves.map(({ tag }) => tag)).toEqual(Array.from({ length: 15 }, (_, i) => i + 1));
  expect(network.corners).toHaveLength(10);
  const flatFaces = network.faces.filter((_, face) => {
    const controls = [...network.faceOfPatch.keys()]
      .filter((patch) => network.faceOfPatch[patch] === face)
      .flatMap((patch) =>
        Array.from({ length: 7 }, (_, i) => vectorAt(network.patchControls, 7 * patch + i)),
      );
    return [0, 1, 2].some((k) =>
      controls.every((control) => abs(control[k] - controls[0][k]) < 1e-15),
    );
  });
  expect(flatFaces).toHaveLength(6);
  const single = [...network.curveOfSegment.keys()].filter(
    (segment) =>
      network.curveOfSegment.filter((curve) => curve === network.curveOfSegment[segment]).length ===
      1,
  );
  expect(single).toHaveLength(13);
  for (const segment of single) {
    const [a, b] = [0, 1].map((k) =>
      vectorAt(network.points, network.segmentVertices[2 * segment + k]),
    );
    const near = vectorAt(network.segmentControls, 2 * segment);
    expect(norm(cross3(subtract(near, a), subtract(b, a)))).toBeLessThan(1e-15);
  }
});

test('a long pipe costs no more than a short one', async () => {
  const short = await sound((make) => make.cylinder(1, 2));
  const long = await sound((make) => make.cylinder(1, 2000));
  expect(long.report.patches).toBeLessThanOrEqual(short.report.patches);
});

test('a seam that is a sharp trailing edge is a curve', async () => {
  const { network } = await sound(sharpWing);
  expect(network.curves).toHaveLength(3);
  expect(cornersOf(network).sort()).toEqual([
    [1, 0, 0],
    [1, 0, 2],
  ]);
});

test('a crease inside a face is a curve, and both sides keep its tag', async () => {
  const roof = grid(3, 4, (i, j) => [i, j, (i === 1 ? 0.5 : 0) + (j === 1 ? 0.3 : 0)]);
  const { network, report } = await sound((make) => make.splineFace(roof, 1, 3), { isOpen: true });
  expect(network.faces.map(({ tag }) => tag)).toEqual([1, 1]);
  expect(network.curves.filter(({ tag }) => tag === 5)).toHaveLength(1);
  expect(report.patches).toBeLessThan(200);
});

test('a small bump on a large face is not stepped over', async () => {
  const poles = grid(40, 40, (i, j) => [i, j, i === 11 && j === 27 ? 0.9 : 0]);
  const { network } = await sound((make) => make.splineFace(poles, 3, 3), { isOpen: true });
  // An even cubic B-spline peaks at 2/3 in each direction.
  expect(greatest(network, ([, , z]) => z)).toBeCloseTo(0.4, 2);
});

test('a gap is closed by displacing the faces near it, and no further than it is wide', async () => {
  const gap = 1e-3;
  const { network, report } = await sound((make) => {
    const half = make.cut(make.sphere(1), make.box([4, 4, 2], [-2, -2, -2]));
    return make.group(
      ...make.looseFaces(half).map((face, i) => make.placed(face, [i * gap, 0, 0])),
    );
  });
  expect(report.error).toBeGreaterThan(gap / 4);
  expect(report.error).toBeLessThan(1.1 * gap);
  expect(Math.max(...network.curves.map(({ tolerance }) => tolerance))).toBeGreaterThan(gap / 4);
  // The seam, at x > 0, carries its vertex's gap all along it.
  const isFar = ([x, , z]: Vector) => x < -0.3 && z > 0.5;
  expect(greatest(network, (point) => (isFar(point) ? offSphere(point) : 0))).toBeLessThan(
    gap / 10,
  );
});

test.each<[string, Build]>([
  [
    'edges that meet in cusps',
    (make) => make.cut(make.box([1, 1, 1]), make.cylinder(1, 3, [0, 0, -1])),
  ],
  [
    'a wall a thousandth of its radius',
    (make) => make.cut(make.cylinder(1, 1), make.cylinder(0.999, 3, [5e-4, 0, -1])),
  ],
  [
    'a pinhole in a plate',
    (make) => make.cut(make.box([100, 100, 1]), make.cylinder(0.01, 3, [30, 40, -1])),
  ],
  [
    'pipes of one bore that meet',
    (make) => make.fuse(make.cylinder(1, 4), make.cylinder(1, 3, [0, 0, 2], [1, 0, 0])),
  ],
  [
    'a cut through both poles',
    (make) => make.cut(make.sphere(1), make.cylinder(0.5, 4, [0, 0.5, -2])),
  ],
  [
    'a cut that just misses a tip',
    (make) => make.cut(make.cone(1, 1), make.box([2, 4, 4], [5e-4, -2, -1])),
  ],
  [
    'a mirrored copy of a part',
    (make) => {
      const mirror = new make.oc.gp_Trsf_1();
      mirror.SetMirror_3(make.axes());
      return cubeCylinder(make).Moved(new make.oc.TopLoc_Location_2(mirror), false);
    },
  ],
  ['a part far from the origin', (make) => make.placed(cubeCylinder(make), [1e6, 2e6, -1e6], 30)],
])('%s', async (_, build) => {
  const { area, volume, healing } = await sound(build);
  expect(volume).toBeGreaterThan(0);
  expect(area / healing.area).toBeCloseTo(1, 5);
  expect(volume / healing.volume).toBeCloseTo(1, 4);
});

test('a box cut by any sphere, cylinder and cone is sampled soundly', async () => {
  const coordinate = fc.noBias(fc.integer({ min: -1e6, max: 1e6 })).map((n) => n / 1e6);
  const vector = fc.tuple(coordinate, coordinate, coordinate);
  const property = fc.asyncProperty(vector, vector, vector, async (a, b, c) => {
    const { area, healing } = await sound((make) =>
      [make.sphere(0.9, a, b), make.cylinder(0.4, 2, b, c), make.cone(0.7, 1.5, c, a)].reduce(
        (rest, tool) => make.cut(rest, tool),
        make.box([2, 2, 2], [-1, -1, -1]),
      ),
    );
    expect(area / healing.area).toBeCloseTo(1, 4);
  });
  await fc.assert(property, { seed: 11, numRuns: 12, endOnFailure: true });
});

test.each<[string, Build]>([
  ['a rounded box', (make) => make.fillet(make.box([1, 2, 3]), 0.2)],
  [
    'a quarter of a cone',
    (make) =>
      make.cut(
        make.cut(make.cone(1, 1), make.box([4, 2, 4], [-2, 0, -1])),
        make.box([2, 4, 4], [0, -2, -1]),
      ),
  ],
  [
    'a bored cone',
    (make) => make.cut(make.cone(1, 2), make.cylinder(0.3, 4, [-2, 0, 0.6], [1, 0, 0])),
  ],
])('%s with every face out of place is sewn and sampled', async (_, build) => {
  const jolt = (i: number): Vector =>
    [1, 2, 3].map((k) => 5e-5 * Math.sin(7 * i * k + k)) as Vector;
  const { area, healing, report } = await sound((make) =>
    make.group(...make.looseFaces(build(make)).map((face, i) => make.placed(face, jolt(i)))),
  );
  expect(healing).toMatchObject({ solids: 1, remaining: [] });
  expect(area / healing.area).toBeCloseTo(1, 3);
  expect(report.patches).toBeLessThan(5000);
});

test('bodies that touch have their own vertices', async () => {
  const { network } = await sound((make) =>
    make.group(make.box([1, 1, 1]), make.box([1, 1, 1], [1, 0, 0])),
  );
  expect(network.points).toHaveLength(3 * 16);
  expect(network.faces.map(({ body }) => body)).toEqual([...Array(6).fill(1), ...Array(6).fill(2)]);
});

describe('quilts', () => {
  const rounded: Build = (make) => make.fillet(make.box([1, 2, 3]), 0.2, [1]);

  test('a box rounded all over becomes one face with no curves', async () => {
    const { network, report } = await sound((make) => make.fillet(make.box([1, 2, 3]), 0.2), {
      quiltAngle: 5,
    });
    expect([network.faces.length, network.curves.length, network.corners.length]).toEqual([
      1, 0, 0,
    ]);
    expect(new Set(report.faces.map(({ tag }) => tag))).toEqual(new Set([network.faces[0].tag]));
    expect(report.faces).toHaveLength(26);
  });

  test('a fillet joins its two neighbours, and the curves run on across it', async () => {
    const { network } = await sound(rounded, { quiltAngle: 5 });
    expect([network.faces.length, network.curves.length, network.corners.length]).toEqual([
      5, 9, 6,
    ]);
  });

  test('a tiny edge makes one corner, not two', async () => {
    const outline: Vector[] = [
      [0, 0, 0],
      [0.9999, 0, 0],
      [1, 0.0001, 0],
      [1, 1, 0],
      [0, 1, 0],
    ];
    const sheet: Build = (make) => make.planarFace(make.polygon(outline));
    expect((await sound(sheet, { isOpen: true })).network.corners).toHaveLength(5);
    const corners = cornersOf((await sound(sheet, { isOpen: true, quiltAngle: 5 })).network);
    expect(corners).toHaveLength(4);
    expect(corners.filter((corner) => distance3(corner, [1, 0, 0]) < 1e-3)).toHaveLength(1);
  });

  test('faces with different names stay apart', async () => {
    let count = 0;
    const step = Buffer.from(
      (await writeCad(await cadOf(rounded), { format: 'step' })).bytes,
    ).toString();
    const { model } = await readCad(
      Buffer.from(step.replace(/ADVANCED_FACE\(''/g, () => `ADVANCED_FACE('wall ${++count}'`)),
    );
    expect(
      networkOf((await buildSurrogate(model, { quiltAngle: 5 })).surrogate).faces,
    ).toHaveLength(7);
  });
});

test('a face with an open boundary is an error that names it', async () => {
  const corners: Vector[] = [
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
  ];
  const model = await cadOf((make) =>
    make.rebounded(make.planarFace(make.polygon(corners)), [make.polygon(corners, false)]),
  );
  await expect(buildSurrogate(model)).rejects.toThrow(
    /^built\.brep, face 1: it cannot be triangulated/,
  );
  await expect(buildSurrogate(model, { accuracy: 1e-12 })).rejects.toMatchObject({
    code: 'invalid-option',
  });
});
