// A model's faces and edges as points and normals, in the model's unit.
import type { JobContext } from '../../core/job-context.js';
import { blendPairs, cross3, norm, scale, unit } from '../../math/vector.js';
import type { Pair, Vector } from '../../math/vector.js';
import type { BrepSurface } from '../sample/brep.js';
import { curveOf, faceSurfaceOf, trimOf } from './evaluators.js';
import { measureModel } from './measures.js';
import { contentsOf, type CadModel } from './model.js';
import { restoreShape, withOcct } from './session.js';
import { edgeLengthOf, sizeOf } from './sizes.js';
import { boundingEdges, facesOf, forwardFace, isReversed, ShapeList } from './topology.js';

export interface SurveyedPoint {
  point: Vector;
  /** Outward, or zero at a pole. */
  normal: Vector;
}

export interface SurveyedFace {
  area: number;
  /** Along its edges. */
  rim: SurveyedPoint[];
  /** Of its surface, between those. They may lie in its holes. */
  inner: SurveyedPoint[];
}

export interface SurveyedEdge {
  number: number;
  length: number;
  /** Each face's samples at the same places, and its way along the edge with the face on the left. */
  uses: { face: number; samples: SurveyedPoint[]; ways: Vector[] }[];
}

export interface Survey {
  size: number;
  faces: SurveyedFace[];
  edges: SurveyedEdge[];
  bodies: { faces: number[]; volume: number }[];
}

/** Along each edge. */
const SHARES = Array.from({ length: 17 }, (_, k) => k / 16);

export function survey(context: JobContext, model: CadModel): Promise<Survey> {
  const contents = contentsOf(model);
  const factor = contents.scale;

  return withOcct({ ...contents, doing: 'looking it over' }, async (oc) => {
    const shape = restoreShape(oc, contents.shape);
    const faceList = new ShapeList(oc, shape, 'FACE');
    const edgeList = new ShapeList(oc, shape, 'EDGE');
    const edges = edgeList.shapes.map((edge, k): SurveyedEdge => ({
      number: k + 1,
      length: factor * edgeLengthOf(oc, edge),
      uses: [],
    }));
    const faces: SurveyedFace[] = [];
    for (const oriented of faceList.shapes) {
      await context.step('sample', faces.length / faceList.shapes.length);
      const face = forwardFace(oc, oriented);
      const sign = isReversed(oc, oriented) ? -1 : 1;
      const sampleAt = samplerOf(faceSurfaceOf(oc, face), sign, factor);
      const places: Pair[] = [];
      for (const edge of boundingEdges(oc, face)) {
        if (oc.BRep_Tool.Degenerated(edge)) continue;
        const { range, evaluate } = curveOf(oc, edge);
        const { trim } = trimOf(oc, edge, face, range);
        const parameters = SHARES.map((share) => range[0] + share * (range[1] - range[0]));
        const way = isReversed(oc, edge) ? -sign : sign;
        const own = parameters.map(trim);
        const ways = parameters.map((t) => scale(unit(evaluate(t).tangent), way));
        const samples = own.map(sampleAt);
        edges[edgeList.indexOf(edge)].uses.push({ face: faces.length, samples, ways });
        places.push(...own);
      }
      const weights = places.map(() => 1 / places.length);
      const middle = blendPairs(places, weights);
      const inner = places
        .filter((_, k) => k % 4 === 0)
        .map((place) => blendPairs([place, middle], [0.4, 0.6]));
      const area = factor ** 2 * measureModel(oc, face).area;
      faces.push({ area, rim: places.map(sampleAt), inner: inner.map(sampleAt) });
    }
    const bodies = new ShapeList(oc, shape, 'SOLID').shapes.map((solid) => ({
      faces: facesOf(oc, solid).map((face) => faceList.indexOf(face)),
      volume: factor ** 3 * measureModel(oc, solid).volume,
    }));
    const size = factor * sizeOf(oc, shape);
    return { size, faces, edges: edges.filter(({ uses }) => uses.length > 0), bodies };
  });
}

function samplerOf(
  surface: BrepSurface,
  sign: number,
  factor: number,
): (place: Pair) => SurveyedPoint {
  return (place) => {
    const { point, du, dv } = surface.evaluate(...place);
    const normal = cross3(du, dv);
    const isPole = norm(normal) < 1e-9 * Math.max(norm(du), norm(dv)) ** 2;
    return { point: scale(point, factor), normal: scale(unit(normal), isPole ? 0 : sign) };
  };
}
