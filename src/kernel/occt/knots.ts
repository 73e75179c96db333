/** Where the polynomial pieces of curves and surfaces meet. Each list starts and ends its range. */
import type * as occt from 'opencascade.js/dist/opencascade.full.js';
import type { Pair } from '../../math/vector.js';
import { enumValue, readFromOne, type Occt } from './instance.js';

export function knotsOfCurve(
  oc: Occt,
  curve: occt.Adaptor3d_Curve | occt.Adaptor2d_Curve2d,
  range: Pair,
): number[] {
  if (curve.GetType() === oc.GeomAbs_CurveType.GeomAbs_BSplineCurve) {
    const spline = curve.BSpline().get();
    const knots = readFromOne(spline.NbKnots(), (i) => spline.Knot(i));
    return within(range, knots, spline.IsPeriodic());
  }
  const smooth = enumValue(oc.GeomAbs_Shape.GeomAbs_CN);
  const count = curve.NbIntervals(smooth);
  return intervalEnds(oc, range, count, (ends) => curve.Intervals(ends, smooth));
}

export function knotsOfSurface(
  oc: Occt,
  surface: occt.BRepAdaptor_Surface,
  axis: 'U' | 'V',
): number[] {
  const range: Pair = [surface[`First${axis}Parameter`](), surface[`Last${axis}Parameter`]()];
  const types = oc.GeomAbs_SurfaceType;
  const type = surface.GetType();
  if (type === types.GeomAbs_BSplineSurface) {
    const spline = surface.BSpline().get();
    const knots = readFromOne(spline[`Nb${axis}Knots`](), (i) => spline[`${axis}Knot`](i));
    return within(range, knots, spline[`Is${axis}Periodic`]());
  }
  const swept = axis === 'U' ? types.GeomAbs_SurfaceOfExtrusion : types.GeomAbs_SurfaceOfRevolution;
  if (type === swept) return knotsOfCurve(oc, surface.BasisCurve().get(), range);
  const smooth = enumValue(oc.GeomAbs_Shape.GeomAbs_CN);
  const count = surface[`Nb${axis}Intervals`](smooth);
  return intervalEnds(oc, range, count, (ends) => surface[`${axis}Intervals`](ends, smooth));
}

/** OpenCascade's own list of intervals, which misses the knots of a periodic spline. */
function intervalEnds(
  oc: Occt,
  range: Pair,
  count: number,
  fill: (ends: occt.TColStd_Array1OfReal) => void,
): number[] {
  const ends = new oc.TColStd_Array1OfReal_2(1, count + 1);
  fill(ends);
  const knots = readFromOne(count + 1, (i) => ends.Value(i));
  return within(range, knots, false);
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
