// Runs the kernels that work out a metric at each node.
import { HessianFitter, hessianStride } from '../cpu/hessian.js';
import { edgeSpreads, gradeAll } from '../cpu/nodal-metric.js';
import { meanGradients } from '../cpu/weigh.js';
import { orthogonalise } from '../math/axes.js';
import { itemsAt, type Incidence } from '../mesh/adjacency.js';
import type { Nodes } from '../mesh/nodes.js';
import { Frame } from './frame.js';
import { Program, type ShaderName } from './program.js';
import type { Session } from './session.js';

const SOURCES: ShaderName[] = ['space-4', 'position', 'axes', 'nodes'];
/** The bindings of `nodes.wgsl`, and the one that a kernel adds. */
const [POSITIONS, TABLE, TANGENTS, GIVEN, FOUND, OWN] = [1, 2, 3, 4, 5, 6];
/** Sweeps between two looks at whether anything still changes. */
const SWEEPS_A_READ = 16;
/**
 * The most rows, cells or neighbours that a thread goes through. A node with more is the host's.
 * Rounded all one way, a sum of that many rows is off by half of `WEAK_PIVOT` in `hessian.wgsl`.
 */
const MOST_ITEMS = {
  hessian: 4096,
  spread: 512,
  gradient: 512,
  addHessians: 1,
  intersect: 1,
  grade: 128,
};

type NodalKernel = keyof typeof MOST_ITEMS;

export async function hessiansOnDevice(
  session: Session,
  nodes: Nodes,
  values: Float64Array,
): Promise<Float64Array> {
  const n = nodes.mesh.dimension;
  const stride = hessianStride(n);
  const program = programFor(session, nodes, 'hessian', n, rowCounts(nodes.rings));
  const [frame, range] = [Frame.around(nodes.mesh.points, nodes.stride), Frame.around(values, 1)];
  const found = program.buffer('Hessians', stride * nodes.count);
  program.run(nodes.count, {
    ...meshBuffers(program, nodes, frame, tableOf(nodes.rings)),
    [TANGENTS]: tangentBuffer(program, nodes),
    [FOUND]: found,
    [OWN]: valueBuffer(program, values, range),
  });
  const hessians = await program.floatsOf(found, stride * nodes.count);
  program.dispose();
  const fitter = new HessianFitter(nodes, values);
  for (let node = 0, at = n * n; node < nodes.count; node++, at += stride) {
    for (let k = 0; k < n; k++) hessians[at + k] *= range.size / frame.size ** 2;
    if (!(hessians[at] >= 0 && hessians[at] < Infinity)) fitter.fitAt(node, hessians);
  }
  return hessians;
}

export async function spreadsOnDevice(session: Session, nodes: Nodes): Promise<Float64Array> {
  const n = nodes.mesh.dimension;
  const cellCounts = itemCounts(nodes.balls);
  const program = programFor(session, nodes, 'spread', n, cellCounts);
  const frame = Frame.around(nodes.mesh.points, nodes.stride);
  const found = program.buffer('metrics', n * n * nodes.count);
  program.run(nodes.count, {
    ...meshBuffers(program, nodes, frame, cellTableOf(nodes)),
    [TANGENTS]: tangentBuffer(program, nodes),
    [FOUND]: found,
  });
  const spreads = await finish(program, found, n, nodes.count, frame.size);
  return edgeSpreads(nodes, spreads, nodesOver(MOST_ITEMS.spread, cellCounts));
}

export async function gradientsOnDevice(
  session: Session,
  nodes: Nodes,
  values: Float64Array,
): Promise<Float64Array> {
  const n = nodes.mesh.dimension;
  const cellCounts = itemCounts(nodes.balls);
  const program = programFor(session, nodes, 'gradient', n, cellCounts);
  const [frame, range] = [Frame.around(nodes.mesh.points, nodes.stride), Frame.around(values, 1)];
  const found = program.buffer('gradients', n * nodes.count);
  program.run(nodes.count, {
    ...meshBuffers(program, nodes, frame, cellTableOf(nodes)),
    [FOUND]: found,
    [OWN]: valueBuffer(program, values, range),
  });
  const slopes = await program.floatsOf(found, n * nodes.count);
  program.dispose();
  const gradients = slopes.map((slope) => (slope * range.size) / frame.size);
  return meanGradients(nodes, values, gradients, nodesOver(MOST_ITEMS.gradient, cellCounts));
}

/** The device takes the eigenvalues' roots, whose range fits f32. */
export async function addHessiansOnDevice(
  session: Session,
  nodes: Nodes,
  total: Float64Array,
  term: Float64Array,
  weights: Float64Array,
): Promise<Float64Array> {
  const n = nodes.mesh.dimension;
  const stride = hessianStride(n);
  const program = programFor(session, nodes, 'addHessians', n, Uint32Array.of(1));
  const given = new Float32Array((2 * n * n + 1) * nodes.count);
  for (let node = 0, at = 0, to = 0; node < nodes.count; node++, at += stride) {
    for (const held of [total, term]) {
      for (let k = 0; k < n * n; k++)
        given[to++] = held[at + k] * Math.sqrt(held[at + n * n + Math.floor(k / n)]);
    }
    given[to++] = Math.sqrt(weights[node]);
  }
  const found = program.buffer('Hessians', total.length);
  program.run(nodes.count, { [GIVEN]: program.buffer('Hessians', given), [FOUND]: found });
  const sums = await program.floatsOf(found, total.length);
  program.dispose();
  return sums.map((value, at) => (at % stride < n * n ? value : value * value));
}

export function intersectOnDevice(
  session: Session,
  nodes: Nodes,
  first: Float64Array,
  second: Float64Array,
): Promise<Float64Array> {
  const { axisCount: n, diagonal } = nodes;
  const program = programFor(session, nodes, 'intersect', n, Uint32Array.of(1));
  const pairs = new Float32Array(2 * first.length);
  first.forEach((value, i) => {
    const at = 2 * i - (i % (n * n));
    pairs[at] = value / diagonal;
    pairs[at + n * n] = second[i] / diagonal;
  });
  const found = program.buffer('metrics', first.length);
  program.run(nodes.count, { [GIVEN]: program.buffer('metrics', pairs), [FOUND]: found });
  return finish(program, found, n, nodes.count, diagonal);
}

export async function gradeOnDevice(
  session: Session,
  nodes: Nodes,
  axes: Float64Array,
  slope: number,
): Promise<Float64Array> {
  const valences = itemCounts(nodes.rings);
  const program = programFor(session, nodes, 'grade', nodes.axisCount, valences);
  const frame = Frame.around(nodes.mesh.points, nodes.stride);
  const mesh = meshBuffers(program, nodes, frame, tableOf(nodes.rings));
  const marks = program.buffer('marks', 2 * (nodes.count + 1));
  const inFrame = Float32Array.from(axes, (value) => value / frame.size);
  let given = program.buffer('metrics', inFrame);
  let found = program.buffer('metrics', axes.length);
  for (let sweep = 0, lastChange = 0; lastChange === sweep;) {
    for (let k = 0; k < SWEEPS_A_READ; k++, [given, found] = [found, given]) {
      const bound = { ...mesh, [GIVEN]: given, [FOUND]: found, [OWN]: marks };
      program.run(nodes.count, bound, [slope, ++sweep]);
    }
    lastChange = await session.fetch({ buffer: marks, from: 0, words: 1 }, (words) => words[0]);
  }
  const graded = await finish(program, given, nodes.axisCount, nodes.count, frame.size);
  const hubs = nodesOver(MOST_ITEMS.grade, valences);
  const seeds = new Set(hubs.flatMap((hub) => [...itemsAt(nodes.rings, hub)]));
  return seeds.size > 0 ? gradeAll(nodes, graded, slope, seeds) : graded;
}

/** `counts` are the items of each node. */
function programFor(
  session: Session,
  nodes: Nodes,
  kernel: NodalKernel,
  n: number,
  counts: Uint32Array,
): Program {
  const sources: Partial<Record<NodalKernel, ShaderName[]>> = {
    hessian: ['nodal-values', `hessian-${n as 2 | 3 | 4}`, 'hessian'],
    gradient: ['nodal-values', 'weigh'],
    addHessians: ['nodal-values', 'weigh'],
  };
  const own = sources[kernel] ?? ['nodal-metric'];
  const limit = MOST_ITEMS[kernel];
  const items = counts.reduce((most, count) => Math.max(most, Math.min(count, limit)), 0);
  const constants = { N: n, IS_SURFACE: Number(nodes.tangents !== null), MOST_ITEMS: limit };
  return new Program(
    session,
    [...SOURCES, ...own],
    kernel,
    operationsOf(kernel, n, items),
    constants,
  );
}

function operationsOf(kernel: NodalKernel, n: number, items: number): number {
  // Up to ten sweeps over the pairs of axes, at a hundred operations a rotation.
  const orthogonalising = 500 * n * (n - 1);
  const entries = (n * (n + 1)) / 2;
  const fitting = 2 * orthogonalising + 400;
  const ofItem = {
    hessian: 150 + (n + entries + 2) ** 2,
    spread: entries * (50 + 40 * n),
    gradient: 200,
    addHessians: fitting,
    intersect: fitting,
    grade: fitting,
  };
  return items * ofItem[kernel] + 3 * orthogonalising;
}

function itemCounts({ start }: Incidence): Uint32Array {
  return start.subarray(1).map((end, node) => end - start[node]);
}

/** A Hessian's fit has a row for each neighbour of each neighbour. */
function rowCounts({ start, items }: Incidence): Uint32Array {
  return start.subarray(1).map((end, node) => {
    let rows = 0;
    for (let i = start[node]; i < end; i++) rows += start[items[i] + 1] - start[items[i]];
    return rows;
  });
}

function nodesOver(limit: number, counts: Uint32Array): number[] {
  const found: number[] = [];
  for (let node = 0; node < counts.length; node++) if (counts[node] > limit) found.push(node);
  return found;
}

function meshBuffers(
  program: Program,
  { count, stride, mesh }: Nodes,
  frame: Frame,
  table: Uint32Array,
): Record<number, GPUBuffer> {
  const words = new Int32Array(8 * count);
  for (let node = 0; node < count; node++)
    frame.encode(mesh.points, stride * node, words, 8 * node, 8 * node + 4);
  const positions = program.buffer('positions', words);
  return { [POSITIONS]: positions, [TABLE]: program.buffer('stencils', table) };
}

function valueBuffer(program: Program, values: Float64Array, range: Frame): GPUBuffer {
  const words = new Int32Array(2 * values.length);
  for (let node = 0; node < values.length; node++)
    range.encode(values, node, words, 2 * node, 2 * node + 1);
  return program.buffer('values', words);
}

/** A node's items are the places of its cells' nodes. */
function cellTableOf({ balls: { start, items }, cells, mesh }: Nodes): Uint32Array {
  const cellsAt = start.length + items.length;
  const corners = items.map((cell) => cellsAt + (mesh.dimension + 1) * cell);
  return tableOf({ start, items: corners }, cells);
}

function tangentBuffer(program: Program, { tangents }: Nodes): GPUBuffer {
  const padded = new Float32Array((4 * (tangents?.length ?? 0)) / 3);
  tangents?.forEach((value, i) => (padded[i + Math.floor(i / 3)] = value));
  return program.buffer('tangents', padded);
}

function tableOf({ start, items }: Incidence, rest: Uint32Array = new Uint32Array(0)): Uint32Array {
  const table = new Uint32Array(start.length + items.length + rest.length);
  table.set(start.map((at) => start.length + at));
  table.set(items, start.length);
  table.set(rest, start.length + items.length);
  return table;
}

/** Reads axes back, and makes them orthogonal to f64's accuracy. */
async function finish(
  program: Program,
  buffer: GPUBuffer,
  n: number,
  count: number,
  unit: number,
): Promise<Float64Array> {
  const axes = (await program.floatsOf(buffer, n * n * count)).map((value) => value * unit);
  program.dispose();
  for (let node = 0; node < count; node++) orthogonalise(n, axes.subarray(n * n * node));
  return axes;
}
