import { boxesMeet, emptyBox, growBox } from '../../math/bounds.js';
import { BoxTree } from '../locate/box-tree.js';

/** Edges and triangles in flat arrays. */
export interface FacetTable {
  /** x, y, z first in each `stride` numbers. */
  points: Float64Array;
  stride: number;
  /** The corners first in each `width` numbers. */
  nodes: ArrayLike<number>;
  width: number;
  count: number;
  /** How many corners a facet has: 0 for an empty row. */
  sizeOf(facet: number): number;
  /** How far to widen a facet's box. */
  marginOf?(facet: number): number;
}

/** Enough to mend, or to show. */
const MOST_PAIRS = 20_000;

/**
 * The pairs of facets whose boxes meet and that `isCrossing` takes: each suspect with every other
 * facet, or with no suspects each pair once.
 */
export function findCrossings(
  { points, stride, nodes, width, count, sizeOf, marginOf }: FacetTable,
  isCrossing: (facet: number, other: number) => boolean,
  suspects?: Iterable<number>,
): number[][] {
  const boxes = new Float64Array(6 * count);
  const all = new Uint32Array(count).map((_, facet) => facet).filter((facet) => sizeOf(facet) > 0);
  for (const facet of all) {
    emptyBox(boxes, 6 * facet);
    for (let k = sizeOf(facet) - 1; k >= 0; k--)
      growBox(boxes, 6 * facet, points, stride * nodes[width * facet + k]);
    const margin = marginOf?.(facet) ?? 0;
    for (let k = 0; k < 6; k++) boxes[6 * facet + k] += k < 3 ? -margin : margin;
  }
  const tree = new BoxTree(all, (facet, box, at) => {
    growBox(box, at, boxes, 6 * facet);
    growBox(box, at, boxes, 6 * facet + 3);
  });
  const pairs: number[][] = [];
  const test = (facet: number, other: number): void => {
    if (facet === other || pairs.length > MOST_PAIRS) return;
    if (boxesMeet(boxes, 6 * facet, boxes, 6 * other) && isCrossing(facet, other))
      pairs.push([facet, other]);
  };
  if (!suspects) tree.pairs((at, otherAt) => boxesMeet(tree.boxes, at, tree.boxes, otherAt), test);
  for (const facet of suspects ?? []) {
    if (sizeOf(facet) === 0) continue;
    const isNear = (at: number): boolean => boxesMeet(tree.boxes, at, boxes, 6 * facet);
    tree.search(isNear, (other) => test(facet, other));
  }
  return pairs;
}
