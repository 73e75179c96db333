import type { Arena } from './arena.js';
import { GUIDE, STRIDE } from './layout.js';

/** The memory that one thread's WebAssembly routines work in. */
export interface Scratch {
  /** Of the gathered cavity: at `CAVITY_SIZE` and the like; its simplices; their open corners. */
  cavityFacts: Int32Array;
  cavitySimplices: Int32Array;
  cavityCorners: Int32Array;
  /** The vertices last listed, and a number for each. */
  listed: Int32Array;
  labels: Int32Array;
  /** A byte for NONE and for each vertex, which is zero between calls. */
  places: Uint8Array;
  model: Float64Array;
  /** Room for three records. */
  temporaries: Float64Array;
}

/** Keeps what it can of `old`, and with it what is gathered. */
export function scratchFor(
  arena: Arena,
  widestBall: number,
  vertexCapacity: number,
  old?: Scratch,
): Scratch {
  const fit = <T extends Int32Array | Uint8Array | Float64Array>(array: T, length: number): T =>
    array.length >= length ? array : arena.copyOf(array, length);
  const [ints, numbers] = [new Int32Array(0), new Float64Array(0)];
  return {
    cavityFacts: fit(old?.cavityFacts ?? ints, 4),
    cavitySimplices: fit(old?.cavitySimplices ?? ints, widestBall + 1),
    cavityCorners: fit(old?.cavityCorners ?? ints, widestBall),
    listed: fit(old?.listed ?? ints, 5 * widestBall + 1),
    labels: fit(old?.labels ?? ints, 5 * widestBall + 1),
    places: fit(old?.places ?? new Uint8Array(0), vertexCapacity + 1),
    model: fit(old?.model ?? numbers, GUIDE + 3),
    temporaries: fit(old?.temporaries ?? numbers, 3 * STRIDE),
  };
}
