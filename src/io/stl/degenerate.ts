import { counted } from '../../core/words.js';
import { distance } from '../../math/vector.js';
import { CornerTable } from '../../mesh/corner-table.js';
import type { ElementBlock } from '../../mesh/mesh.js';
import { BlockList } from '../block-lists.js';
import { doubledArea } from './facets.js';

/** A height below this share of the longest side is rounding. */
const FLAT = 1e-13;
const CORNERS = [0, 1, 2];
/** Ends the splitting even where flat triangles lie across each other. */
const SPLITS_PER_FLAT = 8;

/**
 * Drops the triangles that have no area, and those that are repeated. A flat triangle closes the
 * surface where a vertex lies on another triangle's side, so that side is split at the vertex.
 */
export function dropDegenerate(
  points: Float64Array,
  nodes: Uint32Array,
  tags: Int32Array,
  notes: string[],
): ElementBlock {
  const hanging = new HangingVertices(points);
  const isDropped = new Uint8Array(tags.length);
  const product = new Float64Array(3);
  let degenerate = 0;
  for (let triangle = 0, at = 0; triangle < tags.length; triangle++, at += 3) {
    let longest = 0;
    let facing = 0;
    for (let k = 0; k < 3; k++) {
      const from = nodes[at + ((k + 1) % 3)];
      const to = nodes[at + ((k + 2) % 3)];
      const length = distance(points, 3 * from, points, 3 * to);
      if (length > longest) facing = k;
      longest = Math.max(longest, length);
    }
    const middle = nodes[at + facing];
    const a = nodes[at + ((facing + 1) % 3)];
    const b = nodes[at + ((facing + 2) % 3)];
    if (doubledArea(points, a, b, middle, product) > FLAT * longest * longest) continue;
    isDropped[triangle] = 1;
    degenerate++;
    if (middle !== a && middle !== b) hanging.add(a, b, middle);
  }

  const kept = new BlockList('triangle', 1);
  const seen = new CornerTable(tags.length);
  let repeated = 0;
  let splits = 0;
  const addSplit = (corners: number[], tag: number): void => {
    for (const waiting = [corners]; waiting.length;) {
      const own = waiting.pop() as number[];
      const side = CORNERS.find((k) => hanging.on(own[k], own[(k + 1) % 3]) !== undefined) ?? 0;
      const [a, b, c] = CORNERS.map((k) => own[(side + k) % 3]);
      const middle = hanging.on(a, b);
      if (middle === undefined || middle === c || splits >= SPLITS_PER_FLAT * degenerate) {
        kept.add(own, 0, CORNERS, tag);
      } else {
        waiting.push([middle, b, c], [a, middle, c]);
        splits++;
      }
    }
  };
  for (let triangle = 0, at = 0; triangle < tags.length; triangle++, at += 3) {
    if (isDropped[triangle]) continue;
    const { count } = seen;
    if (seen.add(nodes, at, CORNERS) < count) repeated++;
    else if (hanging.mayTouch(nodes[at], nodes[at + 1]))
      addSplit([...nodes.subarray(at, at + 3)], tags[triangle]);
    else kept.add(nodes, at, CORNERS, tags[triangle]);
  }

  if (degenerate) notes.push(`dropped ${counted(degenerate, 'degenerate triangle')}`);
  if (splits) notes.push(`split ${counted(splits, 'triangle')} at a vertex on a side`);
  if (repeated) notes.push(`dropped ${counted(repeated, 'repeated triangle')}`);
  return { type: 'triangle', order: 1, nodes: kept.nodes.toArray(), tags: kept.tags.toArray() };
}

/** The vertices that lie on edges. */
class HangingVertices {
  private readonly middleOfEdge = new Map<string, number>();
  private readonly isEnd: Uint8Array;

  constructor(private readonly points: Float64Array) {
    this.isEnd = new Uint8Array(points.length / 3);
  }

  on(a: number, b: number): number | undefined {
    return this.middleOfEdge.get(a < b ? `${a} ${b}` : `${b} ${a}`);
  }

  /** Every side of a triangle has one of any two of its corners. */
  mayTouch(a: number, b: number): boolean {
    return this.isEnd[a] + this.isEnd[b] > 0;
  }

  add(a: number, b: number, middle: number): void {
    const other = this.on(a, b);
    if (other === undefined) return this.set(a, b, middle);
    if (other === middle) return;
    // The surfaces on the two sides of the edge each lack the other's vertex.
    const isFirst =
      distance(this.points, 3 * a, this.points, 3 * middle) <
      distance(this.points, 3 * a, this.points, 3 * other);
    const [near, far] = isFirst ? [middle, other] : [other, middle];
    this.set(a, far, near);
    this.set(near, b, far);
  }

  private set(a: number, b: number, middle: number): void {
    this.middleOfEdge.set(a < b ? `${a} ${b}` : `${b} ${a}`, middle);
    this.isEnd[a] = this.isEnd[b] = 1;
  }
}
