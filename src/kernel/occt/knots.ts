/** Where the polynomial pieces of curves and surfaces meet. Each list starts and ends its range. */
import type {
  Adaptor2d_Curve2d,
  Adaptor3d_Curve,
  BRepAdaptor_Surface,
  TColStd_Array1OfReal,
} from 'opencascade.js/dist/opencascade.full.js';
import type { Pair } from '../../math/vector.js';
import { enumValue, type Occt } from './instance.js';

export function knotsOfCurve(
  oc: Occt,
  curve: Adaptor3d_Curve | Adaptor2d_Curve2d,
  range: Pair,
): number[] {
  if (curve.GetType() === oc.GeomAbs_CurveType.GeomAbs_BSplineCurve) {
    const spline = curve.BSpline().get();
    return within(
      range,
      listOf(spline.NbKnots(), (i) => spline.Knot(i)),
      spline.IsPeriodic(),
    );
  }
  const smooth = enumValue(oc.GeomAbs_Shape.GeomAbs_CN);
  return within(
    range,
    intervalEnds(oc, curve.NbIntervals(smooth), (ends) => curve.Intervals(ends, smooth)),
    false,
  );
}

export function knotsOfSurface(oc: Occt, surface: BRepAdaptor_Surface, axis: 'U' | 'V'): number[] {
  const range: Pair = [surface[`First${axis}Parameter`](), surface[`Last${axis}Parameter`]()];
  const types = oc.GeomAbs_SurfaceType;
  const type = surface.GetType();
  if (type === types.GeomAbs_BSplineSurface) {
    const spline = surface.BSpline().get();
    const knots = listOf(spline[`Nb${axis}Knots`](), (i) => spline[`${axis}Knot`](i));
    return within(range, knots, spline[`Is${axis}Periodic`]());
  }
  const swept = axis === 'U' ? types.GeomAbs_SurfaceOfExtrusion : types.GeomAbs_SurfaceOfRevolution;
  if (type === swept) return knotsOfCurve(oc, surface.BasisCurve().get(), range);
  const smooth = enumValue(oc.GeomAbs_Shape.GeomAbs_CN);
  const count = surface[`Nb${axis}Intervals`](smooth);
  return within(
    range,
    intervalEnds(oc, count, (ends) => surface[`${axis}Intervals`](ends, smooth)),
    false,
  );
}

/** OpenCascade's own list of intervals, which misses the knots of a periodic spline. */
function intervalEnds(
  oc: Occt,
  count: number,
  fill: (ends: TColStd_Array1OfReal) => void,
): number[] {
  const ends = new oc.TColStd_Array1OfReal_2(1, count + 1);
  fill(ends);
  return listOf(count + 1, (i) => ends.Value(i));
}

function within([start, end]: Pair, knots: number[], isPeriodic: boolean): number[] {
  const period = knots.at(-1)! - knots[0];
  const first = Math.floor((start - knots[0]) / period);
  const all = isPeriodic
    ? [first, first + 1].flatMap((turns) => knots.slice(1).map((knot) => knot + turns * period))
    : knots;
  const margin = 1e-8 * (end - start);
  return [start, ...all.filter((knot) => start + margin < knot && knot < end - margin), end];
}

/** OpenCascade counts from 1. */
function listOf(count: number, item: (index: number) => number): number[] {
  return Array.from({ length: count }, (_, i) => item(i + 1));
}
