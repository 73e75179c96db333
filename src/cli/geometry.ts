// Opens CAD and saved surrogates, as the flags ask.
import { Option } from 'commander';
import type { CadModel, HealReport, ReadCadOptions, SurrogateReport } from '../cad.js';
import {
  describeChanges,
  describeDefects,
  fileKindOf,
  namingFiles,
  OPTIONS,
  parseRules,
} from '../frontend.js';
import { readSurrogate, type Surrogate } from '../index.js';
import { readBytes } from '../index.node.js';
import { flagOf, flagsOf, optionsFrom, refuseStray, refuseUsage } from './flags.js';
import type { Invocation } from './invocation.js';

export const CAD_INPUT = 'a STEP, IGES or BREP file';

export const unitFlag = (): Option => flagOf(OPTIONS.readCad, 'unit');
export const quiltFlag = (): Option => flagOf(OPTIONS.buildSurrogate, 'quiltAngle');
export const healingFlags = (): Option[] => [unitFlag(), ...flagsOf(OPTIONS.healCad)];

export function geometryFlags(): Option[] {
  const help = 'the CAD file or saved surrogate that the boundary lies on';
  return [new Option('--geometry <file>', help), unitFlag(), quiltFlag()];
}

export function attributesFlag(): Option {
  return new Option(
    '--attributes <file>',
    "a JSON file of rules that give tags, names, sizes or wall layers to the CAD's faces, edges, vertices and bodies",
  );
}

interface Opening extends Pick<ReadCadOptions, 'unit' | 'curves'> {
  glue?: boolean;
  /** The file of rules to apply. */
  attributes?: string;
}

export interface OpenedGeometry {
  surrogate: Surrogate;
  /** These are there if the file was CAD. */
  model?: CadModel;
  healing?: HealReport;
  sampling?: SurrogateReport;
}

export async function readCadFile(
  call: Invocation,
  path: string,
  { unit, curves }: Opening = {},
): Promise<CadModel> {
  const bytes = await readBytes(path);
  const { readCad } = await import('../cad.js');
  const options = { ...call.optionsFor(OPTIONS.readCad), ...(unit && { unit }) };
  return call.noted(await readCad(bytes, { ...options, curves, name: path })).model;
}

/** Reads and heals a CAD file. */
export async function openCad(
  call: Invocation,
  path: string,
  opening: Opening = {},
): Promise<{ model: CadModel; healing: HealReport }> {
  const { attributes } = opening;
  // Read first, so that a fault in it shows before OpenCascade starts.
  const rules = attributes && parseRules(await readBytes(attributes), attributes);
  const read = await readCadFile(call, path, opening);
  const { healCad, withAttributes } = await import('../cad.js');
  const { model, report: healing } = await healCad(read, call.optionsFor(OPTIONS.healCad));
  const isRenumbered = healing.faceMap.some((faces, i) => faces.length !== 1 || faces[0] !== i + 1);
  const remarks = [
    ...describeChanges(healing).map((change) => `healing ${change}`),
    ...(isRenumbered ? ['healing renumbered faces; "cavitas heal --json" gives the map'] : []),
    ...describeDefects(healing.remaining).map((defect) => `still has ${defect}`),
  ];
  call.notes.push(...remarks.map((remark) => `${path}: ${remark}`));
  if (!rules) return { model, healing };
  const marked = await namingFiles({ 'invalid-option': attributes }, () =>
    withAttributes(model, rules),
  );
  return { model: marked, healing };
}

export async function kindOfFile(path: string): Promise<ReturnType<typeof fileKindOf>['kind']> {
  return fileKindOf(path).kind === 'mesh' ? 'mesh' : fileKindOf(path, await readBytes(path)).kind;
}

/** Opens a saved surrogate, or reads, heals and samples a CAD file. */
export async function openGeometry(
  call: Invocation,
  path: string,
  opening: Opening = {},
): Promise<OpenedGeometry> {
  if ((await kindOfFile(path)) === 'surrogate') {
    if (opening.attributes) parseRules(await readBytes(opening.attributes), opening.attributes);
    const { unit = optionsFrom(OPTIONS.readCad, call.flags).unit } = opening;
    return { surrogate: readSurrogate(await readBytes(path), { name: path, unit }) };
  }
  const { model, healing } = await openCad(call, path, opening);
  const { buildSurrogate } = await import('../cad.js');
  const options = { ...call.optionsFor(OPTIONS.buildSurrogate), glue: opening.glue };
  const { surrogate, report } = await buildSurrogate(model, options);
  return { surrogate, model, healing, sampling: call.noted(report) };
}

/** What `--geometry` names, if it is given. */
export async function openGeometryFlag(call: Invocation): Promise<OpenedGeometry | undefined> {
  const { geometry, attributes } = call.flags;
  refuseStray(call.flags, ['unit', 'quilt'], ['geometry']);
  if (geometry === undefined) return undefined;
  return openGeometry(call, geometry, { attributes, glue: attributes !== undefined });
}

export function modelForAttributes(model?: CadModel): CadModel {
  const need = 'a STEP, IGES or BREP file as the geometry';
  return model ?? refuseUsage(`--attributes selects from CAD, so it needs ${need}`);
}
