// The shift that a boundary gives to a point off it. The twin of `displacement.wgsl`.
import { sortSpatially } from '../math/spatial-order.js';
import {
  addScaled,
  between,
  copy,
  cross,
  distance,
  dot,
  normalise,
  triangleNormal,
} from '../math/vector.js';

/** A cluster's numbers, as the shader lays them out. */
export const CLUSTER = 12;
const [CENTRE, RADIUS, SHIFT, MEASURE] = [0, 3, 4, 7];
export const [NEXT, DEPTH, FACET] = [8, 9, 10];
/** A facet's: three corners, then their shifts, with four numbers each. */
export const FACET_NUMBERS = 24;

/**
 * In radii: a cluster speaks for its facets from afar, and they for themselves from near. The change
 * is gradual, since a jump would invert the thin cells that lie across it.
 */
export const [OPEN_WITHIN, SHUT_BEYOND] = [1.3, 2.3];

/**
 * Each facet offers the shift of its own nearest point, weighted by Poisson's kernel. So a thin layer
 * moves with the wall under it, and a gap is squeezed evenly.
 */
export class BoundaryDisplacement {
  readonly clusters: Float64Array;
  readonly facets: Float64Array;
  readonly areEdges: boolean;
  private readonly gain: number;
  private count = 0;
  private readonly shares = new Float64Array(34);
  private readonly scratch = [0, 1, 2, 3, 4].map(() => new Float64Array(3));
  private u = 0;
  private v = 0;

  /** `sources` are edges or triangles, by their nodes. The one that moves most is `pull` times its size. */
  constructor(points: Float64Array, shifts: Float64Array, sources: number[][], pull: number) {
    let longest = 0;
    for (let at = 0; at < shifts.length; at += 3)
      longest = Math.max(longest, dot(shifts, at, shifts, at));
    this.gain = (pull - 1) / (Math.sqrt(longest) || 1);
    this.areEdges = sources[0].length === 2;
    this.facets = new Float64Array(FACET_NUMBERS * sources.length);
    this.clusters = new Float64Array(CLUSTER * (2 * sources.length - 1));
    const middles = new Float64Array(3 * sources.length);
    sources.forEach(([a, b, c = b], facet) => {
      [a, b, c].forEach((node, k) => {
        copy(points, 3 * node, this.facets, FACET_NUMBERS * facet + 4 * k);
        copy(shifts, 3 * node, this.facets, FACET_NUMBERS * facet + 4 * k + 12);
        addScaled(middles, 3 * facet, 1 / 3, points, 3 * node);
      });
    });
    const order = Uint32Array.from(sources.keys());
    sortSpatially(order, middles, 3);
    this.gather(order, 0);
  }

  shiftAt(points: Float64Array, from: number, out: Float64Array, to: number): void {
    const { clusters, facets, shares } = this;
    let total = 0;
    out.fill(0, to, to + 3);
    shares[0] = 1;
    for (let at = 0; at < clusters.length;) {
      const reach = distance(points, from, clusters, at + CENTRE);
      const t = (reach / clusters[at + RADIUS] - OPEN_WITHIN) / (SHUT_BEYOND - OPEN_WITHIN);
      const shut = t >= 1 ? 1 : t > 0 ? t * t * (3 - 2 * t) : 0;
      const share = shares[clusters[at + DEPTH]];
      if (shut > 0) {
        const weight = share * shut * this.weightOf(clusters[at + MEASURE], reach);
        addScaled(out, to, weight, clusters, at + SHIFT);
        total += weight;
      }
      shares[clusters[at + DEPTH] + 1] = share * (1 - shut);
      if (shut < 1 && clusters[at + FACET] >= 0) {
        const own = FACET_NUMBERS * clusters[at + FACET];
        const gap = Math.max(this.nearestOn(own, points, from), 1e-30);
        const weight = share * (1 - shut) * this.weightOf(clusters[at + MEASURE], gap);
        addScaled(out, to, weight * (1 - this.u - this.v), facets, own + 12);
        addScaled(out, to, weight * this.u, facets, own + 16);
        addScaled(out, to, weight * this.v, facets, own + 20);
        total += weight;
      }
      at = shut < 1 ? at + CLUSTER : CLUSTER * clusters[at + NEXT];
    }
    for (let k = 0; k < 3; k++) out[to + k] /= total;
  }

  /** The kernel's integral over a facet: right both very near it and far from it. */
  private weightOf(measure: number, gap: number): number {
    if (this.areEdges) return measure / (gap * (gap + measure / Math.PI));
    return measure / (gap * (gap * gap + measure / (2 * Math.PI)));
  }

  /** Returns the distance, and leaves the weights of the second and third corners in `u` and `v`. */
  private nearestOn(own: number, points: Float64Array, from: number): number {
    const { facets, scratch } = this;
    const offset = scratch[0];
    const first = scratch[1];
    const second = scratch[2];
    copy(points, from, offset, 0);
    addScaled(offset, 0, -1, facets, own);
    between(facets, own, own + 4, first);
    between(facets, own, own + 8, second);
    const ff = dot(first, 0, first, 0);
    const toFirst = dot(offset, 0, first, 0);
    let least = this.offer(clamped(toFirst / ff), 0, Infinity);
    if (this.areEdges) return least;
    const normal = scratch[3];
    const other = scratch[4];
    cross(first, second, normal);
    cross(offset, second, other);
    const u = dot(other, 0, normal, 0) / dot(normal, 0, normal, 0);
    cross(first, offset, other);
    const v = dot(other, 0, normal, 0) / dot(normal, 0, normal, 0);
    if (u >= 0 && v >= 0 && u + v <= 1) return this.offer(u, v, Infinity);
    const toSecond = dot(offset, 0, second, 0);
    least = this.offer(0, clamped(toSecond / dot(second, 0, second, 0)), least);
    between(facets, own + 4, own + 8, other);
    const toThird = toSecond - toFirst - dot(first, 0, other, 0);
    const across = clamped(toThird / dot(other, 0, other, 0));
    return this.offer(1 - across, across, least);
  }

  private offer(u: number, v: number, least: number): number {
    const { scratch } = this;
    let square = 0;
    for (let k = 0; k < 3; k++) {
      const gap = scratch[0][k] - u * scratch[1][k] - v * scratch[2][k];
      square += gap * gap;
    }
    if (!(square < least * least)) return least;
    this.u = u;
    this.v = v;
    return Math.sqrt(square);
  }

  /** Writes the cluster of some facets, and then those of its halves. Returns where it starts. */
  private gather(members: Uint32Array, depth: number): number {
    const { clusters, facets } = this;
    const at = CLUSTER * this.count++;
    const corners = this.areEdges ? 2 : 3;
    if (members.length === 1) {
      const own = FACET_NUMBERS * members[0];
      const [normal] = this.scratch;
      if (this.areEdges) between(facets, own, own + 4, normal);
      else triangleNormal(facets, own, own + 4, own + 8, normal);
      clusters[at + MEASURE] = normalise(normal) / (corners - 1);
      for (let k = 0; k < 4 * corners; k += 4) {
        addScaled(clusters, at + CENTRE, 1 / corners, facets, own + k);
        addScaled(clusters, at + SHIFT, 1 / corners, facets, own + k + 12);
      }
      clusters[at + MEASURE] *=
        1 + this.gain * Math.sqrt(dot(clusters, at + SHIFT, clusters, at + SHIFT));
    } else {
      const half = members.length >>> 1;
      const halves = [members.subarray(0, half), members.subarray(half)].map((part) =>
        this.gather(part, depth + 1),
      );
      clusters[at + MEASURE] = clusters[halves[0] + MEASURE] + clusters[halves[1] + MEASURE];
      for (const part of halves) {
        const share = clusters[part + MEASURE] / clusters[at + MEASURE] || 0;
        addScaled(clusters, at + CENTRE, share, clusters, part + CENTRE);
        addScaled(clusters, at + SHIFT, share, clusters, part + SHIFT);
      }
    }
    for (const facet of members) {
      for (let k = 0; k < 4 * corners; k += 4) {
        const reach = distance(clusters, at + CENTRE, facets, FACET_NUMBERS * facet + k);
        clusters[at + RADIUS] = Math.max(clusters[at + RADIUS], reach);
      }
    }
    clusters[at + NEXT] = this.count;
    clusters[at + DEPTH] = depth;
    clusters[at + FACET] = members.length === 1 ? members[0] : -1;
    return at;
  }
}

function clamped(share: number): number {
  return share > 1 ? 1 : share > 0 ? share : 0;
}
