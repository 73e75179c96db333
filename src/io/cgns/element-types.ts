// CGNS's types of elements, and the order of their nodes in the SIDS.
import type { ElementType } from '../../mesh/mesh.js';
import { digitLists, findNodes, nodesPerElement, SHAPES } from '../../mesh/shapes.js';

/** By their codes. */
export const TYPE_NAMES = `Null UserDefined NODE BAR_2 BAR_3 TRI_3 TRI_6 QUAD_4 QUAD_8 QUAD_9
  TETRA_4 TETRA_10 PYRA_5 PYRA_14 PENTA_6 PENTA_15 PENTA_18 HEXA_8 HEXA_20 HEXA_27 MIXED PYRA_13
  NGON_n NFACE_n BAR_4 TRI_9 TRI_10 QUAD_12 QUAD_16 TETRA_16 TETRA_20 PYRA_21 PYRA_29 PYRA_30
  PENTA_24 PENTA_38 PENTA_40 HEXA_32 HEXA_56 HEXA_64 BAR_5 TRI_12 TRI_15 QUAD_P4_16 QUAD_25
  TETRA_22 TETRA_34 TETRA_35 PYRA_P4_29 PYRA_50 PYRA_55 PENTA_33 PENTA_66 PENTA_75 HEXA_44
  HEXA_98 HEXA_125`.split(/\s+/);

export const MIXED = TYPE_NAMES.indexOf('MIXED');

export interface CgnsKind {
  code: number;
  type: ElementType;
  order: number;
  /** Where a block keeps each of the file's nodes. */
  places: number[];
}

/** The edges, and then the faces and the body that may have nodes inside, in the file's order. */
const LAYOUTS: [ElementType, prefix: string, highestOrder: number, string, string][] = [
  ['line', 'BAR', 4, '01', ''],
  ['triangle', 'TRI', 4, '01 12 20', '012'],
  ['quadrilateral', 'QUAD', 2, '01 12 23 30', '0123'],
  ['tetrahedron', 'TETRA', 4, '01 12 20 03 13 23', '012 013 123 203 0123'],
  ['pyramid', 'PYRA', 2, '01 12 23 30 04 14 24 34', '0123'],
  ['prism', 'PENTA', 2, '01 12 20 03 14 25 34 45 53', '0143 1254 2035'],
  [
    'hexahedron',
    'HEXA',
    2,
    '01 12 23 30 04 15 26 37 45 56 67 74',
    '0123 0154 1265 2376 3047 4567 01234567',
  ],
];

/** The nodes inside a face or a body: none, its centre, or in a quartic triangle one by each corner. */
function innerRecipes(corners: number[], order: number): number[][] {
  if (order === 2) return [corners];
  if (order < corners.length) return [];
  return order === corners.length ? [corners] : corners.map((corner) => [...corners, corner]);
}

function kindsOf([type, prefix, highestOrder, edges, insides]: (typeof LAYOUTS)[0]): CgnsKind[] {
  return Array.from({ length: highestOrder }, (_, below) => {
    const order = below + 1;
    const between = (a: number, b: number, step: number): number[] =>
      Array.from({ length: order }, (_, k) => (k < step ? b : a));
    const steps = Array.from({ length: below }, (_, k) => k + 1);
    const size = nodesPerElement(type, order);
    const recipes = [
      ...SHAPES[type].mirror.map((_, corner) => between(corner, corner, 0)),
      ...digitLists(edges).flatMap(([a, b]) => steps.map((step) => between(a, b, step))),
      ...digitLists(insides).flatMap((corners) => innerRecipes(corners, order)),
    ];
    // A quadratic simplex ends with the nodes of its edges.
    const places = findNodes(type, order, recipes.slice(0, size));
    return { code: TYPE_NAMES.indexOf(`${prefix}_${size}`), type, order, places };
  });
}

const KINDS: CgnsKind[] = [
  { code: TYPE_NAMES.indexOf('NODE'), type: 'point', order: 1, places: [0] },
  ...LAYOUTS.flatMap(kindsOf),
];

export const KIND_OF_CODE = new Map(KINDS.map((kind) => [kind.code, kind]));

export function kindOf(block: { type: ElementType; order: number }): CgnsKind | undefined {
  return KINDS.find(({ type, order }) => type === block.type && order === block.order);
}
