// The boundary that a job's input had, and the closest points on it.
import { growBox } from '../../math/bounds.js';
import { clamp } from '../../math/numbers.js';
import { addScaled, between, copy, distance, dot } from '../../math/vector.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import type { Patches } from '../surrogate/patches.js';

/** Edges and triangles, as plain arrays that a part of a job can be sent. */
export interface FacetList {
  /** Three each, as the input numbers them. An edge repeats its last. */
  nodes: Uint32Array;
  /** x, y, z of those. */
  corners: Float64Array;
}

export interface InputBoundary extends FacetList {
  patchIds: Int32Array;
  tags: Int32Array;
  /** Of the lowest cell on each facet that may change. Infinity for the others. */
  heights: Float64Array;
}

const [side, otherSide, offset] = [0, 1, 2].map(() => new Float64Array(3));

export class FacetLocator<List extends FacetList = FacetList> {
  /** The last closest point, its weights on its simplex, and how far it was. */
  readonly closest = new Float64Array(3);
  readonly weights = new Float64Array(3);
  distance = 0;
  private tree: BoxTree | null = null;

  constructor(readonly boundary: List) {}

  /** Or -1. */
  nearest(
    point: Float64Array,
    isWanted: (simplex: number) => boolean,
    within: number = Infinity,
  ): number {
    const { corners } = this.boundary;
    this.tree ??= new BoxTree(
      new Uint32Array(corners.length / 9).map((_, simplex) => simplex),
      (simplex, box, at) => {
        for (let k = 0; k < 9; k += 3) growBox(box, at, corners, 9 * simplex + k);
      },
    );
    let [best, least] = [-1, within];
    this.tree.nearest(
      point,
      (simplex) => {
        if (isWanted(simplex) && this.measure(simplex, point) < least)
          [best, least] = [simplex, this.distance];
        return least;
      },
      within,
    );
    if (best >= 0) this.measure(best, point);
    return best;
  }

  /** Finds the closest point of one simplex, and returns its distance. */
  measure(simplex: number, point: Float64Array): number {
    const { weights, closest } = this;
    const { corners } = this.boundary;
    const at = 9 * simplex;
    if (!this.weighInside(at, point)) {
      let [least, bestSide, bestShare] = [Infinity, 0, 0];
      for (let k = 0; k < 3; k++) {
        between(corners, at + 3 * k, at + 3 * ((k + 1) % 3), side);
        for (let j = 0; j < 3; j++) offset[j] = point[j] - corners[at + 3 * k + j];
        const share = clamp(dot(offset, 0, side, 0) / dot(side, 0, side, 0) || 0, 0, 1);
        addScaled(offset, 0, -share, side, 0);
        const squared = dot(offset, 0, offset, 0);
        if (squared < least) [least, bestSide, bestShare] = [squared, k, share];
      }
      weights[bestSide] = 1 - bestShare;
      weights[(bestSide + 1) % 3] = bestShare;
      weights[(bestSide + 2) % 3] = 0;
    }
    copy(corners, at, closest, 0);
    for (let k = 1; k < 3; k++) {
      between(corners, at, at + 3 * k, side);
      addScaled(closest, 0, weights[k], side, 0);
    }
    return (this.distance = distance(closest, 0, point, 0));
  }

  /** False unless the point lies over a triangle. */
  private weighInside(at: number, point: Float64Array): boolean {
    const { weights } = this;
    const { corners, nodes } = this.boundary;
    if (nodes[at / 3 + 1] === nodes[at / 3 + 2]) return false;
    between(corners, at, at + 3, side);
    between(corners, at, at + 6, otherSide);
    for (let j = 0; j < 3; j++) offset[j] = point[j] - corners[at + j];
    // Across the first side, which keeps the digits of a needle's width.
    const squared = dot(side, 0, side, 0);
    const shear = dot(otherSide, 0, side, 0) / squared;
    addScaled(otherSide, 0, -shear, side, 0);
    weights[2] = dot(offset, 0, otherSide, 0) / dot(otherSide, 0, otherSide, 0);
    weights[1] = dot(offset, 0, side, 0) / squared - shear * weights[2];
    weights[0] = 1 - weights[1] - weights[2];
    return weights[0] > 0 && weights[1] > 0 && weights[2] > 0;
  }
}

export class BoundaryLocator extends FacetLocator<InputBoundary> {
  constructor(
    boundary: InputBoundary,
    private readonly patches: Patches,
  ) {
    super(boundary);
  }

  /**
   * The nearest simplex on the face or curve of a patch, and under a tag if one is given; or -1. It
   * faces as the patch does, so it is never on the far side of a thin wall.
   */
  nearestLike(point: Float64Array, patch: number, tag?: number): number {
    const { patchIds, tags } = this.boundary;
    const { entityOfPatch, directions } = this.patches;
    const isAlike = (simplex: number): boolean =>
      entityOfPatch[patchIds[simplex]] === entityOfPatch[patch] &&
      (tag === undefined || tags[simplex] === tag);
    const facesAlike = (simplex: number): boolean =>
      isAlike(simplex) && dot(directions, 3 * patchIds[simplex], directions, 3 * patch) > -0.5;
    const found = this.nearest(point, facesAlike);
    return found < 0 ? this.nearest(point, isAlike) : found;
  }
}
