import { pointOnRing, polesOfRing, type SolidOutline } from '../../kernel/occt/construction.js';
import { greatestBy, leastBy } from '../../math/numbers.js';
import { heightAbove, intoPlane, meanOf, planeOf } from '../../math/polygon.js';
import { dot3, lerp, plusScaled, polylineLength, subtract, unit } from '../../math/vector.js';
import type { Vector } from '../../math/vector.js';
import { startLike } from './rings.js';

/** The crotch stands this share of the way from the parent to the gap between its branches. */
const CROTCH_SHARE = 0.6;
/** Points along each piece, for measuring and lining up. */
const STEPS = 24;

/**
 * The skins from one ring to several. Arches from its rim meet above it and share it out, and each
 * share is lofted to its own branch. So the faces meet edge to edge, where overlapping tubes would
 * graze each other.
 */
export function forkSkins(parent: Vector[], children: Vector[][]): SolidOutline[][] {
  const plane = planeOf(parent);
  const poles = polesOfRing(parent);
  const centres = children.map((ring) => planeOf(ring).centre);
  const middle = meanOf(centres);
  const bearingOf = (offset: Vector): number => {
    const [u, v] = intoPlane(plane, plusScaled(plane.centre, 1, offset));
    return Math.atan2(v, u);
  };
  const ways = centres.map((centre) => unit(subtract(centre, plane.centre)));
  const bearings = ways.map((way) => bearingOf(subtract(way, meanOf(ways))));
  const order = [...children.keys()].sort((a, b) => bearings[a] - bearings[b]);

  const innermost = children.map((ring, k) => {
    const toward = subtract(middle, centres[k]);
    return greatestBy(ring, (point) => dot3(point, toward));
  });
  const gap = meanOf(innermost);
  const side = Math.sign(heightAbove(plane, middle));
  const lowest = Math.min(...innermost.map((point) => side * heightAbove(plane, point)));
  const rise = (CROTCH_SHARE * lowest) / (side * heightAbove(plane, gap));
  const apex = lerp(plane.centre, gap, rise);

  // The rim is cut halfway between the bearings of each two branches.
  const turn = 2 * Math.PI;
  const cuts = order.map((child, k) => {
    const before = bearings[order.at(k - 1)!];
    const bearing = bearings[child] - ((bearings[child] - before + turn) % turn) / 2;
    const miss = (at: number): number =>
      1 - Math.cos(bearingOf(subtract(pointOnRing(poles, at), plane.centre)) - bearing);
    const places = Array.from({ length: 2 * parent.length }, (_, half) => half / 2);
    return leastBy(places, miss);
  });
  const archOf = (cut: number): Vector[] => {
    const foot = pointOnRing(poles, cut);
    return [foot, plusScaled(apex, 0.6, subtract(foot, plane.centre)), apex];
  };

  return order.map((child, k) => {
    const [from, next] = [cuts[k], cuts[(k + 1) % cuts.length]];
    const to = next > from ? next : next + parent.length;
    const [up, down] = [archOf(next), archOf(from).reverse()];
    const paths = [
      stepsAlong((t) => pointOnRing(poles, from + t * (to - from))),
      ...[up, down].map((arch) => stepsAlong((t) => pointOnArch(arch, t))),
    ];
    const lengths = paths.map(polylineLength);
    const whole = lengths[0] + lengths[1] + lengths[2];
    const ring = children[child];
    const loop = paths.flatMap((path) => path.slice(0, -1));
    const start = startLike(loop, ring);
    // On a knot or halfway between two, so that no piece has a sliver of a span or of the seam.
    const [a, b, c] = [0, lengths[0], lengths[0] + lengths[1]].map(
      (passed) => Math.round(2 * ring.length * (start + passed / whole)) / 2,
    );
    const ranges: [number, number][] = [
      [a, b],
      [b, c],
      [c, a + ring.length],
    ];
    return [
      [{ ring: parent, range: [from, to] }, { bezier: up }, { bezier: down }],
      ranges.map((range) => ({ ring, range })),
    ];
  });
}

function stepsAlong(pointAt: (share: number) => Vector): Vector[] {
  return Array.from({ length: STEPS + 1 }, (_, step) => pointAt(step / STEPS));
}

function pointOnArch([a, b, c]: Vector[], t: number): Vector {
  return plusScaled(lerp(a, b, 2 * t * (1 - t)), t * t, subtract(c, a));
}
