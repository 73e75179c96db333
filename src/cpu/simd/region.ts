// What one thread may touch: see `../region.ts`.
import { DONE, FREE_COUNT, LACKS_POOL, LACKS_SLOTS, NONE, SLOT_COUNT } from '../layout.js';
import { MOST_POOL_ENTRIES, USUAL_WIDEST_BALL, WHOLE_MESH } from '../layout.js';
import { cavitySize, listCavityVertices } from './cavity.js';
import { ballSize, blocks, counters, marks, poolEnd, poolLength, slotCapacity } from './mesh.js';
import { byteAt, intAt, rowOf, setByte, width } from './mesh.js';
import { cavityCorners, cavitySimplices, listed } from './scratch.js';

export let regionLevel: i32 = WHOLE_MESH;
export let regionHome: i32;
/** The pool's entries that are kept for other threads' operations. */
export let poolMargin: i32;

/** Bounds on what joining the cavity last surveyed takes: new slots, a ball's room, and the pool's entries. */
export let slotsNeeded: i32 = 0;
export let widestNeeded: i32 = 0;
export let poolNeeded: f64 = 0;

/** Zero if the region has blocks that differ from its own in these bits; else the level of one that has. */
function levelFor(differences: i32): i32 {
  return differences >> regionLevel === 0 ? 0 : 32 - clz(differences);
}

export function levelOf(vertex: i32): i32 {
  return levelFor(byteAt(blocks, vertex) ^ regionHome);
}

/** Finds what the cavity needs. Returns the level of a region that has all its vertices, or zero for this one. */
export function survey(): i32 {
  let differences = 0;
  let widest = 0;
  let added = 0;
  for (let i = 0, size = cavitySize(); i < size; i++) {
    const row = rowOf(intAt(cavitySimplices, i));
    for (let k = 0; k < width && intAt(row, k) !== NONE; k++) {
      differences |= byteAt(blocks, intAt(row, k)) ^ regionHome;
      widest = max(widest, intAt(ballSize, intAt(row, k)));
    }
    added += max(0, popcnt(intAt(cavityCorners, i)) - 1);
  }
  const entries = width * cavitySize();
  slotsNeeded = max(0, added - intAt(counters, FREE_COUNT));
  widestNeeded = 2 * (widest + entries);
  // A ball grows by half each time it moves, so its moves take under five times its last size.
  poolNeeded = f64(entries) * f64(5 * widest + 100);
  // Near a wide ball that is far too much. A region that lacks the cavity has no use for the bound.
  if (poolNeeded > MOST_POOL_ENTRIES && !levelFor(differences)) {
    poolNeeded = f64(5 * width * entries);
    for (let i = 0, count = listCavityVertices(NONE, NONE); i <= count; i++)
      poolNeeded += f64(5 * (i < count ? intAt(ballSize, intAt(listed, i)) : widest) + 100);
  }
  return levelFor(differences);
}

/** DONE if the region has the cavity, and the room to join it to a point. Otherwise, what is in the way. */
export function verdict(): i32 {
  const level = survey();
  if (level) return level;
  if (widestNeeded > USUAL_WIDEST_BALL || poolNeeded > MOST_POOL_ENTRIES) return WHOLE_MESH;
  const spareSlots = regionLevel < WHOLE_MESH ? 0 : slotCapacity - intAt(counters, SLOT_COUNT);
  if (slotsNeeded > spareSlots) return LACKS_SLOTS;
  return i32(poolNeeded) > poolLength - poolMargin - intAt(poolEnd, 0) ? LACKS_POOL : DONE;
}

/**
 * Keeps a cavity that is left to a region of a level from less urgent swaps, which would otherwise go
 * first. This region's vertices there note that level, above their mark's first bit.
 */
export function reserve(level: i32): void {
  for (let i = 0, size = cavitySize(); i < size; i++) {
    const row = rowOf(intAt(cavitySimplices, i));
    for (let k = 0; k < width && intAt(row, k) !== NONE; k++) {
      const vertex = intAt(row, k);
      if (levelOf(vertex)) continue;
      setByte(
        marks,
        vertex,
        max(byteAt(marks, vertex), (level << 1) | (byteAt(marks, vertex) & 1)),
      );
    }
  }
}

/** The level of the reserved cavity that an edge from one of this region's vertices must wait for, or zero. */
export function reservedLevel(a: i32, b: i32): i32 {
  const level = min(byteAt(marks, a) >> 1, levelOf(b) ? WHOLE_MESH : byteAt(marks, b) >> 1);
  return level > regionLevel ? level : 0;
}

/**
 * The level at which a vertex may move, whose neighbours are listed; or zero for this one. Of two
 * neighbours in different regions the one in the lower block waits, so neither sees the other move.
 */
export function levelToMove(neighbourCount: i32): i32 {
  let highest = regionHome;
  for (let i = 0; i < neighbourCount; i++) highest = max(highest, byteAt(blocks, intAt(listed, i)));
  return levelFor(highest ^ regionHome);
}
