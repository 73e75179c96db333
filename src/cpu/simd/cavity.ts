// Gathers the cavity that `../cavity.ts` describes.
import { CAVITY_CARRIER, CAVITY_IS_FROZEN, CAVITY_SIZE, CUT, NONE } from '../layout.js';
import { ballOf, listVertices } from './balls.js';
import { ballSize, freedom, frozenRole, innerFreedom, isShared, patchIds, roles } from './mesh.js';
import { byteAt, cornersWith, intAt, rowOf, setInt, sizeOf, width } from './mesh.js';
import { cavityCorners, cavityFacts, cavitySimplices } from './scratch.js';

export function cavitySize(): i32 {
  return intAt(cavityFacts, CAVITY_SIZE);
}

export function carrier(): i32 {
  return intAt(cavityFacts, CAVITY_CARRIER);
}

/** Takes the simplices around the edge `ab`, or with NONE the vertex `a`. Returns whether they may change. */
export function gather(a: i32, b: i32): bool {
  const ball = ballOf(a);
  const found = cavitySimplices;
  const wanted = b === NONE ? a : b;
  let count = 0;
  for (let i = 0, size = intAt(ballSize, a); i < size; i++) {
    const simplex = intAt(ball, i);
    setInt(found, count, simplex);
    count += i32(cornersWith(rowOf(simplex), wanted) !== 0);
  }
  for (let i = 0; i < count; i++) {
    const row = rowOf(intAt(found, i));
    setInt(cavityCorners, i, cornersWith(row, a) | cornersWith(row, wanted));
  }
  setInt(cavityFacts, CAVITY_SIZE, count);
  setInt(cavityFacts, CAVITY_CARRIER, NONE);
  const isInner = byteAt(freedom, a) === innerFreedom || byteAt(freedom, wanted) === innerFreedom;
  const isFrozen = !isInner && isHeldOnBoundary(a, b);
  setInt(cavityFacts, CAVITY_IS_FROZEN, i32(isFrozen));
  return count > 0 && !isFrozen;
}

/** Finds the carrier too. */
function isHeldOnBoundary(a: i32, b: i32): bool {
  let lowest = NONE;
  let role = 0;
  for (let i = 0; i < cavitySize(); i++) {
    const simplex = intAt(cavitySimplices, i);
    role |= byteAt(roles, simplex);
    if (intAt(patchIds, simplex) === NONE) continue;
    if (lowest === NONE || sizeOf(rowOf(simplex)) < sizeOf(rowOf(lowest))) lowest = simplex;
  }
  setInt(cavityFacts, CAVITY_CARRIER, lowest);
  if (role & frozenRole) return true;
  if (byteAt(isShared, a) === 0) return false;
  if (b === NONE) return true;
  const isCut = byteAt(isShared, a) === CUT || byteAt(isShared, b) === CUT;
  return byteAt(isShared, b) > 0 && (lowest !== NONE || isCut || !isClosed());
}

/** Whether a shell of cells goes all the way round its edge, so that no other part has that. */
function isClosed(): bool {
  for (let i = 0; i < cavitySize(); i++) {
    const row = rowOf(intAt(cavitySimplices, i));
    for (let corner = 0; corner < width; corner++) {
      if (intAt(cavityCorners, i) & (1 << corner)) continue;
      let holders = 0;
      for (let j = 0; j < cavitySize(); j++)
        holders += i32(hasFacet(rowOf(intAt(cavitySimplices, j)), row, corner));
      if (holders < 2) return false;
    }
  }
  return true;
}

function hasFacet(row: usize, other: usize, opposite: i32): bool {
  for (let k = 0; k < width; k++)
    if (k !== opposite && !cornersWith(row, intAt(other, k))) return false;
  return true;
}

/** Whether a vertex lies on the pivot's own curve or face, so that joining to it keeps that. */
export function admits(point: i32): bool {
  const size = carrier() === NONE ? width : sizeOf(rowOf(carrier()));
  for (let i = 0; i < cavitySize(); i++) {
    const row = rowOf(intAt(cavitySimplices, i));
    if (cornersWith(row, point) && sizeOf(row) === size) return true;
  }
  return false;
}

/** Fills `listed` with the cavity's vertices, but for `a` and `b`. Returns how many. */
export function listCavityVertices(a: i32, b: i32): i32 {
  return listVertices(cavitySimplices, cavitySize(), a, b);
}
