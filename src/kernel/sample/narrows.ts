/** Where a face is too narrow for a site of its own, so that only its borders can be split. */
import { cross3, distance3, dot3, norm, subtract } from '../../math/vector.js';
import { cuspOf, pointsOfNodes } from './fit.js';
import type { Segment } from './sampled-edge.js';
import type { PatchFit, Triangle, TriangleSide } from './triangulation.js';

/** A triangle that reaches across a thin face, from a border to a site on the far side. */
export interface Strip {
  segment: Segment;
  /** Where along the segment the far site stands. */
  share: number;
  width: number;
  slack: number;
}

/** As a share of the border's length. */
const WIDEST_STRIP = 0.02;

/**
 * A thin face that bends has well-facing triangles only between sites that stand opposite each
 * other, so such a border should be split at `share`, not in the middle.
 */
export function stripOf({ sites, sides }: Triangle): Strip | undefined {
  if (!sites.every((site) => site.isOnBorder)) return undefined;
  const slack = Math.max(...sites.map((site) => site.slack));
  const strips = sides.flatMap(({ border }, i): Strip[] => {
    if (!border) return [];
    const [start, end] = border.segment.ends.map((vertex) => vertex.point);
    const [chord, toFar] = [subtract(end, start), subtract(sites[(i + 2) % 3].vertex.point, start)];
    const share = dot3(toFar, chord) / dot3(chord, chord);
    const width = norm(cross3(chord, toFar)) / norm(chord);
    const isStrip = share > 0 && share < 1 && width < WIDEST_STRIP * norm(chord);
    return isStrip ? [{ segment: border.segment, share, width, slack }] : [];
  });
  return strips[0];
}

/** A cusp's patch is regular once its two borders are alike in length. */
export function longerBorderOfCusp(
  { sides }: Triangle,
  { nodes }: PatchFit,
): TriangleSide | undefined {
  const points = pointsOfNodes(nodes);
  const corner = cuspOf(sides, points);
  if (corner < 0) return undefined;
  const [ahead, behind] = [(corner + 1) % 3, (corner + 2) % 3];
  const isAhead =
    distance3(points[corner], points[ahead]) > distance3(points[corner], points[behind]);
  return sides[isAhead ? corner : behind];
}
