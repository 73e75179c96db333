// Takes each node of a boundary to its place on the new model: corners, then edges, then faces.
import {
  spreadDisplacement,
  type DeformationSettings,
} from '../../engine/deform/follow-boundary.js';
import { PACKED, Spectrum } from '../../math/symmetric.js';
import { dot3, plusScaled, subtract, ZERO, type Vector } from '../../math/vector.js';
import type { NodeClassification } from '../classification/node-classification.js';
import type { BrepTopology, Face } from '../compare/brep-topology.js';
import type { Comparison } from '../compare/compare.js';
import { areIdentical } from '../compare/matching.js';
import { directionAt, vectorAt } from '../compare/moments.js';
import { placedPoints } from '../compare/motion.js';
import { alignEdges, ArcLengthEdge } from './arc-length.js';

/** A face is given this share of its spread every way, so that a flat one has a thickness. */
const THICKNESS = 1e-6;

/** By node; 0 for those that lie on no model. The two models must correspond one to one. */
export async function boundaryShifts(
  classified: NodeClassification,
  comparison: Comparison,
  deformation: DeformationSettings,
): Promise<Float64Array> {
  const given = classified.cells.points;
  const { placement, old } = comparison;
  const points = placement && classified.brep !== old ? placedPoints(placement, given) : given;
  const shifts = new Float64Array(points.length);
  shiftEdges(classified, comparison, points, shifts);
  const borders = classified.borders();
  for (const [face, nodes] of classified.insideFaces().entries()) {
    const border = borders.filter(({ faces }) => faces.includes(face)).map((side) => side.nodes);
    if (nodes.length > 0)
      await shiftFace({ face, nodes, border }, comparison, points, shifts, deformation);
  }
  if (points !== given) {
    for (const node of classified.ofNode.keys())
      for (let at = 3 * node; at < 3 * node + 3; at++) shifts[at] += points[at] - given[at];
  }
  return shifts;
}

/** A node keeps its share of its edge's length. */
function shiftEdges(
  classified: NodeClassification,
  { old, fresh, edges, vertices }: Comparison,
  points: Float64Array,
  shifts: Float64Array,
): void {
  const maps: ((point: Vector) => Vector)[] = [];
  const mapOf = (index: number): ((point: Vector) => Vector) => {
    const [edge, partner] = [old.edges[index], fresh.edges[edges.freshOfOld[index][0]]];
    if (areIdentical(edge, partner)) return (point) => point;
    const [from, to] = [new ArcLengthEdge(old, edge), new ArcLengthEdge(fresh, partner)];
    const [start, end] = edge.ends.map((vertex) => vertices.freshOfOld[vertex][0]);
    const align = alignEdges(from, to, start === end ? 0 : start === partner.ends[0] ? 1 : -1);
    return (point) => to.at(align(from.shareOf(point))).point;
  };
  for (const [node, { edge, vertex }] of classified.ofNode) {
    const point = vectorAt(points, 3 * node);
    if (vertex >= 0) {
      const { centre } = fresh.vertices[vertices.freshOfOld[vertex][0]];
      shifts.set(subtract(centre, old.vertices[vertex].centre), 3 * node);
    } else if (edge >= 0)
      shifts.set(subtract((maps[edge] ??= mapOf(edge))(point), point), 3 * node);
  }
}

/** Guesses by the face's own stretch, corrects that by its border, and projects onto the new face. */
async function shiftFace(
  { face: index, nodes, border }: { face: number; nodes: number[]; border: number[][] },
  { old, fresh, faces }: Comparison,
  points: Float64Array,
  shifts: Float64Array,
  deformation: DeformationSettings,
): Promise<void> {
  const [face, partner] = [old.faces[index], fresh.faces[faces.freshOfOld[index][0]]];
  const corners = [...new Set(border.flat())];
  const isStill = corners.every((node) => !vectorAt(shifts, 3 * node).some(Boolean));
  if (isStill && areIdentical(face, partner)) return;

  // Numbered for this face alone: its border, and then its inside.
  const own = [...corners, ...nodes];
  const placeOfNode = new Map(corners.map((node, place) => [node, place]));
  const stretch = face.isFlat && partner.isFlat ? undefined : stretchBetween(face, partner);
  const starts = own.map((node) => vectorAt(points, 3 * node));
  const guesses = starts.map((point) => stretch?.(point) ?? point);
  const residuals = own.map((node, i) =>
    i < corners.length
      ? subtract(plusScaled(starts[i], 1, vectorAt(shifts, 3 * node)), guesses[i])
      : ZERO,
  );
  const corrections = Float64Array.from(residuals.flat());
  const sources = border.map((ends) => ends.map((node) => placeOfNode.get(node)!));
  const inner = nodes.map((_, i) => corners.length + i);
  await spreadDisplacement(
    Float64Array.from(guesses.flat()),
    corrections,
    sources,
    inner,
    deformation,
  );
  for (let i = corners.length; i < own.length; i++) {
    const normal = old.directionNear(face, starts[i]);
    const guess = plusScaled(guesses[i], 1, vectorAt(corrections, 3 * i));
    shifts.set(subtract(closestFacing(fresh, partner, guess, normal), starts[i]), 3 * own[i]);
  }
}

/** The map that takes one face's centre and spread to another's. */
function stretchBetween(face: Face, partner: Face): (point: Vector) => Vector {
  const powerOf = ({ spread }: Face, exponent: number): ((vector: Vector) => Vector) => {
    const spectrum = new Spectrum();
    const m = new Float64Array(PACKED);
    const floor = THICKNESS * (spread[0] + spread[2] + spread[5]);
    spectrum.decompose(spread);
    spectrum.values.set(spectrum.values.map((value) => (Math.max(0, value) + floor) ** exponent));
    spectrum.compose(m);
    return ([x, y, z]) => [
      m[0] * x + m[1] * y + m[3] * z,
      m[1] * x + m[2] * y + m[4] * z,
      m[3] * x + m[4] * y + m[5] * z,
    ];
  };
  const [shrink, grow] = [powerOf(face, -0.5), powerOf(partner, 0.5)];
  return (point) => plusScaled(partner.centre, 1, grow(shrink(subtract(point, face.centre))));
}

/** The nearest point of a face that faces the same way: a thin wing's other side may be nearer. */
function closestFacing(brep: BrepTopology, face: Face, point: Vector, normal: Vector): Vector {
  const finder = brep.finderOn(face);
  const { projector, tree } = finder;
  const place = Float64Array.from(point);
  const nearest = finder.find(place, 0);
  let foot = vectorAt(projector.foot);
  if (face.isFlat) {
    // Off the face's border too, so that a fold shows as one.
    const own = directionAt(projector, nearest);
    return plusScaled(point, dot3(subtract(foot, point), own), own);
  }
  if (dot3(directionAt(projector, nearest), normal) > 0) return foot;
  let least = Infinity;
  tree.nearest(place, (patch) => {
    if (dot3(vectorAt(brep.patches.directions, 3 * patch), normal) <= 0) return least;
    const gap = projector.closestOn(patch, place);
    if (gap < least) [least, foot] = [gap, vectorAt(projector.foot)];
    return least;
  });
  return foot;
}
