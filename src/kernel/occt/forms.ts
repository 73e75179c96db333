// The kinds of surfaces and curves, with their radii and axes.
import type { gp_Ax1, TopoDS_Face } from 'opencascade.js/dist/opencascade.full.js';
import { angleBetween, cross3, distance3, scale, unit, type Vector } from '../../math/vector.js';
import { curveOf, faceSurfaceOf, trimOf } from './evaluators.js';
import type { Occt } from './instance.js';
import { boundingEdges, forwardFace, isReversed, vectorOf, type OcctShape } from './topology.js';

/** What a face lies on, or an edge follows. */
export interface Form {
  kind: string;
  /** Of a sphere, a cylinder or a circle; of a torus, the tube's. */
  radius?: number;
  /** A plane's outward normal; the axis of a cylinder, a cone, a torus or a circle; a line's way. */
  direction?: Vector;
}

/** In radians: a spline whose normals or tangents agree this well is a plane or a line. */
const STRAIGHT = 1e-7;
/** A face that meets itself at less than this has a seam there, and no edge. */
const SMOOTH = 0.02;
const SHARES = [0.07, 0.29, 0.5, 0.71, 0.93];

export function surfaceForm(oc: Occt, shape: OcctShape): Form {
  const face = forwardFace(oc, shape);
  const adaptor = new oc.BRepAdaptor_Surface_2(face, true);
  const is = (kind: 'Sphere' | 'Cylinder' | 'Cone' | 'Torus'): boolean =>
    adaptor.GetType() === oc.GeomAbs_SurfaceType[`GeomAbs_${kind}`];
  if (is('Sphere')) return { kind: 'sphere', radius: adaptor.Sphere().Radius() };
  if (is('Cone')) return { kind: 'cone', direction: axisOf(adaptor.Cone()) };
  if (is('Cylinder')) {
    const cylinder = adaptor.Cylinder();
    return { kind: 'cylinder', radius: cylinder.Radius(), direction: axisOf(cylinder) };
  }
  if (is('Torus')) {
    const torus = adaptor.Torus();
    return { kind: 'torus', radius: torus.MinorRadius(), direction: axisOf(torus) };
  }
  const { knots, evaluate } = faceSurfaceOf(oc, face);
  const [us, vs] = knots.map((all) => SHARES.map((t) => all[0] + t * (all.at(-1)! - all[0])));
  const normals = us
    .flatMap((u) => vs.map((v) => evaluate(u, v)))
    .map(({ du, dv }) => cross3(du, dv));
  if (normals.some((normal) => angleBetween(normal, normals[0]) > STRAIGHT))
    return { kind: 'spline' };
  return { kind: 'plane', direction: scale(unit(normals[0]), isReversed(oc, shape) ? -1 : 1) };
}

export function curveForm(oc: Occt, shape: OcctShape): Form {
  const edge = oc.TopoDS.Edge_1(shape);
  const adaptor = new oc.BRepAdaptor_Curve_2(edge);
  if (adaptor.GetType() === oc.GeomAbs_CurveType.GeomAbs_Ellipse) return { kind: 'ellipse' };
  if (adaptor.GetType() === oc.GeomAbs_CurveType.GeomAbs_Circle) {
    const circle = adaptor.Circle();
    return { kind: 'circle', radius: circle.Radius(), direction: axisOf(circle) };
  }
  const { range, evaluate } = curveOf(oc, edge);
  const tangents = SHARES.map((t) => evaluate(range[0] + t * (range[1] - range[0])).tangent);
  const isLine = tangents.every((tangent) => angleBetween(tangent, tangents[0]) <= STRAIGHT);
  return isLine ? { kind: 'line', direction: unit(tangents[0]) } : { kind: 'spline' };
}

export function isSharpSeam(oc: Occt, edge: OcctShape, face: TopoDS_Face): boolean {
  const surface = faceSurfaceOf(oc, face);
  const [one, other] = boundingEdges(oc, face)
    .filter((use) => use.IsSame(edge))
    .map((use) => {
      const { range, trim } = trimOf(oc, use, face);
      const { du, dv } = surface.evaluate(...trim((range[0] + range[1]) / 2));
      return unit(cross3(du, dv));
    });
  return distance3(one, other) > SMOOTH;
}

function axisOf(form: { Axis(): gp_Ax1 }): Vector {
  return vectorOf(form.Axis().Direction());
}
