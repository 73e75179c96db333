// Planes and cylinders are told from points and normals, so splines that are such count too.
import type { Survey, SurveyedEdge, SurveyedPoint } from '../../kernel/occt/survey.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { degrees, greatestBy, rangeOf, sumOf } from '../../math/numbers.js';
import { frameOf, heightAbove, intoPlane, meanOf } from '../../math/polygon.js';
import { cross3, distance3, dot3, norm, plusScaled, subtract, unit } from '../../math/vector.js';
import type { Vector } from '../../math/vector.js';
import type { GraphEdge } from './report.js';

/** In radians, and as a share of the model's size: what counts as the same. */
export const [PARALLEL, COINCIDENT] = [1e-4, 1e-6];
/** A cylinder's samples are nearer than this in angle, so a wider gap is an opening. */
const WIDEST_STEP = 0.45;

export interface Plane {
  kind: 'plane';
  point: Vector;
  normal: Vector;
}

export interface Cylinder {
  kind: 'cylinder';
  /** The middle of its stretch of the axis. */
  point: Vector;
  axis: Vector;
  /** Negative if it is hollow. */
  radius: number;
  /** In radians. */
  sweep: number;
  length: number;
}

export type GroupForm = Plane | Cylinder | { kind: 'other' };

/** Neighbouring faces that lie on one surface, as an exporter may have split them. */
export interface FaceGroup<Own extends GroupForm = GroupForm> {
  /** From 1. */
  faces: number[];
  form: Own;
  area: number;
  points: Vector[];
  links: { edge: GraphEdge; patch: FaceGroup }[];
}

export function faceGroupsOf({ faces, size }: Survey, edges: GraphEdge[]): FaceGroup[] {
  const formOfAll = (some: number[]): GroupForm =>
    formOf(
      some.flatMap((face) => faces[face].rim),
      some.flatMap((face) => faces[face].inner),
      COINCIDENT * size,
    );
  const sets = new DisjointSets(faces.length);
  for (const { kind, faces: pair } of edges) {
    if (kind === 'smooth' && formOfAll([pair[0] - 1, pair[1] - 1]).kind !== 'other')
      sets.join(pair[0] - 1, pair[1] - 1);
  }
  const { setOfItem, count } = sets.number();
  const members = Array.from({ length: count }, (): number[] => []);
  setOfItem.forEach((set, face) => members[set].push(face));
  const patches = members.map((own): FaceGroup => ({
    faces: own.map((face) => face + 1),
    form: formOfAll(own),
    area: sumOf(own, (face) => faces[face].area),
    points: own.flatMap((face) => faces[face].rim.map(({ point }) => point)),
    links: [],
  }));
  for (const edge of edges.filter(({ kind }) => kind !== 'open')) {
    const [one, other] = edge.faces.map((face) => patches[setOfItem[face - 1]]);
    if (one === other) continue;
    one.links.push({ edge, patch: other });
    other.links.push({ edge, patch: one });
  }
  return patches;
}

function formOf(rim: SurveyedPoint[], inner: SurveyedPoint[], tolerance: number): GroupForm {
  const samples = [...rim, ...inner].filter(({ normal }) => norm(normal) > 0);
  if (samples.length === 0) return { kind: 'other' };
  const point = meanOf(samples.map((sample) => sample.point));
  const mean = meanOf(samples.map(({ normal }) => normal));
  if (samples.every(({ normal }) => distance3(normal, mean) < PARALLEL))
    return { kind: 'plane', point, normal: unit(mean) };

  const turns = samples.map(({ normal }) => cross3(samples[0].normal, normal));
  const axis = unit(greatestBy(turns, norm));
  // On a cylinder each point is its foot on the axis, and the radius times its normal.
  let [covariance, variance] = [0, 0];
  for (const sample of samples) {
    const swing = subtract(sample.normal, mean);
    covariance += dot3(subtract(sample.point, point), swing);
    variance += dot3(swing, swing);
  }
  const radius = covariance / variance;
  const frame = frameOf(plusScaled(point, -radius, mean), axis);
  const fits = (sample: SurveyedPoint): boolean =>
    Math.abs(dot3(sample.normal, axis)) < PARALLEL &&
    Math.hypot(...intoPlane(frame, plusScaled(sample.point, -radius, sample.normal))) <
      tolerance + PARALLEL * Math.abs(radius);
  if (!samples.every(fits)) return { kind: 'other' };

  const angles = rim
    .map((sample) => Math.atan2(...intoPlane(frame, sample.point)))
    .sort((a, b) => a - b);
  const [, gap] = rangeOf(
    angles.map((angle, k) => (angles[k + 1] ?? angles[0] + 2 * Math.PI) - angle),
  );
  const [low, high] = rangeOf(rim.map((sample) => heightAbove(frame, sample.point)));
  return {
    kind: 'cylinder',
    point: plusScaled(frame.centre, (low + high) / 2, axis),
    axis,
    radius,
    sweep: 2 * Math.PI - (gap > WIDEST_STEP ? gap : 0),
    length: high - low,
  };
}

export function isPlane(patch: FaceGroup): patch is FaceGroup<Plane> {
  return patch.form.kind === 'plane';
}

export function isCylinder(patch: FaceGroup): patch is FaceGroup<Cylinder> {
  return patch.form.kind === 'cylinder';
}

export function facesIn(patches: FaceGroup[]): number[] {
  return patches.flatMap(({ faces }) => faces).sort((a, b) => a - b);
}

export function groupArea(patches: FaceGroup[]): number {
  return sumOf(patches, ({ area }) => area);
}

/** In degrees. Faces that were meant to be tangent leave an exporter about this far from it. */
const SMOOTH = 0.5;

export function graphOf(edges: SurveyedEdge[]): GraphEdge[] {
  return edges
    .map(({ number, length, uses }): GraphEdge => {
      const faces = uses.map(({ face }) => face + 1);
      if (uses.length !== 2) return { number, faces, kind: 'open', angle: 0, length };
      const [{ samples, ways }, other] = uses;
      // The ends are left out, since a normal there may be a pole's.
      const turns = samples
        .map(({ normal }, k) => {
          const beyond = other.samples[k].normal;
          return degrees(Math.atan2(dot3(cross3(normal, beyond), ways[k]), dot3(normal, beyond)));
        })
        .slice(1, -1);
      const isConvex = turns.some((turn) => turn > SMOOTH);
      const isConcave = turns.some((turn) => turn < -SMOOTH);
      const kind = isConvex ? (isConcave ? 'mixed' : 'convex') : isConcave ? 'concave' : 'smooth';
      return { number, faces, kind, angle: turns[turns.length >> 1], length };
    })
    .filter(({ faces, kind }) => kind !== 'smooth' || faces[0] !== faces[1]);
}
