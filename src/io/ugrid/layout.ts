// A UGRID file has no keywords. Seven counts give its tables, and its name gives their encoding.
import type { ElementType } from '../../mesh/mesh.js';
import type { BinaryNumbers } from '../number-reader.js';

export interface Family {
  type: ElementType;
  /** Which of our corners lies at each place of a row. */
  corners: number[];
}

export const UGRID_FACES: Family[] = [
  { type: 'triangle', corners: [0, 1, 2] },
  { type: 'quadrilateral', corners: [0, 1, 2, 3] },
];

export const CELLS: Family[] = [
  { type: 'tetrahedron', corners: [0, 1, 2, 3] },
  // A prism with one of its upright edges shrunk to the apex, which comes third.
  { type: 'pyramid', corners: [1, 0, 4, 2, 3] },
  { type: 'prism', corners: [0, 1, 2, 3, 4, 5] },
  { type: 'hexahedron', corners: [0, 1, 2, 3, 4, 5, 6, 7] },
];

/** The count of nodes, and then of each family. */
export const HEADER_COUNTS = 1 + UGRID_FACES.length + CELLS.length;

export interface Flavour extends BinaryNumbers {
  /** What comes before `.ugrid`. */
  suffix: string;
  /** Fortran puts its length in bytes before and after each record. */
  hasRecords: boolean;
}

/** In front, l is little-endian; b is plain and r has records; then a real's bytes; l for long integers. */
export const FLAVOURS = 'lb8 b8 lb4 b4 lr8 r8 lr4 r4 lb8l b8l lb4l b4l'
  .split(' ')
  .map((suffix): Flavour => ({
    suffix,
    isLittle: suffix.startsWith('l'),
    hasRecords: suffix.includes('r'),
    realBytes: suffix.includes('8') ? 8 : 4,
    integerBytes: suffix.endsWith('l') ? 8 : 4,
  }));

export function flavourOfName(name: string): Flavour | undefined {
  const suffix = /\.(\w+)\.ugrid(?:\.gz)?$/i.exec(name)?.[1].toLowerCase();
  return FLAVOURS.find((flavour) => flavour.suffix === suffix);
}

function sum(counts: number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}

/** How many faces and cells a header counts, and how many integers their tables hold. */
export function totalsOf([, ...counts]: number[]): {
  faces: number;
  cells: number;
  integers: number;
} {
  const faces = sum(counts.slice(0, UGRID_FACES.length));
  const families = [...UGRID_FACES, ...CELLS];
  const corners = sum(families.map((family, k) => family.corners.length * counts[k]));
  return { faces, cells: sum(counts) - faces, integers: corners + faces };
}

/** The bytes of the record that follows the header. */
export function bodyBytes(header: number[], { integerBytes, realBytes }: BinaryNumbers): number {
  return 3 * header[0] * realBytes + totalsOf(header).integers * integerBytes;
}
