// One model for each defect that healing mends, with the exact measures of what it should become.
import type { DefectKind, HealOptions } from '../../src/cad.js';
import { groupOf, usesOf } from '../../src/kernel/occt/topology.js';
import type { Vector } from '../../src/math/vector.js';
import type { Build, Modeller } from './modeller.js';

export interface BrokenModel {
  build: Build;
  defect: DefectKind;
  area: number;
  volume: number;
  faces: number;
  /** Relative; a gap or a sliver leaves that much in doubt. */
  within?: number;
  options?: HealOptions;
}

const BOX = { area: 22, volume: 6, faces: 6 };
const box = (make: Modeller) => make.box([1, 2, 3]);
const TOP: Vector[] = [
  [0, 0, 3],
  [1, 0, 3],
  [1, 2, 3],
  [0, 2, 3],
];

/** The loose faces of the box, with its top bounded by another wire. */
function boxWithTop(make: Modeller, wire: ReturnType<Modeller['polygon']>) {
  const top = make.rebounded(make.planarFace(make.polygon(TOP)), [wire]);
  return make.group(...make.looseFaces(box(make)).slice(0, 5), top);
}

export const BROKEN_MODELS: Record<string, BrokenModel> = {
  'loose faces': {
    ...BOX,
    defect: 'free-edge',
    build: (make) => make.group(...make.looseFaces(box(make))),
  },
  'loose faces with gaps between them': {
    ...BOX,
    defect: 'free-edge',
    within: 1e-3,
    build: (make) =>
      make.group(
        ...make.looseFaces(box(make)).map((face, i) => make.placed(face, [1e-4 * i, -5e-5 * i, 0])),
      ),
  },
  'loose faces around a cavity': {
    area: 22 + Math.PI / 4,
    volume: 6 - Math.PI / 48,
    faces: 7,
    defect: 'free-edge',
    build: (make) =>
      make.group(...make.looseFaces(make.group(make.sphere(0.25, [0.5, 1, 1]), box(make)))),
  },
  'a solid whose last face was saved beside it': {
    ...BOX,
    defect: 'free-edge',
    build: (make) =>
      make.group(make.solid(make.faces(box(make)).slice(0, 5)), make.looseFaces(box(make))[5]),
  },
  'a shell with faces turned over': {
    ...BOX,
    defect: 'misoriented-edge',
    build: (make) =>
      make.solid(make.faces(box(make)).map((face, i) => (i % 3 ? face : face.Reversed()))),
  },
  'a closed shell that is no solid': {
    ...BOX,
    defect: 'no-solid',
    build: (make) => groupOf(make.oc, 'Shell', make.faces(box(make))),
  },
  'a solid inside out': {
    ...BOX,
    defect: 'inside-out',
    build: (make) => make.solid(make.faces(box(make)).map((face) => face.Reversed())),
  },
  'a cylinder with no seam': {
    area: 6 * Math.PI,
    volume: 2 * Math.PI,
    faces: 3,
    defect: 'missing-seam',
    build(make) {
      const { oc } = make;
      const [side, ...caps] = make.faces(make.cylinder(1, 2));
      const rims = usesOf(oc, side, 'EDGE').filter(
        (edge) => !oc.BRep_Tool.IsClosed_2(oc.TopoDS.Edge_1(edge), oc.TopoDS.Face_1(side)),
      );
      return make.solid([
        make.rebounded(
          side,
          rims.map((rim) => groupOf(oc, 'Wire', [rim])),
        ),
        ...caps,
      ]);
    },
  },
  'a sphere with no edges at all': {
    area: 4 * Math.PI,
    volume: (4 * Math.PI) / 3,
    faces: 1,
    defect: 'missing-seam',
    build: (make) => make.rebounded(make.faces(make.sphere(1))[0], []),
  },
  'a face that lacks an edge': {
    ...BOX,
    defect: 'missing-edge',
    build: (make) => boxWithTop(make, make.polygon(TOP, false)),
  },
  'an outer wire that runs backwards': {
    ...BOX,
    defect: 'reversed-wire',
    build: (make) => boxWithTop(make, make.polygon(TOP.toReversed())),
  },
  'a hole that runs the way of its outer wire': {
    area: 22 + 1.5 * Math.PI - Math.PI / 8,
    volume: 6 - (3 * Math.PI) / 16,
    faces: 7,
    defect: 'reversed-wire',
    build(make) {
      const drilled = make.cut(box(make), make.cylinder(0.25, 5, [0.5, 1, -1]));
      const faces = make.faces(drilled).map((face) => {
        const [outer, hole] = usesOf(make.oc, face, 'WIRE');
        return hole ? make.rebounded(face, [outer, hole.Reversed()]) : face;
      });
      return make.solid(faces);
    },
  },
  'a wire that crosses itself at a corner': {
    ...BOX,
    defect: 'crossing-wire',
    within: 1e-3,
    build: (make) =>
      boxWithTop(make, make.polygon([TOP[0], [1.001, 0, 3], [1, -0.001, 3], TOP[2], TOP[3]])),
  },
  'a wire that crosses itself in a wide loop': {
    ...BOX,
    defect: 'crossing-wire',
    build: (make) =>
      boxWithTop(make, make.polygon([TOP[0], [1.1, 0, 3], [1, -0.1, 3], TOP[2], TOP[3]])),
  },
  'a tiny edge': {
    ...BOX,
    defect: 'tiny-edge',
    within: 1e-5,
    build(make) {
      const tip: Vector[] = [
        [0, 0, 0],
        [1 - 4e-6, 0, 0],
        [1, 0, 0],
        [1, 2, 0],
        [0, 2, 0],
      ];
      const bottom = make.planarFace(make.polygon(tip));
      const sewing = new make.oc.BRepBuilderAPI_Sewing(1e-7, true, true, true, false);
      for (const face of [bottom, ...make.looseFaces(box(make)).filter((_, i) => i !== 4)])
        sewing.Add(face);
      sewing.Perform(new make.oc.Message_ProgressRange_1());
      return make.solid(make.faces(sewing.SewedShape()));
    },
  },
  'a sliver of a face': {
    ...BOX,
    defect: 'tiny-face',
    within: 1e-5,
    build: (make) =>
      make.extruded(
        make.planarFace(
          make.polygon([
            [0, 0, 0],
            [1 - 5e-6, 0, 0],
            [1, 5e-6, 0],
            [1, 2, 0],
            [0, 2, 0],
          ]),
        ),
        [0, 0, 3],
      ),
  },
  'a spot of a face': {
    ...BOX,
    defect: 'tiny-face',
    within: 1e-3,
    options: { tiny: 1e-3 },
    build: (make) => make.cut(box(make), make.sphere(2e-4, [1, 2, 3], [1, 1, 0])),
  },
};
