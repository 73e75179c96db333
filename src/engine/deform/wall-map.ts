import { BoundaryLocator, type InputBoundary } from '../../kernel/project/input-boundary.js';
import { Projector } from '../../kernel/project/projector.js';
import type { Patches } from '../../kernel/surrogate/patches.js';
import { growBox } from '../../math/bounds.js';
import { addScaled, copy, distance, dot, normalise, triangleNormal } from '../../math/vector.js';
import { BoxTree, IN_BOX } from '../../mesh/locate/box-tree.js';

/** A wall's bend dies away over this many of its sags, which squeezes the cells there by a fifth. */
export const REACH_IN_SAGS = 10;
/** A sag under this share of the first cell's height moves values by less than interpolation does. */
const NEGLIGIBLE_SAG = 0.15;
/** The middles of a triangle's sides, and its own. Those of an edge are among them. */
const MIDDLES = [0.5, 0.5, 0, 0, 0.5, 0.5, 0.5, 0, 0.5, 1 / 3, 1 / 3, 1 / 3];

/** Up to this share of its reach the shift is whole, so the first layers keep their slope. */
const WHOLE = 0.3;

/** Walls that meet at over 45° make a corner. */
const PARALLEL = 0.7;

const SLAB = 5;

const NOWHERE: never[] = [];
const sample = new Float64Array(3);
const onWall = new Float64Array(3);

/**
 * The map from the true domain back to the input's. The input's wall is a chord and its layers
 * follow that, while the true wall is a sag away, which may be a hundred layers. So a point near it
 * is shifted by the wall's offset from its chord, which fades with the distance.
 */
export class WallMap {
  readonly locator: BoundaryLocator;
  private readonly projector: Projector;
  /** By the input's node. */
  private readonly reaches = new Map<number, number>();
  /** For each facet: its unit normal, its plane's offset, and its reach. */
  private slabs = new Float64Array(0);
  /** Of the facets whose sags matter, each grown by its reach. */
  private tree: BoxTree | null | undefined;

  constructor(boundary: InputBoundary, patches: Patches) {
    this.locator = new BoundaryLocator(boundary, patches);
    this.projector = new Projector(patches);
  }

  /** Fills `out` and returns it, or returns a point that stays as it is. */
  toInput(point: Float64Array, out: Float64Array): Float64Array {
    const reaching = this.facetsReaching(point);
    if (reaching.length === 0) return point;
    // In a corner a point follows both walls, and on a side wall the one that it meets.
    const [nearest] = reaching;
    const other = reaching.find(({ facet }) => !this.areParallel(facet, nearest.facet));
    let isShifted = false;
    copy(point, 0, out, 0);
    for (const { facet, gap } of other ? [nearest, other] : [nearest]) {
      if (this.isBehindAnother(point, facet, gap)) continue;
      const share = this.findShift(point, facet);
      addScaled(out, 0, -share, onWall, 0);
      isShifted ||= share > 0;
    }
    return isShifted ? out : point;
  }

  isWithinReach(point: Float64Array): boolean {
    return this.facetsReaching(point).length > 0;
  }

  /** The nearest first. */
  private facetsReaching(point: Float64Array): { facet: number; gap: number }[] {
    if (this.tree === undefined) this.tree = this.findReaches();
    if (!this.tree) return NOWHERE;
    const { slabs } = this;
    const found: { facet: number; gap: number }[] = [];
    const visit = (facet: number): number => {
      const at = SLAB * facet;
      const reach = slabs[at + 4];
      const isInSlab = Math.abs(dot(slabs, at, point, 0) - slabs[at + 3]) < reach;
      const gap = isInSlab ? this.locator.measure(facet, point) : Infinity;
      if (gap < reach) found.push({ facet, gap });
      return IN_BOX;
    };
    this.tree.nearest(point, visit, IN_BOX);
    return found.sort((one, other) => one.gap - other.gap);
  }

  private areParallel(facet: number, other: number): boolean {
    const { patchIds } = this.locator.boundary;
    const { directions } = this.projector.patches;
    const cosine = dot(directions, 3 * patchIds[facet], directions, 3 * patchIds[other]);
    return Math.abs(cosine) > PARALLEL;
  }

  /** Whether a wall that stays as it is lies alongside a facet, and nearer to the point. */
  private isBehindAnother(point: Float64Array, facet: number, gap: number): boolean {
    const { patchIds } = this.locator.boundary;
    const { triangleCount } = this.projector.patches;
    const isScreen = (other: number): boolean =>
      this.slabs[SLAB * other + 4] === 0 &&
      (triangleCount === 0 || patchIds[other] < triangleCount) &&
      this.areParallel(facet, other);
    return this.locator.nearest(point, isScreen, gap) >= 0;
  }

  /** Leaves the wall's offset from its chord in `onWall`, and returns the point's share of it. */
  private findShift(point: Float64Array, facet: number): number {
    const { locator, projector } = this;
    const { patchIds, nodes } = locator.boundary;
    const patch = projector.walk(point, patchIds[facet]);
    onWall.set(projector.foot);
    const under = locator.nearestLike(onWall, patch);
    let reach = 0;
    for (let k = 0; k < 3; k++)
      reach += locator.weights[k] * (this.reaches.get(nodes[3 * under + k]) ?? 0);
    const gap = distance(point, 0, onWall, 0);
    addScaled(onWall, 0, -1, locator.closest, 0);
    return gap < reach ? shareOfShift(gap / reach) : 0;
  }

  /** From the chord, so with a sag to spare. */
  private reachOf(facet: number): number {
    const { nodes } = this.locator.boundary;
    let reach = 0;
    for (let k = 0; k < 3; k++)
      reach = Math.max(reach, this.reaches.get(nodes[3 * facet + k]) ?? 0);
    return reach * (1 + 1 / REACH_IN_SAGS);
  }

  private findReaches(): BoxTree | null {
    const { reaches, projector } = this;
    const { nodes, corners, patchIds, heights } = this.locator.boundary;
    const { isCurved } = projector.patches;
    heights.forEach((height, facet) => {
      if (height === Infinity || !isCurved[patchIds[facet]]) return;
      const sag = this.sagOf(facet);
      if (sag < NEGLIGIBLE_SAG * height) return;
      for (const node of nodes.subarray(3 * facet, 3 * facet + 3))
        reaches.set(node, Math.max(reaches.get(node) ?? 0, REACH_IN_SAGS * sag));
    });
    if (reaches.size === 0) return null;
    const facets = Uint32Array.from(heights.keys()).filter(
      (facet) => heights[facet] < Infinity && this.reachOf(facet) > 0,
    );
    const slabs = (this.slabs = new Float64Array(SLAB * heights.length));
    for (const facet of facets) {
      // An edge repeats its last corner, and so gets no normal and no test.
      triangleNormal(corners, 9 * facet, 9 * facet + 3, 9 * facet + 6, slabs, SLAB * facet);
      normalise(slabs, SLAB * facet);
      slabs[SLAB * facet + 3] = dot(slabs, SLAB * facet, corners, 9 * facet);
      slabs[SLAB * facet + 4] = this.reachOf(facet);
    }
    return new BoxTree(facets, (facet, box, at) => {
      const reach = this.reachOf(facet);
      for (let k = 0; k < 6; k++) {
        for (let j = 0; j < 3; j++)
          sample[j] = corners[9 * facet + 3 * (k >> 1) + j] + (k & 1 ? reach : -reach);
        growBox(box, at, sample, 0);
      }
    });
  }

  private sagOf(facet: number): number {
    const { corners, patchIds } = this.locator.boundary;
    let sag = 0;
    for (let at = 0; at < MIDDLES.length; at += 3) {
      sample.fill(0);
      for (let k = 0; k < 3; k++) addScaled(sample, 0, MIDDLES[at + k], corners, 9 * facet + 3 * k);
      this.projector.walk(sample, patchIds[facet]);
      sag = Math.max(sag, distance(sample, 0, this.projector.foot, 0));
    }
    return sag;
  }
}

export function shareOfShift(shareOfReach: number): number {
  const t = Math.max(0, (shareOfReach - WHOLE) / (1 - WHOLE));
  return 1 - t * t * (3 - 2 * t);
}
