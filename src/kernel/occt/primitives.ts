// The shapes that a design starts from.
import { inverse, product } from '../../math/dense.js';
import { distance3, plusScaled, polylineLength, scale, subtract } from '../../math/vector.js';
import type { Vector } from '../../math/vector.js';
import type { Occt } from './instance.js';
import { pointArrayOf, type OcctShape } from './topology.js';

type Point = Readonly<Vector>;

/** The corners of a polygon, or with `smooth` the points of a closed spline: see `outlineSpline`. */
type ProfileOutline = readonly Point[];

export type Primitive =
  | { shape: 'box'; from: Point; to: Point }
  | { shape: 'sphere'; centre?: Point; radius: number }
  | { shape: 'cylinder'; from: Point; to: Point; radius: number }
  | { shape: 'cone'; from: Point; to: Point; radii: readonly [number, number] }
  | {
      shape: 'torus';
      centre?: Point;
      axis?: Point;
      /** Of the ring, and of the tube. */
      radii: readonly [number, number];
    }
  | { shape: 'sheet'; outline: ProfileOutline; smooth?: boolean }
  | { shape: 'extrusion'; outline: ProfileOutline; smooth?: boolean; along: Point }
  | { shape: 'loft'; outlines: readonly ProfileOutline[]; smooth?: boolean };

/** About how large it is. */
export function extentOf(primitive: Primitive): number {
  const { from, to, radius = 0, radii = [], outline = [], outlines } = primitive as Loose;
  const points = [...(from && to ? [from, to] : []), ...(outlines?.flat() ?? outline)];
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
  const pointOf = (at: Point = [0, 0, 0]): InstanceType<Occt['gp_Pnt_3']> =>
    new oc.gp_Pnt_3(...scale([...at], factor));
  const axesOf = (at?: Point, along: Point = [0, 0, 1]) =>
    new oc.gp_Ax2_3(pointOf(at), new oc.gp_Dir_4(...along));
  const wireOf = (outline: ProfileOutline, smooth?: boolean) => {
    const points = outline.map((point) => scale([...point], factor));
    return smooth ? splineThrough(oc, points) : polygonThrough(oc, points);
  };
  const faceOf = (outline: ProfileOutline, smooth?: boolean): OcctShape =>
    new oc.BRepBuilderAPI_MakeFace_15(wireOf(outline, smooth), true).Face();

  switch (primitive.shape) {
    case 'box':
      return new oc.BRepPrimAPI_MakeBox_4(pointOf(primitive.from), pointOf(primitive.to)).Shape();
    case 'sphere': {
      const axes = axesOf(primitive.centre);
      return new oc.BRepPrimAPI_MakeSphere_9(axes, factor * primitive.radius).Shape();
    }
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
      const axes = axesOf(primitive.centre, primitive.axis);
      return new oc.BRepPrimAPI_MakeTorus_5(axes, ring, tube).Shape();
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
  const listed = pointArrayOf(oc, poles);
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

/**
 * The closed cubic spline through some points, by the lengths of their chords. It is smooth all
 * round, unless the last point repeats the first: then it has a corner there. Its knots are simple
 * but for the two at its ends.
 */
function outlineSpline(given: Vector[]): { poles: Vector[]; knots: number[] } {
  const isRound = distance3(given[0], given.at(-1)!) > 0;
  const points = isRound ? [...given, given[0]] : given;
  const count = points.length - 1;
  const chords = points.slice(1).map((point, i) => distance3(points[i], point));
  const slopes = chords.map((chord, i) => scale(subtract(points[i + 1], points[i]), 1 / chord));

  // The second derivatives at the points: those that make it continuous, and 0 at a corner.
  const system = chords.map(() => new Array<number>(count).fill(0));
  const jumps = chords.map((after, i) => {
    const [last, next] = [(i + count - 1) % count, (i + 1) % count];
    system[i][i] = 2 * (chords[last] + after);
    if (i === 0 && !isRound) return [0, 0, 0];
    system[i][last] += chords[last];
    system[i][next] += after;
    return scale(subtract(slopes[i], slopes[last]), 6);
  });
  const bends = product(inverse(system), jumps) as Vector[];
  bends.push(bends[0]);

  const inner = points.map((point, i) => {
    const [before = 0, after = 0] = [chords[i - 1], chords[i]];
    const tangent =
      i < count
        ? plusScaled(slopes[i], -after / 6, plusScaled(bends[i + 1], 2, bends[i]))
        : plusScaled(slopes[i - 1], before / 6, plusScaled(bends[i - 1], 2, bends[i]));
    const shifted = plusScaled(point, (after - before) / 3, tangent);
    return plusScaled(shifted, (-before * after) / 6, bends[i]);
  });
  const length = polylineLength(points);
  const knots = [0];
  for (const chord of chords) knots.push(knots.at(-1)! + chord / length);
  return { poles: [points[0], ...inner, points[count]], knots: knots.with(-1, 1) };
}
