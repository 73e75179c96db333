import Constrainautor from '@kninnug/constrainautor';
import Delaunator from 'delaunator';
import { orient2d } from 'robust-predicates';
import { radians } from '../../math/numbers.js';
import { blendPairs, type Pair, type Vector } from '../../math/vector.js';
import type { Coedge } from './brep.js';
import type { Tensor } from './chart.js';
import type { SampledVertex, Segment } from './sampled-edge.js';

/** A vertex as one face sees it. A vertex on a seam is two sites. */
export interface Site {
  vertex: SampledVertex;
  xy: Pair;
  metric?: Tensor;
  longitude?: number;
  /** From the surface to the vertex: how the face is displaced here to close a gap. */
  shift: Vector;
  /** How uncertain its place is: its shift, and any nudge that it was given in the chart. */
  slack: number;
  isOnBorder: boolean;
}

/** A segment as one face sees it. */
export interface FaceBorder {
  segment: Segment;
  coedge: Coedge;
  /** In the segment's order. */
  ends: [Site, Site];
  sag?: number;
}

export interface TriangleSide {
  ends: [Site, Site];
  /** One on a border, else two. */
  triangles: Triangle[];
  border?: FaceBorder;
  fit?: SideFit;
}

export interface Triangle {
  /** Anticlockwise in the chart. Side i runs from site i to the next. */
  sites: Site[];
  sides: TriangleSide[];
  fit?: PatchFit;
}

/** Twice the signed area, exact in sign: positive when anticlockwise. */
export function turn(a: Pair, b: Pair, c: Pair): number {
  return -orient2d(a[0], a[1], b[0], b[1], c[0], c[1]);
}

export function meanMetric(sites: readonly Site[]): Tensor {
  const sum: Tensor = [0, 0, 0];
  for (const { metric } of sites) {
    if (metric) for (let k = 0; k < 3; k++) sum[k] += metric[k];
  }
  return sum[0] > 0 ? sum : [1, 0, 1];
}

/** The inner product of the vectors from `origin` to a and to b. */
export function inner(metric: Tensor, origin: Pair, a: Pair, b: Pair): number {
  const [ax, ay, bx, by] = [a[0] - origin[0], a[1] - origin[1], b[0] - origin[0], b[1] - origin[1]];
  return metric[0] * ax * bx + metric[1] * (ax * by + ay * bx) + metric[2] * ay * by;
}

/** A wider side is far from straight on the surface, however near the pole, so no metric fits it. */
export const WIDEST_SWEEP = radians(50);

/** The angle round a pole that a side spans. */
export function sweepOf(a: Site, b: Site): number {
  return Math.abs(a.longitude! - b.longitude!) || 0;
}

export function placesOf(sites: readonly Site[]): Pair[] {
  return sites.map((site) => site.xy);
}

export function centroidOf({ sites }: Triangle): Pair {
  return blendPairs(placesOf(sites), [1 / 3, 1 / 3, 1 / 3]);
}

/** A metric that varies can make flips go round in a circle, so each change gets only so many. */
const FLIPS_PER_SIDE = 200;
/** A triangle with less than this share of a quadrilateral is flat, whatever the metric. */
const FLAT_SHARE = 0.02;

/** A triangulation of a face's chart, kept Delaunay in the sites' metrics. */
export class Triangulation {
  readonly triangles = new Set<Triangle>();
  readonly borderSides = new Map<Segment, TriangleSide[]>();

  /** The borders must form loops that do not cross. Throws if they cannot be triangulated. */
  constructor(borders: readonly FaceBorder[]) {
    const sites = [...new Set(borders.flatMap((border) => border.ends))];
    const indexOfSite = new Map(sites.map((site, i) => [site, i]));
    const keyOf = (a: number, b: number): number =>
      Math.min(a, b) * (sites.length + 4) + Math.max(a, b);
    const constraints = borders.map(({ ends }) => ends.map((end) => indexOfSite.get(end)!) as Pair);
    const delaunay = new Delaunator(Float64Array.from(framed(placesOf(sites)).flat()));
    new Constrainautor(delaunay, constraints);

    const sideOfKey = new Map<number, TriangleSide>();
    borders.forEach((border, i) => sideOfKey.set(keyOf(...constraints[i]), this.addBorder(border)));
    const corners = delaunay.triangles;
    const keyAt = (half: number): number => keyOf(corners[half], corners[nextHalf(half)]);
    for (const first of trianglesInside(delaunay, (half) => sideOfKey.has(keyAt(half)))) {
      // Delaunator's triangles run clockwise.
      const sides = [2, 1, 0].map((k) => {
        const ends = [first + k, nextHalf(first + k)].map((half) => sites[corners[half]]);
        const side = sideOfKey.get(keyAt(first + k)) ?? newSide(ends[0], ends[1]);
        sideOfKey.set(keyAt(first + k), side);
        return side;
      });
      const own = [0, 2, 1].map((k) => sites[corners[first + k]]);
      this.add(own, sides);
    }
    const isTiled = (side: TriangleSide): boolean =>
      !side.ends.includes(undefined!) && side.triangles.length === (side.border ? 1 : 2);
    if (![...sideOfKey.values()].every(isTiled)) throw new Error('its loops enclose no area');
    this.flipFrom([...sideOfKey.values()]);
  }

  /** Walks from a triangle's centroid to a point. Gives its triangle, or the border in the way. */
  locate(start: Triangle, target: Pair): Triangle | TriangleSide {
    const origin = centroidOf(start);
    let [triangle, entry]: [Triangle, TriangleSide?] = [start, undefined];
    for (;;) {
      const { sites, sides }: Triangle = triangle;
      const exits = sides.filter(
        (side, i) => side !== entry && turn(sites[i].xy, sites[(i + 1) % 3].xy, target) < 0,
      );
      if (exits.length === 0) return triangle;
      const isCrossed = ({ ends }: TriangleSide): boolean =>
        turn(origin, target, ends[0].xy) > 0 !== turn(origin, target, ends[1].xy) > 0;
      entry = exits.find(isCrossed) ?? exits[0];
      if (entry.border) return entry;
      triangle = across(entry, triangle);
    }
  }

  /** The site may lie on a side that is not a border. */
  insert(triangle: Triangle, site: Site): void {
    const { sites, sides } = triangle;
    this.remove(triangle);
    const spokes = sites.map((corner) => newSide(corner, site));
    sides.forEach((side, i) => {
      const j = (i + 1) % 3;
      this.add([sites[i], sites[j], site], [side, spokes[j], spokes[i]]);
    });
    this.flipFrom([...sides]);
  }

  /** Replaces a border by its halves, unless their common site lies where that would tangle. */
  splitBorder(side: TriangleSide, halves: [FaceBorder, FaceBorder]): boolean {
    const [triangle] = side.triangles;
    const { sites, sides } = rotated(triangle, side);
    const [a, b, apex] = sites;
    const middle = halves[0].ends[1];
    if (turn(a.xy, middle.xy, apex.xy) <= 0 || turn(middle.xy, b.xy, apex.xy) <= 0) return false;
    const [atA, atB] = halves[0].ends[0] === a ? halves : halves.toReversed();
    const spoke = newSide(middle, apex);
    this.remove(triangle);
    this.add([a, middle, apex], [this.addBorder(atA), spoke, sides[2]]);
    this.add([middle, b, apex], [this.addBorder(atB), sides[1], spoke]);
    this.flipFrom([sides[1], sides[2], spoke]);
    return true;
  }

  private flipFrom(pending: TriangleSide[]): void {
    let flipsLeft = FLIPS_PER_SIDE * pending.length;
    for (let side = pending.pop(); side && flipsLeft > 0; side = pending.pop()) {
      if (side.triangles.length < 2) continue;
      const [left, right] = side.triangles;
      const [one, other] = [rotated(left, side), rotated(right, side)];
      const [a, b, c] = one.sites;
      const d = other.sites[2];
      if (!shouldFlip(a, b, c, d)) continue;
      const diagonal = newSide(c, d);
      this.remove(left);
      this.remove(right);
      this.add([c, a, d], [one.sides[2], other.sides[1], diagonal]);
      this.add([d, b, c], [other.sides[2], one.sides[1], diagonal]);
      pending.push(one.sides[1], one.sides[2], other.sides[1], other.sides[2]);
      flipsLeft--;
    }
  }

  private addBorder(border: FaceBorder): TriangleSide {
    const side: TriangleSide = { ...newSide(...border.ends), border };
    this.borderSides.set(border.segment, [...(this.borderSides.get(border.segment) ?? []), side]);
    return side;
  }

  private add(sites: Site[], sides: TriangleSide[]): void {
    const triangle: Triangle = { sites, sides, fit: undefined };
    for (const side of sides) side.triangles.push(triangle);
    this.triangles.add(triangle);
  }

  private remove(triangle: Triangle): void {
    for (const { triangles } of triangle.sides) triangles.splice(triangles.indexOf(triangle), 1);
    this.triangles.delete(triangle);
  }
}

export function across(side: TriangleSide, triangle: Triangle): Triangle {
  return side.triangles[side.triangles[0] === triangle ? 1 : 0];
}

function newSide(a: Site, b: Site): TriangleSide {
  return { ends: [a, b], triangles: [], border: undefined, fit: undefined };
}

/** The same triangle, listed from this side on. */
function rotated({ sites, sides }: Triangle, side: TriangleSide): Triangle {
  const i = sides.indexOf(side);
  const [j, k] = [(i + 1) % 3, (i + 2) % 3];
  return { sites: [sites[i], sites[j], sites[k]], sides: [side, sides[j], sides[k]] };
}

/** Whether the angles at c and d, which face the side ab, add up to more than a half turn. */
function shouldFlip(a: Site, b: Site, c: Site, d: Site): boolean {
  const areas = [turn(a.xy, b.xy, c.xy), turn(b.xy, a.xy, d.xy)];
  const leastAfter = Math.min(turn(c.xy, a.xy, d.xy), turn(d.xy, b.xy, c.xy));
  if (leastAfter <= 0) return false;
  const [before, after] = [sweepOf(a, b), sweepOf(c, d)];
  if (Math.max(before, after) > WIDEST_SWEEP) {
    const leastBefore = Math.min(...areas);
    const isFlat = Math.min(leastBefore, leastAfter) < FLAT_SHARE * (areas[0] + areas[1]);
    return isFlat ? leastAfter > leastBefore : after < before;
  }
  const metric = meanMetric([a, b, c, d]);
  const atC = inner(metric, c.xy, a.xy, b.xy) * areas[1];
  const atD = inner(metric, d.xy, a.xy, b.xy) * areas[0];
  return atC + atD < -1e-9 * (Math.abs(atC) + Math.abs(atD));
}

function nextHalf(half: number): number {
  return half % 3 === 2 ? half - 2 : half + 1;
}

/** Adds four far corners, so that no border is on the hull, where collinear points make slivers. */
function framed(points: Pair[]): Pair[] {
  const reach = 4 * points.reduce((most, [x, y]) => Math.max(most, Math.abs(x), Math.abs(y)), 0);
  return [...points, [-reach, -reach], [reach, -reach], [reach, reach], [-reach, reach]];
}

/** The first half-edge of each triangle that an odd number of borders part from the frame. */
function trianglesInside(
  { halfedges }: { halfedges: Int32Array },
  isBorder: (half: number) => boolean,
): number[] {
  const outermost = halfedges.indexOf(-1);
  const isInside = new Map([[outermost - (outermost % 3), false]]);
  for (const [first, inside] of isInside) {
    for (let half = first; half < first + 3; half++) {
      const neighbour = halfedges[half] - (halfedges[half] % 3);
      if (halfedges[half] >= 0 && !isInside.has(neighbour)) {
        isInside.set(neighbour, inside !== isBorder(half));
      }
    }
  }
  return [...isInside].filter(([, inside]) => inside).map(([first]) => first);
}

export interface SideFit {
  /** In the order of the side's ends, and without them. */
  nodes: FittedNode[];
  /** The surface's normal at each. */
  normals: Vector[];
  error?: number;
}

export interface PatchFit {
  /** In Gmsh's order. */
  nodes: FittedNode[];
  /** Whether it is regular, and faces the way of its straight triangle and of the surface. */
  isWellShaped: boolean;
  /** The least cosine between its straight triangle's normal and its own, or the surface's. */
  facing: number;
  /** The greatest measured distance from the surface. */
  error?: number;
}

/** A Lagrange node: on the surface, but for its shift. */
export interface FittedNode {
  point: Vector;
  xy: Pair;
  shift: Vector;
}
