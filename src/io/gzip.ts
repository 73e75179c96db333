import { Gunzip, Gzip } from 'fflate';
import { CavitasError } from '../core/error.js';
import { concatenate } from '../mesh/blocks.js';
import { crc32 } from './checksums.js';
import { assertMayUnpack } from './unpack-limit.js';

/** The limit is tested after each piece, which can grow to 16 MB. */
const PIECE_BYTES = 1 << 14;
/** A member ends with its checksum and its size. */
const TRAILER_BYTES = 8;

export function gzip(chunks: Uint8Array[]): Uint8Array[] {
  const packed: Uint8Array[] = [];
  // On meshes, higher levels take twice the time to save a few percent. With no date, runs agree.
  const stream = new Gzip({ level: 1, mtime: 0 }, (chunk) => packed.push(chunk));
  for (const chunk of chunks) if (chunk.length) stream.push(chunk);
  stream.push(new Uint8Array(0), true);
  return packed;
}

/** Takes several members too, as `cat` and the parallel packers make. */
export function gunzip(bytes: Uint8Array, name: string): Uint8Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const chunks: Uint8Array[] = [new Uint8Array(0)];
  let taken = 0;
  let unpackedBytes = 0;
  let member = { crc: 0, size: 0 };

  const damaged = (at: number, cause: string): CavitasError => {
    const fault = `the gzip data are damaged or cut off (${cause})`;
    return new CavitasError('bad-file', `${name}, byte ${at}: ${fault}`);
  };
  const endMember = (end: number): void => {
    const at = Math.max(0, end - TRAILER_BYTES);
    const isSound =
      view.getUint32(at, true) === member.crc && view.getUint32(at + 4, true) === member.size >>> 0;
    if (!isSound) throw damaged(at, 'the checksum differs');
    member = { crc: 0, size: 0 };
  };
  const stream = new Gunzip((chunk) => {
    unpackedBytes += chunk.length;
    assertMayUnpack(taken, unpackedBytes, `${name}, byte ${taken}`);
    member = { crc: crc32(chunk, member.crc), size: member.size + chunk.length };
    chunks.push(chunk);
  });
  stream.onmember = endMember;

  try {
    while (taken < bytes.length) {
      const piece = bytes.subarray(taken, taken + PIECE_BYTES);
      taken += piece.length;
      stream.push(piece, taken === bytes.length);
    }
    endMember(bytes.length);
  } catch (error) {
    throw error instanceof CavitasError ? error : damaged(taken, (error as Error).message);
  }
  return concatenate(chunks);
}
