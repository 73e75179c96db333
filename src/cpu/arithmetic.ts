import type { Space } from '../mesh/simplices.js';
import { addEdges, addTetrahedron, addTriangle, type AddCell, type AddEdges } from './gradients.js';
import * as three from './measures.js';
import * as four from './pentatopes.js';

/** All that the operator computes differently for each kind of cell. `r` is the vertices' records. */
export interface Arithmetic {
  distortion: three.Distortion;

  isPositive: three.SignTest;
  edgeLength(r: Float64Array, a: number, b: number): number;
  /** Of a vector, in a vertex's metric. */
  lengthIn(r: Float64Array, vertex: number, vector: Float64Array): number;
  addCell: AddCell;
  addEdges: AddEdges;
}

function inSpace(
  distortion: three.Distortion,
  isPositive: three.SignTest,
  addCell: AddCell,
): Arithmetic {
  const { edgeLength, lengthIn } = three;
  return { distortion, isPositive, edgeLength, lengthIn, addCell, addEdges };
}

export const ARITHMETIC: Record<Space, Arithmetic> = {
  plane: inSpace(three.ofTriangle(true), three.isTrianglePositive, addTriangle),
  surface: inSpace(three.ofTriangle(false), three.isTrianglePositive, addTriangle),
  solid: inSpace(three.ofTetrahedron, three.isTetrahedronPositive, addTetrahedron),
  spacetime: { ...four },
};
