// Runs the kernels that work out a metric at each node.
import { HessianFitter, hessianStride } from '../cpu/hessian.js';
import { orthogonalise } from '../math/axes.js';
import type { Incidence } from '../mesh/adjacency.js';
import type { Nodes } from '../mesh/nodes.js';
import { Frame } from './frame.js';
import { Program } from './program.js';
import type { Session, ShaderName } from './session.js';

const SOURCES: ShaderName[] = ['space-4', 'position', 'axes', 'nodes'];
/** The bindings of `nodes.wgsl`, and the one that a kernel adds. */
const [POSITIONS, TABLE, TANGENTS, GIVEN, FOUND, OWN] = [1, 2, 3, 4, 5, 6];
/** Sweeps between two looks at whether anything still changes. */
const SWEEPS_A_READ = 16;

export async function hessiansOnDevice(
  session: Session,
  nodes: Nodes,
  values: Float64Array,
): Promise<Float64Array> {
  const n = nodes.mesh.dimension;
  const stride = hessianStride(n);
  const program = programFor(session, nodes, 'hessian', n);
  const [frame, range] = [Frame.around(nodes.mesh.points, nodes.stride), Frame.around(values, 1)];
  const words = new Int32Array(2 * nodes.count);
  for (let node = 0; node < nodes.count; node++)
    range.encode(values, node, words, 2 * node, 2 * node + 1);
  const found = program.buffer('Hessians', stride * nodes.count);
  program.run(nodes.count, {
    ...meshBuffers(program, nodes, frame, tableOf(nodes.rings)),
    [TANGENTS]: tangentBuffer(program, nodes),
    [FOUND]: found,
    [OWN]: program.buffer('values', words),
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
  const program = programFor(session, nodes, 'spread', n);
  const frame = Frame.around(nodes.mesh.points, nodes.stride);
  const { start, items } = nodes.balls;
  const cellsAt = start.length + items.length;
  const corners = items.map((cell) => cellsAt + (n + 1) * cell);
  const table = tableOf({ start, items: corners }, nodes.cells);
  const found = program.buffer('metrics', n * n * nodes.count);
  program.run(nodes.count, {
    ...meshBuffers(program, nodes, frame, table),
    [TANGENTS]: tangentBuffer(program, nodes),
    [FOUND]: found,
  });
  return finish(program, found, n, nodes.count, frame.size);
}

export function intersectOnDevice(
  session: Session,
  nodes: Nodes,
  first: Float64Array,
  second: Float64Array,
): Promise<Float64Array> {
  const { axisCount: n, diagonal } = nodes;
  const program = programFor(session, nodes, 'intersect', n);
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
  const program = programFor(session, nodes, 'grade', nodes.axisCount);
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
  return finish(program, given, nodes.axisCount, nodes.count, frame.size);
}

function programFor(session: Session, nodes: Nodes, kernel: string, n: number): Program {
  const sources: ShaderName[] = [...SOURCES, kernel === 'hessian' ? kernel : 'nodal-metric'];
  const constants = { N: n, IS_SURFACE: Number(nodes.tangents !== null) };
  return new Program(session, sources, kernel, constants);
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
