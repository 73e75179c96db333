// Finds the vertices that an exporter meant to be one, and rounded apart.
import { boxAround } from '../../math/bounds.js';
import { distance } from '../../math/vector.js';
import { scramble } from '../../mesh/adjacency.js';

/** Of the model's diagonal. Text often has only six digits. */
const WIDEST_GAP = 1e-5;
/** Of the largest coordinate: two last places of a 32-bit float, for a model far from the origin. */
const FLOAT_GAP = 2 ** -22;
/** A gap is far narrower than the real edges beside it. */
const SHARE_OF_SHORTEST_EDGE = 0.05;
/** An edge shorter than this share of the longest beside it is rounding, as in 1e-17 for 0. */
const NOISE = 1e-12;
/** In reaches. Few vertices are then near enough to a wall of their box to look beyond it. */
const BOX_WIDTH = 16;
/** Bounds the time where a box is crowded. */
const MOST_COMPARISONS = 256;

/** For each vertex, itself or the earlier one that takes its place. */
export function mergeNearVertices(
  points: Float64Array,
  nodes: Uint32Array,
): { mergedInto: Uint32Array; merged: number; widestGap: number } {
  const reach = reaches(points, nodes);
  const mergedInto = new Uint32Array(reach.length).map((_, v) => v);
  const result = { mergedInto, merged: 0, widestGap: 0 };
  const width = BOX_WIDTH * reach.reduce((most, value) => Math.max(most, value), 0);
  if (!(width > 0 && width < Infinity)) return result;

  const lastInBox = new Int32Array(2 ** Math.ceil(Math.log2(reach.length + 1))).fill(-1);
  const earlierInBox = new Int32Array(reach.length);
  // The odd shift keeps the walls off round coordinates.
  const step = (v: number, axis: number, by: number): number =>
    Math.floor((points[3 * v + axis] + by) / width + Math.SQRT1_2) | 0;
  const box = (x: number, y: number, z: number): number => {
    const hash = scramble(scramble(scramble(x) + y) + z);
    return (hash ^ (hash >>> 16)) & (lastInBox.length - 1);
  };
  for (let v = 0; v < reach.length; v++) {
    if (!reach[v]) continue;
    let nearest = v;
    let gap = reach[v];
    const visit = (own: number): void => {
      let left = MOST_COMPARISONS;
      for (let other = lastInBox[own]; other >= 0 && left-- > 0; other = earlierInBox[other]) {
        const apart = distance(points, 3 * v, points, 3 * other);
        if (apart > gap || apart > reach[other]) continue;
        nearest = other;
        gap = apart;
      }
    };
    for (let x = step(v, 0, -reach[v]); x <= step(v, 0, reach[v]); x++) {
      for (let y = step(v, 1, -reach[v]); y <= step(v, 1, reach[v]); y++) {
        for (let z = step(v, 2, -reach[v]); z <= step(v, 2, reach[v]); z++) visit(box(x, y, z));
      }
    }
    if (nearest === v) {
      const own = box(step(v, 0, 0), step(v, 1, 0), step(v, 2, 0));
      earlierInBox[v] = lastInBox[own];
      lastInBox[own] = v;
    } else {
      mergedInto[v] = nearest;
      result.merged++;
      result.widestGap = Math.max(result.widestGap, gap);
    }
  }
  return result;
}

/** How far each vertex may move. Where the surface is closed, only an edge of noise may vanish. */
function reaches(points: Float64Array, nodes: Uint32Array): Float64Array {
  const count = points.length / 3;
  const shortest = new Float64Array(count).fill(Infinity);
  const noise = new Float64Array(count);
  // Around a vertex with no open edge, each neighbour comes twice and cancels.
  const unpaired = new Int32Array(count);
  const lengths = new Float64Array(3);
  for (let at = 0; at < nodes.length; at += 3) {
    for (let k = 0; k < 3; k++)
      lengths[k] = distance(points, 3 * nodes[at + k], points, 3 * nodes[at + ((k + 1) % 3)]);
    const least = NOISE * Math.max(lengths[0], lengths[1], lengths[2]);
    for (let k = 0; k < 6; k++) {
      const side = k >> 1;
      const v = nodes[at + ((side + (k & 1)) % 3)];
      const other = nodes[at + ((side + 1 - (k & 1)) % 3)];
      if (v === other) continue;
      unpaired[v] ^= scramble(other);
      if (lengths[side] > least) shortest[v] = Math.min(shortest[v], lengths[side]);
      else noise[v] = Math.max(noise[v], least);
    }
  }
  const widest = widestGapOf(points);
  return shortest.map((length, v) =>
    Math.min(widest, SHARE_OF_SHORTEST_EDGE * length, unpaired[v] ? Infinity : noise[v]),
  );
}

function widestGapOf(points: Float64Array): number {
  const box = boxAround(points);
  const diagonal = Math.hypot(box[3] - box[0], box[4] - box[1], box[5] - box[2]);
  return Math.max(WIDEST_GAP * diagonal, FLOAT_GAP * Math.max(...box.map(Math.abs)));
}
