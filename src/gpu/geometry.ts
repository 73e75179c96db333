import { emptyClosestPoints, type ClosestPoints, type Sites } from '../kernel/project/nearest.js';
import {
  chordPerRadius,
  largestSize,
  mostStretch,
  sizesToMetric,
  smallestSize,
  type Sag,
} from '../kernel/surrogate/curvature.js';
import type { Patches } from '../kernel/surrogate/patches.js';
import { JET_LENGTH } from '../math/bezier.js';
import { boxAround } from '../math/bounds.js';
import { LEAF_SIZE } from '../math/spatial-order.js';
import { PACKED } from '../math/symmetric.js';
import { normalise } from '../math/vector.js';
import type { BoxTree } from '../mesh/locate/box-tree.js';
import { Frame } from './frame.js';
import { uploadPatches } from './patches.js';
import { GROUP_SIZE, UNIFORM, type Session, type ShaderName } from './session.js';

/** Questions in one submission: their answers fit any adapter's buffer. */
const BATCH = 1 << 19;
/** Covers f32's rounding of a box's corner and of the point held against it, in the frame. */
const BOX_MARGIN = 3e-7;
const SHARED: ShaderName[] = ['space-3', 'position', 'patches', 'queries'];

interface Question {
  sources: ShaderName[];
  entryPoint: string;
  count: number;
  /** In words, for each item. */
  questionWords: number;
  answerWords: number;
  /** The members of `Query` after its count. */
  constants?: number[];
  tables?: Int32Array[];
  ask(item: number, words: Int32Array, floats: Float32Array, at: number): void;
  read(item: number, floats: Float32Array, at: number): void;
}

/** The closest points of a tree's patches, to f32's accuracy. A patch of -1 means that it gave up. */
export async function nearestOnDevice(
  session: Session,
  patches: Patches,
  tree: BoxTree,
  points: Float64Array,
): Promise<ClosestPoints> {
  const frame = new Frame(boxAround(points, 3, boxAround(patches.network.points)));
  const closest = emptyClosestPoints(points.length / 3);
  await ask(session, patches, frame, {
    sources: ['project', 'nearest'],
    entryPoint: 'nearest',
    count: closest.patchIds.length,
    questionWords: 8,
    answerWords: 4,
    tables: [encodeTree(tree, frame), Int32Array.from(tree.items)],
    ask: (i, words, _, at) => frame.encode(points, 3 * i, words, at, at + 4),
    read(i, floats, at) {
      closest.patchIds[i] = floats[at];
      closest.parameters[2 * i] = floats[at + 1];
      closest.parameters[2 * i + 1] = floats[at + 2];
      closest.distances[i] = floats[at + 3] * frame.size;
    },
  });
  return closest;
}

/** The curvature metric at each site, packed. */
export async function metricsOnDevice(
  session: Session,
  patches: Patches,
  sites: Sites,
  sag: Sag,
): Promise<Float64Array> {
  const frame = new Frame(boxAround(patches.network.points));
  const metrics = new Float64Array(PACKED * sites.patchIds.length);
  const { entityOfPatch } = patches;
  const direction = new Float64Array(3);
  const tensor = new Float64Array(PACKED);
  await ask(session, patches, frame, {
    ...aboutSites(sites, (patch) => smallestSize(patches, entityOfPatch[patch], sag) / frame.size),
    entryPoint: 'curvatureSizes',
    answerWords: 8,
    constants: [chordPerRadius(sag.tolerance), largestSize(patches) / frame.size, mostStretch(sag)],
    // The tensor is put together in f64, since its entries cancel along the long size.
    read(site, floats, at) {
      for (let k = 0; k < 3; k++) direction[k] = floats[at + 4 + k];
      normalise(direction);
      sizesToMetric(floats[at] * frame.size, floats[at + 1] * frame.size, direction, tensor);
      metrics.set(tensor, PACKED * site);
    },
  });
  return metrics;
}

/** The point and its derivatives at each site, laid out as `evaluatePatch` does. */
export async function jetsOnDevice(
  session: Session,
  patches: Patches,
  sites: Sites,
): Promise<Float64Array> {
  const frame = new Frame(boxAround(patches.network.points));
  const jets = new Float64Array(JET_LENGTH * sites.patchIds.length);
  await ask(session, patches, frame, {
    ...aboutSites(sites, () => 0),
    entryPoint: 'jets',
    answerWords: 24,
    read(site, floats, at) {
      for (let k = 0; k < JET_LENGTH; k++)
        jets[JET_LENGTH * site + k] = floats[at + k + Math.floor(k / 3)] * frame.size;
    },
  });
  return jets;
}

function aboutSites(
  { patchIds, parameters }: Sites,
  smallestOn: (patch: number) => number,
): Pick<Question, 'sources' | 'count' | 'questionWords' | 'ask'> {
  return {
    sources: ['curvature'],
    count: patchIds.length,
    questionWords: 4,
    ask(site, words, floats, at) {
      words[at] = patchIds[site];
      floats[at + 1] = parameters[2 * site];
      floats[at + 2] = parameters[2 * site + 1];
      floats[at + 3] = smallestOn(patchIds[site]);
    },
  };
}

/** `Node` of `nearest.wgsl`. */
function encodeTree({ boxes, items }: BoxTree, { centre, size }: Frame): Int32Array {
  const words = new Int32Array((8 * boxes.length) / 6);
  const floats = new Float32Array(words.buffer);
  const encode = (node: number, from: number, to: number): void => {
    for (let k = 0; k < 3; k++) {
      floats[8 * node + k] = (boxes[6 * node + k] - centre[k]) / size - BOX_MARGIN;
      floats[8 * node + 4 + k] = (boxes[6 * node + 3 + k] - centre[k]) / size + BOX_MARGIN;
    }
    words[8 * node + 3] = from;
    words[8 * node + 7] = to - from;
    if (to - from <= LEAF_SIZE) return;
    encode(2 * node, from, (from + to) >>> 1);
    encode(2 * node + 1, (from + to) >>> 1, to);
  };
  encode(1, 0, items.length);
  return words;
}

async function ask(
  session: Session,
  patches: Patches,
  frame: Frame,
  question: Question,
): Promise<void> {
  const { device } = session;
  const { count, questionWords, answerWords, tables = [], constants = [] } = question;
  const most = Math.min(count, BATCH);
  const { buffers, pipeline, group } = session.guarded(() => {
    const buffers = [
      session.createBuffer('query', 4, UNIFORM),
      uploadPatches(session, patches, frame),
      session.createBuffer('questions', questionWords * most),
      session.createBuffer('answers', answerWords * most),
      ...tables.map((table) => session.createBuffer('tree', table.length)),
    ];
    tables.forEach((table, k) => session.write(buffers[4 + k], 0, table));
    session.write(buffers[0], 1, Float32Array.from(constants));
    const pipeline = session.pipeline([...SHARED, ...question.sources], question.entryPoint);
    const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
    const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
    return { buffers, pipeline, group };
  });

  const words = new Int32Array(questionWords * most);
  const floats = new Float32Array(words.buffer);
  for (let first = 0; first < count; first += BATCH) {
    const size = Math.min(BATCH, count - first);
    for (let i = 0; i < size; i++) question.ask(first + i, words, floats, questionWords * i);
    session.write(buffers[0], 0, Int32Array.of(size));
    session.write(buffers[2], 0, words.subarray(0, questionWords * size));
    const encoder = device.createCommandEncoder();
    // WebGPU would zero a new buffer anyway, but between the pass's timestamps.
    if (first === 0) encoder.clearBuffer(buffers[3]);
    const pass = session.beginPass(encoder);
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(Math.ceil(size / GROUP_SIZE));
    pass.end();
    session.traffic.dispatches++;
    const span = { buffer: buffers[3], from: 0, words: answerWords * size };
    await session.submit(encoder, [span])(({ buffer }) => {
      const answers = new Float32Array(buffer);
      for (let i = 0; i < size; i++) question.read(first + i, answers, answerWords * i);
    });
  }
  for (const buffer of buffers) session.destroy(buffer);
}
