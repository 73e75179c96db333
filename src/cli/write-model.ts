// Writes the CAD that a command has made from data.
import { Option } from 'commander';
import type { CadJobOptions, CadModel } from '../cad.js';
import { LENGTH_UNITS } from '../core/units.js';

export function inputUnitOption(): Option {
  return new Option(
    '--unit <unit>',
    'what the lengths are in, for a CAD file (default: mm)',
  ).choices(LENGTH_UNITS);
}

/** Refuses an output that cannot be written, before the work. Returns whether it is to be CAD. */
export async function assertOutput(path: string, mayBeMesh: boolean): Promise<boolean> {
  const { cadFormatOfName } = await import('../kernel/occt/cad-text.js');
  const { assertWritable } = await import('../io/disk.node.js');
  const { assertMeshWritable } = await import('../io/files.node.js');
  const { CavitasError } = await import('../core/error.js');
  const isCad = cadFormatOfName(path) !== undefined;
  if (!isCad && !mayBeMesh)
    throw new CavitasError(
      'unknown-format',
      `${path}: name it .step, .iges or .brep, to say which format to write`,
    );
  await (isCad ? assertWritable(path) : assertMeshWritable(path));
  return isCad;
}

export async function writeModel(
  path: string,
  model: CadModel,
  job: CadJobOptions,
): Promise<{ paths: string[]; notes: string[] }> {
  const { cadFormatOfName } = await import('../kernel/occt/cad-text.js');
  const { replaceFiles } = await import('../io/disk.node.js');
  const { writeCad } = await import('../kernel/occt/write.js');
  const { bytes, notes } = await writeCad(model, { ...job, format: cadFormatOfName(path)! });
  await replaceFiles([{ path, chunks: [bytes] }], job.signal);
  return { paths: [path], notes };
}
