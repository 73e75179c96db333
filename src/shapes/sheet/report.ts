import type { JobReport } from '../../core/report.js';
import type { Rule } from '../../design/attributes/rules.js';
import type { Vector } from '../../math/vector.js';

export interface GraphEdge {
  number: number;
  faces: number[];
  /** An edge is `mixed` if it turns both ways, and `open` unless it has two faces. */
  kind: 'convex' | 'concave' | 'smooth' | 'mixed' | 'open';
  /** In degrees: how far the normal turns at its middle, negative if it is concave. */
  angle: number;
  length: number;
}

export interface Flange {
  /** On both sides. */
  faces: number[];
  /** Of the top: the side that goes on from the first flange's first face. */
  normal: Vector;
  area: number;
}

export interface Bend {
  faces: number[];
  /** Those of a sharp bend, which has no faces. */
  edges: number[];
  /** Numbered from 1 within the sheet. */
  flanges: number[];
  /** The inner one. */
  radius: number;
  /** In degrees, from flat. */
  angle: number;
  direction: 'up' | 'down';
  axis: Vector;
  length: number;
}

export interface Hole {
  faces: number[];
  diameter: number;
  centre: Vector;
  axis: Vector;
  depth: number;
}

/**
 * A body of even thickness.
 *
 * @example
 * for (const { radius, angle } of report.sheets[0].bends) console.log(radius, angle);
 */
export interface Sheet {
  body: number;
  thickness: number;
  /** The largest first. */
  flanges: Flange[];
  bends: Bend[];
  /** Openings that are not round holes. */
  cutOuts: { faces: number[]; perimeter: number; centre: Vector }[];
  /** The faces across the thickness, around the outside. */
  rim: number[];
}

/**
 * What was found. Faces, edges and bodies are numbered from 1, as everywhere.
 *
 * @example
 * const concave = report.edges.filter(({ kind }) => kind === 'concave');
 */
export interface FeatureReport extends JobReport {
  faces: {
    number: number;
    kind: 'plane' | 'cylinder' | 'other';
    area: number;
    neighbours: number[];
  }[];
  /** A seam within a smooth face is no edge. */
  edges: GraphEdge[];
  sheets: Sheet[];
  /** Of any body, whether it is a sheet or not. */
  holes: Hole[];
  /** What gave the model its attributes. */
  rules: Rule[];
}
