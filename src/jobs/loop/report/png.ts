import { zlibSync } from 'fflate';
import { crc32 } from '../../../io/checksums.js';
import { concatenate } from '../../../mesh/blocks.js';

const SIGNATURE = Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10);
/** Eight bits a pixel, from a palette; the standard compression and filters; not interlaced. */
const INDEXED_FORMAT = Uint8Array.of(8, 3, 0, 0, 0);

/** `pixels` run by rows from the top, and index the red, green and blue triples of `palette`. */
export function encodePng(pixels: Uint8Array, width: number, palette: Uint8Array): Uint8Array {
  const height = pixels.length / width;
  // Each row starts with its filter. That is none, since differences of indices compress worse.
  const rows = new Uint8Array((width + 1) * height);
  for (let y = 0; y < height; y++)
    rows.set(pixels.subarray(y * width, (y + 1) * width), y * (width + 1) + 1);
  return concatenate([
    SIGNATURE,
    chunk('IHDR', concatenate([bigEndian(width), bigEndian(height), INDEXED_FORMAT])),
    chunk('PLTE', palette),
    chunk('IDAT', zlibSync(rows)),
    chunk('IEND', new Uint8Array()),
  ]);
}

function chunk(type: string, data: Uint8Array): Uint8Array {
  const body = concatenate([new TextEncoder().encode(type), data]);
  return concatenate([bigEndian(data.length), body, bigEndian(crc32(body))]);
}

function bigEndian(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}
