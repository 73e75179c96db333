/** Copies a model's curved surfaces and curves out of OpenCascade, as rational splines. */
import type { gp_Pnt, TopoDS_Edge, TopoDS_Face } from 'opencascade.js/dist/opencascade.full.js';
import type { Pair } from '../../math/vector.js';
import type { Nurbs } from '../surrogate/nurbs.js';
import { enumValue, readFromOne, type Occt } from './instance.js';
import { attempt } from './session.js';
import { ShapeList, vectorOf, type OcctShape } from './topology.js';

/** A shape that has no exact spline, such as an offset, is left out: the surrogate stands for it. */
export function nurbsOf(oc: Occt, model: OcctShape): Nurbs[] {
  const faces = new ShapeList(oc, model, 'FACE').shapes.map((face, i) =>
    attempt(oc, () => ofFace(oc, oc.TopoDS.Face_1(face), i + 1)),
  );
  const edges = new ShapeList(oc, model, 'EDGE').shapes.map((edge, i) =>
    attempt(oc, () => ofEdge(oc, oc.TopoDS.Edge_1(edge), i + 1)),
  );
  return [...faces, ...edges].filter((nurbs) => nurbs !== undefined);
}

function ofFace(oc: Occt, face: TopoDS_Face, tag: number): Nurbs | undefined {
  const adaptor = new oc.BRepAdaptor_Surface_2(face, true);
  const { GeomAbs_Plane, GeomAbs_OffsetSurface } = oc.GeomAbs_SurfaceType;
  if ([GeomAbs_Plane, GeomAbs_OffsetSurface].includes(adaptor.GetType())) return undefined;
  const surface = oc.BRep_Tool.Surface_2(face);
  const whole = new oc.BRepAdaptor_Surface_2(face, false);
  const [us, vs] = (['U', 'V'] as const).map((axis) => {
    const [first, last] = [adaptor[`First${axis}Parameter`](), adaptor[`Last${axis}Parameter`]()];
    if (whole[`Is${axis}Periodic`]())
      return [first, Math.min(last, first + whole[`${axis}Period`]())];
    const start = Math.max(first, whole[`First${axis}Parameter`]());
    return [start, Math.min(last, whole[`Last${axis}Parameter`]())];
  });
  const isSpline = adaptor.GetType() === oc.GeomAbs_SurfaceType.GeomAbs_BSplineSurface;
  const trimmed = () =>
    new oc.Geom_RectangularTrimmedSurface_1(surface, us[0], us[1], vs[0], vs[1], true, true);
  const bounded = isSpline ? surface : new oc.Handle_Geom_Surface_2(trimmed());
  const spline = oc.GeomConvert.SurfaceToBSplineSurface(bounded).get();
  spline.SetUNotPeriodic();
  spline.SetVNotPeriodic();
  const [uKnots, vKnots] = (['U', 'V'] as const).map((axis) =>
    flatKnots(spline[`Nb${axis}Knots`](), (i) => [
      spline[`${axis}Multiplicity`](i),
      spline[`${axis}Knot`](i),
    ]),
  );
  const columns = spline.NbVPoles();
  const poles = weighted(spline.NbUPoles() * columns, (at) => {
    const [i, j] = [1 + Math.floor(at / columns), 1 + (at % columns)];
    return [spline.Pole(i, j), spline.Weight(i, j)];
  });
  return { tag, degrees: [spline.UDegree(), spline.VDegree()], knots: [uKnots, vKnots], poles };
}

function ofEdge(oc: Occt, edge: TopoDS_Edge, tag: number): Nurbs | undefined {
  if (oc.BRep_Tool.Degenerated(edge)) return undefined;
  const adaptor = new oc.BRepAdaptor_Curve_2(edge);
  const { GeomAbs_Line, GeomAbs_OffsetCurve } = oc.GeomAbs_CurveType;
  if (!adaptor.Is3DCurve() || [GeomAbs_Line, GeomAbs_OffsetCurve].includes(adaptor.GetType()))
    return undefined;
  const range = [adaptor.FirstParameter(), adaptor.LastParameter()] as const;
  const trimmed = new oc.Geom_TrimmedCurve(adaptor.Curve().Curve(), ...range, true, true);
  const spline = oc.GeomConvert.CurveToBSplineCurve(
    new oc.Handle_Geom_Curve_2(trimmed),
    enumValue(oc.Convert_ParameterisationType.Convert_TgtThetaOver2),
  ).get();
  spline.SetNotPeriodic();
  spline.Transform(adaptor.Trsf());
  const knots = flatKnots(spline.NbKnots(), (i) => [spline.Multiplicity(i), spline.Knot(i)]);
  const poles = weighted(spline.NbPoles(), (at) => [spline.Pole(at + 1), spline.Weight(at + 1)]);
  return { tag, degrees: [spline.Degree(), 0], knots: [knots, Float64Array.of(0, 1)], poles };
}

function flatKnots(count: number, knotAt: (index: number) => Pair): Float64Array {
  const runs = readFromOne(count, knotAt).map(([repeats, knot]) => Array(repeats).fill(knot));
  return Float64Array.from(runs.flat());
}

function weighted(count: number, poleAt: (index: number) => [gp_Pnt, number]): Float64Array {
  const poles = new Float64Array(4 * count);
  for (let at = 0; at < count; at++) {
    const [pole, weight] = poleAt(at);
    poles.set([...vectorOf(pole).map((x) => weight * x), weight], 4 * at);
  }
  return poles;
}
