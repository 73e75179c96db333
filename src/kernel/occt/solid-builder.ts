import type { gp_Pnt, TopoDS_Edge, TopoDS_Wire } from 'opencascade.js/dist/opencascade.full.js';
import { cross3, norm, scale, type Vector } from '../../math/vector.js';
import type { Heading } from './construct.js';
import {
  polesOfRing,
  type LoftedShell,
  type OutlinePiece,
  type RingPiece,
  type SolidDescription,
  type SolidOutline,
} from './construction.js';
import { enumValue, type Occt } from './instance.js';
import { cadModelOf, type CadFace, type CadModel } from './model.js';
import { attempt, storeShape } from './session.js';
import { magnificationFor, shapeArea } from './sizes.js';
import { buildSolids } from './solids.js';
import { facesOf, pointArrayOf, usesOf, type OcctShape } from './topology.js';

/** Once magnified: how closely a loft follows its outlines, and the widest gap between its faces. */
const [LOFT_TOLERANCE, SEWING_TOLERANCE] = [1e-6, 1e-4];
/** A smooth loft with this many times the area of a ruled one has swung wide, and gives way to it. */
const MOST_AREA_RATIO = 1.2;

/** Builds solids from their descriptions, with OpenCascade's own lofting and sewing. */
export class SolidBuilder {
  /** From the described lengths to the shapes'. A power of two, which changes no digit. */
  readonly magnification: number;
  /** The faces that were given names, as they are in their solids. */
  readonly named: { face: OcctShape; name: string }[] = [];

  /** `size` is about the diagonal of all that will be built. */
  constructor(
    private readonly oc: Occt,
    size: number,
  ) {
    this.magnification = magnificationFor(size);
  }

  /** Nothing if its faces do not close. */
  solid(solid: SolidDescription): OcctShape | undefined {
    const { oc, magnification } = this;
    if ('skins' in solid) return this.shell(solid);
    if ('radius' in solid) {
      const axes = new oc.gp_Ax2_3(this.point(solid.centre), new oc.gp_Dir_4(...solid.pole));
      return new oc.BRepPrimAPI_MakeSphere_9(axes, magnification * solid.radius).Shape();
    }
    const along = new oc.gp_Vec_4(...scale(solid.along, magnification));
    return new oc.BRepPrimAPI_MakePrism_1(this.cap(solid.base), along, true, true).Shape();
  }

  model(shape: OcctShape, faces: CadFace[], { name, unit, wasmUrl }: Heading): CadModel {
    const stored = storeShape(this.oc, shape);
    return cadModelOf({ name, unit, wasmUrl, faces, scale: 1 / this.magnification, shape: stored });
  }

  private shell({ skins, caps }: LoftedShell): OcctShape | undefined {
    const { oc } = this;
    const lids = caps.map(({ outline }) => this.cap(outline));
    const sewing = new oc.BRepBuilderAPI_Sewing(SEWING_TOLERANCE, true, true, true, false);
    for (const face of [...skins.flatMap((skin) => this.skin(skin)), ...lids]) sewing.Add(face);
    sewing.Perform(new oc.Message_ProgressRange_1());
    caps.forEach(({ name }, k) => {
      if (name) this.named.push({ face: sewing.Modified(lids[k]).Reversed().Reversed(), name });
    });
    const built = buildSolids(oc, facesOf(oc, sewing.SewedShape()), SEWING_TOLERANCE);
    const [first, ...others] = usesOf(oc, built, 'SOLID');
    return others.length + usesOf(oc, built, 'SHELL', 'SOLID').length > 0 ? undefined : first;
  }

  private skin(outlines: SolidOutline[]): OcctShape[] {
    const { oc } = this;
    const lofted = (isRuled: boolean): OcctShape => {
      const loft = new oc.BRepOffsetAPI_ThruSections(false, isRuled, LOFT_TOLERANCE);
      loft.CheckCompatibility(false);
      loft.SetParType(enumValue(oc.Approx_ParametrizationType.Approx_ChordLength));
      // Higher degrees, and C2 at this one, swing between outlines that are close or uneven.
      loft.SetMaxDegree(3);
      loft.SetContinuity(enumValue(oc.GeomAbs_Shape.GeomAbs_C1));
      for (const outline of outlines) loft.AddWire(this.wire(outline));
      loft.Build(new oc.Message_ProgressRange_1());
      return loft.Shape();
    };
    const ruled = lofted(true);
    const smooth = outlines.length > 2 && attempt(oc, () => lofted(false));
    const isTame = smooth && shapeArea(oc, smooth) < MOST_AREA_RATIO * shapeArea(oc, ruled);
    return facesOf(oc, isTame ? smooth : ruled);
  }

  private cap(outline: SolidOutline): OcctShape {
    return new this.oc.BRepBuilderAPI_MakeFace_15(this.wire(outline), true).Face();
  }

  private wire(outline: SolidOutline): TopoDS_Wire {
    const wire = new this.oc.BRepBuilderAPI_MakeWire_1();
    for (const piece of outline) wire.Add_1(this.edge(piece));
    return wire.Wire();
  }

  private edge(piece: OutlinePiece): TopoDS_Edge {
    const { oc } = this;
    if ('ring' in piece) return this.ringEdge(piece);
    if ('bezier' in piece) {
      const [from, to, beyond] = piece.bezier.map((point) => this.point(point));
      if (!beyond) return new oc.BRepBuilderAPI_MakeEdge_3(from, to).Edge();
      const curve = new oc.Geom_BezierCurve_1(this.points(piece.bezier));
      return new oc.BRepBuilderAPI_MakeEdge_24(new oc.Handle_Geom_Curve_2(curve)).Edge();
    }
    const [first, second] = piece.axes;
    const [major, minor] = piece.axes.map((axis) => this.magnification * norm(axis));
    const direction = (way: Vector): InstanceType<Occt['gp_Dir_4']> =>
      new oc.gp_Dir_4(...scale(way, 1 / norm(way)));
    const centre = this.point(piece.centre);
    const frame = new oc.gp_Ax2_2(centre, direction(cross3(first, second)), direction(first));
    return major - minor < LOFT_TOLERANCE
      ? new oc.BRepBuilderAPI_MakeEdge_8(new oc.gp_Circ_2(frame, major)).Edge()
      : new oc.BRepBuilderAPI_MakeEdge_12(new oc.gp_Elips_2(frame, major, minor)).Edge();
  }

  private ringEdge({ ring, range: [from, to] = [0, ring.length] }: RingPiece): TopoDS_Edge {
    const { oc } = this;
    const poles = polesOfRing(ring);
    // Unrolled over the range, and cut to it: a periodic curve's seam would be a second start.
    const [first, last] = [Math.floor(from), Math.ceil(to)];
    const unrolled = Array.from({ length: last - first + 3 }, (_, k) => first + k - 1);
    const knots = new oc.TColStd_Array1OfReal_2(1, unrolled.length + 4);
    const counts = new oc.TColStd_Array1OfInteger_2(1, unrolled.length + 4);
    for (let k = 1; k <= unrolled.length + 4; k++) {
      knots.SetValue(k, first + k - 4);
      counts.SetValue(k, 1);
    }
    const points = this.points(unrolled.map((k) => poles.at(k % poles.length)!));
    const curve = new oc.Geom_BSplineCurve_1(points, knots, counts, 3, false);
    curve.Segment(from, to, 1e-9);
    return new oc.BRepBuilderAPI_MakeEdge_24(new oc.Handle_Geom_Curve_2(curve)).Edge();
  }

  private points(places: Vector[]): ReturnType<typeof pointArrayOf> {
    const magnified = places.map((place) => scale(place, this.magnification));
    return pointArrayOf(this.oc, magnified);
  }

  private point(place: Vector): gp_Pnt {
    return new this.oc.gp_Pnt_3(...scale(place, this.magnification));
  }
}
