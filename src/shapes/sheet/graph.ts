import type { SurveyedEdge } from '../../kernel/occt/survey.js';
import { cross3, dot3 } from '../../math/vector.js';
import type { GraphEdge } from './report.js';

/** In degrees. Faces that were meant to be tangent leave an exporter about this far from it. */
const SMOOTH = 0.5;

export function degrees(angle: number): number {
  return (180 * angle) / Math.PI;
}

export function graphOf(edges: SurveyedEdge[]): GraphEdge[] {
  return edges
    .map(({ number, length, uses }): GraphEdge => {
      const faces = uses.map(({ face }) => face + 1);
      if (uses.length !== 2) return { number, faces, kind: 'open', angle: 0, length };
      const [{ samples, ways }, other] = uses;
      // The ends are left out, since a normal there may be a pole's.
      const turns = samples
        .map(({ normal }, k) => {
          const beyond = other.samples[k].normal;
          return degrees(Math.atan2(dot3(cross3(normal, beyond), ways[k]), dot3(normal, beyond)));
        })
        .slice(1, -1);
      const isConvex = turns.some((turn) => turn > SMOOTH);
      const isConcave = turns.some((turn) => turn < -SMOOTH);
      const kind = isConvex ? (isConcave ? 'mixed' : 'convex') : isConcave ? 'concave' : 'smooth';
      return { number, faces, kind, angle: turns[turns.length >> 1], length };
    })
    .filter(({ faces, kind }) => kind !== 'smooth' || faces[0] !== faces[1]);
}
