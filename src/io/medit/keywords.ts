// Names and binary codes as in libMeshb's table. A keyword with no code exists in text only.
import type { ElementType } from '../../mesh/mesh.js';

interface Named {
  name: string;
  code: number | null;
}
export interface ElementKeyword extends Named {
  role: 'elements' | 'ordering';
  type: ElementType;
  order: number;
}
/** A list of the elements of `type` that have the flag. For points it lists vertices. */
export interface FlagKeyword extends Named {
  role: 'flags';
  type: ElementType;
  flag: 'required' | 'sharp';
}
/** Values on the elements of `type`. For points they are at the vertices. */
export interface SolutionKeyword extends Named {
  role: 'solution';
  type: ElementType;
}
interface PlainKeyword extends Named {
  role: 'version' | 'dimension' | 'vertices' | 'periodic' | 'basis' | 'prose' | 'skipped' | 'end';
}
export type Keyword = ElementKeyword | FlagKeyword | SolutionKeyword | PlainKeyword;

export const DIMENSION: Keyword = { role: 'dimension', name: 'Dimension', code: 3 };
export const VERTICES: Keyword = { role: 'vertices', name: 'Vertices', code: 4 };
export const PERIODIC_VERTICES: Keyword = { role: 'periodic', name: 'PeriodicVertices', code: 82 };
export const END: Keyword = { role: 'end', name: 'End', code: 54 };

/** The codes of the elements of order 1 to 4, of the orderings from order 2, and of the solution. */
const FAMILIES: [ElementType, string, (number | null)[], number[], number | null][] = [
  ['line', 'Edges', [5, 25, 92, 93], [127, 128, 142], 63],
  ['triangle', 'Triangles', [6, 24, 90, 91], [129, 130, 144], 64],
  ['quadrilateral', 'Quadrilaterals', [7, 27, 88, 89], [131, 132, 146], 65],
  ['tetrahedron', 'Tetrahedra', [8, 30, 96, 97], [133, 134, 148], 66],
  ['pyramid', 'Pyramids', [49, 87, 100, 101], [135, 136, 150], 26],
  ['prism', 'Prisms', [9, 86, 102, 103], [137, 138, 152], 67],
  ['hexahedron', 'Hexahedra', [10, 33, 98, 99], [139, 140, 154], 68],
  ['pentatope', 'Pentatopes', [null], [], null],
];

function nameWithOrder(type: ElementType, name: string, order: number): string {
  if (order === 1) return name;
  return `${name}${type === 'quadrilateral' || type === 'hexahedron' ? 'Q' : 'P'}${order}`;
}

/** Blocks are read into this order, so that cells match a solution file's whatever their order. */
export const ELEMENTS = FAMILIES.flatMap(([type, name, codes]) =>
  codes.map((code, k): ElementKeyword => {
    return { role: 'elements', name: nameWithOrder(type, name, k + 1), code, type, order: k + 1 };
  }),
);

export const ORDERINGS = FAMILIES.flatMap(([type, family, , codes]) =>
  codes.map((code, k): ElementKeyword => {
    const name = `${nameWithOrder(type, family, k + 2)}Ordering`;
    return { role: 'ordering', name, code, type, order: k + 2 };
  }),
);

export const SOLUTIONS: SolutionKeyword[] = [
  { role: 'solution', name: 'SolAtVertices', code: 62, type: 'point' },
  ...FAMILIES.map(([type, name, , , code]): SolutionKeyword => {
    return { role: 'solution', name: `SolAt${name}`, code, type };
  }),
];

export const FLAGS: FlagKeyword[] = [
  { role: 'flags', name: 'Corners', code: 13, type: 'point', flag: 'sharp' },
  { role: 'flags', name: 'Ridges', code: 14, type: 'line', flag: 'sharp' },
  { role: 'flags', name: 'RequiredVertices', code: 15, type: 'point', flag: 'required' },
  { role: 'flags', name: 'RequiredEdges', code: 16, type: 'line', flag: 'required' },
  { role: 'flags', name: 'RequiredTriangles', code: 17, type: 'triangle', flag: 'required' },
  {
    role: 'flags',
    name: 'RequiredQuadrilaterals',
    code: 18,
    type: 'quadrilateral',
    flag: 'required',
  },
  // Mmg's, with a code that libMeshb keeps in reserve.
  { role: 'flags', name: 'RequiredTetrahedra', code: 12, type: 'tetrahedron', flag: 'required' },
];

/** Common sections that are passed over, so that a note can name them in a binary file. */
const SKIPPED: Record<string, number> = {
  TangentAtEdgeVertices: 19,
  NormalAtVertices: 20,
  NormalAtTriangleVertices: 21,
  VerticesOnGeometricVertices: 40,
  VerticesOnGeometricEdges: 41,
  VerticesOnGeometricTriangles: 42,
  Polyhedra: 46,
  BoundingBox: 50,
  Tangents: 59,
  Normals: 60,
  TangentAtVertices: 61,
  Iterations: 77,
  Time: 78,
  ByteFlow: 126,
};

export const KEYWORDS: Keyword[] = [
  { role: 'version', name: 'MeshVersionFormatted', code: null },
  { role: 'basis', name: 'BezierBasis', code: 125 },
  { role: 'prose', name: 'Comments', code: 81 },
  { role: 'prose', name: 'ReferenceStrings', code: 199 },
  DIMENSION,
  VERTICES,
  PERIODIC_VERTICES,
  END,
  ...ELEMENTS,
  ...ORDERINGS,
  ...SOLUTIONS,
  ...FLAGS,
  ...Object.entries(SKIPPED).map(([name, code]): Keyword => ({ role: 'skipped', name, code })),
];

/** A solution's types 1 to 4: scalar, vector, symmetric matrix, full matrix. */
export function componentsOfType(type: number, dimension: number): number | undefined {
  return [1, dimension, (dimension * (dimension + 1)) / 2, dimension * dimension][type - 1];
}

/** The bytes of each kind of number, in a version of the binary format. */
export function meditWidths(version: number): Record<'real' | 'offset' | 'integer', 4 | 8> {
  return { real: version < 2 ? 4 : 8, offset: version < 3 ? 4 : 8, integer: version < 4 ? 4 : 8 };
}
