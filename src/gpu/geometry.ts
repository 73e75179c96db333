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
import { Program, type ShaderName } from './program.js';
import type { Session } from './session.js';

const [PATCHES, QUESTIONS, ANSWERS, FIRST_TABLE] = [1, 2, 3, 4];
/** Questions in one read-back: their answers fit any adapter's buffer. */
const BATCH = 1 << 19;
/** Of one site's evaluation and curvatures. */
const SITE_OPERATIONS = 1000;
/** A search gives up after this many, and may first finish its way down to a leaf and through it. */
const [SEARCH_OPERATIONS, LEAF_OPERATIONS] = [2 ** 20, 2 ** 15];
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
  /** The most that one item takes. */
  operations: number;
  constants?: Record<string, number>;
  numbers?: number[];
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
    operations: SEARCH_OPERATIONS + LEAF_OPERATIONS,
    constants: { MOST_OPERATIONS: SEARCH_OPERATIONS },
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
    numbers: [chordPerRadius(sag.tolerance), largestSize(patches) / frame.size, mostStretch(sag)],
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
): Pick<Question, 'sources' | 'count' | 'questionWords' | 'operations' | 'ask'> {
  return {
    sources: ['curvature'],
    count: patchIds.length,
    questionWords: 4,
    operations: SITE_OPERATIONS,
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
  const { count, questionWords, answerWords, entryPoint, operations, tables = [] } = question;
  const most = Math.min(count, BATCH);
  const sources = [...SHARED, ...question.sources];
  const program = new Program(session, sources, entryPoint, operations, question.constants);
  const bound: Record<number, GPUBuffer> = {
    [PATCHES]: session.guarded(() => uploadPatches(session, patches, frame)),
    [QUESTIONS]: program.buffer('questions', questionWords * most),
    [ANSWERS]: program.buffer('answers', answerWords * most),
  };
  tables.forEach((table, k) => (bound[FIRST_TABLE + k] = program.buffer('tree', table)));
  session.guarded(() => {
    // WebGPU would zero a new buffer anyway, but between the first pass's timestamps.
    const encoder = session.device.createCommandEncoder();
    encoder.clearBuffer(bound[ANSWERS]);
    session.device.queue.submit([encoder.finish()]);
  });

  const words = new Int32Array(questionWords * most);
  const floats = new Float32Array(words.buffer);
  for (let first = 0; first < count; first += BATCH) {
    const size = Math.min(BATCH, count - first);
    for (let i = 0; i < size; i++) question.ask(first + i, words, floats, questionWords * i);
    const asked = words.subarray(0, questionWords * size);
    session.guarded(() => session.write(bound[QUESTIONS], 0, asked));
    program.run(size, bound, question.numbers);
    const span = { buffer: bound[ANSWERS], from: 0, words: answerWords * size };
    await session.fetch(span, ({ buffer }) => {
      const answers = new Float32Array(buffer);
      for (let i = 0; i < size; i++) question.read(first + i, answers, answerWords * i);
    });
  }
  session.destroy(bound[PATCHES]);
  program.dispose();
}
