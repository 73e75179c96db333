import type * as occt from 'opencascade.js/dist/opencascade.full.js';
import type { Vector } from '../../math/vector.js';
import { enumValue, type Occt } from './instance.js';

export type OcctShape = occt.TopoDS_Shape;
export type ShapeMaker = occt.BRepBuilderAPI_MakeShape;
export type ShapeKind = 'SOLID' | 'SHELL' | 'FACE' | 'WIRE' | 'EDGE' | 'VERTEX';

/** OpenCascade's own least distance, in the unit that a shape is held in. */
export const CONFUSION = 1e-7;

/** The distinct sub-shapes of one kind, in the order that numbers them. Placed copies differ. */
export class ShapeList {
  readonly shapes: OcctShape[] = [];
  private readonly map: occt.TopTools_IndexedMapOfShape;

  constructor(oc: Occt, shape: OcctShape, kind: ShapeKind) {
    this.map = new oc.TopTools_IndexedMapOfShape_1();
    oc.TopExp.MapShapes_1(shape, kindOf(oc, kind), this.map);
    const count = (this.map as unknown as { Extent(): number }).Extent();
    for (let i = 1; i <= count; i++) this.shapes.push(this.map.FindKey(i));
  }

  /** From 0, or -1. */
  indexOf(shape: OcctShape): number {
    return this.map.FindIndex(shape) - 1;
  }
}

function kindOf(oc: Occt, kind: ShapeKind | 'SHAPE'): never {
  return enumValue(oc.TopAbs_ShapeEnum[`TopAbs_${kind}`]);
}

export function anyKind(oc: Occt): never {
  return kindOf(oc, 'SHAPE');
}

/** Every use of a sub-shape, with its orientation, except those inside an `outside`. */
export function usesOf(
  oc: Occt,
  shape: OcctShape,
  kind: ShapeKind,
  outside?: ShapeKind,
): OcctShape[] {
  const uses: OcctShape[] = [];
  const avoided = kindOf(oc, outside ?? 'SHAPE');
  const explorer = new oc.TopExp_Explorer_2(shape, kindOf(oc, kind), avoided);
  for (; explorer.More(); explorer.Next()) uses.push(explorer.Current());
  return uses;
}

export function facesOf(oc: Occt, shape: OcctShape): occt.TopoDS_Face[] {
  return new ShapeList(oc, shape, 'FACE').shapes.map((face) => oc.TopoDS.Face_1(face));
}

/** The uses of edges that bound a face or a wire; an edge that only lies inside one is left out. */
export function boundingEdges(oc: Occt, shape: OcctShape): occt.TopoDS_Edge[] {
  const { TopAbs_FORWARD } = oc.TopAbs_Orientation;
  return usesOf(oc, shape, 'EDGE')
    .filter((edge) => isReversed(oc, edge) || edge.Orientation_1() === TopAbs_FORWARD)
    .map((edge) => oc.TopoDS.Edge_1(edge));
}

export function isReversed(oc: Occt, shape: OcctShape): boolean {
  return shape.Orientation_1() === oc.TopAbs_Orientation.TopAbs_REVERSED;
}

export function forwardFace(oc: Occt, face: OcctShape): occt.TopoDS_Face {
  return oc.TopoDS.Face_1(face.Oriented(enumValue(oc.TopAbs_Orientation.TopAbs_FORWARD)));
}

export interface EdgeUse {
  /** Index into the faces given. */
  face: number;
  reversed: boolean;
}

/** Each edge of these faces with its uses, leaving out the edges that stand for poles. */
export function edgeUses(
  oc: Occt,
  faces: OcctShape[],
): { edge: occt.TopoDS_Edge; uses: EdgeUse[] }[] {
  const edges = new ShapeList(oc, compoundOf(oc, faces), 'EDGE');
  const found = edges.shapes.map((edge) => ({
    edge: oc.TopoDS.Edge_1(edge),
    uses: [] as EdgeUse[],
  }));
  faces.forEach((shape, face) => {
    for (const edge of boundingEdges(oc, shape)) {
      found[edges.indexOf(edge)].uses.push({ face, reversed: isReversed(oc, edge) });
    }
  });
  return found.filter(({ edge, uses }) => uses.length > 0 && !oc.BRep_Tool.Degenerated(edge));
}

export function groupOf(
  oc: Occt,
  kind: 'Compound' | 'Solid' | 'Shell' | 'Wire',
  members: OcctShape[],
): OcctShape {
  const group = new oc[`TopoDS_${kind}`]();
  const builder = new oc.BRep_Builder();
  builder[`Make${kind}`](group);
  for (const member of members) builder.Add(group, member);
  return group;
}

export function itemsOf(oc: Occt, list: occt.TopTools_ListOfShape): OcctShape[] {
  const items: OcctShape[] = [];
  for (const rest = new oc.TopTools_ListOfShape_3(list); rest.Size() > 0; rest.RemoveFirst()) {
    items.push(rest.First_1().Reversed().Reversed());
  }
  return items;
}

export function vectorOf(point: occt.gp_Pnt | occt.gp_Dir): Vector {
  return [point.X(), point.Y(), point.Z()];
}

export function compoundOf(oc: Occt, members: OcctShape[]): OcctShape {
  return groupOf(oc, 'Compound', members);
}

export function shapeListOf(oc: Occt, shapes: OcctShape[]): occt.TopTools_ListOfShape {
  const list = new oc.TopTools_ListOfShape_1();
  for (const shape of shapes) list.Append_1(shape);
  return list;
}

/** What an operation has made of a part of its input: the part itself, if it was not changed. */
export function imagesUnder(oc: Occt, maker: ShapeMaker, part: OcctShape): OcctShape[] {
  const images = itemsOf(oc, maker.Modified(part));
  return images.length > 0 ? images : [part];
}

export function pointArrayOf(oc: Occt, points: Vector[]): occt.TColgp_Array1OfPnt {
  const array = new oc.TColgp_Array1OfPnt_2(1, points.length);
  points.forEach((point, i) => array.SetValue(i + 1, new oc.gp_Pnt_3(...point)));
  return array;
}
