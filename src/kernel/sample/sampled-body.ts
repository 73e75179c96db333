import { CavitasError } from '../../core/error.js';
import { distance3 } from '../../math/vector.js';
import type { Brep, BrepFace, Coedge, Curve } from './brep.js';
import { Chart } from './chart.js';
import { checkPoints, SampledEdge, type SampledVertex } from './sampled-edge.js';
import { SampledFace } from './sampled-face.js';
import type { TriangleSide } from './triangulation.js';

export interface SampledBody {
  body: number;
  vertices: SampledVertex[];
  edges: SampledEdge[];
  faces: SampledFace[];
}

export interface SampleSettings {
  /** The model's name, for messages. */
  name: string;
  /** As a share of each face's diagonal. */
  accuracy: number;
  /** Awaited between steps, with the share of the faces begun. It throws to cancel. */
  pause: (done: number) => Promise<void>;
}

/** The limit on depth: no patch is refined below this many times the asked accuracy. */
const SHORTEST_SIDE = 20;
/** For one face at an accuracy of 1e-6. A smooth face needs far fewer; a creased one never ends. */
const MOST_PATCHES = 40_000;
/** Edges are held tighter than faces, so that a patch along an edge has error to spare. */
const EDGE_SHARE = 0.6;
/** A declared tolerance beyond this share of a face's size says nothing of the face's shape. */
const LOOSEST_TOLERANCE = 1e-4;

export async function sampleBody(brep: Brep, settings: SampleSettings): Promise<SampledBody> {
  const { accuracy, name, pause } = settings;
  const charts = brep.faces.map((face) => new Chart(face));
  const toleranceOf = (declared: number, size: number): number =>
    Math.max(accuracy * size, Math.min(declared, LOOSEST_TOLERANCE * size));

  const surroundings = brep.edges.map(({ curve }) => ({
    size: brep.faces.length > 0 ? Infinity : reachOf(curve),
    gap: 0,
  }));
  brep.faces.forEach((face, i) => {
    for (const { edge, trim } of face.loops.flat()) {
      if (edge === undefined) continue;
      const around = surroundings[edge];
      around.size = Math.min(around.size, charts[i].size);
      around.gap = Math.max(around.gap, gapTo(charts[i], brep.edges[edge].curve, trim));
    }
  });
  const vertices = brep.vertices.map((point) => ({ point }));
  const edges = brep.edges.map((edge, i) => {
    const { size, gap } = surroundings[i];
    const ends: [SampledVertex, SampledVertex] = [vertices[edge.ends[0]], vertices[edge.ends[1]]];
    return new SampledEdge(edge, ends, EDGE_SHARE * toleranceOf(gap, size), gap);
  });
  const faces = brep.faces.map((face, i) => {
    const tolerance = toleranceOf(face.tolerance, charts[i].size);
    return new SampledFace(face, charts[i], edges, {
      tolerance,
      shortestSide: SHORTEST_SIDE * Math.min(tolerance, LOOSEST_TOLERANCE * charts[i].size),
      mostPatches: MOST_PATCHES * Math.max(1, Math.sqrt(1e-6 / accuracy)),
    });
  });

  // Refining a face can split an edge, which unsettles the face on its other side.
  let begun = 0;
  for (let isSettled = false; !isSettled;) {
    isSettled = true;
    for (const [i, face] of faces.entries()) {
      begun = Math.max(begun, i);
      while (naming(name, face.source, () => face.refineOnce())) {
        isSettled = false;
        await pause(begun / faces.length);
      }
    }
    isSettled &&= !splitRepeatedSides(faces);
  }
  return { body: brep.body, vertices, edges, faces };
}

/** How far a curve gets from its start. */
function reachOf(curve: Curve): number {
  const points = checkPoints(curve, ...curve.range).map((t) => curve.evaluate(t).point);
  return points.reduce((most, point) => Math.max(most, distance3(point, points[0])), 0);
}

/** A trimming curve that only slips along the surface leaves no gap. */
function gapTo(chart: Chart, curve: Curve, trim: Coedge['trim']): number {
  return checkPoints(curve, ...curve.range).reduce((gap, t) => {
    const { point } = curve.evaluate(t);
    return Math.max(gap, distance3(point, chart.project(point, trim(t), 1e-7 * chart.size).point));
  }, 0);
}

function naming<Result>(name: string, face: BrepFace, step: () => Result): Result {
  try {
    return step();
  } catch (cause) {
    if (!(cause instanceof Error) || cause.constructor !== Error) throw cause;
    throw new CavitasError(
      'invalid-geometry',
      `${name}, face ${face.tag}: it cannot be triangulated, as its boundary is open or crosses ` +
        'itself. Heal the model with a larger tolerance, or rebuild this face.',
      { cause },
    );
  }
}

/**
 * Two faces may each join the same two vertices of their common boundary, as may two edges, which
 * would pinch the surface there. Says whether any such side was split.
 */
function splitRepeatedSides(faces: readonly SampledFace[]): boolean {
  const seen = new Map<SampledVertex, Map<SampledVertex, [SampledFace, TriangleSide]>>();
  const repeated: [SampledFace, TriangleSide][] = [];
  for (const face of faces) {
    for (const side of new Set([...face.triangles].flatMap((triangle) => triangle.sides))) {
      if (!side.ends.some((site) => site.isOnBorder)) continue;
      const [a, b] = side.ends.map((site) => site.vertex);
      const earlier = seen.get(a)?.get(b) ?? seen.get(b)?.get(a);
      if (!earlier) seen.set(a, (seen.get(a) ?? new Map()).set(b, [face, side]));
      else if (!side.border) repeated.push([face, side]);
      else if (earlier[1].border?.segment !== side.border.segment) repeated.push(earlier);
    }
  }
  return repeated.map(([face, side]) => face.splitSide(side)).includes(true);
}
