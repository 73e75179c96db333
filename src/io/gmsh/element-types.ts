import { CavitasError } from '../../core/error.js';
import { plural } from '../../core/words.js';
import { DIMENSION_OF_TYPE, type ElementBlock, type ElementType } from '../../mesh/mesh.js';
import { nodesPerElement } from '../../mesh/shapes.js';
import type { NumberReader } from '../number-reader.js';

export interface GmshElementKind {
  code: number;
  type: ElementType;
  order: number;
  dimension: number;
  /** Nodes in each element. */
  size: number;
}

/** Gmsh's numbers for the complete Lagrange elements, from order 1. */
const CODES: [ElementType, number[]][] = [
  ['point', [15]],
  ['line', [1, 8, 26, 27, 28, 62, 63, 64, 65, 66]],
  ['triangle', [2, 9, 21, 23, 25, 42, 43, 44, 45, 46]],
  ['quadrilateral', [3, 10, 36, 37, 38, 47, 48, 49, 50, 51]],
  ['tetrahedron', [4, 11, 29, 30, 31, 71, 72, 73, 74, 75]],
  ['pyramid', [7, 14, 118, 119, 120, 121, 122, 123, 124]],
  ['prism', [6, 13, 90, 91, 106, 107, 108, 109, 110]],
  ['hexahedron', [5, 12, 92, 93, 94, 95, 96, 97, 98]],
];

/** Ranges of the elements that have nodes only on their edges. */
const SERENDIPITY_CODES = [
  [16, 20],
  [22, 22],
  [24, 24],
  [32, 33],
  [39, 41],
  [52, 61],
  [79, 83],
  [99, 105],
  [111, 117],
  [125, 131],
  [137, 137],
];

const KINDS = CODES.flatMap(([type, codes]) =>
  codes.map((code, k): GmshElementKind => {
    const size = nodesPerElement(type, k + 1);
    return { code, type, order: k + 1, dimension: DIMENSION_OF_TYPE[type], size };
  }),
);
const KIND_OF_CODE = new Map(KINDS.map((kind) => [kind.code, kind]));

export function readKind(reader: NumberReader): GmshElementKind {
  const code = reader.word();
  const kind = KIND_OF_CODE.get(code);
  if (kind) return kind;
  if (SERENDIPITY_CODES.some(([first, last]) => code >= first && code <= last)) {
    reader.fail(
      `element type ${code} lacks its inner nodes; make the mesh with Mesh.SecondOrderIncomplete = 0`,
      'unsupported',
    );
  }
  return reader.fail(`element type ${code} is not a Lagrange element of Gmsh's`);
}

export function gmshKindOf({ type, order }: ElementBlock): GmshElementKind {
  const kind = KINDS.find((own) => own.type === type && (own.order === order || type === 'point'));
  if (kind) return kind;
  throw new CavitasError('unsupported', `Gmsh files hold no ${plural(type)} of order ${order}`);
}
