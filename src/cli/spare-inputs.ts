// A file that a command writes beside its output must not replace one that it reads.
import { existsSync, realpathSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import type { Command } from 'commander';
import { CavitasError } from '../index.js';
import { readMeshFile } from '../index.node.js';
import { fieldsPathBeside, isIndexName, piecePathsOf } from '../io/files.node.js';
import { splitName } from '../io/format.js';
import { parseZoneName } from '../io/su2/zone-fields.js';
import { zonesOf } from '../io/su2/zones.js';
import { faultPathOf } from './show-fault.js';
import { writeOptions, type WriteFlags } from './write-flags.js';

/** Arguments and options, by their names. */
interface Given extends WriteFlags {
  output: string;
  mesh?: string;
  input?: string;
  metric?: string;
  solution?: string[];
}

/** These write fields whatever they are given. */
const FIELD_MAKERS = ['metric', 'velocities'];

/** Throws before any work is done. The output itself is the user's own choice. */
export async function refuseToOverwriteInputs(command: Command): Promise<void> {
  const named = command.registeredArguments.map((one, k) => [one.name(), command.processedArgs[k]]);
  const given: Given = { ...command.opts(), ...Object.fromEntries(named) };
  const { output, ...rest } = given;
  const { mesh = given.input, metric, solution = [] } = given;
  const isReplaced = (path?: string): boolean => isSameFile(path, output);
  // The fields of a mesh that is replaced go with it.
  const superseded = isReplaced(mesh) ? [metric, ...solution] : [];
  const inputs = Object.values(rest)
    .flat()
    .filter((value) => typeof value === 'string')
    .filter((path) => !isReplaced(path) && !superseded.includes(path));

  const fieldsPath = fieldsPathBeside(output, writeOptions(given));
  const ofFields = fieldsPath ? [fieldsPath, ...(await numberedLike(fieldsPath))] : [];
  const others = [
    ...(isIndexName(output) ? await numberedLike(`${output.slice(0, -'pvtu'.length)}vtu`) : []),
    ...(command.name() === 'mesh' ? [faultPathOf(output)] : []),
  ];
  const atRisk = [...others, ...ofFields].filter((path) => existsSync(path));
  if (atRisk.length === 0) return;
  const makesFields = solution.length > 0 || FIELD_MAKERS.includes(command.name());
  for (const input of (await Promise.all(inputs.map(filesReadFor))).flat()) {
    for (const side of atRisk.filter((path) => isSameFile(path, input))) {
      const isWritten =
        others.includes(side) ||
        (await fieldPathsOf(fieldsPath!, mesh, makesFields)).includes(side);
      if (!isWritten) continue;
      throw new CavitasError(
        'file-access',
        `${output} would have ${side} written beside it, over the input ${input}. Give the output another name.`,
      );
    }
  }
}

/** Only the mesh can tell whether it has fields, and zones. */
async function fieldPathsOf(
  path: string,
  input: string | undefined,
  makesFields: boolean,
): Promise<string[]> {
  if (input === undefined) return [];
  const isRestart = !splitName(path).extension.startsWith('sol');
  if (makesFields && !isRestart) return [path];
  const { mesh } = await readMeshFile(input);
  if (!makesFields && Object.keys(mesh.fields ?? {}).length === 0) return [];
  const zones = isRestart ? zonesOf({ ...mesh, fields: {} }) : null;
  return zones?.map((_, zone) => numbered(path, zone)) ?? [path];
}

/** With an index its pieces, and for a name that stands for zones their files. */
async function filesReadFor(path: string): Promise<string[]> {
  if (existsSync(path)) return isIndexName(path) ? [path, ...(await piecePathsOf(path))] : [path];
  const { pathOf } = parseZoneName(path);
  const files: string[] = [];
  while (existsSync(pathOf(files.length))) files.push(pathOf(files.length));
  return files;
}

/** `next_3.dat` for `next.dat`. */
function numbered(path: string, number: number): string {
  return path.replace(/\.\w+(\.gz)?$/, `_${number}$&`);
}

/** Those that exist. */
async function numberedLike(path: string): Promise<string[]> {
  const folder = dirname(path);
  // Why a folder cannot be used is told when the output is tried.
  return (await readdir(folder).catch(() => []))
    .map((name) => ({ name, side: numbered(path, Number(/_(\d+)\.\D+$/.exec(name)?.[1])) }))
    .filter(({ name, side }) => name === basename(side))
    .map(({ side }) => side);
}

/** Through links, and however the paths are spelt. */
function isSameFile(path: string | undefined, other: string): boolean {
  try {
    return path !== undefined && realpathSync.native(path) === realpathSync.native(other);
  } catch {
    // What is not there cannot be lost.
    return false;
  }
}
