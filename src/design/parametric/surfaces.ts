// The surfaces of primitives in closed form, and how fast they move as their numbers change.
import type { Primitive } from '../../kernel/occt/primitives.js';
import {
  cross3,
  distance3,
  dot3,
  norm,
  plusScaled,
  scale,
  subtract,
  unit,
  ZERO,
  type Vector,
} from '../../math/vector.js';
import { COORDINATE_AXES, placed, turned, type Placement } from '../compare/motion.js';
import { normalsOf } from './intersect.js';
import { polygonAreaVector, solidPlacement, type Solid } from './solid.js';

/** Each kind turns about its axis. A cylinder is a cone with no slope. */
export interface AnalyticSurface {
  kind: 'plane' | 'sphere' | 'cone' | 'torus';
  point: Vector;
  /** A unit vector. */
  axis: Vector;
  radius: number;
  /** A cone's slope, or the radius of a torus's tube. */
  second: number;
}

/** A surface near a point: the point's height over it, and the normal that measures the height. */
export interface Level {
  height: number;
  normal: Vector;
  /** How fast the surface moves along that normal, given the rates of its numbers. */
  speedAt(rates: AnalyticSurface): number;
}

type SurfacePlaces = Record<'from' | 'to' | 'centre' | 'axis' | 'along', Vector> & {
  outline: Vector[];
};

const UP: Vector = [0, 0, 1];

function surface(
  kind: AnalyticSurface['kind'],
  point: Vector,
  axis: Vector,
  radius = 0,
  second = 0,
): AnalyticSurface {
  return { kind, point, axis: unit(axis), radius, second };
}

/** Their count does not depend on the primitive's numbers. A spline has none. */
export function surfacesOfPrimitive(primitive: Primitive): AnalyticSurface[] {
  const given = primitive as Partial<SurfacePlaces>;
  const { from, to, centre = ZERO, axis = UP, along, outline } = given;
  switch (primitive.shape) {
    case 'box':
      return [from!, to!].flatMap((corner) =>
        COORDINATE_AXES.map((normal) => surface('plane', corner, normal)),
      );
    case 'sphere':
      return [surface('sphere', centre, UP, primitive.radius)];
    case 'cylinder':
    case 'cone': {
      const [first, last = first] =
        primitive.shape === 'cone' ? primitive.radii : [primitive.radius];
      const way = subtract(to!, from!);
      const side = surface('cone', from!, way, first, (last - first) / distance3(from!, to!));
      return [side, surface('plane', from!, way), surface('plane', to!, way)];
    }
    case 'torus':
      return [surface('torus', centre, axis, ...primitive.radii)];
    case 'sheet':
      return [surface('plane', outline![0], polygonAreaVector(outline!))];
    case 'extrusion': {
      const ends = [ZERO, along!].map((shift) =>
        surface('plane', plusScaled(outline![0], 1, shift), polygonAreaVector(outline!)),
      );
      const sides = outline!.map((corner, i, all) =>
        surface('plane', corner, cross3(subtract(all[(i + 1) % all.length], corner), along!)),
      );
      return primitive.smooth ? ends : [...ends, ...sides];
    }
    case 'loft':
      return [];
  }
}

/** Those of all its primitives, in the order that they are written, where they end up. */
export function surfacesOf(solid: Solid): AnalyticSurface[] {
  if (solid.shape === 'model') return [];
  const own = 'of' in solid ? [solid.of].flat().flatMap(surfacesOf) : surfacesOfPrimitive(solid);
  const placement = solidPlacement(solid);
  return placement ? own.map((one) => placedSurface(placement, one)) : own;
}

function placedSurface(placement: Placement, own: AnalyticSurface): AnalyticSurface {
  return { ...own, point: placed(placement, own.point), axis: turned(placement, own.axis) };
}

/** The rates of a surface's numbers, from their values a `span` of some parameter apart. */
export function ratesBetween(
  low: AnalyticSurface,
  high: AnalyticSurface,
  span: number,
): AnalyticSurface {
  return {
    kind: low.kind,
    point: scale(subtract(high.point, low.point), 1 / span),
    axis: scale(subtract(high.axis, low.axis), 1 / span),
    radius: (high.radius - low.radius) / span,
    second: (high.second - low.second) / span,
  };
}

/** One level; but at the tip of a cone, which has no one normal, those of three of its lines. */
export function levelsAt(own: AnalyticSurface, point: Vector, reach: number): Level[] {
  const offset = subtract(point, own.point);
  const along = dot3(offset, own.axis);
  const radial = plusScaled(offset, -along, own.axis);
  if (norm(radial) > reach) return [levelAt(own, unit(radial), norm(radial), along)];
  const [first, second] = normalsOf(own.axis);
  const ways = own.kind === 'cone' ? [first, second, scale(first, -1)] : [first];
  return ways.map((way) => levelAt(own, way, 0, along));
}

/** At `out` from the axis in the direction `way`, and `along` it. */
function levelAt(
  { kind, axis, radius, second }: AnalyticSurface,
  way: Vector,
  out: number,
  along: number,
): Level {
  const fromCore = kind === 'torus' ? out - radius : out;
  const reach = Math.hypot(fromCore, along);
  const slant = Math.hypot(1, second);
  // The height, and its derivatives by `out`, `along`, `radius` and `second`.
  const [height, byOut, byAlong, byRadius, bySecond] = {
    plane: [along, 0, 1, 0, 0],
    sphere: [reach - radius, out / reach, along / reach, -1, 0],
    cone: [out - radius - second * along, 1, -second, -1, -along].map((term) => term / slant),
    torus: [reach - second, fromCore / reach, along / reach, -fromCore / reach, -1],
  }[kind];
  const normal = plusScaled(scale(way, byOut), byAlong, axis);
  return {
    height,
    normal,
    speedAt: (rates) =>
      dot3(normal, rates.point) +
      (byOut * along - byAlong * out) * dot3(way, rates.axis) -
      byRadius * rates.radius -
      bySecond * rates.second,
  };
}
