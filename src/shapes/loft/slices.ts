// Contours in parallel planes, as a scanner gives them, are joined by where they lie.
import { leastBy } from '../../math/numbers.js';
import {
  crossingOf,
  heightAbove,
  holds,
  intoPlane,
  intoSpace,
  polygonSides,
  spacedAround,
} from '../../math/polygon.js';
import { distance3, dot3, scale, type Pair } from '../../math/vector.js';
import {
  areCoplanar,
  contourCrossingFault,
  contourWithPoints,
  facing,
  meetingOf,
  type Contour,
} from './contour.js';
import { Tree } from './tree.js';

export function areParallel(contours: Contour[]): boolean {
  return contours.every(({ normal }) => Math.abs(dot3(normal, contours[0].normal)) > 0.9999);
}

/** The slices, from the end that is nearer to the first contour. */
export function slicesOf(contours: Contour[]): Contour[][] {
  const [first] = contours;
  const heights = contours.map(({ centre }) => heightAbove(first, centre));
  const sign = Math.max(...heights) >= -Math.min(...heights) ? 1 : -1;
  const slices: Contour[][] = [];
  for (const k of [...heights.keys()].sort((a, b) => sign * (heights[a] - heights[b]))) {
    const contour = facing(contours[k], scale(first.normal, sign));
    if (slices.length > 0 && areCoplanar(slices.at(-1)![0], contour)) slices.at(-1)!.push(contour);
    else slices.push([contour]);
  }
  return slices;
}

/**
 * Each contour joins the best one of an earlier slice, and each that is left with no sequel joins
 * a later one that it overlaps. Where a fork's branches still overlap, they count as one contour.
 */
export function treeOfSlices(given: Contour[][], notes: string[]): Tree {
  const slices = given.map((_, level) => mergedSlice(given, level, notes));
  const tree = new Tree(slices.flat());
  const gap = (one: Contour, other: Contour): number =>
    Math.hypot(...intoPlane(one, other.centre)) / (one.radius + other.radius);
  const nearest = (contour: Contour, others: Contour[]): Contour =>
    leastBy(others, (other) => gap(contour, other));
  slices.forEach((slice, level) => {
    if (level === 0) return;
    // Branches need not be cut in the same planes, so one that skipped a slice may go on.
    const below = slices.slice(0, level).flat();
    const open = below.filter(
      (one) => tree.after(one).length === 0 || slices[level - 1].includes(one),
    );
    const parents = slice.map((contour) => nearest(contour, open));
    slice.forEach((contour, k) => {
      const isOwn = nearest(parents[k], slice) === contour && slice.length <= open.length;
      const isNear =
        gap(contour, parents[k]) <
        2 + distance3(contour.centre, parents[k].centre) / contour.radius / 4;
      if (isOwn || isNear) tree.join(parents[k], contour);
    });
    for (const earlier of slices[level - 1]) {
      const next = nearest(earlier, slice);
      const ahead = slices.slice(level + 1, level + 3).flat();
      const goesOn = ahead.some((later) => gap(earlier, later) < gap(earlier, next) / 2);
      if (tree.after(earlier).length === 0 && gap(earlier, next) < 1.5 && !goesOn)
        tree.join(earlier, next);
    }
  });
  return tree;
}

function mergedSlice(slices: Contour[][], level: number, notes: string[]): Contour[] {
  const merged: Contour[] = [];
  for (const contour of slices[level]) {
    const met = merged.findIndex((other) => meetingOf(other, contour));
    if (met < 0) {
      merged.push(contour);
      continue;
    }
    if (!partsLater(slices, level))
      throw contourCrossingFault(merged[met], contour, meetingOf(merged[met], contour)!);
    notes.push(
      `contours ${merged[met].number} and ${contour.number} overlap at a fork, and were merged`,
    );
    merged[met] = unionOf(merged[met], contour);
  }
  return merged;
}

/** Whether the slices on one side keep their count of contours until none of them overlap. */
function partsLater(slices: Contour[][], level: number): boolean {
  return [slices.slice(level + 1), slices.slice(0, level).reverse()].some((side) => {
    const overlaps = (slice: Contour[]): boolean =>
      slice.some((one, k) => slice.slice(0, k).some((other) => meetingOf(one, other)));
    return (side.find((slice) => !overlaps(slice))?.length ?? 0) > 1;
  });
}

/** The outer boundary of two that overlap, by going along each until it enters the other. */
function unionOf(one: Contour, other: Contour): Contour {
  const loops = [one.flat, other.points.map((point) => intoPlane(one, point))];
  if (Math.abs(one.radius - other.radius) + distance3(one.centre, other.centre) < 0.02 * one.radius)
    return one;
  const sides = loops.map((loop) => polygonSides(loop));
  const leftmost = leastBy(loops.flat(), ([x]) => x);
  let side = loops.findIndex((loop) => loop.includes(leftmost));
  let at = loops[side].indexOf(leftmost);
  const outline: Pair[] = [];
  do {
    outline.push(loops[side][at]);
    const own = sides[side][at];
    const entered = holds(loops[1 - side], own[1])
      ? sides[1 - side].findIndex((theirs) => crossingOf(own, theirs) !== undefined)
      : -1;
    if (entered >= 0) [side, at] = [1 - side, entered];
    at = (at + 1) % loops[side].length;
  } while (loops[side][at] !== leftmost && outline.length < loops[0].length + loops[1].length);
  const points = outline.map((point) => intoSpace(one, point));
  return contourWithPoints(one.number, spacedAround(points, one.points.length));
}
