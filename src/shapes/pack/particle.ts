import { clamp } from '../../math/numbers.js';
import { dot3, norm, plusScaled, scale, subtract, unit, ZERO } from '../../math/vector.js';
import type { Vector } from '../../math/vector.js';

/**
 * A sphere, or with an `axis` and a `length` a cylinder with flat ends.
 *
 * @example
 * const fibres = report.particles.filter(({ axis }) => axis);
 */
export interface Particle {
  centre: Vector;
  diameter: number;
  axis?: Vector;
  length?: number;
  /** Of its part within the box. */
  volume: number;
}

export type ConvexBody = Omit<Particle, 'volume'>;

/** Two that are still undecided after so many steps are all but at the gap, and count as too near. */
const MOST_STEPS = 60;
/** A wall cuts a particle at an angle of at least 35°, since a sharper wedge holds no good cell. */
const [LEAST_SINE, GREATEST_COSINE] = [0.574, 0.819];

/** Its furthest point in a direction. */
function supportPoint({ centre, diameter, axis, length = 0 }: ConvexBody, way: Vector): Vector {
  if (!axis) return plusScaled(centre, diameter / 2, unit(way));
  const along = dot3(way, axis);
  const end = plusScaled(centre, (Math.sign(along) * length) / 2, axis);
  const across = plusScaled(way, -along, axis);
  return norm(across) > 1e-12 * norm(way) ? plusScaled(end, diameter / 2, unit(across)) : end;
}

/** Whether a slab as thick as the gap is found between two particles, by Gilbert's algorithm. */
export function areApart(one: ConvexBody, other: ConvexBody, gap: number): boolean {
  // A cylinder lies within a capsule, and most hold a shorter one. Those settle all but its rims.
  const touching = (one.diameter + other.diameter) / 2 + gap;
  let offset = betweenAxes(one, other, 0);
  if (norm(offset) >= touching) return true;
  const holdsCapsule = ({ diameter, length = diameter }: ConvexBody): boolean => length >= diameter;
  if (holdsCapsule(one) && holdsCapsule(other) && norm(betweenAxes(one, other, 1)) < touching)
    return false;
  for (let step = 0; step < MOST_STEPS && norm(offset) >= gap; step++) {
    const nearest = subtract(supportPoint(one, scale(offset, -1)), supportPoint(other, offset));
    if (dot3(nearest, offset) >= gap * norm(offset)) return true;
    const toward = subtract(nearest, offset);
    offset = plusScaled(offset, clamp(-dot3(offset, toward) / dot3(toward, toward), 0, 1), toward);
  }
  return false;
}

/** The shortest way to one's axis from the other's, each less so many diameters of its length. */
function betweenAxes(one: ConvexBody, other: ConvexBody, diameters: number): Vector {
  const [first, second] = [one.axis ?? ZERO, other.axis ?? ZERO];
  const limit = ({ length = 0, diameter }: ConvexBody, along: number): number => {
    const half = Math.max(0, length - diameters * diameter) / 2;
    return clamp(along, -half, half);
  };
  const offset = subtract(one.centre, other.centre);
  const cosine = dot3(first, second);
  const free = (cosine * dot3(second, offset) - dot3(first, offset)) / (1 - cosine ** 2 + 1e-15);
  const theirs = limit(other, dot3(second, offset) + cosine * limit(one, free));
  const own = limit(one, cosine * theirs - dot3(first, offset));
  return plusScaled(plusScaled(offset, own, first), -theirs, second);
}

/** How far it reaches from its centre along an axis of the box. */
export function particleExtent({ diameter, axis, length = 0 }: ConvexBody, k: number): number {
  return axis
    ? (Math.abs(axis[k]) * length + Math.sqrt(Math.max(0, 1 - axis[k] ** 2)) * diameter) / 2
    : diameter / 2;
}

/**
 * Its volume within the box, or nothing if a wall comes within the gap and does not cut it cleanly.
 * A sphere may be cut by one wall. A cylinder may be cut across its side, once toward each end.
 */
export function volumeWithin(
  shape: ConvexBody,
  box: readonly number[],
  gap: number,
): number | undefined {
  const { centre, diameter, axis, length = 0 } = shape;
  const radius = diameter / 2;
  const near = [0, 1, 2]
    .flatMap((k) => [
      { k, side: -1, depth: centre[k] },
      { k, side: 1, depth: box[k] - centre[k] },
    ])
    .filter(({ k, depth }) => depth < particleExtent(shape, k) + gap * (1 - 1e-9));
  if (!axis) {
    const depth = near[0]?.depth ?? radius;
    if (near.length > 1 || (near.length === 1 && depth > GREATEST_COSINE * radius))
      return undefined;
    return (Math.PI * (radius + depth) ** 2 * (2 * radius - depth)) / 3;
  }
  const halves = [length / 2, length / 2];
  for (const { k, side, depth } of near) {
    const sine = Math.abs(axis[k]);
    const end = +(side * axis[k] > 0);
    const margin = radius * Math.sqrt(Math.max(0, 1 - sine ** 2)) + gap;
    const isClean =
      sine >= LEAST_SINE && margin < depth && depth + margin - gap < (sine * length) / 2;
    if (!isClean || halves[end] < length / 2) return undefined;
    halves[end] = depth / sine;
  }
  return Math.PI * radius ** 2 * (halves[0] + halves[1]);
}
