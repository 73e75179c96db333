/** OpenCascade's curves and surfaces, as the plain functions that the sampler takes. */
import type { TopoDS_Edge, TopoDS_Face } from 'opencascade.js/dist/opencascade.full.js';
import type { Pair, Vector } from '../../math/vector.js';
import type { BrepSurface, Coedge, Curve } from '../sample/brep.js';
import { addressOf, type Occt } from './instance.js';
import { knotsOfCurve, knotsOfSurface } from './knots.js';

/** OpenCascade's stand-in for infinity is 2e100. */
const UNBOUNDED = 1e99;

/** Results are read straight from the heap, which is several times faster than X(), Y() and Z(). */
function readerOf(oc: Occt, object: object): () => Vector {
  const at = addressOf(object) / 8;
  let heap = oc.HEAPF64;
  return () => {
    // Growing the memory empties the old view.
    if (heap.length === 0) heap = oc.HEAPF64;
    return [heap[at], heap[at + 1], heap[at + 2]];
  };
}

export function faceSurfaceOf(oc: Occt, face: TopoDS_Face): BrepSurface {
  const adaptor = new oc.BRepAdaptor_Surface_2(face, true);
  const whole = new oc.BRepAdaptor_Surface_2(face, false);
  const [point, du, dv] = [new oc.gp_Pnt_1(), new oc.gp_Vec_1(), new oc.gp_Vec_1()];
  const [readPoint, readDu, readDv] = [point, du, dv].map((object) => readerOf(oc, object));
  const bounds: Pair[] = [];
  const knots: number[][] = [];
  for (const axis of ['U', 'V'] as const) {
    const least = Math.min(whole[`First${axis}Parameter`](), adaptor[`First${axis}Parameter`]());
    const most = Math.max(whole[`Last${axis}Parameter`](), adaptor[`Last${axis}Parameter`]());
    const isEndless = whole[`Is${axis}Periodic`]() || most - least > 2 * UNBOUNDED;
    bounds.push(isEndless ? [-Infinity, Infinity] : [least, most]);
    knots.push(knotsOfSurface(oc, adaptor, axis));
  }
  return {
    evaluate(u, v) {
      whole.D1(u, v, point, du, dv);
      return { point: readPoint(), du: readDu(), dv: readDv() };
    },
    bounds: bounds as BrepSurface['bounds'],
    knots: knots as BrepSurface['knots'],
    isPlane: adaptor.GetType() === oc.GeomAbs_SurfaceType.GeomAbs_Plane,
  };
}

export function curveOf(oc: Occt, edge: TopoDS_Edge): Curve {
  const adaptor = new oc.BRepAdaptor_Curve_2(edge);
  const [point, tangent] = [new oc.gp_Pnt_1(), new oc.gp_Vec_1()];
  const [readPoint, readTangent] = [point, tangent].map((object) => readerOf(oc, object));
  const range: Pair = [adaptor.FirstParameter(), adaptor.LastParameter()];
  return {
    evaluate(t) {
      adaptor.D1(t, point, tangent);
      return { point: readPoint(), tangent: readTangent() };
    },
    range,
    knots: knotsOfCurve(oc, adaptor, range).slice(1, -1),
  };
}

export interface Trim extends Pick<Coedge, 'range' | 'trim'> {
  slope(t: number): Pair;
  knots(): number[];
}

/** The edge's orientation picks which of a seam's two trimming curves this is. */
export function trimOf(oc: Occt, edge: TopoDS_Edge, face: TopoDS_Face, edgeRange?: Pair): Trim {
  const adaptor = new oc.BRepAdaptor_Curve2d_2(edge, face);
  const [point, tangent] = [new oc.gp_Pnt2d_1(), new oc.gp_Vec2d_1()];
  const read = readerOf(oc, point);
  const [first, last] = [adaptor.FirstParameter(), adaptor.LastParameter()];
  const range = edgeRange ?? [first, last];
  const rate = (last - first) / (range[1] - range[0]);
  return {
    range,
    trim(t) {
      adaptor.D0(first + (t - range[0]) * rate, point);
      const [u, v] = read();
      return [u, v];
    },
    slope(t) {
      adaptor.D1(first + (t - range[0]) * rate, point, tangent);
      return [rate * tangent.X(), rate * tangent.Y()];
    },
    knots: () =>
      knotsOfCurve(oc, adaptor, [first, last])
        .slice(1, -1)
        .map((knot) => range[0] + (knot - first) / rate),
  };
}

export function curveMiddle({ range, evaluate }: Curve): Vector {
  return evaluate((range[0] + range[1]) / 2).point;
}
