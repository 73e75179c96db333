// Solids to be built, as plain data. `occt/solid-builder.ts` builds them.
import { polygonSides } from '../../math/polygon.js';
import type { Vector } from '../../math/vector.js';

/** Part of a smooth closed spline through `ring`, whose point k is at the parameter k. */
export interface RingPiece {
  ring: Vector[];
  range?: [number, number];
}

export type OutlinePiece =
  | RingPiece
  | { bezier: Vector[] }
  /** The two half axes are at right angles, and the first is no shorter. */
  | { centre: Vector; axes: readonly [Vector, Vector] };

/** A closed loop. Those of one skin have as many pieces, start together and turn the same way. */
export type SolidOutline = OutlinePiece[];

/** Lofted faces and flat caps that close up. */
export interface LoftedShell {
  skins: SolidOutline[][];
  caps: { outline: SolidOutline; name?: string }[];
}

export type SolidDescription =
  | LoftedShell
  | { base: SolidOutline; along: Vector }
  /** A ball. STEP loses the sense of a face that is cut beside its poles, so `pole` should point into a cut. */
  | { centre: Vector; radius: number; pole: Vector };

export function polygonOutline(corners: Vector[]): SolidOutline {
  return polygonSides(corners).map((bezier) => ({ bezier }));
}

/** The poles of the uniform closed cubic B-spline through some points. */
export function polesOfRing(ring: Vector[]): Vector[] {
  // The inverse of the matrix (1 4 1) / 6 falls off by this factor from its diagonal.
  const decay = Math.sqrt(3) - 2;
  const { length } = ring;
  const weights = ring.map(
    (_, k) => (Math.sqrt(3) * (decay ** k + decay ** (length - k))) / (1 - decay ** length),
  );
  const along = (x: number, i: number, axis: number): number =>
    weights.reduce((sum, w, k) => sum + w * (ring[(i + k) % length][axis] - x), x);
  return ring.map((own, i) => own.map((x, axis) => along(x, i, axis)) as Vector);
}

/** The point of that spline at a parameter. */
export function pointOnRing(poles: Vector[], parameter: number): Vector {
  const span = Math.floor(parameter);
  const t = parameter - span;
  const weights = [(1 - t) ** 3, 4 + t * t * (3 * t - 6), 1 + 3 * t * (1 + t - t * t), t ** 3];
  const near = weights.map((_, k) => poles.at((span + k - 1) % poles.length)!);
  const along = (axis: number): number =>
    weights.reduce((sum, w, k) => sum + (w * near[k][axis]) / 6, 0);
  return [along(0), along(1), along(2)];
}
