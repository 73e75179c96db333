// Cuts the patches of a band at its plane, and drops those that are not on the kept side.
import { CavitasError } from '../../../core/error.js';
import { placeName } from '../../../core/words.js';
import { greatestBy, rangeOf } from '../../../math/numbers.js';
import { areaVector, distance3, dot3, norm, type Vector } from '../../../math/vector.js';
import { FROZEN } from '../../../mesh/features/skeleton.js';
import { blossomOfSide, netOf, otherEnd, polygonOf, sidesOf } from './band.js';
import type { Band, Side, Triangle, Vertex } from './band.js';
import { planeName } from './plane.js';
import { Refitter } from './refit.js';

/** Heights on a side may depart from linear by this share of their range on its patch. */
const MOST_BEND = 0.15;
/** Each round halves a side, so these are enough to get from any bend down to the band's reach. */
const MOST_ROUNDS = 24;
/** A vertex that is within this share of a side from the cut slides onto it, and leaves no sliver. */
const NEAR_SHARE = 0.3;
/** A slide leaves each triangle this share of its area at the least. */
const LEAST_AREA = 0.3;
/** Of a side of the cut: one that sags more is halved, since a cubic would stray from the face. */
const MOST_SAG = 0.04;
const BISECTIONS = 52;

/** Afterwards what lies in the plane has exactly its coordinate. */
export function clip(band: Band): void {
  const refitter = new Refitter(band);
  snap(band, band.vertices);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const halved = bentSides(band).map((side) => band.split(side, 1 / 2));
    if (halved.length === 0) break;
    snap(band, halved);
  }
  slideNearVertices(band, refitter);
  splitCrossings(band);
  discard(band);
  for (let round = 0, sides = sidesInPlane(band); sides.length > 0; round++) {
    for (const side of sides) refitter.layInPlane(side);
    const halved = round < MOST_ROUNDS ? sides.filter((side) => isTightTurn(band, side)) : [];
    sides = halved.flatMap((side) => band.split(side, 1 / 2).sides.slice(0, 2));
  }
}

/** Where the plane grazes a face, the cut turns far more than the face does. */
function isTightTurn(band: Band, side: Side): boolean {
  if (side.origin || isFrozen(side)) return false;
  const [from, to] = side.ends.map(({ point }) => point);
  const middle = blossomOfSide(side, [1 / 2, 1 / 2, 1 / 2]);
  const length = distance3(from, to);
  const sag = norm(areaVector(from, to, middle)) / length;
  return sag > Math.max(MOST_SAG * length, band.reach);
}

export function sidesInPlane(band: Band): Side[] {
  return [...band.sides].filter(({ ends }) => ends.every(({ point }) => band.height(point) === 0));
}

function inPlane({ plane }: Band, point: Vector): Vector {
  return point.with(plane.axis, plane.position) as Vector;
}

function snap(band: Band, vertices: Vertex[]): void {
  for (const vertex of vertices)
    if (Math.abs(band.height(vertex.point)) <= band.reach)
      vertex.point = inPlane(band, vertex.point);
}

function isFrozen({ origin, triangles }: Side): boolean {
  return [origin, ...triangles.map((one) => one.origin)].some((one) => one && one.bits & FROZEN);
}

/** Sides on patches that bend so much that their vertices do not tell where the plane cuts them. */
function bentSides(band: Band): Side[] {
  const bendOf = (side: Side): number => {
    const [a, b, c, d] = polygonOf(side).map((point) => band.height(point));
    return Math.max(Math.abs(3 * b - 2 * a - d), Math.abs(3 * c - a - 2 * d)) / 3;
  };
  const isBent = (side: Side, corners: Vertex[]): boolean => {
    const [least, most] = rangeOf(corners.map(({ point }) => band.height(point)));
    return bendOf(side) > Math.max(2 * band.reach, MOST_BEND * (most - least));
  };
  const ofCurves = [...band.sides].filter(
    (side) => side.origin && band.comesNear(polygonOf(side)) && isBent(side, side.ends),
  );
  const ofFaces = [...band.triangles].flatMap((triangle) => {
    const side = greatestBy(sidesOf(triangle), bendOf);
    return band.comesNear(netOf(triangle)) && isBent(side, triangle.corners) ? [side] : [];
  });
  return [...new Set([...ofCurves, ...ofFaces])].filter((side) => !isFrozen(side));
}

function crosses(band: Band, { ends: [from, to] }: Side): boolean {
  return Math.sign(band.height(from.point)) * Math.sign(band.height(to.point)) < 0;
}

/** The parameter at which a side crosses the plane. */
function crossingOf(band: Band, side: Side): number {
  const [a, b, c, d] = polygonOf(side).map((point) => band.height(point));
  let [low, high] = [0, 1];
  for (let step = 0; step < BISECTIONS; step++) {
    const t = (low + high) / 2;
    const s = 1 - t;
    const height = s * s * (s * a + 3 * t * b) + t * t * (3 * s * c + t * d);
    if (height > 0 === a > 0) low = t;
    else high = t;
  }
  return (low + high) / 2;
}

/** The sides that cross the plane, with the share of each that lies between the plane and either end. */
function crossingsOf(band: Band): { side: Side; end: Vertex; share: number }[] {
  return [...band.sides]
    .filter((side) => crosses(band, side))
    .flatMap((side) => {
      const t = crossingOf(band, side);
      return side.ends.map((end, k) => ({ side, end, share: k === 0 ? t : 1 - t }));
    })
    .sort((one, other) => one.share - other.share);
}

function slideNearVertices(band: Band, refitter: Refitter): void {
  for (const { side, end, share } of crossingsOf(band)) {
    if (share > NEAR_SHARE) break;
    if (!crosses(band, side)) continue;
    const t = crossingOf(band, side);
    const place = inPlane(band, blossomOfSide(side, [t, t, t]));
    if (maySlide(band, end, side, place)) refitter.slide(end, place);
  }
}

function maySlide(band: Band, vertex: Vertex, along: Side, place: Vector): boolean {
  const { sides, isCorner } = vertex;
  const segments = sides.filter(({ origin }) => origin);
  const staysOnCurve = segments.length === 0 || (segments.length === 2 && along.origin);
  if (isCorner || !staysOnCurve || sides.some(isFrozen)) return false;
  const signOf = ({ point }: Vertex): number => Math.sign(band.height(point));
  // The last vertex of a cap would take the cap with it.
  if (!sides.some((side) => signOf(otherEnd(side, vertex)) === signOf(vertex))) return false;
  const staysSound = ({ corners }: Triangle): boolean => {
    if (corners.every((corner) => corner === vertex || signOf(corner) === 0)) return false;
    const [before, after] = [vertex.point, place].map((own) => {
      const [a, b, c] = corners.map((corner) => (corner === vertex ? own : corner.point));
      return areaVector(a, b, c);
    });
    return dot3(before, after) > LEAST_AREA * Math.max(dot3(before, before), dot3(after, after));
  };
  return sides.every(({ triangles }) => triangles.every(staysSound));
}

/** The shortest kept pieces first, which gives each quadrilateral its better diagonal. */
function splitCrossings(band: Band): void {
  for (const { side, end } of crossingsOf(band)) {
    if (band.height(end.point) < 0) continue;
    if (isFrozen(side)) {
      const message = `${planeName(band.plane)} crosses a frozen element near ${placeName(end.point)}, which cannot be cut.`;
      throw new CavitasError('invalid-geometry', message);
    }
    const vertex = band.split(side, crossingOf(band, side));
    vertex.point = inPlane(band, vertex.point);
  }
}

/** A face in the plane is no wall, so it goes too. A free curve in space may lie there. */
function discard(band: Band): void {
  const isKept = ({ point }: Vertex): boolean => band.height(point) > 0;
  const isFree = ({ triangles, ends }: Side): boolean =>
    triangles.length === 0 && ends.every(({ point }) => band.height(point) === 0);
  const free = new Set(band.dimension === 3 ? [...band.sides].filter(isFree) : []);
  for (const triangle of band.triangles)
    if (!triangle.corners.some(isKept)) band.removeTriangle(triangle);
  for (const side of band.sides)
    if (side.triangles.length === 0 && !side.ends.some(isKept) && !free.has(side))
      band.removeSide(side);
}
