// The shapes that a design starts from.
import { distance3, scale, subtract, type Vector } from '../../math/vector.js';
import type { Occt } from './instance.js';
import { outlineSpline } from './outline-spline.js';
import type { OcctShape } from './topology.js';

/** The corners of a polygon, or with `smooth` the points of a closed spline: see `outlineSpline`. */
type Outline = readonly Readonly<Vector>[];

export type Primitive =
  | { shape: 'box'; from: Readonly<Vector>; to: Readonly<Vector> }
  | { shape: 'sphere'; centre?: Readonly<Vector>; radius: number }
  | { shape: 'cylinder'; from: Readonly<Vector>; to: Readonly<Vector>; radius: number }
  | {
      shape: 'cone';
      from: Readonly<Vector>;
      to: Readonly<Vector>;
      radii: readonly [number, number];
    }
  | {
      shape: 'torus';
      centre?: Readonly<Vector>;
      axis?: Readonly<Vector>;
      /** Of the ring, and of the tube. */
      radii: readonly [number, number];
    }
  | { shape: 'sheet'; outline: Outline; smooth?: boolean }
  | { shape: 'extrusion'; outline: Outline; smooth?: boolean; along: Readonly<Vector> }
  | { shape: 'loft'; outlines: readonly Outline[]; smooth?: boolean };

/** About how large it is. */
export function extentOf(primitive: Primitive): number {
  const {
    from,
    to,
    radius = 0,
    radii = [],
    outline = [],
    outlines = [outline],
  } = primitive as Loose;
  const points = [...(from && to ? [from, to] : []), ...outlines.flat()];
  return Math.max(radius, ...radii, ...points.map((point) => distance3(point, points[0])));
}

interface Loose {
  from?: Vector;
  to?: Vector;
  radius?: number;
  radii?: number[];
  outline?: Vector[];
  outlines?: Vector[][];
}

/** With every length times `factor`. */
export function shapeOfPrimitive(oc: Occt, primitive: Primitive, factor: number): OcctShape {
  const pointOf = (at: Readonly<Vector> = [0, 0, 0]): InstanceType<Occt['gp_Pnt_3']> =>
    new oc.gp_Pnt_3(...scale([...at], factor));
  const axesOf = (at?: Readonly<Vector>, along: Readonly<Vector> = [0, 0, 1]) =>
    new oc.gp_Ax2_3(pointOf(at), new oc.gp_Dir_4(...along));
  const wireOf = (outline: Outline, smooth?: boolean) =>
    (smooth ? splineThrough : polygonThrough)(
      oc,
      outline.map((point) => scale([...point], factor)),
    );
  const faceOf = (outline: Outline, smooth?: boolean): OcctShape =>
    new oc.BRepBuilderAPI_MakeFace_15(wireOf(outline, smooth), true).Face();

  switch (primitive.shape) {
    case 'box':
      return new oc.BRepPrimAPI_MakeBox_4(pointOf(primitive.from), pointOf(primitive.to)).Shape();
    case 'sphere':
      return new oc.BRepPrimAPI_MakeSphere_9(
        axesOf(primitive.centre),
        factor * primitive.radius,
      ).Shape();
    case 'cylinder':
    case 'cone': {
      const [from, to] = [primitive.from, primitive.to] as Vector[];
      const [axes, height] = [axesOf(from, subtract(to, from)), factor * distance3(from, to)];
      const radii = primitive.shape === 'cone' ? primitive.radii : [primitive.radius];
      const [first, last = first] = radii.map((radius) => factor * radius);
      return first === last
        ? new oc.BRepPrimAPI_MakeCylinder_3(axes, first, height).Shape()
        : new oc.BRepPrimAPI_MakeCone_3(axes, first, last, height).Shape();
    }
    case 'torus': {
      const [ring, tube] = primitive.radii.map((radius) => factor * radius);
      return new oc.BRepPrimAPI_MakeTorus_5(
        axesOf(primitive.centre, primitive.axis),
        ring,
        tube,
      ).Shape();
    }
    case 'sheet':
      return faceOf(primitive.outline, primitive.smooth);
    case 'extrusion': {
      const along = new oc.gp_Vec_4(...scale([...primitive.along], factor));
      const face = faceOf(primitive.outline, primitive.smooth);
      return new oc.BRepPrimAPI_MakePrism_1(face, along, true, true).Shape();
    }
    case 'loft': {
      const loft = new oc.BRepOffsetAPI_ThruSections(true, primitive.outlines.length < 3, 1e-7);
      // Its own search for where the outlines start would jump about as they change.
      loft.CheckCompatibility(false);
      for (const outline of primitive.outlines) loft.AddWire(wireOf(outline, primitive.smooth));
      return loft.Shape();
    }
  }
}

type Wire = ReturnType<Occt['TopoDS']['Wire_1']>;

function polygonThrough(oc: Occt, points: Vector[]): Wire {
  const polygon = new oc.BRepBuilderAPI_MakePolygon_1();
  for (const point of points) polygon.Add_1(new oc.gp_Pnt_3(...point));
  polygon.Close();
  return polygon.Wire();
}

function splineThrough(oc: Occt, points: Vector[]): Wire {
  const { poles, knots } = outlineSpline(points);
  const listed = new oc.TColgp_Array1OfPnt_2(1, poles.length);
  poles.forEach((pole, i) => listed.SetValue(i + 1, new oc.gp_Pnt_3(...pole)));
  const places = new oc.TColStd_Array1OfReal_2(1, knots.length);
  const counts = new oc.TColStd_Array1OfInteger_2(1, knots.length);
  knots.forEach((knot, i) => {
    places.SetValue(i + 1, knot);
    counts.SetValue(i + 1, i === 0 || i === knots.length - 1 ? 4 : 1);
  });
  const curve = new oc.Handle_Geom_Curve_2(
    new oc.Geom_BSplineCurve_1(listed, places, counts, 3, false),
  );
  return new oc.BRepBuilderAPI_MakeWire_2(new oc.BRepBuilderAPI_MakeEdge_24(curve).Edge()).Wire();
}
