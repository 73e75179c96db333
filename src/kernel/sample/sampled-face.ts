import {
  areaVector,
  blend,
  blendPairs,
  distance3,
  norm,
  plusScaled,
  scale,
  type Pair,
} from '../../math/vector.js';
import type { BrepFace } from './brep.js';
import type { Chart, Tensor } from './chart.js';
import { Fitter } from './fit.js';
import { longerBorderOfCusp, stripOf } from './narrows.js';
import { chartDistance, Outline } from './outline.js';
import type { SampledEdge, Segment } from './sampled-edge.js';
import {
  across,
  inner,
  meanMetric,
  placesOf,
  sweepOf,
  Triangulation,
  turn,
  WIDEST_SWEEP,
} from './triangulation.js';
import type { Site, Triangle, TriangleSide } from './triangulation.js';

export interface FaceLimits {
  tolerance: number;
  /** A patch whose sides are all shorter than this is not refined. */
  shortestSide: number;
  mostPatches: number;
}

interface Circle {
  metric: Tensor;
  squaredRadius: number;
}

/** A gap's displacement fades out over this many times its own width, so it bends the face little. */
const RAMP_LENGTH = 200;
/** Below this many times a gap's width, a face has no shape of its own to follow. */
const GAP_SCALE = 10;
/** A new site that sees a border under a wider angle than 120 degrees splits the border instead. */
const ENCROACHING_COSINE = -0.5;

/** A CAD face as cubic patches, by Delaunay refinement of its chart. */
export class SampledFace {
  readonly fitter: Fitter;
  private readonly outline: Outline;
  /** None until it is first needed, and again when a split border could not be fitted in. */
  private triangulation?: Triangulation;
  /** Triangles that are good, or past mending. */
  private readonly settled = new WeakSet<Triangle>();
  /** Triangles that outlived a new site at their own centre. */
  private readonly retried = new WeakSet<Triangle>();

  constructor(
    readonly source: BrepFace,
    readonly chart: Chart,
    edges: readonly SampledEdge[],
    private readonly limits: FaceLimits,
  ) {
    this.fitter = new Fitter(chart, limits.tolerance);
    this.outline = new Outline(source, chart, edges, limits.tolerance);
    for (const edge of new Set(source.loops.flat().map((coedge) => coedge.edge))) {
      if (edge !== undefined) edges[edge].listeners.push((segment) => this.follow(segment));
    }
  }

  get triangles(): Set<Triangle> {
    return (this.triangulation ??= new Triangulation(this.outline.untangled())).triangles;
  }

  /** Looks at each unsettled triangle once, largest first, and says whether there was any. */
  refineOnce(): boolean {
    const { triangles } = this;
    const pending = [...triangles]
      .filter((triangle) => !this.settled.has(triangle))
      .map((triangle) => ({ triangle, size: metricArea(triangle) }))
      .sort((one, other) => other.size - one.size);
    for (const { triangle } of pending) {
      if (!this.triangulation) break;
      if (!triangles.has(triangle)) continue;
      const canGrow = triangles.size < this.limits.mostPatches;
      if (!(canGrow && this.needsRefining(triangle) && this.refine(triangle))) {
        this.settled.add(triangle);
      }
    }
    return pending.length > 0;
  }

  isGood(triangle: Triangle): boolean {
    const { fitter } = this;
    if (!fitter.patch(triangle).isWellShaped) return false;
    const allowed = fitter.allowedError(triangle);
    const isNear = (side: TriangleSide): boolean => fitter.sideError(side) <= allowed;
    return triangle.sides.every(isNear) && fitter.patchError(triangle) <= allowed;
  }

  /** Says whether anything changed. */
  splitSide(side: TriangleSide): boolean {
    if (side.border) return side.border.segment.edge.split(side.border.segment);
    const [triangle] = side.triangles;
    if (!triangle || !this.triangulation?.triangles.has(triangle)) return true;
    return this.insert(triangle, blendPairs(placesOf(side.ends), [0.5, 0.5]));
  }

  private needsRefining(triangle: Triangle): boolean {
    const [a, b, c] = triangle.sites.map((site) => site.vertex.point);
    if (a === b || b === c || c === a) return true;
    const slack = Math.max(...triangle.sites.map((site) => site.slack));
    const longest = Math.max(distance3(a, b), distance3(b, c), distance3(c, a));
    if (longest < Math.max(this.limits.shortestSide, GAP_SCALE * slack)) return false;
    if (this.isGood(triangle)) return false;
    // Displacement tilts a triangle about as wide as its gap, and would tilt its halves more.
    const width = norm(areaVector(a, b, c)) / longest;
    const isBlurred = width < GAP_SCALE * slack && this.fitter.patch(triangle).facing > 0.5;
    return !isBlurred || this.fitter.patchError(triangle) > this.fitter.allowedError(triangle);
  }

  /** Says whether anything changed. */
  private refine(triangle: Triangle): boolean {
    const fit = this.fitter.patch(triangle);
    const strip = fit.isWellShaped ? undefined : stripOf(triangle);
    if (strip) {
      const { segment, share, width } = strip;
      if (width > strip.slack && segment.edge.split(segment, share)) return true;
      // Where the face is narrower than its gaps, no triangle can be told which way to face.
      const isNear = this.fitter.patchError(triangle) <= this.fitter.allowedError(triangle);
      if (isNear && width < Math.max(3 * strip.slack, this.limits.tolerance)) return false;
    }
    const border = longerBorderOfCusp(triangle, fit);
    if (border) return this.splitSide(border);
    const sweeps = triangle.sides.map(({ ends }) => sweepOf(...ends));
    const widest = Math.max(...sweeps);
    if (widest > WIDEST_SWEEP && this.splitSide(triangle.sides[sweeps.indexOf(widest)]))
      return true;
    const metric = meanMetric(triangle.sites);
    const lengths = triangle.sides.map(({ ends: [a, b] }) => inner(metric, a.xy, b.xy, b.xy));
    const longest = Math.max(...lengths);
    const centre = circumcentre(triangle, lengths);
    const squaredRadius = inner(metric, centre, triangle.sites[0].xy, triangle.sites[0].xy);
    // The centre of a flat triangle is far away, where the metric is another.
    const isNear = squaredRadius < (this.chart.surface.isPlane ? Infinity : 4 * longest);
    const hasChanged = isNear && this.insert(triangle, centre, { metric, squaredRadius });
    if (hasChanged && !this.retried.has(triangle)) {
      this.retried.add(triangle);
      return true;
    }
    return this.splitSide(triangle.sides[lengths.indexOf(longest)]) || hasChanged;
  }

  /** Adds a site, or splits the border that it would crowd. Says whether anything changed. */
  private insert(near: Triangle, xy: Pair, circle?: Circle): boolean {
    const triangulation = this.triangulation;
    if (!triangulation) return true;
    const found = triangulation.locate(near, xy);
    if (!('sites' in found)) return this.splitSide(found);
    const crowded = this.borderCrowdedBy(found, xy, circle?.metric);
    if (crowded) return this.splitSide(crowded);
    const metric = circle?.metric ?? meanMetric(found.sites);
    const reaches = found.sites.map((site) => inner(metric, xy, site.xy, site.xy));
    // A metric that varies may have left a site inside the circle.
    const clearance = circle ? circle.squaredRadius / 4 : 1e-6 * Math.max(...reaches);
    if (Math.min(...reaches) <= clearance) return false;
    triangulation.insert(found, this.innerSite(found, xy));
    return true;
  }

  private borderCrowdedBy(home: Triangle, xy: Pair, metric?: Tensor): TriangleSide | undefined {
    const nearby = new Set([home]);
    for (const triangle of nearby) {
      for (const side of triangle.sides) {
        const [a, b] = placesOf(side.ends);
        const flatness = Math.abs(turn(a, b, xy)) / chartDistance(a, b) ** 2;
        const isBeside = inner([1, 0, 1], xy, a, b) < 0;
        const isWide = cosineAt(metric ?? meanMetric(side.ends), xy, a, b) < ENCROACHING_COSINE;
        if (!side.border) {
          if (isBeside || isWide) nearby.add(across(side, triangle));
        } else if (
          (metric && isWide) ||
          (isBeside && flatness <= 2 * this.outline.sagOf(side.border) + 1e-9)
        ) {
          return side;
        }
      }
    }
    return undefined;
  }

  private innerSite({ sites }: Triangle, xy: Pair): Site {
    const uv = this.chart.toParameters(xy);
    const { point } = this.chart.surface.evaluate(...uv);
    const [a, b, c] = placesOf(sites);
    const weights = [turn(xy, b, c), turn(a, xy, c), turn(a, b, xy)].map(
      (part) => part / turn(a, b, c),
    );
    const fades = sites.map(
      ({ vertex, shift }) =>
        Math.max(0, 1 - distance3(vertex.point, point) / (RAMP_LENGTH * norm(shift))) || 0,
    );
    const shifts = sites.map((site, i) => scale(site.shift, fades[i]));
    const shift = blend(shifts, weights);
    const vertex = { point: plusScaled(point, 1, shift) };
    const metric = this.chart.shapeMetric(uv);
    const longitude = this.chart.longitudeOf(uv);
    return { vertex, xy, metric, longitude, shift, slack: norm(shift), isOnBorder: false };
  }

  private follow(segment: Segment): void {
    for (const side of this.triangulation?.borderSides.get(segment) ?? []) {
      if (this.triangulation?.splitBorder(side, this.outline.halvesOf(side.border!))) continue;
      this.triangulation = undefined;
    }
  }
}

function metricArea({ sites }: Triangle): number {
  const [xx, xy, yy] = meanMetric(sites);
  return turn(sites[0].xy, sites[1].xy, sites[2].xy) * Math.sqrt(xx * yy - xy * xy);
}

/** From the squared lengths of the sides. */
function circumcentre({ sites }: Triangle, lengths: number[]): Pair {
  const total = lengths[0] + lengths[1] + lengths[2];
  const parts = [1, 2, 0].map((opposite) => lengths[opposite] * (total - 2 * lengths[opposite]));
  const sum = parts[0] + parts[1] + parts[2];
  const weights = parts.map((part) => part / sum);
  return blendPairs(placesOf(sites), weights);
}

function cosineAt(metric: Tensor, origin: Pair, a: Pair, b: Pair): number {
  const lengths = Math.sqrt(inner(metric, origin, a, a) * inner(metric, origin, b, b));
  return inner(metric, origin, a, b) / lengths;
}
