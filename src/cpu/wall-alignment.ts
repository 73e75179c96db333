import { multiplyUpper, solveLower } from '../math/symmetric.js';
import {
  addScaled,
  between,
  copy,
  cosineBetween,
  cross,
  dot,
  normalise,
  triangleNormal,
} from '../math/vector.js';
import { finer, recordOf } from './measures.js';
import { NONE } from './topology.js';
import { FACTOR, STRIDE } from './vertices.js';
import type { WorkMesh } from './work-mesh.js';

const own = new Float64Array(3);

const wanted = new Float64Array(3);

/**
 * The cosine between a boundary simplex and the geometry under it, with `to` in the place of
 * `from`: between normals for a triangle, tangents for an edge. A triangle that is thinner than
 * its own sag tilts freely, so one that faces the right way is also judged in the metric.
 */
export function alignment(mesh: WorkMesh, simplex: number, from: number, to: number): number {
  // What is flat cannot fold while the cells beside it are valid.
  if (mesh.flats) return 1;
  const { nodes, width, patchIds } = mesh.topology;
  const r = mesh.vertices.records;
  const at = width * simplex;
  const a = recordOf(nodes[at], from, to);
  const b = recordOf(nodes[at + 1], from, to);
  const c = recordOf(nodes[at + 2], from, to);
  const isEdge = nodes[at + 2] === NONE;
  if (isEdge) between(r, a, b, own);
  else triangleNormal(r, a, b, c, own);
  const signed =
    dot(own, 0, mesh.patches.directions, 3 * patchIds[simplex]) / Math.sqrt(dot(own, 0, own, 0));
  // An edge may run either way along its curve.
  const plain = isEdge ? Math.abs(signed) : signed;
  if (!(plain > 0)) return -1;
  if (plain > WELL_ALIGNED) return plain;
  copy(mesh.patches.directions, 3 * patchIds[simplex], wanted, 0);
  const m = finer(r, finer(r, a, b), isEdge ? a : c) + FACTOR;
  const map = isEdge ? multiplyUpper : solveLower;
  map(r, m, own);
  map(r, m, wanted);
  return Math.max(plain, Math.sign(signed) * cosineBetween(own, wanted));
}

/** About 41°: room for a chord at the coarsest tolerance, and far from a fold. */
export const WELL_ALIGNED = 0.75;

/** Whether a changed boundary simplex follows the geometry well, or no worse than `before`. */
export function staysAligned(mesh: WorkMesh, simplex: number, from: number, to: number): boolean {
  const after = alignment(mesh, simplex, from, to);
  return after > WELL_ALIGNED || (after > 0 && after >= alignment(mesh, simplex, NONE, NONE));
}

/** A triangle's area may exceed that of the surface under it by this much for free. */
const FREE_AREA_PENALTY = 0.02;

/**
 * How much larger a triangle on a curved face is than its shadow on the face, past what is free.
 * The metric cannot see thin triangles tilt and zigzag, but a solver's wall normals and areas do.
 * Fills `gradient`, if given, with the area penalty's gradient at that vertex.
 */
export function areaPenalty(
  mesh: WorkMesh,
  simplex: number,
  from: number,
  to: number,
  gradient?: Float64Array,
): number {
  const { nodes, width, patchIds } = mesh.topology;
  const { isCurved, triangleCount, directions } = mesh.patches;
  const patch = patchIds[simplex];
  if (patch === NONE || patch >= triangleCount || !isCurved[patch]) return 0;
  const r = mesh.vertices.records;
  const at = width * simplex;
  const first = nodes[at + 1] === from ? 1 : nodes[at + 2] === from ? 2 : 0;
  const b = STRIDE * nodes[at + ((first + 1) % 3)];
  const c = STRIDE * nodes[at + ((first + 2) % 3)];
  triangleNormal(r, recordOf(nodes[at + first], from, to), b, c, own);
  const area = normalise(own);
  const cosine = Math.max(dot(own, 0, directions, 3 * patch), 0.01);
  const excess = 1 / cosine - 1 - FREE_AREA_PENALTY;
  if (excess <= 0 || !gradient) return Math.max(excess, 0);
  addScaled(own, 0, -1 / cosine, directions, 3 * patch);
  between(r, c, b, wanted);
  cross(wanted, own, gradient);
  for (let k = 0; k < 3; k++) gradient[k] /= area * cosine;
  return excess;
}
