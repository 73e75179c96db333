// Ridges under the feature angle: turns that the facets beside them do not go on with.
import { precisionOf } from '../precision.js';
import { polygonsOf, turnOverNoise, type Facets } from './polygons.js';
import { LIKELY, POSSIBLE, PROBABLE, RidgeChains, SURE } from './ridge-chains.js';
import { SectionWalker, type Flank } from './sections.js';
import { endsOf, facingSide } from './skeleton.js';
import { LEAST_TURN } from './turns.js';

/** Triangles are coplanar up to the turn that noise can make, and a ridge is this many times that. */
const ABOVE_NOISE = 2;
/** Among uneven triangles, a ridge turns this many times as much as the three facets on each side. */
const [ALONE, FLANK_FACETS] = [3, 3];
/** Short of this many times it may be chance, unless it is one of several in line. */
const SURELY_ALONE = 10;
/** A facet this much wider than those three, which bend this much harder, is a flat beside a fillet. */
const ABRUPT = 2;
/** Where facets are this much wider than those they meet, all along a line, the narrow ones are a chamfer. */
const CHAMFERED = 6;
/** A turn this many times each single one beside it may be part of a ridge. */
const OVER_STEPS = 1.5;
const MOST_ROUNDS = 4;

/**
 * Yields sides to cut, in rounds: a ridge hides those near it, whose sections cross it, until it has
 * been cut. `uncut` gives the triangle across each side before any cut by angle.
 */
export function* loneRidges(facets: Facets, uncut: Int32Array): Generator<Set<number>> {
  const { points, triangles, across } = facets;
  const precisionAt = precisionOf(points);
  const overNoise = new Float32Array(across.length).map((_, side) => {
    const other = across[side];
    if (other < side / 3 || turnOverNoise(facets, side, 1) === 0) return 0;
    const [a, b] = endsOf(triangles, side);
    return turnOverNoise(facets, side, Math.max(precisionAt(a), precisionAt(b)));
  });
  const polygons = polygonsOf(facets, (side) => overNoise[side] <= 1);
  const { polygonOf } = polygons;
  const walker = new SectionWalker(facets, polygons);
  const turns = new Float64Array(uncut.length).map((_, side) => {
    const other = uncut[side];
    if (other < side / 3) return 0;
    const isInPolygon = polygonOf[Math.floor(side / 3)] === polygonOf[other];
    if (across[side] >= 0 && (isInPolygon || overNoise[side] <= ABOVE_NOISE)) return 0;
    const turn = walker.turnAt(side, other);
    return Math.abs(turn) > LEAST_TURN ? turn : 0;
  });
  const chains = new RidgeChains(facets, turns);
  const gradeOf = (side: number, mustBeAlone: boolean): number => {
    if (walker.isInProfile(side)) return SURE * +walker.sectionAt(side).isFeature(mustBeAlone);
    const facing = facingSide(triangles, side, across[side]);
    const own = walker.flankOf(side, FLANK_FACETS);
    return standsOut(Math.abs(turns[side]), own, walker.flankOf(facing, FLANK_FACETS));
  };
  // Cuts take evidence away too: the ends of a short arc, or the rest of a band of uneven triangles.
  const gradeAgain = (side: number): number => {
    const isDrawn = !walker.isTriangle(Math.floor(side / 3)) || !walker.isTriangle(across[side]);
    return Math.min(gradeOf(side, true), isDrawn ? SURE : POSSIBLE);
  };
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const ridges = chains.select(round > 0 ? gradeAgain : (side) => gradeOf(side, false));
    if (ridges.size === 0) return;
    yield ridges;
  }
}

/** Between uneven triangles single turns mean little, so this goes by the sum of three. */
function standsOut(turn: number, before: Flank, after: Flank): number {
  const isFlatBeside = (flat: Flank, fillet: Flank): boolean =>
    flat.width > ABRUPT * fillet.distance &&
    fillet.tilt / fillet.distance > (ABRUPT * 2 * turn) / flat.width;
  // Any chord of a circle implies its curvature, so only the width tells a flat that was cut from one.
  const isCutFrom = (flat: Flank, round: Flank): boolean =>
    flat.isPolygon && flat.width > round.distance && turn > ABRUPT * round.step && round.step > 0;
  const isFlat = (one: Flank, other: Flank): boolean =>
    isFlatBeside(one, other) || isCutFrom(one, other);
  const ratio = turn / Math.max(before.tilt, after.tilt);
  if (ratio > SURELY_ALONE || isFlat(before, after) || isFlat(after, before)) return SURE;
  const narrower = Math.min(before.width, after.width);
  const wider = Math.max(before.width, after.width);
  if (ratio > ALONE || wider > CHAMFERED * narrower) return LIKELY;
  if (turn > OVER_STEPS * Math.max(before.step, after.step)) return PROBABLE;
  return turn > ALONE * Math.min(before.tilt, after.tilt) ? POSSIBLE : 0;
}
