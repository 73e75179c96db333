import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildSurrogate, healCad } from '../../../src/cad.js';
import { usesOf } from '../../../src/kernel/occt/topology.js';
import { networkOf } from '../../../src/kernel/surrogate/surrogate.js';
import type { Vector } from '../../../src/math/vector.js';
import { BROKEN_MODELS } from '../../support/broken-models.js';
import { cadOf, cubeCylinder, sharpWing, type Build } from '../../support/modeller.js';
import { inspectNetwork, measureNetwork } from '../../support/network-checks.js';

const relativeError = (value: number, exact: number) => Math.abs(value / exact - 1);

describe.each(Object.entries(BROKEN_MODELS))('%s', (_, broken) => {
  const { build, options, within = 1e-9 } = broken;

  test('is found, and healed to a solid of the exact size', async () => {
    const { model, report } = await healCad(await cadOf(build), options);
    expect(report.found.map(({ kind }) => kind)).toContain(broken.defect);
    expect(report.changes.some(({ mended }) => mended[broken.defect])).toBe(true);
    expect(report).toMatchObject({ remaining: [], solids: 1, faces: broken.faces });
    expect(relativeError(report.area, broken.area)).toBeLessThan(within);
    expect(relativeError(report.volume, broken.volume)).toBeLessThan(within);
    expect(new Set(report.faceMap.flat()).size).toBe(broken.faces);

    const network = networkOf((await buildSurrogate(model)).surrogate);
    expect(inspectNetwork(network)).toEqual({ faults: [], openSides: 0 });
    expect(relativeError(measureNetwork(network).volume, broken.volume)).toBeLessThan(
      within + 1e-5,
    );
  });

  test('is not changed by healing again', async () => {
    const { model } = await healCad(await cadOf(build), options);
    const again = await healCad(model, options);
    expect(again.report).toMatchObject({ found: [], changes: [] });
    expect(again.model).toBe(model);
  });
});

test.each<[string, Build]>([
  ['a cube less a cylinder', cubeCylinder],
  ['a wing', sharpWing],
  ['a filleted box', (make) => make.fillet(make.box([1, 2, 3]), 0.2)],
  [
    'two boxes that touch',
    (make) => make.group(make.box([1, 1, 1]), make.box([1, 1, 1], [1, 0, 0])),
  ],
])('%s passes through with its face numbers', async (_, build) => {
  const given = await cadOf(build);
  const { model, report } = await healCad(given);
  expect(model).toBe(given);
  expect(report).toMatchObject({ found: [], changes: [], remaining: [] });
  expect(report.faceMap).toEqual(given.faces.map((_, i) => [i + 1]));
});

test('any order and turning of loose faces heals alike, and keeps that order', async () => {
  const order = fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6], { minLength: 7 });
  const turns = fc.array(fc.boolean(), { minLength: 7, maxLength: 7 });
  const property = fc.asyncProperty(order, turns, async (places, isTurned) => {
    const given = await cadOf((make) => {
      const faces = make.looseFaces(cubeCylinder(make));
      return make.group(...places.map((i) => (isTurned[i] ? faces[i].Reversed() : faces[i])));
    });
    const { report } = await healCad(given);
    expect(report.remaining).toEqual([]);
    expect(report.volume).toBeCloseTo(1 - Math.PI / 16, 9);
    expect(report.faceMap).toEqual([[1], [2], [3], [4], [5], [6], [7]]);
  });
  await fc.assert(property, { seed: 3, numRuns: 10 });
});

test('a missing curved edge is taken from the neighbour', async () => {
  const given = await cadOf((make) => {
    const faces = make.looseFaces(cubeCylinder(make));
    const isArc = (edge: (typeof faces)[number]) =>
      new make.oc.BRepAdaptor_Curve_2(make.oc.TopoDS.Edge_1(edge)).GetType() ===
      make.oc.GeomAbs_CurveType.GeomAbs_Circle;
    const cap = faces.findIndex((face) => usesOf(make.oc, face, 'EDGE').length === 5);
    const rest = usesOf(make.oc, faces[cap], 'EDGE').filter((edge) => !isArc(edge));
    return make.group(...faces.with(cap, make.rebounded(faces[cap], [make.wire(rest)])));
  });
  const { report } = await healCad(given);
  expect(report.changes.map(({ action }) => action)).toContain('add-edges');
  expect(report.remaining).toEqual([]);
  expect(report.volume).toBeCloseTo(1 - Math.PI / 16, 6);
});

test('a removed face maps to nothing, and the rest close ranks', async () => {
  const { report } = await healCad(await cadOf(BROKEN_MODELS['a sliver of a face'].build));
  expect(report.faceMap).toEqual([[1], [], [2], [3], [4], [5], [6]]);
});

test('a gap wider than the tolerance remains, with its place, until the tolerance is raised', async () => {
  const given = await cadOf((make) => {
    const faces = make.looseFaces(make.box([1, 1, 1]));
    return make.group(...faces.with(5, make.placed(faces[5], [0, 0, 0.01])));
  });
  const narrow = await healCad(given);
  expect(narrow.report.solids).toBe(0);
  expect(narrow.report.remaining.map(({ kind }) => kind)).toEqual(Array(8).fill('free-edge'));
  for (const { position } of narrow.report.remaining) expect(position[2]).toBeCloseTo(1, 1);
  expect((await healCad(narrow.model)).model).toBe(narrow.model);

  const { report } = await healCad(given, { tolerance: 0.02 });
  expect(report).toMatchObject({ solids: 1, remaining: [] });
  const wide = report.gaps.filter(({ gap }) => gap > 1e-6);
  expect(wide.map(({ faces }) => faces)).toEqual([
    [1, 6],
    [2, 6],
    [3, 6],
    [4, 6],
  ]);
  for (const { gap } of wide) expect(gap).toBeCloseTo(0.01, 6);
  expect(report.gaps).toHaveLength(12);
});

test('faces on one surface are merged only when asked', async () => {
  const given = await cadOf((make) =>
    make.fuse(make.box([1, 1, 1]), make.box([1, 1, 1], [1, 0, 0])),
  );
  expect((await healCad(given)).report.faces).toBe(10);
  const { model, report } = await healCad(given, { mergeFaces: true });
  expect(report).toMatchObject({ faces: 6, solids: 1, remaining: [] });
  expect(report.changes).toMatchObject([{ action: 'merge-faces', faces: { length: 8 } }]);
  expect(report.faceMap.map((faces) => faces.length)).toEqual(Array(10).fill(1));
  expect(report.volume).toBeCloseTo(2, 12);
  expect((await healCad(model, { mergeFaces: true })).model).toBe(model);
});

test('one broken copy of a part is healed, and the others are left', async () => {
  const given = await cadOf((make) => {
    const part = make.box([1, 2, 3]);
    const loose = make.group(...make.looseFaces(part));
    return make.group(part, make.placed(loose, [5, 0, 0], 30), make.placed(part, [9, 0, 0]));
  });
  const { report } = await healCad(given);
  expect(report).toMatchObject({ solids: 3, remaining: [] });
  expect(report.changes).toMatchObject([{ action: 'sew', faces: [7, 8, 9, 10, 11, 12] }]);
  expect(report.faceMap.flat()).toEqual(given.faces.map((_, i) => i + 1));
  expect(report.volume).toBeCloseTo(18, 9);
});

test('the area of a face bounded by a kinked spline is exact', async () => {
  const corners: Vector[] = [
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0],
    [0.5, 2, 0],
    [0, 1, 0],
    [0, 0, 0],
  ];
  const given = await cadOf((make) =>
    make.extruded(make.planarFace(make.spline(corners, 1)), [0, 0, 1]),
  );
  const { report } = await healCad(given);
  expect(report.area).toBeCloseTo(6 + Math.sqrt(5), 10);
  expect(report.volume).toBeCloseTo(1.5, 10);
});

test('bad options and things that are not models are refused', async () => {
  const given = await cadOf(cubeCylinder);
  await expect(healCad(given, { tolerance: -1 })).rejects.toMatchObject({ code: 'invalid-option' });
  await expect(healCad(given, { tiny: NaN })).rejects.toThrow(/tiny must be a number above 0/);
  await expect(healCad({} as never)).rejects.toThrow(/not a CadModel/);
});
