// The twin of `swap.wgsl`.
import { FACTOR_4, NONE } from '../layout.js';
import { lengthPenalty } from '../penalties.js';
import { clearPlaces, placeOf, setPlace } from './balls.js';
import { admits, carrier, cavitySize, gather } from './cavity.js';
import { edgeLength, factorOf, greater, mappedU, mappedV, mappedW } from './measures.js';
import { ballSize, byteAt, cornersWith, freedom, intAt, isPoor, numberAt } from './mesh.js';
import { recordOf, rowOf, setInt, sizeOf, width } from './mesh.js';
import { mapEdge } from './pentatopes.js';
import { areaPenaltyWeight, harmlessDistortion, leastGain, lengthPenaltyWeight } from './rules.js';
import { usualDistortion, valenceWeight, widestShell } from './rules.js';
import { cavityCorners, cavitySimplices, labels, listed, temporaries } from './scratch.js';
import { areaPenaltySum, cellCount, distortionSum, tallyAfter, tallyBefore } from './tally.js';

/**
 * The vertex that the shell of `ab` is best joined to, or NONE: the one that most lowers the sum of
 * the cells' distortion and the edges' length penalty. Leaves the shell gathered.
 */
export function scoreSwap(a: i32, b: i32): i32 {
  if (!gather(a, b)) return NONE;
  if (carrier() !== NONE && sizeOf(rowOf(carrier())) === 2) return NONE;
  const ringSize = listRing();
  if (ringSize > widestShell) return NONE;

  const cap = max(tallyBefore(), harmlessDistortion);
  const spare = (usualDistortion - 1) * 2 * f64(cellCount - 1);
  let least = distortionSum - usualDistortion * f64(cellCount) - leastGain;
  least += lengthPenaltyWeight * lengthPenalty(edgeLength(a, b));
  least += areaPenaltyWeight * areaPenaltySum;
  if (valenceWeight > 0)
    least += valenceWeight * f64(valenceGain(a, b, intAt(listed, 0), intAt(listed, 1)));
  const triesAll = byteAt(isPoor, a) & byteAt(isPoor, b) && ringSize > max(3, width - 1);
  const only = triesAll ? NONE : mostCentral(a, ringSize);
  let best = NONE;
  for (let i = max(only, 0), end = only === NONE ? ringSize : only + 1; i < end; i++) {
    const point = intAt(listed, i);
    if (only === NONE && carrier() !== NONE && !admits(point)) continue;
    let cost = lengthPenaltyWeight * lengthPenaltyOfNewEdges(i, ringSize);
    const budget = least - cost + spare;
    if (budget < 0 || !tallyAfter(point, cap, budget)) continue;
    cost += distortionSum - usualDistortion * f64(cellCount) + areaPenaltyWeight * areaPenaltySum;
    if (cost >= least) continue;
    least = cost;
    best = point;
  }
  return best;
}

/**
 * Fills `listed` with the vertices round the shell, and `labels` with the bits of those that each
 * simplex has. Returns how many there are, and stops once they are too many.
 */
function listRing(): i32 {
  let size = 0;
  for (let i = 0, count = cavitySize(); i < count && size <= widestShell; i++) {
    const row = rowOf(intAt(cavitySimplices, i));
    let members = 0;
    let open = ((1 << width) - 1) & ~(intAt(cavityCorners, i) | cornersWith(row, NONE));
    for (; open; open &= open - 1) {
      const vertex = intAt(row, ctz(open));
      const known = placeOf(vertex);
      const isNew = i32(known === 0);
      setInt(listed, size, vertex);
      size += isNew;
      const place = known | (size & -isNew);
      setPlace(vertex, place);
      members |= 1 << (place - 1);
    }
    setInt(labels, i, members);
  }
  clearPlaces(size);
  return size;
}

function excessValence(vertex: i32): i32 {
  const size = intAt(ballSize, vertex);
  const dimension = byteAt(freedom, vertex);
  // Besides its two edges, a curve's vertex has three triangles on each of its one or two sides.
  return dimension === 2 ? size - 6 : dimension === 1 ? size - (size > 6 ? 8 : 5) : 0;
}

/** How far flipping `ab` to `cd` lowers the squared excesses: shape alone cannot undo a regular pattern of them. */
export function valenceGain(a: i32, b: i32, c: i32, d: i32): i32 {
  return 2 * (excessValence(a) + excessValence(b) - excessValence(c) - excessValence(d)) - 4;
}

/** The ring's vertex nearest to its middle makes the shortest edges, and is nearly always best. Returns its place. */
function mostCentral(a: i32, ringSize: i32): i32 {
  const middle = temporaries;
  let first = f64x2.splat(0);
  let second = f64x2.splat(0);
  for (let i = 0; i < ringSize; i++) {
    const record = recordOf(intAt(listed, i));
    first = f64x2.add(first, v128.load(record));
    second = f64x2.add(second, v128.load(record, 16));
  }
  const share = f64x2.splat(1 / f64(ringSize));
  v128.store(middle, f64x2.mul(first, share));
  v128.store(middle, f64x2.mul(second, share), 16);
  let nearest = Infinity;
  let best = NONE;
  for (let i = 0; i < ringSize; i++) {
    const point = intAt(listed, i);
    if (carrier() !== NONE && !admits(point)) continue;
    const gap = distanceIn(recordOf(a), middle, recordOf(point));
    best ^= (best ^ i) & -i32(gap < nearest);
    nearest = -greater(-nearest, -gap);
  }
  return best;
}

/** Between two points, in the metric of a record. */
function distanceIn(record: usize, from: usize, to: usize): f64 {
  if (width < 5) {
    const u = mappedU(factorOf(record), from, to);
    const v = mappedV(factorOf(record), from, to);
    const w = mappedW(factorOf(record), from, to);
    return sqrt(u * u + v * v + w * w);
  }
  const mapped = temporaries + 32;
  mapEdge(record + ((FACTOR_4 as usize) << 3), from, to, mapped);
  let sum = 0.0;
  for (let k = 0; k < 4; k++) sum += numberAt(mapped, k) * numberAt(mapped, k);
  return sqrt(sum);
}

/** The new edges run from a vertex of the ring to those that share no simplex with it. */
function lengthPenaltyOfNewEdges(place: i32, ringSize: i32): f64 {
  let known = 0;
  for (let i = 0, count = cavitySize(); i < count; i++) {
    const members = intAt(labels, i);
    known |= members & -((members >> place) & 1);
  }
  let sum = 0.0;
  for (let open = ~known & ((1 << ringSize) - 1); open; open &= open - 1)
    sum += lengthPenalty(edgeLength(intAt(listed, place), intAt(listed, ctz(open))));
  return sum;
}
