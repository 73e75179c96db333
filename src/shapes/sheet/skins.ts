// The two sides of a sheet are the patches that have another at one distance behind them.
import { greatestBy, rangeOf } from '../../math/numbers.js';
import { frameOf, meanOf } from '../../math/polygon.js';
import { cross3, distance3, dot3, norm, plusScaled, subtract, unit } from '../../math/vector.js';
import type { Vector } from '../../math/vector.js';
import { groupArea, isCylinder, isPlane, PARALLEL, type FaceGroup } from './patches.js';

/** A sheet is at least this many thicknesses wide. */
const LEAST_WIDTH = 3;
/** The skins' share of the volume. Formed dents and the like are not skins, and leave it under 1. */
const [LEAST_SHARE, GREATEST_SHARE] = [0.6, 1.15];

export interface Skins {
  thickness: number;
  /** Every patch of the skins, with those behind it. */
  behind: Map<FaceGroup, FaceGroup[]>;
}

/** Nothing if the body is no sheet. */
export function skinsOf(
  patches: FaceGroup[],
  volume: number,
  tolerance: number,
): Skins | undefined {
  const pairs = patches
    .flatMap((one, k) =>
      patches.slice(0, k).flatMap((other) => {
        const depth = depthBetween(one, other, tolerance);
        return depth > tolerance ? [{ one, other, depth }] : [];
      }),
    )
    .sort((a, b) => a.depth - b.depth);
  let best: Skins | undefined;
  let bestArea = 0;
  for (let first = 0, end = 0; first < pairs.length; first = end) {
    const reach = pairs[first].depth * (1 + PARALLEL) + tolerance;
    while (end < pairs.length && pairs[end].depth <= reach) end++;
    const alike = pairs.slice(first, end);
    const behind = new Map<FaceGroup, FaceGroup[]>();
    for (const { one, other } of alike) {
      behind.set(one, [...(behind.get(one) ?? []), other]);
      behind.set(other, [...(behind.get(other) ?? []), one]);
    }
    const area = groupArea([...behind.keys()]) / 2;
    const { depth: thickness } = greatestBy(alike, ({ one }) => one.area);
    const share = (area * thickness) / volume;
    const isSheet =
      share > LEAST_SHARE && share < GREATEST_SHARE && area > (LEAST_WIDTH * thickness) ** 2;
    if (isSheet && area > bestArea) [best, bestArea] = [{ thickness, behind }, area];
  }
  // A bend that is sharp inside has only its outer face.
  for (const patch of patches.filter(isCylinder)) {
    const { radius, length } = patch.form;
    if (!best || best.behind.has(patch) || length < 1.01 * best.thickness) continue;
    const skins = patch.links.filter(
      ({ edge, patch }) => edge.kind === 'smooth' && best.behind.has(patch),
    );
    if (Math.abs(radius - best.thickness) < tolerance + PARALLEL * radius && skins.length > 1)
      best.behind.set(patch, []);
  }
  return best;
}

/** The depth of material between two that lie back to back, or 0. */
function depthBetween(one: FaceGroup, other: FaceGroup, tolerance: number): number {
  const overlapAlong = (way: Vector): boolean => {
    const [own, theirs] = [one, other].map(({ points }) =>
      rangeOf(points.map((point) => dot3(point, way))),
    );
    return Math.min(own[1], theirs[1]) - Math.max(own[0], theirs[0]) > tolerance;
  };
  if (isPlane(one) && isPlane(other)) {
    const { point, normal } = one.form;
    const depth = dot3(subtract(point, other.form.point), normal);
    if (depth <= 0 || dot3(normal, other.form.normal) > PARALLEL ** 2 - 1) return 0;
    const { axes } = frameOf(point, normal, unit(subtract(one.points[1], one.points[0])));
    return axes.every(overlapAlong) ? depth : 0;
  }
  if (!isCylinder(one) || !isCylinder(other)) return 0;
  const { point, axis, radius, length, sweep } = one.form;
  const depth = radius + other.form.radius;
  const offAxis = norm(cross3(subtract(other.form.point, point), axis));
  const areCoaxial =
    norm(cross3(axis, other.form.axis)) < PARALLEL &&
    offAxis < tolerance + PARALLEL * Math.abs(radius);
  // A hole in a round lug is no bend: it is only as long as the sheet is thick.
  if (radius * other.form.radius > 0 || !areCoaxial || length < 1.01 * depth || !overlapAlong(axis))
    return 0;
  const [own, theirs] = [one, other].map(({ points }) => {
    const offset = subtract(meanOf(points), point);
    return unit(plusScaled(offset, -dot3(offset, axis), axis));
  });
  return sweep > Math.PI || distance3(own, theirs) < 1 ? depth : 0;
}
