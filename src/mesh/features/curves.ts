import { between, cross, dot, normalise } from '../../math/vector.js';
import { incidence, type Incidence } from '../adjacency.js';
import { flagged } from '../blocks.js';
import { precisionOf, roundingOf } from '../precision.js';
import type { Faces } from './faces.js';
import { markLoneCorners, markTips } from './lone-corners.js';
import { cutSides, endsOf, type Skeleton } from './skeleton.js';
import { featureCosineOf } from './turns.js';

/** A skeleton's edges, chained into smooth curves. */
export interface Curves {
  isCorner: Uint8Array;
  /** The edge that goes on from each edge's end, and the one that leads to its start; or -1. */
  next: Int32Array;
  previous: Int32Array;
  curveOfEdge: Uint32Array;
  curveCount: number;
}

/** So many edges in line are meant to be straight; two can be a curve's chord, split once. */
const STRAIGHT_RUN = 3;

const incoming = new Float64Array(3);
const outgoing = new Float64Array(3);

/**
 * Finds the corners besides those that `isCorner` marks already, and turns the edges of each
 * curve one way. A vertex that `isKnown` marks is classified on CAD: its angles make no corner.
 */
export function findCurves(
  skeleton: Skeleton,
  faces: Faces,
  isCorner: Uint8Array,
  featureAngle?: number,
  isKnown?: Uint8Array,
): Curves {
  const featureCosine = featureCosineOf(featureAngle);
  const isSharp = new Uint8Array(isCorner.length);
  const { points, edges } = skeleton;
  const edgesAt = incidence(edges.nodeArray(), 2, isCorner.length);
  const onCurves = usedVertices(edgesAt);
  const degreeOf = (v: number): number => edgesAt.start[v + 1] - edgesAt.start[v];
  const edgeAt = (v: number, k: number): number => edgesAt.items[edgesAt.start[v] + k];
  const beyond = (v: number, k: number): number =>
    edges.node(edgeAt(v, k), edges.cornerOf(edgeAt(v, k), v) + 1);

  const isInLine = new Uint8Array(isCorner.length);
  const isWithinPrecision = new Uint8Array(isCorner.length);
  const [rounding, precisionAt] = [roundingOf(points), precisionOf(points)];
  for (const v of onCurves) {
    if (degreeOf(v) !== 2 || !edges.areAlike(edgeAt(v, 0), edgeAt(v, 1))) {
      isCorner[v] = 1;
      continue;
    }
    between(points, 3 * beyond(v, 0), 3 * v, incoming);
    between(points, 3 * v, 3 * beyond(v, 1), outgoing);
    const shorter = Math.min(normalise(incoming), normalise(outgoing));
    if (dot(incoming, 0, outgoing, 0) < featureCosine) isSharp[v] = 1;
    cross(incoming, outgoing, outgoing);
    const sine = normalise(outgoing);
    isInLine[v] = Number(sine <= 1e-10 + rounding / shorter);
    // Coordinates with few digits make a staircase of a fine curve.
    isWithinPrecision[v] = isInLine[v] || Number(sine * shorter < 4 * precisionAt(v));
  }
  markJunctions(skeleton, faces, isCorner, degreeOf);
  markTips(
    skeleton,
    faces,
    (v) => degreeOf(v) > 0,
    featureCosine,
    featureAngle === undefined,
    isSharp,
  );
  if (featureAngle === undefined) {
    const isInner = (v: number): boolean => degreeOf(v) === 2 && !isCorner[v] && !isSharp[v];
    markLoneCorners(skeleton, faces, [...chainsOf(onCurves, isInner, beyond)], isSharp);
  }

  for (const v of onCurves) {
    if (degreeOf(v) !== 2 || isWithinPrecision[v] || isCorner[v]) continue;
    for (let k = 0; k < 2; k++) {
      let run = 1;
      for (let from = v, at = beyond(v, k); isInLine[at] && run < STRAIGHT_RUN; run++) {
        [from, at] = [at, beyond(at, beyond(at, 0) === from ? 1 : 0)];
      }
      if (run === STRAIGHT_RUN) isSharp[v] = 1;
    }
  }
  for (const v of flagged(isSharp)) if (!isKnown?.[v]) isCorner[v] = 1;

  const next = new Int32Array(edges.count).fill(-1);
  const previous = new Int32Array(edges.count).fill(-1);
  const curveOfEdge = new Int32Array(edges.count).fill(-1);
  let curveCount = 0;
  const follow = (seed: number, end: 0 | 1): void => {
    for (let edge = seed; !isCorner[edges.node(edge, end)];) {
      const v = edges.node(edge, end);
      const onward = edgeAt(v, edgeAt(v, 0) === edge ? 1 : 0);
      (end ? next : previous)[edge] = onward;
      (end ? previous : next)[onward] = edge;
      if (curveOfEdge[onward] >= 0) return;
      if (edges.node(onward, end) === v) edges.reverse(onward);
      curveOfEdge[(edge = onward)] = curveOfEdge[seed];
    }
  };
  for (let seed = 0; seed < edges.count; seed++) {
    if (curveOfEdge[seed] >= 0) continue;
    curveOfEdge[seed] = curveCount++;
    follow(seed, 1);
    follow(seed, 0);
  }
  return { isCorner, next, previous, curveOfEdge: new Uint32Array(curveOfEdge), curveCount };
}

function usedVertices({ start }: Incidence): number[] {
  const used: number[] = [];
  for (let v = 0; v + 1 < start.length; v++) if (start[v + 1] > start[v]) used.push(v);
  return used;
}

/** The runs of inner vertices, each with the vertices at its ends. `beyond` gives their two neighbours. */
function* chainsOf(
  vertices: number[],
  isInner: (v: number) => boolean,
  beyond: (v: number, k: number) => number,
): Generator<{ vertices: number[]; isLoop: boolean }> {
  const seen = new Set<number>();
  const runFrom = (seed: number, k: number): number[] => {
    const run = [beyond(seed, k)];
    for (let from = seed, at = run[0]; isInner(at) && at !== seed; run.push(at)) {
      seen.add(at);
      [from, at] = [at, beyond(at, beyond(at, 0) === from ? 1 : 0)];
    }
    return run;
  };
  for (const seed of vertices) {
    if (seen.has(seed) || !isInner(seed)) continue;
    const onward = runFrom(seed, 1);
    const isLoop = onward.at(-1) === seed;
    const back = isLoop ? [beyond(seed, 0)] : runFrom(seed, 0).reverse();
    yield { vertices: [...back, seed, ...onward], isLoop };
  }
}

/** Where sheets touch in one point, and where a curve leaves a face. */
function markJunctions(
  { triangles }: Skeleton,
  { across, fanOfCorner, fanCount }: Faces,
  isCorner: Uint8Array,
  degreeOf: (v: number) => number,
): void {
  // A fan that passes a vertex of a curve ends once on each of the curve's two edges.
  const firstEnd = new Int32Array(fanCount).fill(-1);
  const passes = new Uint8Array(fanCount);
  for (const side of cutSides(across)) {
    const t = Math.floor(side / 3);
    const ends = endsOf(triangles, side);
    for (let k = 0; k < 2; k++) {
      const fan = fanOfCorner[3 * t + ((side + 1 + k) % 3)];
      if (firstEnd[fan] < 0) firstEnd[fan] = ends[1 - k];
      else passes[fan] = Number(firstEnd[fan] !== ends[1 - k]);
    }
  }
  const fanAt = new Int32Array(isCorner.length).fill(-1);
  fanOfCorner.forEach((fan, corner) => {
    const v = triangles.nodes.items[corner];
    if (degreeOf(v) > 0 ? !passes[fan] : fanAt[v] >= 0 && fanAt[v] !== fan) isCorner[v] = 1;
    fanAt[v] = fan;
  });
}
