// Compares the gathered cavity's cells with those that would replace them, changing nothing.
import { NONE } from '../layout.js';
import { carrier, cavitySize } from './cavity.js';
import { distortion, greater } from './measures.js';
import { cornersWith, intAt, isCell, patchIds, rowOf } from './mesh.js';
import { cavityCorners, cavitySimplices } from './scratch.js';
import { areaPenalty, staysAligned } from './wall-alignment.js';

/** Of the cells last tallied, and of the boundary triangles among them. */
export let worstDistortion: f64 = 0;
export let distortionSum: f64 = 0;
export let cellCount: i32 = 0;
export let areaPenaltySum: f64 = 0;

/** Returns the worst distortion. */
export function tallyBefore(): f64 {
  const isOnGeometry = carrier() !== NONE;
  let worst = 0.0;
  let sum = 0.0;
  let count = 0;
  areaPenaltySum = 0;
  for (let i = 0, size = cavitySize(); i < size; i++) {
    const simplex = intAt(cavitySimplices, i);
    if (isOnGeometry) areaPenaltySum += areaPenalty(simplex, NONE, NONE);
    if (!isCell(rowOf(simplex))) continue;
    const value = distortion(simplex, NONE, NONE);
    worst = greater(worst, value);
    sum += value;
    count++;
  }
  distortionSum = sum;
  cellCount = count;
  return (worstDistortion = worst);
}

/**
 * Tallies the cells that joining to a point would make. Returns false as soon as one is worse
 * than `cap`, their excess over 1 passes `budget`, or the boundary turns from the geometry.
 */
export function tallyAfter(point: i32, cap: f64, budget: f64): bool {
  const isOnGeometry = carrier() !== NONE;
  let worst = 0.0;
  let sum = 0.0;
  let count = 0;
  areaPenaltySum = 0;
  for (let i = 0, size = cavitySize(); i < size; i++) {
    const simplex = intAt(cavitySimplices, i);
    const row = rowOf(simplex);
    if (cornersWith(row, point)) continue;
    for (let open = intAt(cavityCorners, i); open; open &= open - 1) {
      const from = intAt(row, ctz(open));
      if (isOnGeometry && intAt(patchIds, simplex) !== NONE) {
        if (!staysAligned(simplex, from, point)) return false;
        areaPenaltySum += areaPenalty(simplex, from, point);
      }
      if (!isCell(row)) continue;
      const value = distortion(simplex, from, point);
      sum += value;
      if (value >= cap || sum - f64(++count) > budget) return false;
      worst = greater(worst, value);
    }
  }
  worstDistortion = worst;
  distortionSum = sum;
  cellCount = count;
  return count > 0;
}
