// How far a surface rebuilt from facets may bend away from them.
import { clamp } from '../../../math/numbers.js';
import {
  addScaled,
  between,
  copy,
  distance,
  dot,
  normalise,
  triangleNormal,
} from '../../../math/vector.js';
import { incidence, type Incidence } from '../../../mesh/adjacency.js';
import type { Features } from '../../../mesh/features/features.js';
import { sideLength } from '../../../mesh/features/polygons.js';

/** A sphere's edges rise by once the height of their facets' turns, and uneven facets need room. */
const OVER_TURNS = 2;
/** A vertex's normal lies among its facets' normals, or on a saddle just outside them. */
const OVER_FACETS = 1.2;
/** A facet that reaches less than this share of an edge's length along it says nothing of its bend. */
const LEAST_EXTENT = 1 / 4;
/** On a smooth surface an edge's two ends show about the same rise, or within this ratio. */
const OVER_OTHER_END = 2;
/** Where a curve goes on, the next turn adds at least a third to the tilt of the first. */
const ONWARD = 4 / 3;

/** An edge this many times as long as its two triangles are high lies between needles. */
const NEEDLE = 6;
/** Of a hub's facets, only so many are looked at for each of its edges. */
const MOST_WITNESSES = 64;

const spoke = new Float64Array(3);
const side = new Float64Array(3);

/**
 * An edge's rise is how far its far end lies off the tangent plane at its near end, which is four
 * times its sag. Three things bound it. The facets round the vertex must tilt along the edge, so a
 * ruling stays straight. A turn counts across its narrower facet only, so a long edge gains
 * nothing from the fillet at its end. And a second turn must agree, so a ridge that was missed
 * bends nothing.
 */
export class BendLimits {
  private readonly corners: Incidence;
  private readonly isOpen: Uint8Array;
  private readonly doubleAreas: Float64Array;
  /** For each fan, the most that a turn at its triangles' sides lifts the narrower facet. */
  private readonly heights: Float64Array;

  constructor(private readonly features: Features) {
    const { points, triangles, across, normals, fanOfCorner, fanCount } = features;
    this.corners = incidence(fanOfCorner, 1, fanCount);
    this.isOpen = new Uint8Array(fanCount);
    this.heights = new Float64Array(fanCount);
    const doubleAreas = (this.doubleAreas = new Float64Array(triangles.count).map((_, t) => {
      const at = (corner: number): number => 3 * triangles.node(t, corner);
      triangleNormal(points, at(0), at(1), at(2), spoke);
      return normalise(spoke);
    }));
    across.forEach((other, side) => {
      const t = Math.floor(side / 3);
      if (other < 0) return void (this.isOpen[fanOfCorner[3 * t + ((side + 1) % 3)]] = 1);
      const width = Math.min(doubleAreas[t], doubleAreas[other]) / sideLength(features, side);
      const height = width * distance(normals, 3 * t, normals, 3 * other);
      for (let corner = 3 * t; corner < 3 * t + 3; corner++)
        this.heights[fanOfCorner[corner]] = Math.max(this.heights[fanOfCorner[corner]], height);
    });
  }

  /** For the edge between two corners of a triangle. At a face's border, its far end is evidence too. */
  mostRise(from: number, to: number): number {
    const { points, triangles, fanOfCorner } = this.features;
    const [near, far] = [fanOfCorner[from], fanOfCorner[to]];
    between(points, 3 * triangles.nodes.items[from], 3 * triangles.nodes.items[to], spoke);
    const [own, other] = [this.riseAt(near), this.riseAt(far)];
    const rise = this.isOpen[near] ? Math.max(own, other) : own;
    const agreed = OVER_OTHER_END * Math.min(own, other);
    if (rise <= agreed || this.features.isAngleGiven) return rise;
    const [weaker, stronger] = own < other ? [near, far] : [far, near];
    const goesOn =
      this.isOpen[weaker] && this.tiltBeyond(stronger) > ONWARD * this.tiltAt(stronger);
    return goesOn ? rise : agreed;
  }

  /**
   * A closer bound for an inner edge between needles, once the fans have their normals. The facets'
   * tilts along it are mostly those of the bend across it.
   */
  mostRiseOfNeedle(from: number, to: number, fanNormals: Float64Array): number {
    const { points, triangles, across, fanOfCorner, isAngleGiven } = this.features;
    const t = Math.floor(from / 3);
    between(points, 3 * triangles.nodes.items[from], 3 * triangles.nodes.items[to], spoke);
    const area = Math.max(this.doubleAreas[t], this.doubleAreas[across[9 * t + 3 - from - to]]);
    if (isAngleGiven || dot(spoke, 0, spoke, 0) < NEEDLE * area) return Infinity;
    return OVER_OTHER_END * Math.abs(dot(spoke, 0, fanNormals, 3 * fanOfCorner[to]));
  }

  /** Tilts each fan's normal until its edges keep their limits, the straightest edge last. */
  restrain(fanNormals: Float64Array, isSkipped: (corner: number) => boolean): void {
    const { points, triangles, fanCount } = this.features;
    const { start, items } = this.corners;
    const nodes = triangles.nodes.items;
    const way = new Float64Array(3);
    for (let fan = 0; fan < fanCount; fan++) {
      if (isSkipped(items[start[fan]])) continue;
      const excesses: { way: Float64Array; sine: number }[] = [];
      for (let i = start[fan]; i < start[fan + 1]; i++) {
        for (let k = 1; k <= 1 + this.isOpen[fan]; k++) {
          const to = items[i] - (items[i] % 3) + ((items[i] + k) % 3);
          between(points, 3 * nodes[items[i]], 3 * nodes[to], way);
          const sine = this.mostRise(items[i], to) / normalise(way);
          if (Math.abs(dot(way, 0, fanNormals, 3 * fan)) > sine)
            excesses.push({ way: way.slice(), sine });
        }
      }
      for (const { way, sine } of excesses.sort((a, b) => b.sine - a.sine)) {
        const along = dot(way, 0, fanNormals, 3 * fan);
        copy(fanNormals, 3 * fan, spoke, 0);
        addScaled(spoke, 0, clamp(along, -sine, sine) - along, way, 0);
        if (normalise(spoke) > 0) copy(spoke, 0, fanNormals, 3 * fan);
      }
    }
  }

  private riseAt(fan: number): number {
    return Math.min(OVER_FACETS * this.tiltAt(fan), OVER_TURNS * this.heights[fan]);
  }

  /** The most that `spoke` leaves the plane of one of a fan's facets. */
  private tiltAt(fan: number): number {
    const { start, items } = this.corners;
    const { normals } = this.features;
    let tilt = 0;
    for (let i = start[fan], step = this.stepIn(fan); i < start[fan + 1]; i += step) {
      const t = Math.floor(items[i] / 3);
      const own = Math.abs(dot(spoke, 0, normals, 3 * t));
      if (own > tilt && this.isWitness(t)) tilt = own;
    }
    return tilt;
  }

  private stepIn(fan: number): number {
    const { start } = this.corners;
    return Math.ceil((start[fan + 1] - start[fan]) / MOST_WITNESSES);
  }

  private isWitness(t: number): boolean {
    const { points, triangles } = this.features;
    const least = LEAST_EXTENT * dot(spoke, 0, spoke, 0);
    for (let k = 0; k < 3; k++) {
      between(points, 3 * triangles.node(t, k), 3 * triangles.node(t, k + 1), side);
      if (Math.abs(dot(side, 0, spoke, 0)) > least) return true;
    }
    return false;
  }

  /** The same for the fans next to it. */
  private tiltBeyond(fan: number): number {
    const { start, items } = this.corners;
    const { fanOfCorner } = this.features;
    let tilt = 0;
    for (let i = start[fan], step = this.stepIn(fan); i < start[fan + 1]; i += step) {
      const first = items[i] - (items[i] % 3);
      for (let k = 1; k < 3; k++)
        tilt = Math.max(tilt, this.tiltAt(fanOfCorner[first + ((items[i] + k) % 3)]));
    }
    return tilt;
  }
}
