// VTK's cell types, and the order of their nodes.
import type { ErrorCode } from '../../core/error.js';
import type { ElementType } from '../../mesh/mesh.js';
import { digitLists, findNodes, nodesPerElement, SHAPES } from '../../mesh/shapes.js';

export const CELL = { polyVertex: 2, polyLine: 4, triangle: 5, strip: 6, polygon: 7, quad: 9 };

/** Gmsh stops here too. */
const HIGHEST_ORDER = 10;

export interface CellKind {
  code: number;
  type: ElementType;
  order: number;
  /** Where VTK's cell has each of our nodes. */
  places: number[];
}

const WEDGE_18 = '00 11 22 33 44 55 01 12 20 34 45 53 03 14 25 0143 1254 2035';
const HEXAHEDRON_27 =
  '00 11 22 33 44 55 66 77 01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 3267 0123 4567 01234567';

/**
 * The types of one order, with the corners whose mean each of VTK's nodes is. The first that fits
 * is written. Wedges are as VTK has them from 9.7 on.
 */
const FIXED: [code: number, type: ElementType, order: number, recipes: string][] = [
  [1, 'point', 1, '0'],
  [3, 'line', 1, '0 1'],
  [5, 'triangle', 1, '0 1 2'],
  [9, 'quadrilateral', 1, '0 1 2 3'],
  [8, 'quadrilateral', 1, '0 1 3 2'],
  [10, 'tetrahedron', 1, '0 1 2 3'],
  [12, 'hexahedron', 1, '0 1 2 3 4 5 6 7'],
  [11, 'hexahedron', 1, '0 1 3 2 4 5 7 6'],
  [13, 'prism', 1, '0 1 2 3 4 5'],
  [14, 'pyramid', 1, '0 1 2 3 4'],
  [21, 'line', 2, '00 11 01'],
  [22, 'triangle', 2, '00 11 22 01 12 20'],
  [24, 'tetrahedron', 2, '00 11 22 33 01 12 20 03 13 23'],
  [28, 'quadrilateral', 2, '00 11 22 33 01 12 23 30 0123'],
  [29, 'hexahedron', 2, HEXAHEDRON_27],
  [32, 'prism', 2, WEDGE_18],
  [70, 'quadrilateral', 1, '0 1 2 3'],
  [70, 'quadrilateral', 2, '00 11 22 33 01 12 23 30 0123'],
  [72, 'hexahedron', 1, '0 1 2 3 4 5 6 7'],
  [73, 'prism', 1, '0 1 2 3 4 5'],
  [73, 'prism', 2, WEDGE_18],
];

/** The Lagrange simplices, whose order follows from their count of nodes, and the cubic line. */
const ANY_ORDER: [code: number, type: ElementType][] = [
  [68, 'line'],
  [69, 'triangle'],
  [71, 'tetrahedron'],
  [35, 'line'],
];

/** By the count of a simplex's corners. */
const EDGES = ['', '', '01', '01 12 20', '01 12 20 03 13 23'].map(digitLists);
const INSIDES = ['', '', '', '012', '013 231 032 021 0123'].map(digitLists);

/** Corners, edges, faces, body: as in Gmsh, but a tetrahedron's parts come in another order. */
function lagrangeRecipes(corners: number[], order: number): number[][] {
  if (order < 1) return order < 0 ? [] : [[]];
  const between = (a: number, b: number, step: number): number[] =>
    Array.from({ length: order }, (_, k) => corners[k < step ? b : a]);
  return [
    ...corners.map((_, k) => between(k, k, 0)),
    ...EDGES[corners.length].flatMap(([a, b]) =>
      Array.from({ length: order - 1 }, (_, k) => between(a, b, k + 1)),
    ),
    ...INSIDES[corners.length].flatMap((part) => {
      const own = part.map((k) => corners[k]);
      return lagrangeRecipes(own, order - own.length).map((inner) => [...own, ...inner]);
    }),
  ];
}

function cellKind(code: number, type: ElementType, order: number, listed?: string): CellKind {
  const corners = Array.from({ length: SHAPES[type].corners }, (_, k) => k);
  const recipes = listed ? digitLists(listed) : lagrangeRecipes(corners, order);
  const nodes = findNodes(type, order, recipes);
  return { code, type, order, places: nodes.map((_, node) => nodes.indexOf(node)) };
}

export function kindOfCell(code: number, size: number): CellKind | undefined {
  const fixed = FIXED.find((row) => row[0] === code && nodesPerElement(row[1], row[2]) === size);
  if (fixed) return cellKind(...fixed);
  const type = ANY_ORDER.find((row) => row[0] === code)?.[1];
  for (let order = 1; type && order <= HIGHEST_ORDER; order++) {
    if (nodesPerElement(type, order) === size) return cellKind(code, type, order);
  }
}

export function kindOfElement(type: ElementType, order: number): CellKind | undefined {
  const fixed = FIXED.find((row) => row[1] === type && (row[2] === order || type === 'point'));
  if (fixed) return cellKind(...fixed);
  const code = ANY_ORDER.find((row) => row[1] === type)?.[0];
  if (code && order <= HIGHEST_ORDER) return cellKind(code, type, order);
}

const UNHELD: Record<number, string> = {
  23: 'a quadrilateral of 8 nodes',
  25: 'a hexahedron of 20 nodes',
  26: 'a wedge of 15 nodes',
  27: 'a pyramid of 13 nodes',
  42: 'a polyhedron',
};

/** Why `kindOfCell` found nothing. Only a type of one size shows that the file is at fault. */
export function whyNoKind(code: number, size: number): { cause: string; error: ErrorCode } {
  const isDamage = code < 68 && FIXED.some((row) => row[0] === code);
  const what = UNHELD[code] ?? `a cell of type ${code} with ${size} points`;
  if (isDamage) return { cause: `there is no such thing as ${what}`, error: 'bad-file' };
  return { cause: `${what} cannot be read`, error: 'unsupported' };
}
