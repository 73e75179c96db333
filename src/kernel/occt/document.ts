/** OpenCascade's assembly document, which carries names and placements in and out of files. */
import type * as occt from 'opencascade.js/dist/opencascade.full.js';
import { enumValue, extendedText, readFromOne, type Occt } from './instance.js';
import type { CadFace } from './model.js';
import { compoundOf, ShapeList, usesOf, type OcctShape } from './topology.js';

/** What exporters write where a person gave no name. */
const PLACEHOLDER =
  /^(none|unnamed|solid|shell|compound|compsolid|face|trim ?srf|assembly|=>.*|open cascade .* (translator|processor).*|)$/i;

interface DocumentPart {
  shape: OcctShape;
  name?: string;
  label: occt.TDF_Label;
  placement: occt.TopLoc_Location;
}

/** An IGES label comes with its subscript, which is 0 where there is none. */
function meaningful(text = ''): string | undefined {
  const name = text.replace(/\(0\)\s*$/, '').trim();
  return PLACEHOLDER.test(name) ? undefined : name;
}

export class Document {
  readonly handle: occt.Handle_TDocStd_Document;
  private readonly tool: occt.XCAFDoc_ShapeTool;

  /** `millimetres` is the length of the unit that the document's shapes are held in. */
  constructor(
    private readonly oc: Occt,
    millimetres: number,
  ) {
    const document = new oc.TDocStd_Document(new oc.TCollection_ExtendedString_1());
    this.handle = new oc.Handle_TDocStd_Document_2(document);
    this.tool = oc.XCAFDoc_DocumentTool.ShapeTool(document.Main()).get();
    oc.XCAFDoc_ShapeTool.SetAutoNaming(false);
    const base = enumValue(oc.UnitsMethods_LengthUnit.UnitsMethods_LengthUnit_Millimeter);
    oc.XCAFDoc_DocumentTool.SetLengthUnit_2(this.handle, millimetres, base);
  }

  /** Every placed part in one compound, and the names of its faces. */
  flatten(ownName?: (shape: OcctShape) => string | undefined): {
    shape: OcctShape;
    faces: CadFace[];
  } {
    const { oc } = this;
    const roots = this.labels((found) => this.tool.GetFreeShapes(found));
    const parts = roots.flatMap((root) => this.partsUnder(root, new oc.TopLoc_Location_1()));
    const shapes = parts.map((part) => part.shape);
    const shape = compoundOf(oc, shapes);
    const list = new ShapeList(oc, shape, 'FACE');
    const faces: CadFace[] = list.shapes.map(() => ({}));
    const give = (holder: OcctShape, key: keyof CadFace, name: string | undefined): void => {
      for (const face of name ? usesOf(oc, holder, 'FACE') : []) {
        Object.assign(faces[list.indexOf(face)] ?? {}, { [key]: name });
      }
    };
    for (const { shape: part, name, label, placement } of parts) {
      const solids = usesOf(oc, part, 'SOLID');
      const isFace = (held: OcctShape): boolean =>
        held.ShapeType() === oc.TopAbs_ShapeEnum.TopAbs_FACE;
      give(part, isFace(part) && !ownName ? 'name' : 'bodyName', name);
      // A part's name says more than the name of its only solid.
      const namesSolids = !name || solids.length > 1;
      for (const solid of namesSolids ? solids : [])
        give(solid, 'bodyName', meaningful(ownName?.(solid)));
      for (const face of usesOf(oc, part, 'FACE')) give(face, 'name', meaningful(ownName?.(face)));
      for (const inner of this.labels((found) => oc.XCAFDoc_ShapeTool.GetSubShapes(label, found))) {
        const held = oc.XCAFDoc_ShapeTool.GetShape_2(inner).Moved(placement, false);
        if (held.IsNull() || !(isFace(held) || namesSolids)) continue;
        give(held, isFace(held) ? 'name' : 'bodyName', this.nameOf(inner));
      }
    }
    return { shape, faces };
  }

  /** Adds a part, which must have no placement of its own. */
  addPart(part: OcctShape, namesOf: (face: OcctShape) => CadFace): void {
    const label = this.tool.AddShape(part, false, false);
    const faces = new ShapeList(this.oc, part, 'FACE').shapes;
    this.setName(label, faces.map((face) => namesOf(face).bodyName).find(Boolean));
    for (const face of faces) {
      const { name } = namesOf(face);
      if (name)
        this.setName(face.IsSame(part) ? label : this.tool.AddSubShape_1(label, face), name);
    }
  }

  /** A part with no name takes that of the nearest assembly or instance above it. */
  private partsUnder(
    label: occt.TDF_Label,
    placement: occt.TopLoc_Location,
    outerName?: string,
  ): DocumentPart[] {
    const tools = this.oc.XCAFDoc_ShapeTool;
    const name = this.nameOf(label) ?? outerName;
    const referred = new this.oc.TDF_Label();
    if (tools.GetReferredShape(label, referred)) {
      // Exporters number the instances that have no name.
      const instanceName = /^(NAUO)?\d+$/.test(name ?? '') ? outerName : name;
      const inner = placement.Multiplied(tools.GetLocation(label));
      return this.partsUnder(referred, inner, instanceName);
    }
    if (tools.IsAssembly(label)) {
      const components = this.labels((found) => tools.GetComponents(label, found, false));
      return components.flatMap((component) => this.partsUnder(component, placement, name));
    }
    const shape = tools.GetShape_2(label);
    return shape.IsNull() ? [] : [{ shape: shape.Moved(placement, false), name, label, placement }];
  }

  private labels(fill: (found: occt.TDF_LabelSequence) => unknown): occt.TDF_Label[] {
    const found = new this.oc.TDF_LabelSequence_1();
    fill(found);
    return readFromOne(found.Length(), (i) => found.Value(i));
  }

  private nameOf(label: occt.TDF_Label): string | undefined {
    const attribute = new this.oc.Handle_TDF_Attribute_1();
    if (!label.FindAttribute_1(this.oc.TDataStd_Name.GetID(), attribute)) return undefined;
    return meaningful(extendedText(this.oc, (attribute.get() as occt.TDataStd_Name).Get()));
  }

  private setName(label: occt.TDF_Label, name: string | undefined): void {
    if (!name || label.IsNull()) return;
    this.oc.TDataStd_Name.Set_1(label, new this.oc.TCollection_ExtendedString_2(name, true));
  }
}
