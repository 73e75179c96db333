// Divides a mesh's vertices into blocks, by a binary tree of plane cuts.
import { WHOLE_MESH } from '../../cpu/layout.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { IntList } from '../../math/int-list.js';

/** A block has from this many vertices to twice as many, until there are as many blocks as can be. */
const BLOCK_VERTICES = 2000;
const SAMPLES_PER_BLOCK = 48;
/** So that the first cuts are even too. */
const LEAST_SAMPLES = 2000;

export function depthFor(vertexCount: number): number {
  return Math.max(1, Math.min(WHOLE_MESH - 1, Math.floor(Math.log2(vertexCount / BLOCK_VERTICES))));
}

/** Some vertices, and how far each one's edges reach along each axis. */
interface Samples {
  axes: number;
  points: Float64Array;
  reaches: Float64Array;
}

/** Fills `vertices.blocks` for a tree of this depth. Its cuts are found on a sample of the vertices. */
export function divide(mesh: WorkMesh, depth: number): void {
  const { records, stride, count, blocks } = mesh.vertices;
  const samples = samplesOf(mesh, Math.max(LEAST_SAMPLES, SAMPLES_PER_BLOCK << depth));
  // As in a heap, the children of the node n are 2n and 2n + 1.
  const axes = new Uint8Array(1 << depth);
  const places = new Float64Array(1 << depth);
  const cut = (node: number, members: Int32Array): void => {
    if (node >= axes.length || members.length === 0) return;
    const { axis, place } = bestCut(samples, members);
    [axes[node], places[node]] = [axis, place];
    const isAbove = (member: number): boolean =>
      samples.points[samples.axes * member + axis] > place;
    cut(
      2 * node,
      members.filter((member) => !isAbove(member)),
    );
    cut(2 * node + 1, members.filter(isAbove));
  };
  cut(
    1,
    new Int32Array(samples.points.length / samples.axes).map((_, member) => member),
  );
  for (let v = 0; v < count; v++) {
    if (mesh.topology.ballSize[v] === 0) continue;
    let node = 1;
    while (node < axes.length) node += node + +(records[stride * v + axes[node]] > places[node]);
    blocks[v] = node - axes.length;
  }
}

function samplesOf(mesh: WorkMesh, wanted: number): Samples {
  const { records, stride, count } = mesh.vertices;
  const axes = mesh.metricAxes;
  const points = new Float64Array(axes * wanted);
  const reaches = new Float64Array(axes * wanted);
  const neighbours = new IntList();
  let at = 0;
  for (let k = 0; k < wanted; k++) {
    // Steps of the golden ratio fall in with no pattern of the numbering.
    const vertex = Math.floor(count * ((k * 0.6180339887498949) % 1));
    mesh.neighboursOf(vertex, neighbours);
    for (let axis = 0; axis < axes && neighbours.length > 0; axis++, at++) {
      points[at] = records[stride * vertex + axis];
      for (let i = 0; i < neighbours.length; i++) {
        const reach = Math.abs(records[stride * neighbours.items[i] + axis] - points[at]);
        if (reach > reaches[at]) reaches[at] = reach;
      }
    }
  }
  return { axes, points: points.subarray(0, at), reaches };
}

/** At the median, along the axis where that touches the fewest vertices. In a layer that is seldom the longest. */
function bestCut(
  { axes, points, reaches }: Samples,
  members: Int32Array,
): { axis: number; place: number } {
  const values = new Float64Array(members.length);
  let best = { axis: 0, place: 0, touched: Infinity };
  for (let axis = 0; axis < axes; axis++) {
    for (let k = 0; k < members.length; k++) values[k] = points[axes * members[k] + axis];
    const place = values.sort()[(members.length - 1) >> 1];
    let touched = 0;
    for (let k = 0; k < members.length; k++) {
      const at = axes * members[k] + axis;
      touched += +(Math.abs(points[at] - place) <= reaches[at]);
    }
    if (touched < best.touched) best = { axis, place, touched };
  }
  return best;
}

/** Some vertices by their blocks, each block's in the order given. */
export function byBlock(blocks: Uint8Array, depth: number, vertices: Int32Array): Int32Array[] {
  const ends = new Int32Array(1 << depth);
  for (let k = 0; k < vertices.length; k++) ends[blocks[vertices[k]]]++;
  for (let block = 0, sum = 0; block < ends.length; block++)
    ends[block] = (sum += ends[block]) - ends[block];
  const sorted = new Int32Array(vertices.length);
  for (let k = 0; k < vertices.length; k++) sorted[ends[blocks[vertices[k]]]++] = vertices[k];
  return Array.from(ends, (end, block) => sorted.subarray(block > 0 ? ends[block - 1] : 0, end));
}
