import type { Pair, Vector } from '../../math/vector.js';

/** One body's boundary, as the sampler needs to know it. Any CAD kernel could supply this. */
export interface Brep {
  /** Counted from 1; 0 for the faces that bound no solid. */
  body: number;
  vertices: Vector[];
  edges: BrepEdge[];
  faces: BrepFace[];
}

export interface Curve {
  evaluate(t: number): { point: Vector; tangent: Vector };
  range: Pair;
  /** Where its polynomial pieces meet, in order, inside the range. */
  knots: number[];
}

export interface BrepSurface {
  evaluate(u: number, v: number): SurfacePoint;
  /** Where u and v may go: without end in a periodic direction. */
  bounds: [Pair, Pair];
  /** Where its polynomial pieces meet, in u and in v, in order. */
  knots: [number[], number[]];
  isPlane: boolean;
}

export interface SurfacePoint {
  point: Vector;
  du: Vector;
  dv: Vector;
}

export interface BrepEdge {
  tag: number;
  /** Indices into `vertices`: at the start of the curve's range, and at its end. */
  ends: [number, number];
  curve: Curve;
}

/** One use of an edge by a face. A seam has two uses in the same face. */
export interface Coedge {
  /** Index into `edges`; none where a side of the parameter plane shrinks to a pole. */
  edge?: number;
  /** Whether the loop runs against the edge's parameter. */
  reversed: boolean;
  range: Pair;
  /** The trimming curve: the surface's parameters at the edge's parameter. */
  trim(t: number): Pair;
}

export interface BrepFace {
  tag: number;
  name?: string;
  tolerance: number;
  surface: BrepSurface;
  /** Whether outward is against du × dv. */
  reversed: boolean;
  /** Each in order, with the face on its left in the parameter plane. */
  loops: Coedge[][];
  /** Where bodies are glued, in place of the one body: those on its inner and its outer side. */
  sides?: { body: number; beyond?: number };
}
