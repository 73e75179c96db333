// The host's side of the routines in `simd/`, which AssemblyScript compiles to WebAssembly.
import { CavitasError } from '../core/error.js';
import { SIMD_HEX } from './simd.generated.js';

/** Truth values come back as 0 or 1. Each routine is described where it is written. */
export interface Simd {
  listNeighbours(vertex: number): number;
  carrierOf(vertex: number): number;
  gather(a: number, b: number): number;
  admits(point: number): number;
  listCavityVertices(a: number, b: number): number;

  edgeLength(a: number, b: number): number;
  distortion(cell: number, from: number, to: number): number;
  alignment(simplex: number, from: number, to: number): number;
  staysAligned(simplex: number, from: number, to: number): number;
  tallyBefore(): number;
  tallyAfter(point: number, cap: number, budget: number): number;
  readonly worstDistortion: { value: number };
  readonly distortionSum: { value: number };
  propose(a: number, b: number, trial: number): void;
  valenceGain(a: number, b: number, c: number, d: number): number;
  measureSpread(vertex: number): void;
  firstInDoubt(from: number, to: number): number;
  isBallSurelyValid(vertex: number): number;

  survey(): number;
  readonly slotsNeeded: { value: number };
  readonly widestNeeded: { value: number };
  readonly poolNeeded: { value: number };
  verdict(): number;
  join(point: number): number;
  commit(point: number): number;
  link(vertex: number, simplex: number): void;
  replace(simplex: number, corner: number, vertex: number): void;
  remove(simplex: number): void;
}

/** Those that follow the rules of a stage. */
export interface RuledSimd extends Simd {
  rankOf(work: number, length: number, isAtPoorCell: boolean): number;
  markEdges(a: number, work: number): number;
  scoreCollapse(from: number, onto: number): number;
  scoreSplit(a: number, b: number, trial: number): number;
  scoreSwap(a: number, b: number): number;
  attempt(work: number, a: number, b: number, trial: number, mostCells: number): number;
  addTriangle(a: number, b: number, c: number): void;
  move(vertex: number, trial: number): number;
  visit(vertex: number, trial: number): number;
}

let compiled: WebAssembly.Module | undefined;

/** Threads that are given the same module share its optimised code. */
export function simdModule(given?: WebAssembly.Module): WebAssembly.Module {
  return (compiled ??= given ?? compile());
}

function compile(): WebAssembly.Module {
  const bytes = new Uint8Array(SIMD_HEX.length / 2);
  for (let k = 0; k < bytes.length; k++) bytes[k] = parseInt(SIMD_HEX.slice(2 * k, 2 * k + 2), 16);
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    const message = `WebAssembly with vector instructions is needed, and a page's Content-Security-Policy must allow 'wasm-unsafe-eval': ${(cause as Error).message}`;
    throw new CavitasError('unsupported', message, { cause });
  }
}

export function simdOn(memory: WebAssembly.Memory, calls: WebAssembly.ModuleImports): RuledSimd {
  return new WebAssembly.Instance(simdModule(), { env: { memory }, 'host.js': calls })
    .exports as unknown as RuledSimd;
}

/** Sets those of the routines' globals that have one of these names. An array gives its address. */
export function setGlobals(simd: Simd, values: object): void {
  for (const [name, value] of Object.entries(values)) {
    const global: WebAssembly.Global | undefined = Reflect.get(simd, name);
    if (global) global.value = ArrayBuffer.isView(value) ? value.byteOffset : value;
  }
}
