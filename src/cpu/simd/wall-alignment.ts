// How well a boundary simplex follows the geometry under it.
import { NONE } from '../layout.js';
import { WELL_ALIGNED } from '../penalties.js';
import { dot, multiplyUpper, solveLower } from './factors.js';
import { factorOf, finer } from './measures.js';
import { directions, isCurved, patchIds, triangleCount, width } from './mesh.js';
import { byteAt, cornerRecord, intAt, numberAt, recordOf, rowOf, setNumber } from './mesh.js';
import { temporaries } from './scratch.js';

/** A triangle's area may exceed that of the surface under it by this much for free. */
const FREE_AREA_PENALTY = 0.02;
const VECTOR_BYTES: usize = 24;

function setVector(out: usize, x: f64, y: f64, z: f64): void {
  setNumber(out, 0, x);
  setNumber(out, 1, y);
  setNumber(out, 2, z);
}

function between(from: usize, to: usize, out: usize): void {
  for (let k = 0; k < 3; k++) setNumber(out, k, numberAt(to, k) - numberAt(from, k));
}

function cross(a: usize, b: usize, out: usize): void {
  setVector(
    out,
    numberAt(a, 1) * numberAt(b, 2) - numberAt(a, 2) * numberAt(b, 1),
    numberAt(a, 2) * numberAt(b, 0) - numberAt(a, 0) * numberAt(b, 2),
    numberAt(a, 0) * numberAt(b, 1) - numberAt(a, 1) * numberAt(b, 0),
  );
}

/** Overwrites the vector after `out` too. */
function triangleNormal(a: usize, b: usize, c: usize, out: usize): void {
  between(a, b, out);
  between(a, c, out + VECTOR_BYTES);
  cross(out, out + VECTOR_BYTES, out);
}

/** Takes a tangent or a normal into the space of the factor at `m`. */
function mapDirection(m: usize, isTangent: bool, v: usize, out: usize): void {
  if (isTangent) multiplyUpper(m, v, out);
  else {
    setVector(out, numberAt(v, 0), numberAt(v, 1), numberAt(v, 2));
    solveLower(m, out);
  }
}

function directionOf(patch: i32): usize {
  return directions + (patch as usize) * VECTOR_BYTES;
}

/**
 * The cosine between a boundary simplex and the geometry under it, with `to` in the place of
 * `from`: between normals for a triangle, tangents for an edge. A triangle that is thinner than
 * its own sag tilts freely, so one that faces the right way is also judged in the metric.
 */
export function alignment(simplex: i32, from: i32, to: i32): f64 {
  // The boundary of space-time is flat, and cannot fold while the cells beside it are valid.
  if (width === 5) return 1;
  const row = rowOf(simplex);
  const own = temporaries;
  const direction = directionOf(intAt(patchIds, simplex));
  const isEdge = intAt(row, 2) === NONE;
  const a = cornerRecord(row, 0, from, to);
  const b = cornerRecord(row, 1, from, to);
  const c = isEdge ? a : cornerRecord(row, 2, from, to);
  if (isEdge) between(a, b, own);
  else triangleNormal(a, b, c, own);
  const signed = dot(own, direction) / sqrt(dot(own, own));
  // An edge may run either way along its curve.
  const plain = isEdge ? abs(signed) : signed;
  if (!(plain > 0)) return -1;
  if (plain > WELL_ALIGNED) return plain;
  const m = factorOf(finer(finer(a, b), c));
  const wanted = own + VECTOR_BYTES;
  mapDirection(m, isEdge, own, own);
  mapDirection(m, isEdge, direction, wanted);
  const cosine = dot(own, wanted) / sqrt(dot(own, own) * dot(wanted, wanted));
  return max(plain, signed > 0 ? cosine : -cosine);
}

/** Whether a changed boundary simplex follows the geometry well, or no worse than it did. */
export function staysAligned(simplex: i32, from: i32, to: i32): bool {
  const after = alignment(simplex, from, to);
  return after > WELL_ALIGNED || (after > 0 && after >= alignment(simplex, NONE, NONE));
}

/**
 * How much larger a triangle on a curved face is than its shadow on the face, past what is free.
 * The metric cannot see thin triangles tilt and zigzag, but a solver's wall normals and areas do.
 * If there is a penalty, `temporaries` begins with its gradient at that vertex.
 */
export function areaPenalty(simplex: i32, from: i32, to: i32): f64 {
  const patch = intAt(patchIds, simplex);
  if (patch === NONE || patch >= triangleCount || !byteAt(isCurved, patch)) return 0;
  const row = rowOf(simplex);
  const own = temporaries;
  const direction = directionOf(patch);
  const first = intAt(row, 1) === from ? 1 : intAt(row, 2) === from ? 2 : 0;
  const b = recordOf(intAt(row, (first + 1) % 3));
  const c = recordOf(intAt(row, (first + 2) % 3));
  triangleNormal(cornerRecord(row, first, from, to), b, c, own);
  const area = sqrt(dot(own, own));
  for (let k = 0; area > 0 && k < 3; k++) setNumber(own, k, numberAt(own, k) / area);
  const cosine = max(dot(own, direction), 0.01);
  const excess = 1 / cosine - 1 - FREE_AREA_PENALTY;
  if (excess <= 0) return 0;
  for (let k = 0; k < 3; k++)
    setNumber(own, k, numberAt(own, k) + (-1 / cosine) * numberAt(direction, k));
  between(c, b, own + VECTOR_BYTES);
  cross(own + VECTOR_BYTES, own, own);
  for (let k = 0; k < 3; k++) setNumber(own, k, numberAt(own, k) / (area * cosine));
  return excess;
}
