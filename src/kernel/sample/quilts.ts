import { radians } from '../../math/numbers.js';
import { angleBetween, areaVector, norm, scale, type Vector } from '../../math/vector.js';
import type { SampledBody } from './sampled-body.js';
import type { SampledEdge, Segment } from './sampled-edge.js';
import type { SampledFace } from './sampled-face.js';

/** What turns by less than this is smooth: a seam, a pole, a point of a curve. */
export const SMOOTH_ANGLE = radians(3);

export interface Quilts {
  /** For each face, the one whose tag its quilt takes. A face on its own leads itself. */
  leaderOf: Map<SampledFace, SampledFace>;
  /** The edges that stay curves, each with the leaders of the faces along it. */
  curves: Map<SampledEdge, SampledFace[]>;
}

/**
 * Hides the seams that are smooth, and joins the faces that meet within `quiltAngle` radians.
 * Faces with different names are never joined, as names carry boundary conditions.
 */
export function findQuilts({ faces, edges }: SampledBody, quiltAngle: number | undefined): Quilts {
  const parent = new Map(faces.map((face) => [face, face]));
  const leader = (face: SampledFace): SampledFace => {
    while (parent.get(face) !== face) face = parent.get(face)!;
    return face;
  };
  const areas = new Map(faces.map((face) => [face, straightArea(face)]));
  const outranks = (one: SampledFace, other: SampledFace): boolean =>
    !one.source.name === !other.source.name
      ? areas.get(one)! >= areas.get(other)! * (1 - 1e-9)
      : !!one.source.name;

  const curves = new Map<SampledEdge, SampledFace[]>(
    faces.length > 0 ? [] : edges.map((edge) => [edge, []]),
  );
  for (const [edge, { users, crease }] of measureCreases(faces)) {
    const [one, other] = users.map(leader);
    const isSeam = users[0].source.tag === users[1]?.source.tag;
    const limit = isSeam ? Math.max(SMOOTH_ANGLE, quiltAngle ?? 0) : (quiltAngle ?? -1);
    const names = new Set(users.map((face) => leader(face).source.name).filter(Boolean));
    if (users.length !== 2 || crease > limit || names.size > 1) curves.set(edge, users);
    else if (outranks(one, other)) parent.set(other, one);
    else parent.set(one, other);
  }
  for (const [edge, users] of curves) curves.set(edge, users.map(leader));
  return { leaderOf: new Map(faces.map((face) => [face, leader(face)])), curves };
}

/** For each edge, a face for each use of it, and the widest angle between their normals. */
function measureCreases(
  faces: readonly SampledFace[],
): Map<SampledEdge, { users: SampledFace[]; crease: number }> {
  const usesOfSegment = new Map<Segment, { face: SampledFace; normals: Vector[] }[]>();
  for (const face of faces) {
    for (const side of [...face.triangles].flatMap((triangle) => triangle.sides)) {
      if (!side.border) continue;
      const outward = face.source.reversed ? -1 : 1;
      const normals = face.fitter.side(side).normals.map((normal) => scale(normal, outward));
      const uses = usesOfSegment.get(side.border.segment) ?? [];
      usesOfSegment.set(side.border.segment, [...uses, { face, normals }]);
    }
  }
  const creases = new Map<SampledEdge, { users: SampledFace[]; crease: number }>();
  for (const [{ edge }, uses] of usesOfSegment) {
    const [one, other = one] = uses;
    const angles = one.normals.map((normal, i) => angleBetween(normal, other.normals[i]));
    const crease = Math.max(creases.get(edge)?.crease ?? 0, ...angles);
    creases.set(edge, { users: uses.map((use) => use.face), crease });
  }
  return new Map([...creases].sort(([one], [other]) => one.source.tag - other.source.tag));
}

function straightArea(face: SampledFace): number {
  let area = 0;
  for (const { sites } of face.triangles) {
    const [a, b, c] = sites.map((site) => site.vertex.point);
    area += norm(areaVector(a, b, c)) / 2;
  }
  return area;
}
