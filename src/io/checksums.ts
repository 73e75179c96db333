// fflate verifies no checksum, and damaged data often unpack without complaint.

/** Four tables of 256: for a byte, and for a byte with one, two and three zeros after it. */
const CRC_OF_BYTE = Int32Array.from({ length: 4 * 256 }, (_, entry) => {
  let crc = entry & 255;
  for (let bit = 0; bit < 8 * (1 + (entry >> 8)); bit++)
    crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  return crc;
});

/** Gzip's checksum. `earlier` is that of the bytes before these. */
export function crc32(bytes: Uint8Array, earlier = 0): number {
  const table = CRC_OF_BYTE;
  let crc = ~earlier;
  let at = 0;
  // Four bytes at a time, since a large mesh's parts all pass through here several times.
  for (; at + 4 <= bytes.length; at += 4) {
    crc ^= bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    crc =
      table[768 + (crc & 255)] ^
      table[512 + ((crc >>> 8) & 255)] ^
      table[256 + ((crc >>> 16) & 255)] ^
      table[crc >>> 24];
  }
  for (; at < bytes.length; at++) crc = table[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

const ADLER_MODULUS = 65521;
/** So many bytes keep both sums within 31 bits. */
const ADLER_RUN = 2048;

/** Zlib's checksum. */
export function adler32(bytes: Uint8Array): number {
  let sum = 1;
  let sumOfSums = 0;
  for (let at = 0; at < bytes.length;) {
    for (const end = Math.min(at + ADLER_RUN, bytes.length); at < end; at++) {
      sum += bytes[at];
      sumOfSums += sum;
    }
    sum %= ADLER_MODULUS;
    sumOfSums %= ADLER_MODULUS;
  }
  return sumOfSums * 2 ** 16 + sum;
}
