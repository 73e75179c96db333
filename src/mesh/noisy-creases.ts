import { IntList } from '../math/int-list.js';
import { between, cross, dot, normalise } from '../math/vector.js';
import type { Skeleton } from './skeleton.js';

const along = new Float64Array(3);
const spoke = new Float64Array(3);
const otherSpoke = new Float64Array(3);

/**
 * Marks the sharp sides that are no ridges. Where a curved wall is meshed with triangles thinner
 * than their own sag, as an adapted mesh is, their normals point anywhere. Such a kink is shallow
 * beside its triangles' length, and unlike the rim of a thin plate it belongs to no chain of
 * features, so doubtful kinks are pruned from their loose ends.
 */
export function noisyCreases(
  { points, triangles }: Skeleton,
  across: Int32Array,
  isSharp: (t: number, other: number) => boolean,
  featureCosine: number,
): Uint8Array {
  // The sag of a chord whose ends turn by the feature angle, over its length.
  const smoothSag = Math.acos(featureCosine) / 8;
  const degree = new Int32Array(points.length / 3);
  const doubtful = new IntList();
  const endOf = (side: number, k: number): number =>
    triangles.node(Math.floor(side / 3), side + 1 + k);

  across.forEach((other, side) => {
    const t = Math.floor(side / 3);
    if (other >= 0 && (other < t || !isSharp(t, other))) return;
    const a = endOf(side, 0);
    const b = endOf(side, 1);
    degree[a]++;
    degree[b]++;
    if (other < 0) return;
    const apex = triangles.node(
      other,
      3 - triangles.cornerOf(other, a) - triangles.cornerOf(other, b),
    );
    if (relativeDepth(points, a, b, triangles.node(t, side), apex) < smoothSag) doubtful.push(side);
  });

  const isNoise = new Uint8Array(across.length);
  for (let isPruning = true; isPruning;) {
    isPruning = false;
    for (const side of doubtful.view()) {
      if (isNoise[side] || Math.min(degree[endOf(side, 0)], degree[endOf(side, 1)]) > 1) continue;
      isNoise[side] = 1;
      degree[endOf(side, 0)]--;
      degree[endOf(side, 1)]--;
      isPruning = true;
    }
  }
  return isNoise;
}

/** The lesser height of the triangles abc and abd over their longest side. */
function relativeDepth(points: Float64Array, a: number, b: number, c: number, d: number): number {
  between(points, 3 * a, 3 * b, along);
  between(points, 3 * a, 3 * c, spoke);
  between(points, 3 * a, 3 * d, otherSpoke);
  const longest = Math.sqrt(Math.max(...[along, spoke, otherSpoke].map((v) => dot(v, 0, v, 0))));
  normalise(along);
  cross(along, spoke, spoke);
  cross(along, otherSpoke, otherSpoke);
  return Math.min(normalise(spoke), normalise(otherSpoke)) / longest;
}
