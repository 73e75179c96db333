// How far packed data may grow. Deflate reaches 1,000 to 1, so a small file could fill the memory.
import { CavitasError } from '../core/error.js';

const MEBIBYTE = 2 ** 20;
/** Room for what packs very well, such as a constant field. */
const FREE_BYTES = 256 * MEBIBYTE;
/** Meshes pack by 3 to 20. */
const GREATEST_RATIO = 100;
/** As for a plain file. */
const MOST_BYTES = 2048 * MEBIBYTE;

/** `place` names the file, and where in it the data lie. */
export function assertMayUnpack(packedBytes: number, unpackedBytes: number, place: string): void {
  if (unpackedBytes <= Math.min(FREE_BYTES + GREATEST_RATIO * packedBytes, MOST_BYTES)) return;
  const limit = `${FREE_BYTES / MEBIBYTE} MiB plus ${GREATEST_RATIO} times their packed size`;
  const cause = `the data unpack past the limit of ${limit}, or ${MOST_BYTES / 2 ** 30} GiB in all`;
  throw new CavitasError('too-large', `${place}: ${cause}`);
}
