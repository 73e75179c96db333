import type { TopoDS_Face, TopoDS_Wire } from 'opencascade.js/dist/opencascade.full.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { blend, type Vector } from '../../math/vector.js';
import type { DefectKind } from './heal-report.js';
import type { Occt } from './instance.js';
import { attempt } from './session.js';
import { boxOf, edgeLengthOf, shapeArea, volumeOf } from './sizes.js';
import {
  boundingEdges,
  compoundOf,
  edgeUses,
  facesOf,
  forwardFace,
  ShapeList,
  usesOf,
  vectorOf,
  type OcctShape,
} from './topology.js';

export interface Finding {
  kind: DefectKind;
  /** Indices into the shape's faces. */
  faces: number[];
  position: Vector;
}

/** Everything wrong with one solid, or with a set of faces that bound none. */
export function diagnose(oc: Occt, shape: OcctShape, tiny: number): Finding[] {
  const faces = facesOf(oc, shape);
  const findings: Finding[] = [];
  const middleOf = (part: OcctShape): Vector => blend(boxOf(oc, part), [0.5, 0.5]);

  faces.forEach((face, i) => {
    const kind =
      attempt(oc, () => faultOfFace(oc, forwardFace(oc, face), tiny) ?? 'none') ?? 'invalid-face';
    if (kind !== 'none') findings.push({ kind, faces: [i], position: middleOf(face) });
  });

  const shells = new DisjointSets(faces.length);
  const onUnsoundEdge: number[] = [];
  for (const { edge, uses } of edgeUses(oc, faces)) {
    const kinds: DefectKind[] = [];
    if (uses.length === 1) kinds.push('free-edge');
    else if (uses.length > 2) kinds.push('non-manifold-edge');
    else if (uses[0].reversed === uses[1].reversed) kinds.push('misoriented-edge');
    for (const { face } of uses) shells.join(uses[0].face, face);
    if (kinds.length > 0) onUnsoundEdge.push(uses[0].face);
    if ((attempt(oc, () => edgeLengthOf(oc, edge)) ?? 0) < tiny) kinds.push('tiny-edge');
    for (const kind of kinds) {
      const position = attempt(oc, () => {
        const curve = new oc.BRepAdaptor_Curve_2(edge);
        return vectorOf(curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2));
      });
      const users = [...new Set(uses.map((use) => use.face))];
      findings.push({ kind, faces: users, position: position ?? middleOf(edge) });
    }
  }

  const list = new ShapeList(oc, shape, 'FACE');
  const unsound = new Set(onUnsoundEdge.map((face) => shells.find(face)));
  const isSound = (face: number): boolean => !unsound.has(shells.find(face));
  const report = (kind: DefectKind, members: number[]): void => {
    const own = members.map((face) => faces[face]);
    findings.push({ kind, faces: members, position: middleOf(compoundOf(oc, own)) });
  };
  const loose = usesOf(oc, shape, 'FACE', 'SOLID')
    .map((face) => list.indexOf(face))
    .filter(isSound);
  for (const shell of new Set(loose.map((face) => shells.find(face)))) {
    const members = loose.filter((face) => shells.find(face) === shell);
    report('no-solid', members);
  }
  for (const solid of usesOf(oc, shape, 'SOLID')) {
    const members = facesOf(oc, solid).map((face) => list.indexOf(face));
    if (members.every(isSound) && attempt(oc, () => isInsideOut(oc, solid)))
      report('inside-out', members);
  }
  return findings;
}

/** The largest shell must enclose a positive volume, and each cavity a negative one. */
function isInsideOut(oc: Occt, solid: OcctShape): boolean {
  const volumes = usesOf(oc, solid, 'SHELL').map((shell) => volumeOf(oc, shell));
  const [outer, ...cavities] = volumes.sort((a, b) => Math.abs(b) - Math.abs(a));
  return outer < 0 || cavities.some((volume) => volume > 0);
}

function faultOfFace(oc: Occt, face: TopoDS_Face, tiny: number): DefectKind | undefined {
  const wires = usesOf(oc, face, 'WIRE').map((wire) => oc.TopoDS.Wire_1(wire));
  if (boundingEdges(oc, face).length === 0) return 'missing-seam';
  if (new oc.BRepCheck_Analyzer(face, true, false).IsValid_2()) {
    const area = shapeArea(oc, face);
    if (area < 0) return 'reversed-wire';
    return 2 * area < tiny * edgeLengthOf(oc, face) ? 'tiny-face' : undefined;
  }
  const wireFault = wires
    .map((wire) => attempt(oc, () => faultOfWire(oc, wire, face)))
    .find(Boolean);
  if (wireFault) return wireFault;
  const check = new oc.BRepCheck_Face(face);
  const sound = oc.BRepCheck_Status.BRepCheck_NoError;
  if (check.IntersectWires(false) !== sound) return 'crossing-wire';
  return check.OrientationOfWires(false) !== sound ? 'reversed-wire' : 'invalid-face';
}

function faultOfWire(oc: Occt, wire: TopoDS_Wire, face: TopoDS_Face): DefectKind | undefined {
  const check = new oc.BRepCheck_Wire(wire);
  const sound = oc.BRepCheck_Status.BRepCheck_NoError;
  const vertices = new ShapeList(oc, wire, 'VERTEX');
  const uses = vertices.shapes.map(() => 0);
  for (const vertex of usesOf(oc, wire, 'VERTEX')) uses[vertices.indexOf(vertex)]++;
  if (uses.some((count) => count % 2 === 1)) return 'missing-edge';
  if (check.Closed(false) !== sound) return 'reversed-wire';
  if (check.Closed2d(face, false) !== sound) {
    const surface = new oc.BRepAdaptor_Surface_2(face, false);
    return surface.IsUClosed() || surface.IsVClosed() ? 'missing-seam' : 'missing-edge';
  }
  if (check.Orientation(face, false) !== sound) return 'reversed-wire';
  const crossing = check.SelfIntersect(face, new oc.TopoDS_Edge(), new oc.TopoDS_Edge(), false);
  return crossing !== sound ? 'crossing-wire' : undefined;
}
