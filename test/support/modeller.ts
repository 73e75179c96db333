// Builds CAD models for tests, with OpenCascade itself.
import { buildSurrogate, healCad, readCad, type SurrogateOptions } from '../../src/cad.js';
import { enumValue, type Occt } from '../../src/kernel/occt/instance.js';
import { SCRATCH, withOcct } from '../../src/kernel/occt/session.js';
import { facesOf, groupOf, ShapeList, type OcctShape } from '../../src/kernel/occt/topology.js';
import type { Vector } from '../../src/math/vector.js';

export type Build = (make: Modeller) => OcctShape;

const ORIGIN: Vector = [0, 0, 0];
const UP: Vector = [0, 0, 1];

export class Modeller {
  constructor(readonly oc: Occt) {}

  point(at: Vector) {
    return new this.oc.gp_Pnt_3(...at);
  }

  axes(at = ORIGIN, along = UP) {
    return new this.oc.gp_Ax2_3(this.point(at), new this.oc.gp_Dir_4(...along));
  }

  box(sides: Vector, corner = ORIGIN) {
    return new this.oc.BRepPrimAPI_MakeBox_3(this.point(corner), ...sides).Shape();
  }

  sphere(radius: number, centre = ORIGIN, axis = UP) {
    return new this.oc.BRepPrimAPI_MakeSphere_9(this.axes(centre, axis), radius).Shape();
  }

  cylinder(radius: number, height: number, base = ORIGIN, axis = UP) {
    return new this.oc.BRepPrimAPI_MakeCylinder_3(this.axes(base, axis), radius, height).Shape();
  }

  cone(radius: number, height: number, base = ORIGIN, axis = UP) {
    return new this.oc.BRepPrimAPI_MakeCone_3(this.axes(base, axis), radius, 0, height).Shape();
  }

  torus(major: number, minor: number, centre = ORIGIN, axis = UP) {
    return new this.oc.BRepPrimAPI_MakeTorus_5(this.axes(centre, axis), major, minor).Shape();
  }

  cut(shape: OcctShape, tool: OcctShape) {
    return new this.oc.BRepAlgoAPI_Cut_3(
      shape,
      tool,
      new this.oc.Message_ProgressRange_1(),
    ).Shape();
  }

  fuse(shape: OcctShape, other: OcctShape) {
    return new this.oc.BRepAlgoAPI_Fuse_3(
      shape,
      other,
      new this.oc.Message_ProgressRange_1(),
    ).Shape();
  }

  /** Rounds the edges with these numbers, or all of them. */
  fillet(shape: OcctShape, radius: number, numbers?: number[]) {
    const { oc } = this;
    const tool = new oc.BRepFilletAPI_MakeFillet(
      shape,
      enumValue(oc.ChFi3d_FilletShape.ChFi3d_Rational),
    );
    new ShapeList(oc, shape, 'EDGE').shapes.forEach((edge, i) => {
      if (numbers?.includes(i + 1) ?? true) tool.Add_2(radius, oc.TopoDS.Edge_1(edge));
    });
    return tool.Shape();
  }

  /** The same shape, with every surface and curve a spline. */
  splined(shape: OcctShape) {
    return new this.oc.BRepBuilderAPI_NurbsConvert_2(shape, true).Shape();
  }

  /** A placed copy, which shares its geometry: turned about z, then moved. */
  placed(shape: OcctShape, offset: Vector, degrees = 0) {
    const { oc } = this;
    const motion = new oc.gp_Trsf_1();
    motion.SetRotation_1(this.axes().Axis(), (degrees * Math.PI) / 180);
    motion.SetTranslationPart(new oc.gp_Vec_4(...offset));
    return shape.Moved(new oc.TopLoc_Location_2(motion), false);
  }

  group(...members: OcctShape[]) {
    return groupOf(this.oc, 'Compound', members);
  }

  solid(faces: OcctShape[]) {
    return groupOf(this.oc, 'Solid', [groupOf(this.oc, 'Shell', faces)]);
  }

  faces(shape: OcctShape): OcctShape[] {
    return facesOf(this.oc, shape);
  }

  /** Copies of the faces that share no edges. */
  looseFaces(shape: OcctShape) {
    return this.faces(shape).map((face) =>
      new this.oc.BRepBuilderAPI_Copy_2(face, true, false).Shape(),
    );
  }

  polygon(corners: Vector[], isClosed = true) {
    const tool = new this.oc.BRepBuilderAPI_MakePolygon_1();
    for (const corner of corners) tool.Add_1(this.point(corner));
    if (isClosed) tool.Close();
    return tool.Wire();
  }

  wire(edges: OcctShape[]) {
    return groupOf(this.oc, 'Wire', edges);
  }

  planarFace(wire: OcctShape) {
    return new this.oc.BRepBuilderAPI_MakeFace_15(this.oc.TopoDS.Wire_1(wire), true).Face();
  }

  /** A face on the same surface with these wires as they are, right or wrong. */
  rebounded(face: OcctShape, wires: OcctShape[]) {
    const empty = face.EmptyCopied();
    for (const wire of wires) new this.oc.BRep_Builder().Add(empty, wire);
    return empty;
  }

  extruded(shape: OcctShape, along: Vector) {
    return new this.oc.BRepPrimAPI_MakePrism_1(
      shape,
      new this.oc.gp_Vec_4(...along),
      true,
      true,
    ).Shape();
  }

  /** A wire of one clamped spline, with even knots. */
  spline(poles: Vector[], degree: number) {
    const { oc } = this;
    const points = new oc.TColgp_Array1OfPnt_2(1, poles.length);
    poles.forEach((pole, i) => points.SetValue(i + 1, this.point(pole)));
    const curve = new oc.Geom_BSplineCurve_1(
      points,
      ...this.evenKnots(poles.length, degree),
      degree,
      false,
    );
    const edge = new oc.BRepBuilderAPI_MakeEdge_24(new oc.Handle_Geom_Curve_2(curve)).Edge();
    return new oc.BRepBuilderAPI_MakeWire_2(edge).Wire();
  }

  /** A face on a whole clamped spline surface, with even knots. */
  splineFace(poles: Vector[][], uDegree: number, vDegree: number) {
    const { oc } = this;
    const points = new oc.TColgp_Array2OfPnt_2(1, poles.length, 1, poles[0].length);
    poles.forEach((row, i) =>
      row.forEach((pole, j) => points.SetValue(i + 1, j + 1, this.point(pole))),
    );
    const [us, uCounts] = this.evenKnots(poles.length, uDegree);
    const [vs, vCounts] = this.evenKnots(poles[0].length, vDegree);
    const surface = new oc.Geom_BSplineSurface_1(
      points,
      us,
      vs,
      uCounts,
      vCounts,
      uDegree,
      vDegree,
      false,
      false,
    );
    return new oc.BRepBuilderAPI_MakeFace_8(new oc.Handle_Geom_Surface_2(surface), 1e-7).Face();
  }

  private evenKnots(poleCount: number, degree: number) {
    const count = poleCount - degree + 1;
    const knots = new this.oc.TColStd_Array1OfReal_2(1, count);
    const multiplicities = new this.oc.TColStd_Array1OfInteger_2(1, count);
    for (let i = 1; i <= count; i++) {
      knots.SetValue(i, (i - 1) / (count - 1));
      multiplicities.SetValue(i, i === 1 || i === count ? degree + 1 : 1);
    }
    return [knots, multiplicities] as const;
  }
}

/** A shape as a BREP file, which keeps its defects as they are. */
export function brepOf(build: Build): Promise<Uint8Array> {
  return withOcct(
    { name: 'A test model', doing: 'building it', code: 'invalid-geometry' },
    (oc) => {
      const path = `${SCRATCH}/built`;
      oc.BRepTools.Write_3(build(new Modeller(oc)), path, new oc.Message_ProgressRange_1());
      return oc.FS.readFile(path) as Uint8Array;
    },
  );
}

export async function cadOf(build: Build) {
  return (await readCad(await brepOf(build), { name: 'built.brep', curves: true })).model;
}

/** Builds, heals and samples. */
export async function sampled(build: Build, options?: SurrogateOptions) {
  const { model, report: healing } = await healCad(await cadOf(build));
  return { model, healing, ...(await buildSurrogate(model, options)) };
}

/** The unit cube less a cylinder of radius 0.5 about its edge along z. */
export const cubeCylinder: Build = (make) =>
  make.cut(make.box([1, 1, 1]), make.cylinder(0.5, 3, [0, 0, -1]));

/** A wing of chord 1 and span 2, whose one curved face closes on itself in a sharp trailing edge. */
export const sharpWing: Build = (make) => {
  const section: Vector[] = [
    [1, 0, 0],
    [0.6, 0.05, 0],
    [0.2, 0.08, 0],
    [0, 0.03, 0],
    [0, -0.03, 0],
    [0.2, -0.08, 0],
    [0.6, -0.05, 0],
    [1, 0, 0],
  ];
  return make.extruded(make.planarFace(make.spline(section, 3)), [0, 0, 2]);
};
