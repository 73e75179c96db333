import { CavitasError } from '../../core/error.js';
import { optional } from '../../core/schema.js';
import { UNIT, type LengthUnit } from '../../core/units.js';
import { crc32 } from '../../io/checksums.js';
import { sumOf } from '../../math/numbers.js';
import type { Network, NetworkEntity, NetworkFace } from './network.js';
import { gluedNetworkOf, networkOf, surrogateInUnit, surrogateOf } from './surrogate.js';
import type { Surrogate } from './surrogate.js';

/** The high byte and the line ends show a transfer that treated the file as text. */
const SIGNATURE = Uint8Array.of(0x89, 0x43, 0x41, 0x56, 0x0d, 0x0a, 0x1a, 0x0a);
/** Version 2 adds the glued network. A file without one is written as version 1. */
const VERSION = 2;
/** The signature, then the version, the file's length, the header's length and the checksum. */
const PREFIX_BYTES = 24;

const COUNTED = ['vertices', 'patches', 'segments', 'corners'] as const;
type Counts = Record<(typeof COUNTED)[number], number>;

/** The arrays in the order of the file. */
const ARRAYS = [
  { key: 'points', of: 'vertices', width: 3, bytes: 8 },
  { key: 'patchControls', of: 'patches', width: 21, bytes: 8 },
  { key: 'segmentControls', of: 'segments', width: 6, bytes: 8 },
  { key: 'patchVertices', of: 'patches', width: 3, bytes: 4 },
  { key: 'faceOfPatch', of: 'patches', width: 1, bytes: 4 },
  { key: 'segmentVertices', of: 'segments', width: 2, bytes: 4 },
  { key: 'curveOfSegment', of: 'segments', width: 1, bytes: 4 },
  { key: 'corners', of: 'corners', width: 1, bytes: 4 },
] as const;

interface NetworkHeader extends Counts {
  faces: NetworkFace[];
  curves: NetworkEntity[];
  bodyNames?: string[];
}

interface Header extends NetworkHeader {
  unit?: LengthUnit;
  error: number;
  /** Its arrays follow those of the first network. */
  glued?: NetworkHeader;
}

function arrayBytes(counts: Counts | undefined): number {
  return sumOf(ARRAYS, ({ of, width, bytes }) => (counts?.[of] ?? 0) * width * bytes);
}

function outlineOf({ faces, curves, bodyNames, ...arrays }: Network): NetworkHeader {
  return {
    vertices: arrays.points.length / 3,
    patches: arrays.faceOfPatch.length,
    segments: arrays.curveOfSegment.length,
    corners: arrays.corners.length,
    faces,
    curves,
    bodyNames,
  };
}

/** Whether these bytes start like a saved surrogate, even one whose line ends were rewritten. */
export function isSurrogateFile(bytes: Uint8Array): boolean {
  return SIGNATURE.subarray(0, 4).every((byte, i) => bytes[i] === byte);
}

/**
 * Saves a surrogate as one file, which opens without OpenCascade.
 *
 * @example
 * await writeFile('wing.surrogate', writeSurrogate(surrogate));
 */
export function writeSurrogate(surrogate: Surrogate): Uint8Array {
  const network = networkOf(surrogate);
  const glued = gluedNetworkOf(surrogate);
  const { faces, curves, bodyNames, ...counts } = outlineOf(network);
  const { unit, error } = surrogate;
  const header: Header = {
    ...counts,
    unit,
    error,
    faces,
    curves,
    bodyNames,
    glued: glued && outlineOf(glued),
  };
  const text = new TextEncoder().encode(JSON.stringify(header));
  const headerBytes = 8 * Math.ceil(text.length / 8);
  let at = PREFIX_BYTES + headerBytes;
  const file = new Uint8Array(at + arrayBytes(header) + arrayBytes(header.glued));
  const view = new DataView(file.buffer);
  file.fill(0x20, PREFIX_BYTES, at).set(text, PREFIX_BYTES);
  for (const written of glued ? [network, glued] : [network]) {
    for (const { key, bytes } of ARRAYS) {
      for (const value of written[key]) {
        if (bytes === 8) view.setFloat64(at, value, true);
        else view.setUint32(at, value, true);
        at += bytes;
      }
    }
  }
  file.set(SIGNATURE);
  const checksum = crc32(file.subarray(PREFIX_BYTES));
  const prefix = [glued ? VERSION : 1, file.length, headerBytes, checksum];
  prefix.forEach((value, i) => view.setUint32(SIGNATURE.length + 4 * i, value, true));
  return file;
}

/**
 * Opens a saved surrogate. `name` is for error messages, and `unit` converts the coordinates.
 *
 * @example
 * const geometry = readSurrogate(await readFile('wing.surrogate'), { name: 'wing.surrogate' });
 */
export function readSurrogate(
  bytes: Uint8Array,
  options: { name?: string; unit?: LengthUnit } = {},
): Surrogate {
  const { name = 'The surrogate', unit } = options;
  optional(UNIT)(unit, 'unit');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const damaged = (cause: string): CavitasError =>
    new CavitasError('bad-file', `${name}: the file is damaged: ${cause}. Save it again.`);

  if (!isSurrogateFile(bytes)) {
    const cause = bytes.length === 0 ? 'the file is empty' : 'this is not a saved surrogate';
    throw new CavitasError('bad-file', `${name}: ${cause}.`);
  }
  if (bytes.length < PREFIX_BYTES) throw damaged(`it is cut off after ${bytes.length} bytes`);
  if (SIGNATURE.some((byte, i) => bytes[i] !== byte)) throw damaged('it was copied as text');
  const [version, length, headerBytes, checksum] = [0, 1, 2, 3].map((i) =>
    view.getUint32(SIGNATURE.length + 4 * i, true),
  );
  if (version > VERSION) {
    throw new CavitasError(
      'unsupported',
      `${name}: the file has version ${version}, and this release reads up to ${VERSION}. ` +
        'Update Cavitas, or make the surrogate again.',
    );
  }
  if (version === 0) throw damaged('its version is 0');
  if (bytes.length < length) throw damaged(`it is cut off at byte ${bytes.length} of ${length}`);
  if (bytes.length > length) throw damaged(`it goes on past its end at byte ${length}`);
  if (crc32(bytes.subarray(PREFIX_BYTES)) !== checksum) throw damaged('its checksum is wrong');

  let at = PREFIX_BYTES + headerBytes;
  const header = parseHeader(bytes.subarray(PREFIX_BYTES, at));
  if (!header) throw damaged('its header cannot be read');
  if (at + arrayBytes(header) + arrayBytes(header.glued) !== length)
    throw damaged('its counts do not match its length');
  const readNetwork = (outline: NetworkHeader): Network => {
    const arrays = ARRAYS.map(({ key, of, width, bytes }) => {
      const values = new (bytes === 8 ? Float64Array : Uint32Array)(outline[of] * width);
      for (let i = 0; i < values.length; i++, at += bytes) {
        values[i] = bytes === 8 ? view.getFloat64(at, true) : view.getUint32(at, true);
      }
      return [key, values];
    });
    const { faces, curves, bodyNames } = outline;
    const network: Network = { ...Object.fromEntries(arrays), faces, curves };
    if (bodyNames) network.bodyNames = bodyNames;
    const fault = findFault(network);
    if (fault) throw damaged(fault);
    return network;
  };
  const network = readNetwork(header);
  const glued = header.glued && readNetwork(header.glued);
  const saved = surrogateOf(network, { unit: header.unit, error: header.error, glued });
  return surrogateInUnit(saved, unit);
}

function parseHeader(text: Uint8Array): Header | undefined {
  const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0;
  const isLength = (value: number): boolean => Number.isFinite(value) && value >= 0;
  const isEntity = ({ tag, name = '', tolerance }: NetworkEntity): boolean =>
    Number.isInteger(tag) && typeof name === 'string' && isLength(tolerance);
  const isOutline = (outline: NetworkHeader): boolean =>
    COUNTED.every((key) => isCount(outline[key])) &&
    outline.faces.every(
      (face) => isEntity(face) && isCount(face.body) && isCount(face.beyond ?? 0),
    ) &&
    outline.curves.every(isEntity) &&
    (outline.bodyNames ?? []).every((name) => typeof name === 'string');
  try {
    const header = JSON.parse(new TextDecoder().decode(text)) as Header;
    const isSound =
      isOutline(header) &&
      isLength(header.error) &&
      (header.unit === undefined || UNIT.holds(header.unit)) &&
      (header.glued === undefined || isOutline(header.glued));
    return isSound ? header : undefined;
  } catch {
    return undefined;
  }
}

export function findFault(network: Network): string | undefined {
  const vertexCount = network.points.length / 3;
  const limits: Partial<Record<keyof Network, number>> = {
    patchVertices: vertexCount,
    segmentVertices: vertexCount,
    corners: vertexCount,
    faceOfPatch: network.faces.length,
    curveOfSegment: network.curves.length,
  };
  for (const { key } of ARRAYS) {
    const limit = limits[key] ?? Infinity;
    const at = network[key].findIndex((value) => !(Math.abs(value) < limit));
    if (at >= 0) return `entry ${at} of ${key} is ${network[key][at]}, which is out of range`;
  }
  for (const { key, width } of ARRAYS) {
    if (key !== 'patchVertices' && key !== 'segmentVertices') continue;
    const vertices = network[key];
    const at = vertices.findIndex((v, i) => v === vertices[i - (i % width) + ((i + 1) % width)]);
    if (at >= 0) return `entry ${at} of ${key} repeats a vertex`;
  }
  return undefined;
}
