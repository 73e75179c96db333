// Gives some nodes as much of a bent wall as they can feel, so that they move just as they would with all of it.
import { followerOf, FURTHEST, reachesOf } from '../../../engine/deform/follow-walls.js';
import type { Followers } from '../../../engine/deform/follow-walls.js';
import { enclosePatch, patchesOf } from '../../../kernel/surrogate/patches.js';
import { straightNetwork } from '../../../kernel/surrogate/straight-network.js';
import { boxesMeet, emptyBox, growBox } from '../../../math/bounds.js';
import { IntSet } from '../../../math/int-list.js';
import { placeIn } from '../../../math/numbers.js';
import { gatherRows } from '../../../mesh/blocks.js';
import { Lagrange } from '../../../mesh/lagrange.js';
import { BoxTree } from '../../../mesh/locate/box-tree.js';
import { rowsOf } from '../deform.js';
import type { WallExcerpt } from './messages.js';

/** A facet takes some 600 bytes as a patch, so only so many are laid out at once. */
const FACETS_PER_BATCH = 1 << 14;
/** Neighbours share one search of the wall. */
const ITEMS_PER_SEARCH = 16;
/** Covers the rounding of a distance, as a share of the largest coordinate. */
const SLACK = 1e-12;

/** All the bent facets of a refined boundary, in little memory. */
export class WallIndex {
  private readonly reaches: Float64Array;
  private readonly widest: number;
  private readonly facetReaches: Float64Array;
  private readonly slack: number;
  /** The tree that a whole mesh's nodes search, and each facet's place in it. */
  private readonly tree: BoxTree;
  private readonly placeOfFacet: Uint32Array;
  /** Around all that each facet reaches. */
  private readonly reachBoxes: Float64Array;
  private readonly reachTree: BoxTree;

  constructor(
    private readonly size: number,
    private readonly facets: Uint32Array,
    private readonly straight: Float64Array,
    private readonly bent: Float64Array,
  ) {
    const { reaches, widest } = reachesOf(size, rowsOf(facets, size), straight, bent);
    [this.reaches, this.widest] = [reaches, widest];
    this.slack = SLACK * straight.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    const all = new Uint32Array(facets.length / size).map((_, facet) => facet);
    this.facetReaches = new Float64Array(all.length);
    facets.forEach((vertex, at) => {
      const facet = Math.floor(at / size);
      this.facetReaches[facet] = Math.max(this.facetReaches[facet], reaches[vertex]);
    });
    const boxes = (this.reachBoxes = boxesOf(size, facets, straight));
    const enclose = (facet: number, box: Float64Array, at: number): void => {
      growBox(box, at, boxes, 6 * facet);
      growBox(box, at, boxes, 6 * facet + 3);
    };
    this.tree = new BoxTree(all, enclose);
    this.placeOfFacet = new Uint32Array(all.length);
    this.tree.items.forEach((facet, place) => (this.placeOfFacet[facet] = place));
    for (const facet of all) swell(boxes, 6 * facet, this.facetReaches[facet] + this.slack);
    this.reachTree = new BoxTree(all, enclose);
  }

  /** For the nodes within some items, which are in spatial order. Null if the wall reaches none. */
  excerptFor(
    items: Uint32Array,
    enclose: (item: number, box: Float64Array) => void,
  ): WallExcerpt | null {
    const { size, tree } = this;
    const [chosen, branches] = [new IntSet(), new IntSet()];
    const box = new Float64Array(6);
    const isNear = (at: number): boolean => {
      const meets = boxesMeet(tree.boxes, at, box, 0);
      if (meets) branches.add(at / 6);
      return meets;
    };
    for (let first = 0; first < items.length; first += ITEMS_PER_SEARCH) {
      emptyBox(box);
      for (const item of items.subarray(first, first + ITEMS_PER_SEARCH)) enclose(item, box);
      const reach = this.widestReachInto(box);
      if (reach === 0) continue;
      // A node moves only if its nearest facet is within that reach, and heeds few that are further.
      swell(box, 0, FURTHEST * (reach + this.slack));
      tree.search(isNear, (facet) => chosen.add(facet));
    }
    if (chosen.length === 0) return null;

    const kept = new Uint32Array(chosen.view());
    const corners = gatherRows(this.facets, size, kept);
    const vertices = corners.toSorted().filter((vertex, at, all) => vertex !== all[at - 1]);
    const nodes = new Uint32Array(branches.view());
    return {
      facets: corners.map((vertex) => placeIn(vertices, vertex)),
      straight: gatherRows(this.straight, 3, vertices),
      bent: gatherRows(this.bent, 3, vertices),
      reaches: gatherRows(this.reaches, 1, vertices),
      widest: this.widest,
      facetCount: tree.items.length,
      places: gatherRows(this.placeOfFacet, 1, kept),
      branches: nodes,
      boxes: gatherRows(tree.boxes, 6, nodes),
    };
  }

  private widestReachInto(box: Float64Array): number {
    const { reachTree, reachBoxes, facetReaches } = this;
    let reach = 0;
    reachTree.search(
      (at) => boxesMeet(reachTree.boxes, at, box, 0),
      (facet) => {
        if (facetReaches[facet] > reach && boxesMeet(reachBoxes, 6 * facet, box, 0))
          reach = facetReaches[facet];
      },
    );
    return reach;
  }
}

/** Moves nodes from `straight` with the wall that an excerpt is of, and puts them in `points`. */
export function followExcerpt(
  excerpt: WallExcerpt,
  straight: Float64Array,
  points: Float64Array,
  followers: Followers,
): Promise<void> {
  const { facetCount, places, branches } = excerpt;
  const size = excerpt.facets.length / places.length;
  const items = new Uint32Array(facetCount);
  places.forEach((place, facet) => (items[place] = facet));
  const boxes = new Float64Array(12 * (branches.reduce((a, b) => Math.max(a, b)) + 1));
  branches.forEach((branch, k) => {
    boxes.set(excerpt.boxes.subarray(6 * k, 6 * (k + 1)), 6 * branch);
    // A half that is not listed later stays out of every search's reach.
    boxes.fill(Infinity, 12 * branch, 12 * (branch + 1));
  });
  const tree: BoxTree = Object.assign(Object.create(BoxTree.prototype), { items, boxes });
  const facets = [...rowsOf(excerpt.facets, size)];
  const wall = { ...excerpt, element: Lagrange.of(size - 1, 1), facets, tree };
  return followerOf(wall, straight, points)(followers);
}

/** Those of the facets as patches, to the last bit. */
function boxesOf(size: number, facets: Uint32Array, straight: Float64Array): Float64Array {
  const boxes = new Float64Array((6 * facets.length) / size);
  for (let first = 0; size * first < facets.length; first += FACETS_PER_BATCH) {
    const corners = facets.subarray(size * first, size * (first + FACETS_PER_BATCH));
    const patches = patchesOf(straightNetwork(gatherRows(straight, 3, corners), size));
    for (let patch = 0, at = 6 * first; patch < patches.patchCount; patch++, at += 6)
      enclosePatch(patches, patch, emptyBox(boxes, at), at);
  }
  return boxes;
}

function swell(boxes: Float64Array, at: number, margin: number): void {
  for (let k = at; k < at + 3; k++) {
    boxes[k] -= margin;
    boxes[k + 3] += margin;
  }
}
