// The points that each contour's spline goes through, lined up so that nothing twists.
import { heightAbove, meanOf, planeOf, spacedAround } from '../../math/polygon.js';
import { cross3, distance3, dot3, norm, plusScaled, subtract, unit } from '../../math/vector.js';
import type { Vector } from '../../math/vector.js';
import type { Contour } from './contour.js';

/** Starts are tried this far apart, as a share of the way round, and the best is then refined. */
const TRIALS = 96;
/** A gap this many times as wide as the next is divided, into at most so many parts. */
const [WIDEST_RATIO, MOST_PARTS] = [1.5, 12];

export function ringsOf(branch: Contour[], count: number): Vector[][] {
  const rings: Vector[][] = [];
  for (const { points } of branch) {
    const start = rings.length > 0 ? startLike(rings.at(-1)!, points) : 0;
    rings.push(spacedAround(points, count, start));
  }
  return rings;
}

/** The share of the way round a polygon at which it lines up best with another's first point. */
export function startLike(model: Vector[], polygon: Vector[]): number {
  const [from, to] = [planeOf(model), planeOf(polygon)];
  const [axis, cosine] = [cross3(from.normal, to.normal), dot3(from.normal, to.normal)];
  // By the least rotation that takes one plane to the other.
  const wanted = spacedAround(model, TRIALS).map((point) => {
    const spoke = subtract(point, from.centre);
    const swing = cross3(axis, spoke);
    return plusScaled(plusScaled(spoke, 1, swing), 1 / (1 + cosine + 1e-12), cross3(axis, swing));
  });
  const spokes = spacedAround(polygon, TRIALS).map((point) => subtract(point, to.centre));
  const scores = spokes.map((_, shift) =>
    wanted.reduce((sum, spoke, k) => sum + dot3(spoke, spokes[(k + shift) % TRIALS]), 0),
  );
  const best = scores.indexOf(Math.max(...scores));
  const [before, after] = [scores.at(best - 1)!, scores[(best + 1) % TRIALS]];
  return (best + ((after - before) / (2 * (2 * scores[best] - before - after)) || 0)) / TRIALS;
}

/** With more rings in each gap that is far wider than the next, since one spline would swing there. */
export function evened(rings: Vector[][]): Vector[][] {
  const gaps = rings.slice(1).map((ring, k) => distance3(meanOf(rings[k]), meanOf(ring)));
  const wayAt = (k: number, i: number): Vector =>
    unit(subtract((rings[k + 1] ?? rings[k])[i], (rings[k - 1] ?? rings[k])[i]));
  const added = gaps.flatMap((gap, k) => {
    const narrowest = Math.min(...gaps.slice(Math.max(0, k - 1), k + 2));
    const parts = Math.min(MOST_PARTS, Math.ceil(gap / (WIDEST_RATIO * narrowest)));
    return Array.from({ length: parts }, (_, part) =>
      rings[k].map((from, i) => {
        const [t, chord] = [part / parts, subtract(rings[k + 1][i], from)];
        const straight = plusScaled(from, t * t * (3 - 2 * t), chord);
        const leaving = plusScaled(straight, norm(chord) * t * (1 - t) ** 2, wayAt(k, i));
        return plusScaled(leaving, -norm(chord) * t * t * (1 - t), wayAt(k + 1, i));
      }),
    );
  });
  return [...added, rings.at(-1)!];
}

/** A ring in its own plane, for a flat cap. */
export function flattenedRing(ring: Vector[]): Vector[] {
  const plane = planeOf(ring);
  return ring.map((point) => plusScaled(point, -heightAbove(plane, point), plane.normal));
}
