import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findFeatures, selectCad, type FeatureReport } from '../../../src/cad.js';
import { workplace } from '../../support/command.js';
import { expectValid, measureByTag, simplices } from '../../support/expect-valid.js';
import { expectNear } from '../../support/meshed.js';
import { brepOf, cadOf, type Build } from '../../support/modeller.js';

const found = async (build: Build) => (await findFeatures(await cadOf(build))).report;
const count = ({ edges }: FeatureReport, wanted: string) =>
  edges.filter(({ kind }) => kind === wanted).length;

/** A base along −x and a flange, 30 wide, with a bend about the z axis that is two faces on each side. */
const bracket =
  (thickness: number, radius: number, degrees: number): Build =>
  (make) => {
    const outer = radius + thickness;
    const base = make.box([40, thickness, 30], [-40, -outer, 0]);
    const flange = make.placed(make.box([25, thickness, 30], [0, -outer, 0]), [0, 0, 0], degrees);
    const sector = (reach: number) =>
      new make.oc.BRepPrimAPI_MakeCylinder_2(reach, 30, (degrees * Math.PI) / 360).Shape();
    const half = radius > 0 ? make.cut(sector(outer), sector(radius)) : sector(outer);
    const halves = [0, degrees / 2].map((turn) => make.placed(half, [0, 0, 0], turn - 90));
    return [...halves, flange].reduce((whole, part) => make.fuse(whole, part), base);
  };

const pierced: Build = (make) => {
  const drilled = make.cut(
    bracket(2, 3, 90)(make),
    make.cylinder(2.5, 20, [-30, -10, 10], [0, 1, 0]),
  );
  return make.cut(drilled, make.box([6, 20, 4], [-20, -10, 15]));
};

describe('the graph of faces', () => {
  test('of a cube has 6 faces and 12 convex edges, and no sheet', async () => {
    const report = await found((make) => make.box([1, 1, 1]));
    expect([report.faces.length, report.edges.length, count(report, 'convex')]).toEqual([
      6, 12, 12,
    ]);
    expect(report.faces.every(({ neighbours }) => neighbours.length === 4)).toBe(true);
    expect([report.sheets, report.notes]).toEqual([
      [],
      ['body 1 is not a sheet of even thickness'],
    ]);
  });

  test('of an L-shaped block has 8 faces and 18 edges, of which 1 is concave', async () => {
    const report = await found((make) =>
      make.cut(make.box([2, 2, 1]), make.box([2, 2, 3], [1, 1, -1])),
    );
    expect([report.faces.length, report.edges.length, count(report, 'concave')]).toEqual([
      8, 18, 1,
    ]);
    expectNear(report.edges.find(({ kind }) => kind === 'concave')!.angle, -90);
    expect(report.sheets).toEqual([]);
  });

  test('has smooth edges at a fillet, no seam, and the hole of a thick part', async () => {
    const report = await found((make) =>
      make.cut(make.fillet(make.box([4, 4, 4]), 0.5, [1]), make.cylinder(0.7, 3, [2, 2, 2])),
    );
    expect([count(report, 'smooth'), count(report, 'concave'), report.edges.length]).toEqual([
      2, 1, 17,
    ]);
    expect(report.holes).toMatchObject([
      { diameter: expect.closeTo(1.4, 9), depth: expect.closeTo(2, 9) },
    ]);
  });
});

describe('a sheet', () => {
  test.each([
    [2, 3, 90],
    [0.8, 1.234, 37.5],
    [1.5, 1, 180],
    [2, 0, 60],
  ])(
    'of thickness %d has its bend of radius %d and %d°, to 1e-6',
    async (thickness, radius, angle) => {
      const { sheets } = await found(bracket(thickness, radius, angle));
      const near = (value: number) => expect.closeTo(value, 6);
      const bend = { radius: near(radius), angle: near(angle), length: near(30), flanges: [1, 2] };
      expect(sheets).toMatchObject([{ thickness: near(thickness), bends: [bend], cutOuts: [] }]);
      expect(sheets[0].flanges.map(({ area }) => area)).toEqual([near(1200), near(750)]);
    },
  );

  test.each([
    ['as it is', pierced],
    [
      'in splines, and turned',
      ((make) => make.placed(make.splined(pierced(make)), [5, 6, 7], 25)) as Build,
    ],
  ])('has its hole and its cut-out, %s', async (_, build) => {
    const { model, report } = await findFeatures(await cadOf(build));
    const [{ thickness, bends, cutOuts }] = report.sheets;
    expect([thickness, bends[0].radius, bends[0].angle, report.holes[0].diameter]).toEqual(
      [2, 3, 90, 5].map((value) => expect.closeTo(value, 6)),
    );
    expect([report.holes.length, cutOuts.length]).toEqual([1, 1]);
    expectNear(cutOuts[0].perimeter, 20, 1e-6);
    const marked = await selectCad(model, { faces: { attributes: { feature: 'bend' } } });
    expect(marked.map(({ number }) => number)).toEqual(bends[0].faces);
    expect(marked[0].name).toBe('bend_1');
  });

  test('with sharp corners has bends of no radius, which go opposite ways in a Z', async () => {
    const corners = [
      [0, 0],
      [20, 0],
      [20, 14],
      [30, 14],
      [30, 15],
      [19, 15],
      [19, 1],
      [0, 1],
    ];
    const { sheets } = await found((make) =>
      make.extruded(make.planarFace(make.polygon(corners.map(([x, y]) => [x, y, 0]))), [0, 0, 12]),
    );
    const bend = { radius: 0, angle: expect.closeTo(90, 9), faces: [] };
    expect(sheets[0].bends).toMatchObject([bend, bend]);
    expect(sheets[0].bends.map(({ direction }) => direction).sort()).toEqual(['down', 'up']);
  });
});

test('the command writes attributes that size a mesh by feature', async () => {
  const place = await workplace();
  writeFileSync(join(place.folder, 'part.brep'), await brepOf(pierced));
  const run = place.cavitas('features part.brep --size cutout=0.4 -o part.json');
  expect(run.stdout).toMatch(/thickness 2\n[^]*radius 3, 90° (up|down), length 30; flanges 1, 2/);
  const meshing = place.cavitas(
    'mesh part.brep --surface --attributes part.json -o part.msh --backend cpu',
  );
  expect(meshing.status).toBe(0);
  const mesh = await place.mesh('part.msh');
  expectValid(mesh);
  const { tag } = mesh.tagNames!.find(
    ({ name, dimension }) => name === 'cutout_1' && dimension === 2,
  )!;
  const triangles = simplices(mesh, 3).filter((triangle) => triangle.tag === tag);
  expectNear(measureByTag(mesh)[tag] / triangles.length, 0.433 * 0.4 ** 2, 0.3);
});
