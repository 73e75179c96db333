// Finds the edges where work is due. The twin of `mark.wgsl`.
import { COLLAPSE, NONE, SPLIT } from '../layout.js';
import { RANKS } from '../penalties.js';
import { listNeighbours } from './balls.js';
import { edgeLength } from './measures.js';
import { byteAt, intAt, isPoor, marks, setInt } from './mesh.js';
import { collapseBelow, isGreedy, splitAbove, swapAbove } from './rules.js';
import { labels, listed } from './scratch.js';

/** The rank of an edge for one kind of work, the most urgent highest; or NONE. */
export function rankOf(work: i32, length: f64, isAtPoorCell: bool): i32 {
  let excess = 1 - (work === SPLIT ? splitAbove : swapAbove) / length;
  if (work === COLLAPSE) excess = 1 - length / collapseBelow;
  if (excess > 0) return min(RANKS - 1, i32(RANKS * sqrt(excess)));
  return isAtPoorCell && work !== SPLIT && work !== COLLAPSE ? 0 : NONE;
}

/** Keeps in `listed` the later vertices, to which `a` offers its edges. Returns how many. */
function listLater(a: i32): i32 {
  let later = 0;
  for (let i = 0, count = listNeighbours(a); i < count; i++) {
    const b = intAt(listed, i);
    setInt(listed, later, b);
    later += i32(b > a);
  }
  return later;
}

function keepShortest(a: i32, count: i32): i32 {
  let shortest = Infinity;
  for (let i = 0; i < count; i++) {
    const b = intAt(listed, i);
    const length = edgeLength(a, b);
    if (length >= shortest) continue;
    shortest = length;
    setInt(listed, 0, b);
  }
  return i32(shortest < Infinity);
}

/**
 * Fills `listed` with the far ends of a vertex's edges where work is due, and `labels` with their
 * ranks. Those ends have a mark. Returns how many.
 */
export function markEdges(a: i32, work: i32): i32 {
  const count = isGreedy ? keepShortest(a, listLater(a)) : listLater(a);
  let due = 0;
  for (let i = 0; i < count; i++) {
    const b = intAt(listed, i);
    if (!(byteAt(marks, b) & 1)) continue;
    const rank = rankOf(work, edgeLength(a, b), (byteAt(isPoor, a) & byteAt(isPoor, b)) === 1);
    setInt(listed, due, b);
    setInt(labels, due, rank);
    due += i32(rank !== NONE);
  }
  return due;
}
