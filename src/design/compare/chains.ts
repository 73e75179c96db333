import type { Projector } from '../../kernel/project/projector.js';
import { patchVertex, type Patches } from '../../kernel/surrogate/patches.js';
import { radians } from '../../math/numbers.js';
import { dot3 } from '../../math/vector.js';
import { incidence } from '../../mesh/adjacency.js';
import { sampleAt } from './moments.js';

/** Segments in a row, between the same faces. */
export interface Chain {
  patchIds: Uint32Array;
  /** 1 where a segment runs against the chain. */
  isReversed: Uint8Array;
  /** The network's vertices at its start and its end. A smooth loop has none. */
  ends: number[];
}

/** A curve that turns by less than this at a vertex runs on through it. */
const SMOOTH_COSINE = Math.cos(radians(1));

/**
 * The curves from one true corner to the next. One system draws a circle as two arcs and another as
 * one, so a vertex that only parts a smooth curve is passed through.
 */
export function chainsOf(projector: Projector, facesOfSegment: number[][]): Chain[] {
  const { patches } = projector;
  const { segmentVertices, points, corners } = patches.network;
  const { start, items } = incidence(segmentVertices, 2, points.length / 3);
  const isCorner = new Set(corners);
  const endAt = (segment: number, vertex: number): number =>
    +(segmentVertices[2 * segment + 1] === vertex);
  const isPassed = (vertex: number): boolean => {
    const meeting = [...items.subarray(start[vertex], start[vertex + 1])];
    if (meeting.length !== 2) return false;
    if (!isCorner.has(vertex)) return true;
    const [one, other] = meeting.map((segment) => {
      const end = endAt(segment, vertex);
      const { direction } = sampleAt(projector, patches.triangleCount + segment, end, 0);
      return { direction, sign: 2 * end - 1, faces: facesOfSegment[segment].join() };
    });
    const cosine = -one.sign * other.sign * dot3(one.direction, other.direction);
    return one.faces === other.faces && cosine > SMOOTH_COSINE;
  };

  const isUsed = new Uint8Array(facesOfSegment.length);
  const follow = (from: number, first: number): Chain => {
    const [segments, reversals]: number[][] = [[], []];
    let at = from;
    for (let segment = first; !isUsed[segment];) {
      isUsed[segment] = 1;
      segments.push(segment);
      reversals.push(endAt(segment, at));
      at = segmentVertices[2 * segment + 1 - endAt(segment, at)];
      if (isPassed(at)) segment = items[start[at] + +(items[start[at]] === segment)];
    }
    return {
      patchIds: Uint32Array.from(segments, (segment) => patches.triangleCount + segment),
      isReversed: Uint8Array.from(reversals),
      ends: isPassed(from) ? [] : [from, at],
    };
  };
  const chains: Chain[] = [];
  segmentVertices.forEach((vertex, at) => {
    if (!isUsed[at >> 1] && !isPassed(vertex)) chains.push(follow(vertex, at >> 1));
  });
  isUsed.forEach((_, segment) => {
    if (!isUsed[segment]) chains.push(follow(segmentVertices[2 * segment], segment));
  });
  return chains;
}

/** Vertices less sides plus patches: 1 for a disc, 2 for a sphere, and one less for each hole. */
export function eulerNumberOf(patches: Patches, ofFace: Uint32Array): number {
  const vertices = new Set<number>();
  let sides = 0;
  for (const patch of ofFace) {
    for (let k = 0; k < 3; k++) {
      vertices.add(patchVertex(patches, patch, k));
      sides += patches.neighbours[3 * patch + k] < 0 ? 1 : 0.5;
    }
  }
  return vertices.size - sides + ofFace.length;
}
