import { CavitasError } from '../../core/error.js';
import { JobContext } from '../../core/job-context.js';
import { millimetresIn, type LengthUnit } from '../../core/units.js';
import type { CadFormat } from './cad-text.js';
import { Document } from './document.js';
import { enumValue, type Occt } from './instance.js';
import { hasMoreThanNames } from './marks.js';
import { contentsOf, type CadModel, type ModelContents } from './model.js';
import { WRITE_CAD_OPTIONS, type WriteCadOptions } from './options.js';
import { restoreShape, SCRATCH, withOcct } from './session.js';
import { scaled } from './sizes.js';
import { groupOf, ShapeList, usesOf, type OcctShape } from './topology.js';

const OUTPUT = `${SCRATCH}/output`;

/** OpenCascade's names for the units that it can write. */
const WRITTEN_UNITS: Partial<Record<LengthUnit, string>> = {
  uin: 'UIN',
  um: 'UM',
  mil: 'MIL',
  mm: 'MM',
  cm: 'CM',
  in: 'INCH',
  ft: 'FT',
  m: 'M',
  km: 'KM',
  mi: 'MI',
};

/**
 * Writes a model in its own unit, with each placed body as a part. `notes` say what was lost.
 *
 * @example
 * const { bytes, notes } = await writeCad(healed, { format: 'step' });
 */
export async function writeCad(
  model: CadModel,
  options: WriteCadOptions,
): Promise<{ bytes: Uint8Array; notes: string[] }> {
  const contents = contentsOf(model);
  const format = options?.format;
  if (!['step', 'iges', 'brep'].includes(format)) {
    const message = `"${format}" is not a CAD format. Use step, iges or brep.`;
    throw new CavitasError('unknown-format', message);
  }
  const context = new JobContext(WRITE_CAD_OPTIONS, options);
  return withOcct({ ...contents, doing: 'writing it' }, async (oc) => {
    await context.step('write', 0);
    const shape = restoreShape(oc, contents.shape);
    const isWritten =
      format === 'brep'
        ? writeBrep(oc, shape, contents)
        : writeExchange(oc, shape, contents, format);
    if (!isWritten) {
      const message = `${model.name}: it cannot be written as ${format}.`;
      throw new CavitasError('invalid-geometry', message);
    }
    await context.step('write', 1);
    const notes = [...context.notes, ...lossesOf(contents, format)];
    return { bytes: oc.FS.readFile(OUTPUT) as Uint8Array, notes };
  });
}

function writeBrep(oc: Occt, shape: OcctShape, { scale }: ModelContents): boolean {
  // Every release of OpenCascade reads the first version.
  const version = enumValue(oc.TopTools_FormatVersion.TopTools_FormatVersion_VERSION_1);
  const progress = new oc.Message_ProgressRange_1();
  return oc.BRepTools.Write_4(scaled(oc, shape, scale), OUTPUT, false, false, version, progress);
}

function writeExchange(
  oc: Occt,
  shape: OcctShape,
  contents: ModelContents,
  format: 'step' | 'iges',
): boolean {
  const { unit = 'mm', scale } = contents;
  const document = new Document(oc, millimetresIn(unit) * scale);
  const faces = new ShapeList(oc, shape, 'FACE');
  const loose = usesOf(oc, shape, 'FACE', 'SHELL');
  const firstFace = (part: OcctShape): number => faces.indexOf(usesOf(oc, part, 'FACE')[0] ?? part);
  const parts = [
    ...usesOf(oc, shape, 'SOLID'),
    ...usesOf(oc, shape, 'SHELL', 'SOLID'),
    ...loose.map((face) => groupOf(oc, 'Shell', [face])),
    ...(contents.faces.length === 0 ? [shape] : []),
  ].sort((one, other) => firstFace(one) - firstFace(other));

  for (const placed of parts) {
    // The placement goes into the geometry, or the writer would wrap the part in an assembly.
    const unplaced = placed.Located(new oc.TopLoc_Location_1(), false);
    const placement = placed.Location_1().Transformation();
    const part = new oc.BRepBuilderAPI_Transform_2(unplaced, placement, true).Shape();
    const [before, after] = [placed, part].map((held) => new ShapeList(oc, held, 'FACE'));
    const numberOf = (face: OcctShape): number => faces.indexOf(before.shapes[after.indexOf(face)]);
    document.addPart(part, (face) => contents.faces[numberOf(face)]);
  }

  const progress = new oc.Message_ProgressRange_1();
  const settings = oc.Interface_Static;
  const unitName = WRITTEN_UNITS[unit] ?? 'MM';
  if (format === 'iges') {
    oc.IGESControl_Controller.Init();
    settings.SetCVal('write.iges.unit', unitName);
    // Solids and shared edges, where the default would give loose faces again.
    settings.SetIVal('write.iges.brep.mode', 1);
    const writer = new oc.IGESCAFControl_Writer_1();
    return writer.Transfer_1(document.handle, progress) && writer.Write_2(OUTPUT, false);
  }
  oc.STEPCAFControl_Controller.Init();
  settings.SetCVal('write.step.unit', unitName);
  settings.SetIVal('write.stepcaf.subshapes.name', 1);
  const writer = new oc.STEPCAFControl_Writer_1();
  const asItIs = enumValue(oc.STEPControl_StepModelType.STEPControl_AsIs);
  return (
    writer.Transfer_1(document.handle, asItIs, null as never, progress) &&
    writer.Write(OUTPUT) === oc.IFSelect_ReturnStatus.IFSelect_RetDone
  );
}

function lossesOf({ unit, faces, marks }: ModelContents, format: CadFormat): string[] {
  const names = faces.flatMap(({ name, bodyName }) => [name ?? '', bodyName ?? '']).filter(Boolean);
  const isBrep = format === 'brep';
  const losses = [
    hasMoreThanNames(marks) && 'Of the attributes, only the names of faces and bodies are written.',
    isBrep && unit && `BREP holds no unit: the lengths are in ${unit}.`,
    isBrep && names.length > 0 && 'BREP holds no names: those of faces and bodies were dropped.',
    !isBrep && !unit && 'The model has no unit, and was written as mm.',
    !isBrep && unit && !WRITTEN_UNITS[unit] && `The lengths were converted from ${unit} to mm.`,
    format === 'iges' &&
      faces.some(({ name }) => name) &&
      'The names of faces are not written to IGES.',
    format === 'iges' &&
      faces.some(({ bodyName = '' }) => !/^[ -~]{0,8}$/.test(bodyName)) &&
      'An IGES label holds 8 ASCII characters: other names of bodies may be cut.',
  ];
  return losses.filter((loss) => typeof loss === 'string');
}
