import { DIMENSION_OF_TYPE, type ElementType } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';

export interface Su2ElementKind {
  code: number;
  type: ElementType;
  dimension: number;
  /** Which of our corners lies at each place of a row. */
  corners: number[];
}

/** SU2 takes VTK's numbers. */
const CODES: [ElementType, number][] = [
  ['line', 3],
  ['triangle', 5],
  ['quadrilateral', 9],
  ['tetrahedron', 10],
  ['hexahedron', 12],
  ['prism', 13],
  ['pyramid', 14],
];

export const SU2_KINDS = CODES.map(([type, code]): Su2ElementKind => {
  const { mirror } = SHAPES[type];
  // The first triangle of SU2's prism faces outward, and that of Gmsh's inward.
  const corners = type === 'prism' ? mirror : mirror.map((_, k) => k);
  return { code, type, dimension: DIMENSION_OF_TYPE[type], corners };
});

export const SU2_KIND_OF_TYPE = new Map(SU2_KINDS.map((kind) => [kind.type, kind]));
