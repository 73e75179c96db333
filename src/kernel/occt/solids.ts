import type { Vector } from '../../math/vector.js';
import type { Occt } from './instance.js';
import { attempt } from './session.js';
import { boxOf, shapeArea, volumeOf } from './sizes.js';
import { compoundOf, edgeUses, groupOf, usesOf, type OcctShape } from './topology.js';

interface ClosedShell {
  shape: OcctShape;
  /** Positive, with the shell facing outward; 0 if it is open. */
  volume: number;
  box: [Vector, Vector];
}

/**
 * Builds shells from the faces that share edges, turning faces to agree with their neighbours, and
 * solids from the closed shells. A shell inside another is its cavity. Faces keep their order as
 * far as the shells allow.
 */
export function buildSolids(oc: Occt, faces: OcctShape[], tiny: number): OcctShape {
  const shells = buildShells(oc, faces, tiny);
  const closed = shells.filter((shell) => shell.volume > 0).sort((a, b) => b.volume - a.volume);
  const cavitiesOf = new Map<ClosedShell, ClosedShell[]>();
  closed.forEach((shell, i) => {
    const around = closed
      .slice(0, i)
      .findLast((larger) => attempt(oc, () => encloses(oc, larger, shell, tiny)));
    const cavities = around && cavitiesOf.get(around);
    if (cavities) cavities.push(shell);
    else cavitiesOf.set(shell, []);
  });
  const parts = shells.flatMap((shell) => {
    const cavities = cavitiesOf.get(shell)?.map((cavity) => cavity.shape.Reversed());
    if (cavities) return [groupOf(oc, 'Solid', [shell.shape, ...cavities])];
    return shell.volume > 0 ? [] : [shell.shape];
  });
  return compoundOf(oc, parts);
}

function buildShells(oc: Occt, faces: OcctShape[], tiny: number): ClosedShell[] {
  const neighbours = faces.map(() => [] as { face: number; disagrees: boolean }[]);
  const isOpen = faces.map(() => false);
  for (const { uses } of edgeUses(oc, faces)) {
    if (uses.length !== 2) {
      for (const { face } of uses) isOpen[face] = true;
      continue;
    }
    const [one, other] = uses;
    const disagrees = one.reversed === other.reversed;
    neighbours[one.face].push({ face: other.face, disagrees });
    neighbours[other.face].push({ face: one.face, disagrees });
  }

  const shells: ClosedShell[] = [];
  const isPlaced = faces.map(() => false);
  faces.forEach((_, seed) => {
    if (isPlaced[seed]) return;
    const isTurned = new Map([[seed, false]]);
    let isClosed = true;
    for (const [face, turned] of isTurned) {
      isPlaced[face] = true;
      isClosed &&= !isOpen[face];
      for (const { face: next, disagrees } of neighbours[face]) {
        if (!isTurned.has(next)) isTurned.set(next, turned !== disagrees);
        isClosed &&= isTurned.get(next) === (turned !== disagrees);
      }
    }
    const members = [...isTurned.keys()].sort((a, b) => a - b);
    const shellOf = (flip: boolean): OcctShape => {
      const oriented = (face: number): OcctShape =>
        isTurned.get(face) !== flip ? faces[face].Reversed() : faces[face];
      return groupOf(oc, 'Shell', members.map(oriented));
    };
    const signed = isClosed ? volumeOf(oc, shellOf(false)) : 0;
    // A face sewn to its own duplicate is closed, but holds nothing.
    const volume =
      signed !== 0 && Math.abs(signed) > (tiny * shapeArea(oc, shellOf(false))) / 2 ? signed : 0;
    const turnsMost = members.filter((face) => isTurned.get(face)).length > members.length / 2;
    const shape = shellOf(volume === 0 ? turnsMost : volume < 0);
    shape.Closed_2(volume !== 0);
    shells.push({ shape, volume: Math.abs(volume), box: boxOf(oc, shape) });
  });
  return shells;
}

/** Bodies that overlap or touch stay bodies, so every edge must be strictly inside. */
function encloses(oc: Occt, outer: ClosedShell, inner: ClosedShell, tolerance: number): boolean {
  const [[low, high], [innerLow, innerHigh]] = [outer.box, inner.box];
  if ([0, 1, 2].some((k) => innerHigh[k] < low[k] || innerLow[k] > high[k])) return false;
  const classifier = new oc.BRepClass3d_SolidClassifier_2(groupOf(oc, 'Solid', [outer.shape]));
  return usesOf(oc, inner.shape, 'EDGE').every((shape) => {
    const curve = new oc.BRepAdaptor_Curve_2(oc.TopoDS.Edge_1(shape));
    return [0, 0.25, 0.5, 0.75].every((share) => {
      const t = curve.FirstParameter() + share * (curve.LastParameter() - curve.FirstParameter());
      classifier.Perform(curve.Value(t), tolerance);
      return classifier.State() === oc.TopAbs_State.TopAbs_IN;
    });
  });
}
