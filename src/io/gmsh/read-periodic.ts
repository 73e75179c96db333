import { counted } from '../../core/words.js';
import type { GmshReader } from './gmsh-reader.js';
import type { GmshNodes } from './read-nodes.js';

/** Gmsh links two points, curves or surfaces at a time. The links of one map are one periodicity. */
export type Periodicities = Map<string, number[]>;

/** Maps that agree in so many digits are the same. */
const DIGITS = 9;

export function readPeriodic(reader: GmshReader, nodes: GmshNodes, found: Periodicities): void {
  // Version 2 keeps this section in text, even in a binary file.
  if (reader.version === 4) reader.startNumbers();
  let strays = 0;
  for (let links = reader.count('periodic links', 4); links > 0; links--) {
    reader.dimension();
    reader.word();
    reader.word();
    const affine = readAffine(reader);
    const pairs: number[] = [];
    for (let count = reader.count('periodic nodes', 2); count > 0; count--) {
      const image = nodes.numbering.find(reader.integer());
      const source = nodes.numbering.find(reader.integer());
      if (image < 0 || source < 0) strays++;
      else pairs.push(image, source);
    }
    if (!pairs.length) continue;
    const key = rounded(affine.length ? affine : shiftOf(pairs, nodes));
    const all = found.get(key) ?? [];
    for (const node of pairs) all.push(node);
    found.set(key, all);
  }
  if (strays) {
    reader.notes.push(`passed over ${counted(strays, 'periodic pair')} of nodes not in $Nodes`);
  }
}

function readAffine(reader: GmshReader): number[] {
  const { scanner } = reader;
  let count = 0;
  if (reader.version === 4) {
    count = reader.count('matrix entries', 1);
  } else if (scanner.hasToken() && scanner.token().toLowerCase() === 'affine') {
    scanner.skipToken();
    count = 16;
  }
  return Array.from({ length: count }, () => reader.real());
}

/** For a link that gives no matrix, that of the translation between its first two nodes. */
function shiftOf([image, source]: number[], nodes: GmshNodes): number[] {
  const [x, y, z] = [0, 1, 2].map((k) => nodes.coordinate(image, k) - nodes.coordinate(source, k));
  return [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1];
}

/** The last column is a length, so it is rounded against its own size. */
function rounded(affine: number[]): string {
  const length = Math.hypot(affine[3], affine[7], affine[11]) || 1;
  const entries = affine.map((entry, k) => (k % 4 === 3 && k < 12 ? entry / length : entry));
  return [length.toPrecision(DIGITS), ...entries.map((x) => Math.round(x * 10 ** DIGITS))].join();
}

/** The link of a surface repeats the pairs of its curves and points. */
export function distinctPairs(pairs: number[], nodeCount: number): Uint32Array {
  const seen = new Set<number>();
  const distinct: number[] = [];
  for (let at = 0; at < pairs.length; at += 2) {
    const key = pairs[at] * nodeCount + pairs[at + 1];
    if (!seen.has(key)) distinct.push(pairs[at], pairs[at + 1]);
    seen.add(key);
  }
  return Uint32Array.from(distinct);
}
