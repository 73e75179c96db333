// How large a shape is, and how it is brought to a size that OpenCascade's tolerances suit.
import { distance3, ZERO, type Vector } from '../../math/vector.js';
import type { Occt } from './instance.js';
import { vectorOf, type OcctShape } from './topology.js';

/** The corners of a box around a shape, which may be somewhat too large. */
export function boxOf(oc: Occt, shape: OcctShape): [Vector, Vector] {
  const box = new oc.Bnd_Box_1();
  oc.BRepBndLib.Add(shape, box, false);
  if (box.IsVoid()) return [[...ZERO], [...ZERO]];
  return [vectorOf(box.CornerMin()), vectorOf(box.CornerMax())];
}

export function sizeOf(oc: Occt, shape: OcctShape): number {
  return distance3(...boxOf(oc, shape));
}

export function edgeLengthOf(oc: Occt, shape: OcctShape): number {
  const properties = new oc.GProp_GProps_1();
  oc.BRepGProp.LinearProperties(shape, properties, false, false);
  return properties.Mass();
}

/** Like `volumeOf`, this is quick, and may be a percent out on a spline. */
export function shapeArea(oc: Occt, shape: OcctShape): number {
  const properties = new oc.GProp_GProps_1();
  oc.BRepGProp.SurfaceProperties_1(shape, properties, false, false);
  return properties.Mass();
}

/** Negative if the shape is inside out. */
export function volumeOf(oc: Occt, shape: OcctShape): number {
  const properties = new oc.GProp_GProps_1();
  oc.BRepGProp.VolumeProperties_1(shape, properties, false, false, false);
  return properties.Mass();
}

/** A copy scaled about the origin, with its faces in the same order. */
export function scaled(oc: Occt, shape: OcctShape, factor: number): OcctShape {
  if (factor === 1) return shape;
  const scaling = new oc.gp_Trsf_1();
  scaling.SetScale(new oc.gp_Pnt_1(), factor);
  return new oc.BRepBuilderAPI_Transform_2(shape, scaling, true).Shape();
}

/** Brings a size to about 100, which suits OpenCascade. A power of two changes no digit. */
export function magnificationFor(size: number): number {
  return 2 ** Math.round(Math.log2(100 / size));
}

/** Whether OpenCascade's absolute tolerance is coarse at this size, or mere rounding. */
export function needsMagnifying(size: number): boolean {
  return size < 0.1 || size > 1e6;
}
