// Sections across a surface's facets, from one turning edge to the next.
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { addScaled, between, cross, dot, normalise } from '../../math/vector.js';
import { incidence, itemsAt, type Incidence } from '../adjacency.js';
import { flagged } from '../blocks.js';
import type { Facets, Polygons } from './polygons.js';
import { endsOf, facingSide, nextCorner, previousCorner } from './skeleton.js';
import { HUB, REACH, ROUGHNESS, Section } from './turns.js';

/** A side lies ahead if it faces the way of the section by this cosine. */
const AHEAD = 0.3;
/** Facets in a row are a strip if their sides face each other by this one. */
const OPPOSITE = 0.85;
/** A polygon with more sides is a flat, and searching them for each would be slow. */
const MOST_SIDES = 1000;
const UNKNOWN = -2;

const along = new Float64Array(3);
const way = new Float64Array(3);
const axis = new Float64Array(3);
const span = new Float64Array(3);
const offset = new Float64Array(3);

/** What lies on one side of an edge. */
export interface Flank {
  /** Whether the first facet is of several coplanar triangles. */
  isPolygon: boolean;
  /** Of the first facet, and of all that were crossed. */
  width: number;
  distance: number;
  /** The most that the normal turns about the edge, from the first facet's. */
  tilt: number;
  /** The most that it does so from one facet to the next. */
  step: number;
}

/**
 * Each step starts anew from the middle of the edge that it has reached, so that a section follows
 * a narrow band round a cone, which a plane would leave at once.
 */
export class SectionWalker {
  private readonly section: Section;
  private readonly facets: Facets;
  private readonly polygonOf: Uint32Array;
  private readonly valences: Uint32Array;
  private readonly borders: Incidence;
  private readonly sideOfBorder: Uint32Array;
  /** For each side, the one that lies ahead of it across its polygon or -1, how far, and how well. */
  private readonly ahead: Int32Array;
  private readonly widths: Float64Array;
  private readonly isOpposite: Uint8Array;

  constructor(facets: Facets, { polygonOf, count }: Polygons) {
    const { across } = facets;
    this.facets = facets;
    this.section = new Section(ROUGHNESS * boxDiagonal(boxAround(facets.points)));
    this.polygonOf = polygonOf;
    const polygonAt = (side: number): number => polygonOf[Math.floor(side / 3)];
    const isBorder = (side: number): boolean =>
      across[side] < 0 || polygonOf[across[side]] !== polygonAt(side);
    this.sideOfBorder = flagged(new Uint8Array(across.length).map((_, side) => +isBorder(side)));
    this.borders = incidence(this.sideOfBorder.map(polygonAt), 1, count);
    this.valences = new Uint32Array(facets.points.length / 3);
    facets.triangles.nodes.view().forEach((vertex) => this.valences[vertex]++);
    this.ahead = new Int32Array(across.length).fill(UNKNOWN);
    this.widths = new Float64Array(across.length);
    this.isOpposite = new Uint8Array(across.length);
  }

  /** Above zero where the surface is convex, as seen from the side of its normals. */
  turnAt(side: number, other: number = this.facets.across[side]): number {
    this.readSide(side, span);
    normalise(span);
    return turnAbout(span, this.facets.normals, 3 * Math.floor(side / 3), 3 * other);
  }

  /** Whether an edge lies across a strip or a fan, so that the turns beside it are those of one profile. */
  isInProfile(side: number): boolean {
    const { across, triangles } = this.facets;
    const facing = facingSide(triangles, side, across[side]);
    return this.isInStrip(side, this.aheadOf(side)) && this.isInStrip(facing, this.aheadOf(facing));
  }

  /** The facets on both sides of such an edge. */
  sectionAt(middle: number): Section {
    const { section } = this;
    const { across, triangles } = this.facets;
    section.turns[REACH] = this.turnAt(middle);
    for (let step = -1; step <= 1; step += 2) {
      let side = step < 0 ? middle : facingSide(triangles, middle, across[middle]);
      let at = REACH;
      for (; ; at += step) {
        const next = this.aheadOf(side);
        section.widths[step < 0 ? at : at + 1] = this.widths[side];
        if (next < 0 || across[next] < 0 || at === REACH + step * REACH) break;
        section.turns[at + step] = this.turnAt(next);
        side = facingSide(triangles, next, across[next]);
      }
      if (step < 0) section.first = at;
      else section.last = at;
    }
    return section;
  }

  /** Goes some facets from a side into its triangle, always at right angles to that side. */
  flankOf(start: number, facetCount: number): Flank {
    const { across, triangles, normals } = this.facets;
    this.readSide(start, axis);
    normalise(axis);
    const isPolygon = !this.isTriangle(Math.floor(start / 3));
    const flank = { isPolygon, width: 0, distance: 0, tilt: 0, step: 0 };
    for (let side = start, last = 0, k = 0; k < facetCount; k++) {
      const next = this.exitAcross(side);
      flank.distance += this.widths[side];
      flank.width ||= flank.distance;
      if (next < 0 || across[next] < 0) break;
      const tilt = turnAbout(axis, normals, start - (start % 3), 3 * across[next]);
      flank.tilt = Math.max(flank.tilt, Math.abs(tilt));
      flank.step = Math.max(flank.step, Math.abs(tilt - last));
      last = tilt;
      side = facingSide(triangles, next, across[next]);
    }
    return flank;
  }

  /** Where a plane through a side's middle, at right angles to `axis`, leaves a triangle. */
  private exitAcross(side: number): number {
    const { points, triangles, across } = this.facets;
    const [ahead, t] = [this.aheadOf(side), Math.floor(side / 3)];
    if (ahead < 0 || !this.isTriangle(t)) return ahead;
    this.readSide(side, span);
    between(points, 3 * triangles.node(t, side + 1), 3 * triangles.node(t, side), offset);
    addScaled(offset, 0, -0.5, span, 0);
    const isNearerEnd = dot(offset, 0, axis, 0) * dot(span, 0, axis, 0) > 0;
    const exit = 3 * t + ((side + (isNearerEnd ? 2 : 1)) % 3);
    return across[exit] < 0 ? ahead : exit;
  }

  /** Whether a triangle is a facet by itself, and not part of a polygon. */
  isTriangle(t: number): boolean {
    const { start } = this.borders;
    return start[this.polygonOf[t] + 1] - start[this.polygonOf[t]] === 3;
  }

  private hasTwoNeighbours(t: number): boolean {
    const isUncut = (border: number): boolean => this.facets.across[this.sideOfBorder[border]] >= 0;
    return itemsAt(this.borders, this.polygonOf[t]).filter(isUncut).length === 2;
  }

  /** Whether a facet is a polygon between two opposite sides or its only two, or a triangle of a fan on a curve. */
  private isInStrip(side: number, next: number): boolean {
    const { across, triangles } = this.facets;
    const t = Math.floor(side / 3);
    if (next < 0 || across[next] < 0) return true;
    if (!this.isTriangle(t)) return this.isOpposite[side] === 1 || this.hasTwoNeighbours(t);
    const base = 9 * t + 3 - side - next;
    if (Math.floor(next / 3) !== t || across[base] >= 0) return false;
    const apex = triangles.nodes.items[base];
    const isInFan = (other: number): boolean =>
      across[3 * other + triangles.cornerOf(other, apex)] < 0;
    return isInFan(across[side]) && isInFan(across[next]);
  }

  private aheadOf(side: number): number {
    if (this.ahead[side] !== UNKNOWN) return this.ahead[side];
    const { points, triangles, normals, across } = this.facets;
    const { start, items } = this.borders;
    const t = Math.floor(side / 3);
    const [from, to] = [start[this.polygonOf[t]], start[this.polygonOf[t] + 1]];
    this.readSide(side, along);
    const length = normalise(along);
    for (let k = 0; k < 3; k++) way[k] = normals[3 * t + k];
    cross(way, along, way);
    const origin = 3 * triangles.node(t, side + 1);
    // A section that heads for a fan's hub ends there.
    const apex = triangles.nodes.items[side];
    if (to - from === 3 && this.isHub(apex, side)) {
      between(points, origin, 3 * apex, offset);
      this.widths[side] = dot(offset, 0, way, 0);
      return (this.ahead[side] = -1);
    }
    let [best, leastCost] = [-1, Infinity];
    this.widths[side] = Infinity;
    for (let i = from; i < to && to - from <= MOST_SIDES; i++) {
      const other = this.sideOfBorder[items[i]];
      if (other === side) continue;
      this.readSide(other, span);
      between(points, origin, 3 * triangles.node(Math.floor(other / 3), other + 1), offset);
      addScaled(offset, 0, 0.5, span, 0);
      const width = dot(offset, 0, way, 0);
      const covered = -dot(span, 0, along, 0);
      const facing = covered / Math.sqrt(dot(span, 0, span, 0));
      if (!(width > 0 && facing > 0)) continue;
      const miss = Math.max(0, Math.abs(dot(offset, 0, along, 0) - length / 2) - covered / 2);
      // A strip that is cut off at a slant goes on across its other long side.
      const isSlantedEnd = facing < OPPOSITE && across[other] < 0;
      const cost = (width + 4 * miss) * (facing < AHEAD ? 1e3 : isSlantedEnd ? 10 : 1);
      if (cost >= leastCost) continue;
      [best, leastCost] = [other, cost];
      this.widths[side] = width;
      this.isOpposite[side] = +(facing > OPPOSITE);
    }
    return (this.ahead[side] = best);
  }

  private isHub(apex: number, base: number): boolean {
    const { valences } = this;
    const ends = endsOf(this.facets.triangles, base);
    return valences[apex] >= HUB && ends.every((end) => 2 * valences[end] <= valences[apex]);
  }

  private readSide(side: number, out: Float64Array): void {
    const { points, triangles } = this.facets;
    const nodes = triangles.nodes.items;
    between(points, 3 * nodes[nextCorner(side)], 3 * nodes[previousCorner(side)], out);
  }
}

/** The angle from one normal to another, as seen along a unit axis. */
function turnAbout(about: Float64Array, n: Float64Array, i: number, j: number): number {
  const sine =
    about[0] * (n[i + 1] * n[j + 2] - n[i + 2] * n[j + 1]) +
    about[1] * (n[i + 2] * n[j] - n[i] * n[j + 2]) +
    about[2] * (n[i] * n[j + 1] - n[i + 1] * n[j]);
  return Math.atan2(sine, dot(n, i, n, j) - dot(about, 0, n, i) * dot(about, 0, n, j));
}
