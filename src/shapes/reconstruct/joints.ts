// Beams that meet end inside a hub, so that the union has no faces that graze each other's ends.
import type { SolidDescription } from '../../kernel/occt/construction.js';
import { LeastSquares } from '../../math/least-squares.js';
import { greatestBy, rangeOf } from '../../math/numbers.js';
import { frameOf, heightAbove, intoPlane } from '../../math/polygon.js';
import {
  cross3,
  distance3,
  dot3,
  norm,
  plusScaled,
  scale,
  subtract,
  unit,
  type Vector,
} from '../../math/vector.js';
import { beamCorners, endAt, type Beam, type Profile } from './beam.js';
import type { JointReport } from './options.js';

/** A beam stops this share of its radius short of the middle, where equal tubes would be tangent. */
const STAND_OFF = 0.2;
/** How firmly the middle is held near the skeleton's, against axes that are all but parallel. */
const ANCHORING = 0.01;

export interface BeamEnd {
  beam: Beam;
  end: number;
}

export interface Hub extends JointReport {
  solid: SolidDescription;
}

function profileAt({ beam, end }: BeamEnd): Profile {
  return beam.profiles.at(-end)!;
}

/** The point nearest to all the beams' axes. */
export function jointMiddle(ends: BeamEnd[], near: Vector): Vector {
  const fit = new LeastSquares(3);
  for (const { centre, axes } of ends.map(profileAt)) {
    for (const axis of axes) {
      fit.row.set([...axis, dot3(axis, subtract(centre, near))]);
      fit.add(1);
    }
  }
  fit.stiffen(0, ANCHORING);
  fit.solve();
  return plusScaled(near, 1, [fit.row[0], fit.row[1], fit.row[2]]);
}

export function bringTogether(ends: BeamEnd[], middle: Vector): void {
  for (const one of ends) {
    const { normal, area } = profileAt(one);
    const offset = (one.end ? -1 : 1) * STAND_OFF * Math.sqrt(area / Math.PI);
    endAt(one.beam, one.end, plusScaled(middle, offset, normal));
  }
}

/**
 * The smaller of a ball and a disc around the beams' ends, with a `margin` over 1. The ball is
 * no smaller than `clearance`, the radius that the solid itself has there.
 */
export function hubOf(ends: BeamEnd[], centre: Vector, clearance: number, margin: number): Hub {
  const profiles = ends.map(profileAt);
  const corners = profiles.flatMap(beamCorners);
  const furthest = Math.max(...corners.map((corner) => distance3(corner, centre)));
  const radius = Math.max(clearance, margin * furthest);
  // A little off the first beam's axis, so that the two share no line.
  const [first] = profiles;
  const pole = plusScaled(first.normal, 0.1, plusScaled(first.axes[0], 0.6, first.axes[1]));
  const ball: Hub = { shape: 'sphere', centre, radius, solid: { centre, radius, pole } };

  const turns = profiles.flatMap((one) =>
    profiles.map((other) => cross3(one.normal, other.normal)),
  );
  const turn = greatestBy(turns, norm);
  const frame = frameOf(centre, norm(turn) > 0.1 ? unit(turn) : first.normal);
  const [low, high] = rangeOf(corners.map((corner) => heightAbove(frame, corner)));
  const reach =
    margin * Math.max(...corners.map((corner) => Math.hypot(...intoPlane(frame, corner))));
  const height = margin * (high - low);
  if (radius === clearance || reach ** 2 * height > (4 / 3) * radius ** 3) return ball;
  const middle = plusScaled(centre, (low + high) / 2, frame.normal);
  const axes = [scale(frame.axes[0], reach), scale(frame.axes[1], reach)] as const;
  const foot = plusScaled(middle, -height / 2, frame.normal);
  const solid = { base: [{ centre: foot, axes }], along: scale(frame.normal, height) };
  return { shape: 'cylinder', centre: middle, radius: reach, axis: frame.normal, height, solid };
}
