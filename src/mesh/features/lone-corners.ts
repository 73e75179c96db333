// Corners under the feature angle: on curves, and at the tips of cones.
import { between, cross, distance, dot, normalise } from '../../math/vector.js';
import { precisionOf } from '../precision.js';
import type { Faces } from './faces.js';
import { endsOf, type SimplexList, type Skeleton } from './skeleton.js';
import { HUB, LEAST_TURN, REACH, ROUGHNESS, Section } from './turns.js';

/** A turn is real if it lifts its edges by this many times the precision, or the straight runs beside it. */
const [ABOVE_PRECISION, BETWEEN_RUNS] = [8, 200];
/** In radians: more than rounding turns the facets of a flat. */
const BENT = 0.02;
/** A vertex whose Gaussian curvature is this many times all its neighbours' is a tip. */
const TIP_RATIO = 6;
/** The angles at a tip fall short of a full turn by this much, if its flanks slope by one degree. */
const LEAST_DEFICIT = 1e-3;

const incoming = new Float64Array(3);
const outgoing = new Float64Array(3);
const axis = new Float64Array(3);

/** A vertex of a curve that is not in line with its neighbours. */
interface Turn {
  vertex: number;
  angle: number;
  /** Whether the curve turns to the other side than at the turn before. */
  isReversed: boolean;
  /** The angle times its shorter edge, over the coordinates' precision. */
  lift: number;
  /** From the curve's start. */
  distance: number;
}

/**
 * Marks the turns that are no samples of a smooth curve. Each chain lists a curve's vertices from
 * corner to corner; a loop with no corner has its first two again at its end.
 */
export function markLoneCorners(
  { points, triangles }: Skeleton,
  faces: Faces,
  chains: Iterable<{ vertices: number[]; isLoop: boolean }>,
  isCorner: Uint8Array,
): void {
  const precisionAt = precisionOf(points);
  const isOnBend = verticesOnBends(triangles, faces, isCorner.length);
  for (const { vertices, isLoop } of chains) {
    const { turns, length } = turnsAlong(points, vertices, isLoop, precisionAt);
    const section = new Section(ROUGHNESS * length);
    turns.forEach(({ vertex, angle, lift }, i) => {
      loadSection(turns, length, i, isLoop, section);
      const width = Math.min(section.widths[REACH], section.widths[REACH + 1]);
      const isReal = lift > ABOVE_PRECISION || angle * width > BETWEEN_RUNS * precisionAt(vertex);
      if (!isReal || angle <= LEAST_TURN) return;
      if (section.isFeature(isOnBend[vertex] === 1)) isCorner[vertex] = 1;
    });
  }
}

/** A face that bends smoothly at a vertex of its border shows that the border does too. */
function verticesOnBends(
  triangles: SimplexList,
  { across, normals, areAllFlat }: Faces,
  vertexCount: number,
): Uint8Array {
  const isOnBend = new Uint8Array(vertexCount);
  if (areAllFlat) return isOnBend;
  across.forEach((other, side) => {
    if (other < 0 || distance(normals, side - (side % 3), normals, 3 * other) < BENT) return;
    for (const end of endsOf(triangles, side)) isOnBend[end] = 1;
  });
  return isOnBend;
}

function turnsAlong(
  points: Float64Array,
  chain: number[],
  isLoop: boolean,
  precisionAt: (vertex: number) => number,
): { turns: Turn[]; length: number } {
  const turns: Turn[] = [];
  let length = 0;
  const [firstAxis, lastAxis] = [new Float64Array(3), new Float64Array(3)];
  for (let i = 1; i + 1 < chain.length; i++) {
    between(points, 3 * chain[i - 1], 3 * chain[i], incoming);
    between(points, 3 * chain[i], 3 * chain[i + 1], outgoing);
    const before = normalise(incoming);
    const after = normalise(outgoing);
    cross(incoming, outgoing, axis);
    const angle = Math.atan2(normalise(axis), dot(incoming, 0, outgoing, 0));
    const lift = angle > 1e-10 ? (angle * Math.min(before, after)) / precisionAt(chain[i]) : 0;
    length += before;
    if (lift > 2) {
      if (turns.length === 0) firstAxis.set(axis);
      const isReversed = dot(axis, 0, lastAxis, 0) < 0;
      turns.push({ vertex: chain[i], angle, isReversed, lift, distance: length });
      lastAxis.set(axis);
    }
    if (i + 2 === chain.length && !isLoop) length += after;
  }
  if (turns.length > 0) turns[0].isReversed = dot(firstAxis, 0, lastAxis, 0) < 0;
  return { turns, length };
}

function loadSection(
  turns: Turn[],
  length: number,
  middle: number,
  isLoop: boolean,
  section: Section,
): void {
  const count = turns.length;
  const turnAt = (i: number): Turn => turns[((i % count) + count) % count];
  const distanceOf = (i: number): number => {
    if (isLoop) return turnAt(i).distance + length * Math.floor(i / count);
    return i < 0 ? 0 : (turns[i]?.distance ?? length);
  };
  section.first = isLoop ? 0 : Math.max(0, REACH - middle);
  section.last = isLoop ? 2 * REACH : Math.min(2 * REACH, REACH + count - 1 - middle);
  for (let k = section.first, sign = 1; k <= section.last; k++) {
    const i = middle + k - REACH;
    if (turnAt(i).isReversed) sign = -sign;
    section.turns[k] = sign * turnAt(i).angle;
    section.widths[k] = distanceOf(i) - distanceOf(i - 1);
    section.widths[k + 1] = distanceOf(i + 1) - distanceOf(i);
  }
}

/**
 * Marks the tips of cones, among the vertices that are on no curve. One that is blunter than the
 * feature angle counts if `alsoLone`, and the surface round it does not go on curving.
 */
export function markTips(
  { points, triangles }: Skeleton,
  { areAllFlat }: Faces,
  isOnCurve: (vertex: number) => boolean,
  featureCosine: number,
  alsoLone: boolean,
  isTip: Uint8Array,
): void {
  // The angles at a cone's tip sum to a full turn times the cosine of its flanks' slope.
  const sharp = 2 * Math.PI * (1 - featureCosine);
  if (areAllFlat && sharp > LEAST_DEFICIT) return;
  const nodes = triangles.nodes.view();
  const deficits = new Float64Array(isTip.length).fill(2 * Math.PI);
  const areas = new Float64Array(isTip.length);
  nodes.forEach((v, corner) => {
    const t = Math.floor(corner / 3);
    between(points, 3 * v, 3 * triangles.node(t, corner + 1), incoming);
    between(points, 3 * v, 3 * triangles.node(t, corner + 2), outgoing);
    cross(incoming, outgoing, axis);
    const area = normalise(axis);
    deficits[v] -= Math.atan2(area, dot(incoming, 0, outgoing, 0));
    areas[v] += area;
  });
  // A neighbour is evidence by its curvature, or by its deficit where the mesh is too uneven for that.
  const nearby = new Float64Array(isTip.length);
  const [valences, offCurveCounts] = [new Uint32Array(isTip.length), new Uint32Array(isTip.length)];
  nodes.forEach((v, corner) => {
    const other = triangles.node(Math.floor(corner / 3), corner + 1);
    valences[v]++;
    if (isOnCurve(other)) return;
    offCurveCounts[v]++;
    const scale = Math.max(1, areas[v] / areas[other]);
    nearby[v] = Math.max(nearby[v], scale * Math.abs(deficits[other]));
  });
  deficits.forEach((deficit, v) => {
    if (areas[v] === 0 || isOnCurve(v)) return;
    const hasEvidence = valences[v] >= HUB || offCurveCounts[v] === valences[v];
    const isLone =
      alsoLone && hasEvidence && deficit > LEAST_DEFICIT && deficit > TIP_RATIO * nearby[v];
    if (deficit > sharp || isLone) isTip[v] = 1;
  });
}
