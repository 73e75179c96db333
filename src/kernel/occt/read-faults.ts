import type { Interface_Check, XSControl_Reader } from 'opencascade.js/dist/opencascade.full.js';
import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';
import { asciiText, readFromOne, type Occt } from './instance.js';

/** A fault in anything else, such as a font or an approval, does not touch the shape. */
const SHAPE_ENTITIES = [
  'StepShape_TopologicalRepresentationItem',
  'StepShape_SolidModel',
  'StepGeom_Surface',
  'StepGeom_Curve',
  'StepGeom_Point',
  'StepGeom_Placement',
  'IGESData_IGESEntity',
] as const;

export function unreadable(name: string): CavitasError {
  return new CavitasError('bad-file', `${name}: the file is damaged, and cannot be read.`);
}

/** OpenCascade goes on past a STEP entity that it cannot parse, and may then crash. */
export function checkParsed(
  oc: Occt,
  reader: XSControl_Reader,
  status: unknown,
  name: string,
): void {
  const model = reader.Model();
  const faults = model.IsNull() ? [] : failsOf(oc, model.get().GlobalCheck(true).get());
  const [, line, cause] = /Line (\d+): Incorrect syntax: (.*)/.exec(faults.join('\n')) ?? [];
  if (line) {
    // OpenCascade's parser adds one to a line number that already counts from 1.
    const place = `${name}, line ${Number(line) - 1}`;
    throw new CavitasError('bad-file', `${place}: the syntax is wrong (${cause}).`);
  }
  if (status !== oc.IFSelect_ReturnStatus.IFSelect_RetDone) throw unreadable(name);
}

/** A note of what the reader gave up on, which may have left holes in the model. */
export function noteFaults(oc: Occt, reader: XSControl_Reader): string[] {
  const session = reader.WS().get();
  const model = reader.Model().get();
  const shapeKinds = SHAPE_ENTITIES.map((kind) => oc[kind].get_type_descriptor());
  const faults: string[] = [];
  for (const list of [session.ModelCheckList(false), session.MapReader().get().CheckList(true)]) {
    for (list.Start(); list.More(); list.Next()) {
      const [fail] = failsOf(oc, list.Value().get());
      if (!fail || list.Number() < 1) continue;
      const entity = model.Value(list.Number());
      if (!shapeKinds.some((kind) => entity.get().IsKind_1(kind))) continue;
      faults.push(`${asciiText(oc, model.StringLabel(entity).get().String())}: ${fail}`);
    }
  }
  if (faults.length === 0) return [];
  return [`${counted(faults.length, 'fault')} in the file; the first is in entity ${faults[0]}.`];
}

function failsOf(oc: Occt, check: Interface_Check): string[] {
  return readFromOne(check.NbFails(), (i) =>
    asciiText(oc, check.Fail(i, true).get().String()).trim(),
  );
}
