// Writes what a command has made.
import type { Option } from 'commander';
import type { CadFormat, CadModel } from '../cad.js';
import { fileKindOf, goalSuffixOf, OPTIONS } from '../frontend.js';
import type { Mesh } from '../index.js';
import { writeBytes, writeFieldsFile, writeMeshFile } from '../index.node.js';
import type { WriteFileOptions } from '../index.node.js';
import { flagsOf, optionsFrom, solutionsOf, type Flags } from './flags.js';
import type { Invocation } from './invocation.js';

export function layoutFlags(): Option[] {
  return flagsOf(OPTIONS.writeMesh);
}

export function layoutFrom(flags: Flags): Omit<WriteFileOptions, 'format'> {
  const goalSuffix = solutionsOf(flags).map(goalSuffixOf).findLast(Boolean);
  const layout = { ...optionsFrom(OPTIONS.writeMesh, flags), goalSuffix };
  // The solver is set up to read the kind of restart file that it wrote, which SU2 tells by the extension.
  const formats = (flags.solution ?? []).map((path) => fileKindOf(path).format);
  const restart = formats.find((format) => format === 'csv' || format === 'dat');
  if (!restart || fileKindOf(flags.output).format !== 'su2') return layout;
  return { encoding: restart === 'csv' ? 'text' : 'binary', ...layout };
}

type SavedFiles = Awaited<ReturnType<typeof writeMeshFile>>;

export function saveMesh({ flags, job }: Invocation, mesh: Mesh): Promise<SavedFiles> {
  return writeMeshFile(flags.output, mesh, { ...layoutFrom(flags), signal: job.signal });
}

export const FIELDS_OUTPUT = 'a .sol or .solb file, or a mesh format that holds fields';

/** Fields go with their mesh, if the output's format holds one. */
export function kindForFields(output: string): 'mesh' | 'fields' {
  return fileKindOf(output).kind === 'mesh' ? 'mesh' : 'fields';
}

export function saveFields(call: Invocation, mesh: Mesh): Promise<SavedFiles> {
  const { flags, job } = call;
  if (kindForFields(flags.output) === 'mesh') return saveMesh(call, mesh);
  return writeFieldsFile(flags.output, mesh, { ...layoutFrom(flags), signal: job.signal });
}

export const CAD_OUTPUT = 'where to write the result: a .step, .iges or .brep file';

export async function saveCad(
  { flags: { output }, job }: Invocation,
  model: CadModel,
): Promise<SavedFiles> {
  const { writeCad } = await import('../cad.js');
  const format = fileKindOf(output).format as CadFormat;
  const { bytes, notes } = await writeCad(model, { ...job, format });
  await writeBytes(output, bytes, job);
  return { paths: [output], notes };
}
