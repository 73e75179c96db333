// What can be asked of a model's bodies, faces, edges and vertices. Lengths are in the model's unit.
import { cross3, norm, scale, unit, type Vector } from '../../math/vector.js';
import { curveMiddle, curveOf, faceSurfaceOf } from './evaluators.js';
import { curveForm, isSharpSeam, surfaceForm, type Form } from './forms.js';
import type { Occt } from './instance.js';
import { gapBetween, indicesWithin, partListsOf } from './marks.js';
import type { Marks, PartLists, PartName } from './marks.js';
import { contentsOf, type CadModel, type ModelContents } from './model.js';
import { restoreShape, withOcct } from './session.js';
import { sizeOf } from './sizes.js';
import { edgeUses, forwardFace, vectorOf } from './topology.js';

/** Runs `ask` while the model is open. Nothing of the catalogue may outlive that. */
export function withCatalogue<Result>(
  model: CadModel,
  ask: (catalogue: Catalogue) => Result,
): Promise<Result> {
  const contents = contentsOf(model);
  return withOcct({ ...contents, doing: 'looking it over' }, (oc) =>
    ask(new Catalogue(oc, contents)),
  );
}

/** Entities are given by their numbers less one. */
export class Catalogue {
  readonly size: number;
  private readonly lists: PartLists;
  private readonly members = new Map<string, number[]>();
  private visibleEdges?: number[];

  constructor(
    private readonly oc: Occt,
    readonly contents: ModelContents,
  ) {
    const shape = restoreShape(oc, contents.shape);
    this.lists = partListsOf(oc, shape);
    this.size = sizeOf(oc, shape) * contents.scale;
  }

  /** Smooth seams and the edges that stand for poles are left out: no mesh has them. */
  all(part: PartName): number[] {
    if (part !== 'edges') return [...this.lists[part].shapes.keys()];
    const { faces, edges } = this.lists;
    return (this.visibleEdges ??= edgeUses(this.oc, faces.shapes)
      .filter(({ edge, uses: [one, other] }) => {
        const isSeam = one.face === other?.face;
        return !isSeam || isSharpSeam(this.oc, edge, forwardFace(this.oc, faces.shapes[one.face]));
      })
      .map(({ edge }) => edges.indexOf(edge))
      .sort((a, b) => a - b));
  }

  /** With the name that the file gave it, unless it has been given another. */
  marksOf(part: PartName, index: number): Marks {
    const { faces, marks } = this.contents;
    const own = part === 'bodies' ? this.within(part, index, 'faces') : [];
    const name =
      part === 'faces' ? faces[index].name : own.map((k) => faces[k].bodyName).find(Boolean);
    return { ...(name && { name }), ...marks?.[part][index] };
  }

  /** The entities of a lower part that one has. */
  within(part: PartName, index: number, lower: PartName): number[] {
    const key = `${part} ${index} ${lower}`;
    if (!this.members.has(key)) {
      const whole = this.lists[part].shapes[index];
      this.members.set(key, indicesWithin(this.oc, this.lists, lower, whole));
    }
    return this.members.get(key)!;
  }

  formOf(part: PartName, index: number): Form {
    const shape = this.lists[part].shapes[index];
    if (part === 'bodies' || part === 'vertices')
      return { kind: part === 'bodies' ? 'solid' : 'point' };
    const form = part === 'faces' ? surfaceForm(this.oc, shape) : curveForm(this.oc, shape);
    return form.radius ? { ...form, radius: form.radius * this.contents.scale } : form;
  }

  /** The measure is a volume, an area, a length or 0. */
  massOf(part: PartName, index: number): { measure: number; centre: Vector } {
    const { oc, contents } = this;
    const shape = this.lists[part].shapes[index];
    if (part === 'vertices') {
      const centre = vectorOf(oc.BRep_Tool.Pnt(oc.TopoDS.Vertex_1(shape)));
      return { measure: 0, centre: scale(centre, contents.scale) };
    }
    const properties = new oc.GProp_GProps_1();
    if (part === 'edges') oc.BRepGProp.LinearProperties(shape, properties, false, false);
    else if (part === 'faces') oc.BRepGProp.SurfaceProperties_2(shape, properties, 1e-7, false);
    else oc.BRepGProp.VolumeProperties_2(shape, properties, 1e-7, false, false);
    return {
      measure:
        Math.abs(properties.Mass()) * contents.scale ** { edges: 1, faces: 2, bodies: 3 }[part],
      centre: scale(vectorOf(properties.CentreOfMass()), contents.scale),
    };
  }

  /** Its lowest corner, then its highest. */
  boxOf(part: PartName, index: number): number[] {
    const box = new this.oc.Bnd_Box_1();
    this.oc.BRepBndLib.AddOptimal(this.lists[part].shapes[index], box, false, false);
    box.SetGap(0);
    return [box.CornerMin(), box.CornerMax()].flatMap((corner) =>
      scale(vectorOf(corner), this.contents.scale),
    );
  }

  gapTo(part: PartName, index: number, point: Vector): number {
    const { oc, contents } = this;
    const vertex = new oc.BRepBuilderAPI_MakeVertex(this.pointOf(point)).Shape();
    return contents.scale * gapBetween(oc, vertex, this.lists[part].shapes[index]);
  }

  middleOfEdge(index: number): Vector {
    const edge = this.oc.TopoDS.Edge_1(this.lists.edges.shapes[index]);
    return scale(curveMiddle(curveOf(this.oc, edge)), this.contents.scale);
  }

  /** What gives the nearest point of a face's whole surface, and a normal there: none at a pole. */
  footFinderOnFace(index: number): (point: Vector) => { foot: Vector; normal?: Vector } {
    const { oc, contents } = this;
    const face = forwardFace(oc, this.lists.faces.shapes[index]);
    const analysis = new oc.ShapeAnalysis_Surface(oc.BRep_Tool.Surface_2(face));
    const surface = faceSurfaceOf(oc, face);
    const reach = 1e-3 * sizeOf(oc, face);
    let last: ReturnType<typeof analysis.ValueOfUV> | undefined;
    return (point) => {
      const target = this.pointOf(point);
      last = last
        ? analysis.NextValueOfUV(last, target, 1e-9, reach)
        : analysis.ValueOfUV(target, 1e-9);
      const { point: foot, du, dv } = surface.evaluate(last.X(), last.Y());
      const normal = cross3(du, dv);
      const isSound = norm(normal) > 1e-6 * Math.max(norm(du), norm(dv)) ** 2;
      return { foot: scale(foot, contents.scale), ...(isSound && { normal: unit(normal) }) };
    };
  }

  footOnEdge(index: number, point: Vector): Vector {
    const { oc } = this;
    const curve = new oc.BRepAdaptor_Curve_2(oc.TopoDS.Edge_1(this.lists.edges.shapes[index]));
    const foot = new oc.gp_Pnt_1();
    new oc.ShapeAnalysis_Curve().Project_2(curve, this.pointOf(point), 1e-9, foot, 0, false);
    return scale(vectorOf(foot), this.contents.scale);
  }

  private pointOf(point: Vector): InstanceType<Occt['gp_Pnt_3']> {
    return new this.oc.gp_Pnt_3(...scale(point, 1 / this.contents.scale));
  }
}
