import { CavitasError } from '../../core/error.js';
import { JobContext } from '../../core/job-context.js';
import { millimetresIn, unitOfMillimetres, type LengthUnit } from '../../core/units.js';
import { bytesOf, type ByteSource } from '../../io/source.js';
import { cleanCadText, type CadFormat } from './cad-text.js';
import { Document } from './document.js';
import { asciiText, type Occt } from './instance.js';
import { cadModelOf, type CadFace, type CadModel } from './model.js';
import { READ_CAD_OPTIONS, type ReadCadOptions } from './options.js';
import { checkParsed, noteFaults, unreadable } from './read-faults.js';
import { SCRATCH, storeShape, withOcct } from './session.js';
import { magnificationFor, needsMagnifying, scaled, sizeOf } from './sizes.js';
import { stepNames } from './step-names.js';
import { facesOf, usesOf, type OcctShape } from './topology.js';

interface Parsed {
  unit?: LengthUnit;
  /** Builds the shape, in a unit this many times smaller than the file's. */
  transfer(magnification: number): { shape: OcctShape; faces: CadFace[]; notes: string[] };
}

const INPUT = `${SCRATCH}/input`;

const UNIT_OF_STEP_NAME: [RegExp, LengthUnit][] = [
  [/^(millimet|mm$)/, 'mm'],
  [/^(centimet|cm$)/, 'cm'],
  [/^(decimet|dm$)/, 'dm'],
  [/^(met(re|er)|m$)/, 'm'],
  [/^(kilomet|km$)/, 'km'],
  [/^(micromet|micron|um$)/, 'um'],
  [/^(nanomet|nm$)/, 'nm'],
  [/^(inch|in$)/, 'in'],
  [/^(foot|feet|ft$)/, 'ft'],
  [/^(yard|yd$)/, 'yd'],
  [/^(mile|mi$)/, 'mi'],
  [/^(mil$|thou)/, 'mil'],
  [/^(microinch|uin$)/, 'uin'],
];

/**
 * Reads a STEP, IGES or BREP file. OpenCascade is loaded the first time. `notes` say what of the
 * file could not be read.
 *
 * @example
 * const { model, notes } = await readCad(await readFile('wing.step'), { name: 'wing.step' });
 */
export async function readCad(
  source: ByteSource,
  options: ReadCadOptions = {},
): Promise<{ model: CadModel; notes: string[] }> {
  const name = options.name ?? (source as Partial<File> | undefined)?.name ?? 'The CAD file';
  const context = new JobContext(READ_CAD_OPTIONS, options);
  const { format, bytes } = cleanCadText(await bytesOf(source, name), name);
  const wasmUrl = options.wasmUrl?.toString();

  await context.step('load', 0);
  return withOcct({ name, doing: 'reading it', code: 'bad-file', wasmUrl }, async (oc) => {
    await context.step('read', 0);
    oc.FS.writeFile(INPUT, bytes);
    const parsed = PARSERS[format](oc, name);
    let read = parsed.transfer(1);
    const size = sizeOf(oc, read.shape);
    const isAwkward = size > 0 && size < 1e99 && needsMagnifying(size);
    const magnification = isAwkward ? magnificationFor(size) : 1;
    if (isAwkward) read = PARSERS[format](oc, name).transfer(magnification);
    const { shape, faces, notes } = read;
    if (faces.length === 0 && !(options.curves && usesOf(oc, shape, 'EDGE').length > 0)) {
      const message = `${name}: the file holds no faces. ${notes[0] ?? 'Export solids or surfaces, not curves or points.'}`;
      throw new CavitasError('invalid-geometry', message);
    }
    const unit = options.unit ?? parsed.unit;
    const conversion = unit ? millimetresIn(parsed.unit ?? unit) / millimetresIn(unit) : 1;
    const scale = conversion / magnification;
    await context.step('read', 1);
    const model = cadModelOf({ name, unit, faces, scale, wasmUrl, shape: storeShape(oc, shape) });
    return { model, notes: [...context.notes, ...notes.map((note) => `${name}: ${note}`)] };
  });
}

function unitOfStepName(name: string): LengthUnit {
  return UNIT_OF_STEP_NAME.find(([form]) => form.test(name.toLowerCase()))?.[1] ?? 'mm';
}

const PARSERS: Record<CadFormat, (oc: Occt, name: string) => Parsed> = {
  step(oc, name) {
    const reader = new oc.STEPCAFControl_Reader_1();
    for (const mode of ['Color', 'Layer', 'Props', 'GDT', 'Mat', 'View', 'SHUO'] as const) {
      reader[`Set${mode}Mode`](false);
    }
    const status = reader.ReadFile(INPUT);
    const plain = reader.ChangeReader();
    checkParsed(oc, plain, status, name);
    const [lengths, angles, solidAngles] = [0, 1, 2].map(
      () => new oc.TColStd_SequenceOfAsciiString_1(),
    );
    plain.FileUnits(lengths, angles, solidAngles);
    const unit = lengths.Length() > 0 ? unitOfStepName(asciiText(oc, lengths.Value(1))) : undefined;
    return {
      unit,
      transfer(magnification) {
        const document = new Document(oc, millimetresIn(unit ?? 'mm') / magnification);
        reader.Transfer_1(document.handle, new oc.Message_ProgressRange_1());
        return { ...document.flatten(stepNames(oc, plain)), notes: noteFaults(oc, plain) };
      },
    };
  },
  iges(oc, name) {
    const reader = new oc.IGESCAFControl_Reader_1();
    checkParsed(oc, reader, reader.ReadFile(INPUT), name);
    const header = reader.IGESModel().get().GlobalSection();
    const unit = unitOfMillimetres(header.UnitValue() * header.CascadeUnit()) ?? 'mm';
    return {
      unit,
      transfer(magnification) {
        const document = new Document(oc, millimetresIn(unit) / magnification);
        reader.Transfer(document.handle, new oc.Message_ProgressRange_1());
        return { ...document.flatten(), notes: noteFaults(oc, reader) };
      },
    };
  },
  brep(oc, name) {
    const shape = new oc.TopoDS_Shape();
    oc.BRepTools.Read_2(shape, INPUT, new oc.BRep_Builder(), new oc.Message_ProgressRange_1());
    if (shape.IsNull()) throw unreadable(name);
    return {
      transfer: (magnification) => ({
        shape: scaled(oc, shape, magnification),
        faces: facesOf(oc, shape).map(() => ({})),
        notes: [],
      }),
    };
  },
};
