/** OpenCascade's curves and surfaces, as the plain functions that the sampler takes. */
import type {
  TColStd_Array1OfReal,
  TopoDS_Edge,
  TopoDS_Face,
} from 'opencascade.js/dist/opencascade.full.js';
import type { Coedge, Curve, Surface } from '../sample/brep.js';
import type { Pair, Vector } from '../sample/vector.js';
import { addressOf, enumValue, type Occt } from './instance.js';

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

function intervalEnds(
  oc: Occt,
  count: number,
  fill: (ends: TColStd_Array1OfReal) => void,
): number[] {
  const ends = new oc.TColStd_Array1OfReal_2(1, count + 1);
  fill(ends);
  return Array.from({ length: count + 1 }, (_, i) => ends.Value(i + 1));
}

export function surfaceOf(oc: Occt, face: TopoDS_Face): Surface {
  const adaptor = new oc.BRepAdaptor_Surface_2(face, true);
  const whole = new oc.BRepAdaptor_Surface_2(face, false);
  const [point, du, dv] = [new oc.gp_Pnt_1(), new oc.gp_Vec_1(), new oc.gp_Vec_1()];
  const [readPoint, readDu, readDv] = [point, du, dv].map((object) => readerOf(oc, object));
  const smooth = enumValue(oc.GeomAbs_Shape.GeomAbs_CN);
  const [bounds, knots] = [[], []] as [Pair[], number[][]];
  for (const axis of ['U', 'V'] as const) {
    const least = Math.min(whole[`First${axis}Parameter`](), adaptor[`First${axis}Parameter`]());
    const most = Math.max(whole[`Last${axis}Parameter`](), adaptor[`Last${axis}Parameter`]());
    const isEndless = whole[`Is${axis}Periodic`]() || most - least > 2 * UNBOUNDED;
    bounds.push(isEndless ? [-Infinity, Infinity] : [least, most]);
    const count = adaptor[`Nb${axis}Intervals`](smooth);
    knots.push(intervalEnds(oc, count, (ends) => adaptor[`${axis}Intervals`](ends, smooth)));
  }
  return {
    evaluate(u, v) {
      whole.D1(u, v, point, du, dv);
      return { point: readPoint(), du: readDu(), dv: readDv() };
    },
    bounds: bounds as Surface['bounds'],
    knots: knots as Surface['knots'],
    isPlane: adaptor.GetType() === oc.GeomAbs_SurfaceType.GeomAbs_Plane,
  };
}

export function curveOf(oc: Occt, edge: TopoDS_Edge): Curve {
  const adaptor = new oc.BRepAdaptor_Curve_2(edge);
  const [point, tangent] = [new oc.gp_Pnt_1(), new oc.gp_Vec_1()];
  const [readPoint, readTangent] = [point, tangent].map((object) => readerOf(oc, object));
  const smooth = enumValue(oc.GeomAbs_Shape.GeomAbs_CN);
  const ends = intervalEnds(oc, adaptor.NbIntervals(smooth), (found) =>
    adaptor.Intervals(found, smooth),
  );
  return {
    evaluate(t) {
      adaptor.D1(t, point, tangent);
      return { point: readPoint(), tangent: readTangent() };
    },
    range: [adaptor.FirstParameter(), adaptor.LastParameter()],
    knots: ends.slice(1, -1),
  };
}

/** The edge's orientation picks which of a seam's two trimming curves this is. */
export function trimOf(
  oc: Occt,
  edge: TopoDS_Edge,
  face: TopoDS_Face,
  edgeRange?: Pair,
): Pick<Coedge, 'range' | 'trim'> {
  const adaptor = new oc.BRepAdaptor_Curve2d_2(edge, face);
  const point = new oc.gp_Pnt2d_1();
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
  };
}
