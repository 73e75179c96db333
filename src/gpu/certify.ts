import { scaledJacobian } from '../cpu/certifier.js';
import type { JacobianTables } from '../cpu/jacobian-tables.js';
import { concatenate } from '../mesh/blocks.js';
import { Program } from './program.js';
import type { Session, ShaderName } from './session.js';

const [TABLES, OFFSETS, EXTREMES] = [1, 2, 3];
/** The nodes and coefficients that each shader has room for. */
const ROOMS: [ShaderName, number, number, number][] = [
  ['jacobian-small', 10, 6, 20],
  ['jacobian-medium', 21, 15, 84],
  ['jacobian-large', 35, 20, 220],
];
const WORDS_A_BATCH = 1 << 22;
const F32_ROUNDING = 2 ** -24;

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
  const room = ROOMS.find(
    ([, nodes, tangents, coefficients]) =>
      size <= nodes && tables.tangents <= tangents && tables.coefficients <= coefficients,
  );
  if (!room || scaled.length === 0) return scaled;
  const { words, starts } = packed(tables);
  const program = new Program(session, [room[0], 'jacobian'], 'certify', {
    ...starts,
    DIMENSION: dimension,
    IS_SURFACE: Number(cells.isSurface),
    NODES: size,
    TANGENTS: tables.tangents,
    NORMALS: tables.normals,
    COEFFICIENTS: tables.coefficients,
    HALVING_STEPS: tables.halvings[1].length / 2,
    // Each tangent is off by a few roundings of the nodes, and each sum and halving adds its own.
    ROUNDING: F32_ROUNDING * (4 * dimension * tables.gain + 8 * tables.tangents + 64),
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

function packed(tables: JacobianTables): { words: Uint32Array; starts: Record<string, number> } {
  const bitsOf = (reals: Float64Array): Uint32Array =>
    new Uint32Array(Float32Array.from(reals).buffer);
  const steps = tables.halvings[1].length / 2;
  const parts: Record<string, Uint32Array> = {
    ROW_STARTS: tables.rowStarts,
    ROW_NODES: tables.rowNodes,
    ROW_WEIGHTS: bitsOf(tables.rowWeights),
    ENDS: tables.ends,
    SCALES: bitsOf(tables.scales),
    NORMAL_OF_PAIR: tables.normalOfPair,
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
  return { words: concatenate(Object.values(parts)), starts };
}
