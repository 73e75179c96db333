import { scaledJacobian } from '../cpu/certifier.js';
import type { JacobianTables } from '../cpu/jacobian-tables.js';
import { incidence } from '../mesh/adjacency.js';
import { concatenate } from '../mesh/blocks.js';
import { Program } from './program.js';
import { GROUP_SIZE, type Session } from './session.js';

const [TABLES, OFFSETS, EXTREMES] = [1, 2, 3];
/** Triangles of order 5 and tetrahedra of order 4. Beyond them, f32 proves little. */
const MOST_TANGENTS = 20;
/** Of one element's search. Lavapipe ends a thread's loops after 65,535 turns. */
const [MOST_HALVINGS, MOST_PIECES] = [7, 16];
/** WebGPU's default of 16 KiB. */
const WORKGROUP_WORDS = 4096;
const WORDS_A_BATCH = 1 << 22;
/** WGSL may round either way, so an operation is off by up to a whole unit in the last place. */
const F32_ROUNDING = 2 ** -23;

/** Curved simplices of one kind. */
export interface ElementArrays {
  points: Float64Array;
  /** Coordinates per point. */
  axes: number;
  nodes: Uint32Array;
  isSurface: boolean;
}

/** Each element's scaled Jacobian, or NaN where the device leaves it to the host. */
export async function certifyOnDevice(
  session: Session,
  cells: ElementArrays,
  tables: JacobianTables,
): Promise<Float64Array> {
  const { count: size, dimension } = tables.element;
  const scaled = new Float64Array(cells.nodes.length / size).fill(NaN);
  if (tables.tangents > MOST_TANGENTS || scaled.length === 0) return scaled;
  const { words, starts } = packed(tables);
  const program = new Program(session, ['jacobian'], 'certify', operationsOf(tables), {
    ...scratchLayout(tables),
    ...starts,
    DIMENSION: dimension,
    IS_SURFACE: Number(cells.isSurface),
    MOST_HALVINGS,
    MOST_PIECES,
    ROUNDING: roundingOf(tables),
  });
  const batch = Math.min(scaled.length, Math.floor(WORDS_A_BATCH / (3 * size)));
  const offsets = new Float32Array(3 * size * batch);
  const bound = {
    [TABLES]: program.buffer('tables', words),
    [OFFSETS]: program.buffer('nodes', offsets.length),
    [EXTREMES]: program.buffer('Jacobians', 2 * batch),
  };
  for (let first = 0; first < scaled.length; first += batch) {
    const count = Math.min(batch, scaled.length - first);
    for (let e = 0; e < count; e++) gather(cells, size, first + e, offsets, 3 * size * e);
    session.guarded(() => session.write(bound[OFFSETS], 0, offsets.subarray(0, 3 * size * count)));
    program.run(count, bound);
    const extremes = await program.floatsOf(bound[EXTREMES], 2 * count);
    for (let e = 0; e < count; e++)
      scaled[first + e] = scaledJacobian(extremes[2 * e], extremes[2 * e + 1]) || NaN;
  }
  program.dispose();
  return scaled;
}

/**
 * Bounds the error of a piece's coefficients, if the nodes are within 1 of the first and no tangent
 * is longer than 1. It holds for any direction of rounding and any order of the sums.
 */
function roundingOf(tables: JacobianTables): number {
  const { element, rowStarts, rowWeights, ends, tangents } = tables;
  const { dimension, order } = element;
  // A sum of m products is rounded m times on any path, and its inputs add one more.
  const ofControls = Array.from({ length: element.count }, (_, row) => {
    const weights = rowWeights.subarray(rowStarts[row], rowStarts[row + 1]);
    return (weights.length + 1) * weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  });
  let ofTangent = 0;
  for (let at = 0; at < ends.length; at += dimension + 1) {
    for (let k = 1; k <= dimension; k++)
      ofTangent = Math.max(ofTangent, order * (ofControls[ends[at]] + ofControls[ends[at + k]]));
  }
  // A coefficient is a mean of triple products, in two nested sums. Each takes under 20 roundings.
  const ofProducts = 2 * tangents + 20;
  const ofHalvings = MOST_HALVINGS * dimension * (order - 1);
  const firstOrder = F32_ROUNDING * (dimension * ofTangent + ofProducts + ofHalvings);
  return firstOrder * (1 + firstOrder);
}

/** The most that one element takes: every piece is halved anew from the whole. */
function operationsOf(tables: JacobianTables): number {
  const { rowNodes, tangents, normals, coefficients, halvings } = tables;
  const expansion = 20 * (rowNodes.length + tangents * (tangents + normals));
  const halving = 200 + 5 * halvings[1].length;
  return expansion + MOST_PIECES * (MOST_HALVINGS * halving + 10 * coefficients);
}

/** The overrides that divide workgroup memory among the threads. */
function scratchLayout({
  element,
  tangents,
  coefficients,
}: JacobianTables): Record<string, number> {
  const first = Math.max(3 * element.count, coefficients);
  const words = first + Math.max(3 * element.dimension * tangents, coefficients);
  const threads = Math.min(GROUP_SIZE, 2 ** Math.floor(Math.log2(WORKGROUP_WORDS / words)));
  return { SECOND_PART: first, SCRATCH_WORDS: words, GROUP_SIZE: threads };
}

/** Subtracts in f64, so that f32 serves an element of any size in any place. */
function gather(
  { points, axes, nodes }: ElementArrays,
  size: number,
  element: number,
  out: Float32Array,
  to: number,
): void {
  const first = size * element;
  const origin = axes * nodes[first];
  let furthest = 0;
  for (let node = first + 1; node < first + size; node++) {
    let squared = 0;
    for (let k = 0; k < axes; k++) {
      const offset = points[axes * nodes[node] + k] - points[origin + k];
      squared += offset * offset;
    }
    furthest = Math.max(furthest, squared);
  }
  const scale = 1 / Math.sqrt(furthest || 1);
  for (let node = first; node < first + size; node++, to += 3) {
    for (let k = 0; k < axes; k++)
      out[to + k] = scale * (points[axes * nodes[node] + k] - points[origin + k]);
  }
}

/** `Tables` of `jacobian.wgsl`. */
function packed(tables: JacobianTables): { words: Uint32Array; starts: Record<string, number> } {
  const bitsOf = (reals: Float64Array): Uint32Array =>
    new Uint32Array(Float32Array.from(reals).buffer);
  const steps = tables.halvings[1].length / 2;
  const pairsOfNormal = incidence(tables.normalOfPair, 1, tables.normals);
  const parts: Record<string, Uint32Array> = {
    ROW_STARTS: tables.rowStarts,
    ROW_NODES: tables.rowNodes,
    ROW_WEIGHTS: bitsOf(tables.rowWeights),
    ENDS: tables.ends,
    SCALES: bitsOf(tables.scales),
    PAIR_STARTS: pairsOfNormal.start,
    PAIRS: pairsOfNormal.items.map(
      (pair) => (pair / tables.tangents) | ((pair % tables.tangents) << 16),
    ),
    COEFFICIENT_OF_PAIR: tables.coefficientOfPair,
    SHARES: bitsOf(tables.shares),
    CORNERS: tables.corners,
    HALVINGS: concatenate(
      tables.halvings.map((pairs) =>
        new Uint32Array(steps).map((_, at) => pairs[2 * at] | (pairs[2 * at + 1] << 16)),
      ),
    ),
  };
  const starts: Record<string, number> = {};
  let start = 0;
  for (const [name, part] of Object.entries(parts)) {
    starts[name] = start;
    start += part.length;
  }
  const { element, tangents, normals, coefficients } = tables;
  const counts = Uint32Array.of(element.count, tangents, normals, coefficients, steps);
  return { words: concatenate([counts, ...Object.values(parts)]), starts };
}
