import { emptyBox, growBox } from '../../math/bounds.js';
import { LEAF_SIZE, sortSpatially } from '../../math/spatial-order.js';

/** A search within this finds only the boxes that hold the point. Its square is still above zero. */
export const IN_BOX = 1e-150;

/**
 * A bounding-volume tree for nearest-item queries. Node 1 holds all the items, and nodes 2n and
 * 2n + 1 the two halves of node n's, so that the tree needs no links.
 */
export class BoxTree {
  readonly items: Uint32Array;
  readonly boxes: Float64Array;

  /** `enclose` grows the box at `at` around one item. */
  constructor(items: Uint32Array, enclose: (item: number, box: Float64Array, at: number) => void) {
    const centres = new Float64Array(3 * items.length);
    const box = new Float64Array(6);
    items.forEach((item, i) => {
      enclose(item, emptyBox(box), 0);
      for (let k = 0; k < 3; k++) centres[3 * i + k] = box[k] + box[3 + k];
    });
    const order = items.map((_, i) => i);
    sortSpatially(order, centres, 3);
    this.items = order.map((i) => items[i]);

    const depth = Math.max(0, Math.ceil(Math.log2(items.length / LEAF_SIZE)));
    const boxes = (this.boxes = new Float64Array(6 * 2 ** (depth + 1)));
    const build = (node: number, from: number, to: number): void => {
      emptyBox(boxes, 6 * node);
      if (to - from <= LEAF_SIZE) {
        for (let i = from; i < to; i++) enclose(this.items[i], boxes, 6 * node);
        return;
      }
      const middle = (from + to) >>> 1;
      build(2 * node, from, middle);
      build(2 * node + 1, middle, to);
      for (let corner = 0; corner < 4; corner++) {
        growBox(boxes, 6 * node, boxes, 12 * node + 3 * corner);
      }
    };
    build(1, 0, items.length);
  }

  /**
   * Offers `visit` every item whose box might lie nearer to the point than the distance that
   * `visit` last returned, near ones first.
   */
  nearest(point: Float64Array, visit: (item: number) => number, within: number = Infinity): void {
    let reach = within * within;
    const descend = (node: number, from: number, to: number): void => {
      if (to - from <= LEAF_SIZE) {
        for (let i = from; i < to && reach > 0; i++) reach = visit(this.items[i]) ** 2;
        return;
      }
      const middle = (from + to) >>> 1;
      const left = this.squaredDistance(2 * node, point);
      const right = this.squaredDistance(2 * node + 1, point);
      if (right < left && right < reach) descend(2 * node + 1, middle, to);
      if (left < reach) descend(2 * node, from, middle);
      if (right >= left && right < reach) descend(2 * node + 1, middle, to);
    };
    descend(1, 0, this.items.length);
  }

  /** Offers `visit` the items under every node whose box, at `at` in `boxes`, is wanted. */
  search(isWanted: (at: number) => boolean, visit: (item: number) => void): void {
    const descend = (node: number, from: number, to: number): void => {
      if (!isWanted(6 * node)) return;
      if (to - from <= LEAF_SIZE) {
        for (let i = from; i < to; i++) visit(this.items[i]);
        return;
      }
      descend(2 * node, from, (from + to) >>> 1);
      descend(2 * node + 1, (from + to) >>> 1, to);
    };
    descend(1, 0, this.items.length);
  }

  /** Offers `visit` each pair of items once, from the nodes whose pair of boxes is wanted. */
  pairs(
    isWanted: (at: number, otherAt: number) => boolean,
    visit: (item: number, other: number) => void,
  ): void {
    const { items } = this;
    const descend = (
      a: number,
      from: number,
      to: number,
      b: number,
      start: number,
      end: number,
    ): void => {
      if (a !== b && !isWanted(6 * a, 6 * b)) return;
      const middle = (from + to) >>> 1;
      if (to - from < end - start) return descend(b, start, end, a, from, to);
      if (to - from <= LEAF_SIZE) {
        for (let i = from; i < to; i++) {
          for (let j = a === b ? i + 1 : start; j < end; j++) visit(items[i], items[j]);
        }
      } else if (a === b) {
        descend(2 * a, from, middle, 2 * a, from, middle);
        descend(2 * a, from, middle, 2 * a + 1, middle, to);
        descend(2 * a + 1, middle, to, 2 * a + 1, middle, to);
      } else {
        descend(2 * a, from, middle, b, start, end);
        descend(2 * a + 1, middle, to, b, start, end);
      }
    };
    descend(1, 0, items.length, 1, 0, items.length);
  }

  private squaredDistance(node: number, point: Float64Array): number {
    let sum = 0;
    for (let k = 0; k < 3; k++) {
      const low = this.boxes[6 * node + k];
      const gap = Math.max(low - point[k], point[k] - this.boxes[6 * node + 3 + k], 0);
      sum += gap * gap;
    }
    return sum;
  }
}
