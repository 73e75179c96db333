// A file that a command writes beside its output must not replace one that it reads.
import { existsSync, realpathSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

import { CavitasError } from '../../core/error.js';
import { piecePathsOf, readMeshFile } from '../../io/files.node.js';
import { isTimeName, MESH_FOLDER } from '../../io/foam/case-paths.js';
import { splitName, type Layout } from '../../io/format.js';
import { isCaseName, isIndexName } from '../../io/paths.node.js';
import { parseStepName, parseZoneName } from '../../io/su2/zone-fields.js';
import { zonesOf } from '../../io/su2/zones.js';
import { fieldsPathBeside } from '../../io/write-files.node.js';

interface Files {
  /** The mesh that the result is made from, and the files of fields that go with it. */
  mesh?: string;
  fields: string[];
  /** Every path that is read, those above too. */
  inputs: string[];
  /** Whether the result has fields even if the mesh has none. */
  makesFields: boolean;
  /** Further paths that may be written. */
  others?: string[];
}

/**
 * Throws if a file that would be written beside `output` is an input. The output itself is the
 * user's own choice.
 *
 * @example
 * await refuseToOverwriteInputs('a.mesh', {}, { fields: ['a.sol'], inputs: ['a.sol'], makesFields: true });
 */
export async function refuseToOverwriteInputs(
  output: string,
  layout: Layout,
  files: Files,
): Promise<void> {
  if (isCaseName(output)) await refuseToOverwriteCase(output, files.inputs);
  const { mesh, makesFields } = files;
  const isReplaced = (path?: string): boolean => isSameFile(path, output);
  // The fields of a mesh that is replaced go with it.
  const superseded = isReplaced(mesh) ? files.fields : [];
  const inputs = files.inputs.filter((path) => !isReplaced(path) && !superseded.includes(path));

  const fieldsPath = fieldsPathBeside(output, layout);
  const ofFields = fieldsPath ? [fieldsPath, ...(await numberedLike(fieldsPath))] : [];
  const pieces = isIndexName(output) ? await numberedLike(`${output.slice(0, -4)}vtu`) : [];
  const others = [
    ...pieces,
    ...furtherRestarts(output, fieldsPath, files.fields, layout),
    ...(files.others ?? []),
  ];
  const atRisk = [...others, ...ofFields].filter((path) => existsSync(path));
  if (atRisk.length === 0) return;

  for (const input of (await Promise.all(inputs.map(filesReadFor))).flat()) {
    for (const side of atRisk.filter((path) => isSameFile(path, input))) {
      const isWritten =
        others.includes(side) ||
        (await fieldPathsOf(fieldsPath!, mesh, makesFields)).includes(side);
      if (!isWritten) continue;
      const message = `${output} would have ${side} written beside it, over the input ${input}. Give the output another name.`;
      throw new CavitasError('file-access', message);
    }
  }
}

/** Another name in the same folder, or a link, can lead to the mesh or the fields of a case that is read. */
async function refuseToOverwriteCase(output: string, inputs: string[]): Promise<void> {
  const folder = dirname(output);
  const times = (await readdir(folder).catch(() => [])).filter(isTimeName);
  for (const input of inputs.filter(isCaseName)) {
    if (basename(input) === basename(output) && isSameFile(dirname(input), folder)) continue;
    const shared = [MESH_FOLDER, ...times].find((part) =>
      isSameFile(join(dirname(input), part), join(folder, part)),
    );
    if (shared === undefined) continue;
    const message = `${output} would replace ${shared} of the input ${input}. Give the output another folder, or the input's own name.`;
    throw new CavitasError('file-access', message);
  }
}

/** Those of an adjoint, and of each time level, that an SU2 mesh would get from these files. */
function furtherRestarts(
  output: string,
  fieldsPath: string | undefined,
  inputs: string[],
  { goalSuffix }: Layout,
): string[] {
  if (!fieldsPath || splitName(output).extension !== 'su2') return [];
  const steps = new Set(inputs.flatMap((path) => parseStepName(path).step ?? []));
  const endings = ['', ...(steps.size > 1 ? [...steps].map((step) => `_${step}`) : [])];
  const zones = new Set(inputs.map((path) => parseZoneName(path).zone));
  const kinds = ['', ...(goalSuffix && inputs.length > 1 ? [`_adj${goalSuffix}`] : [])];
  return [...zones]
    .flatMap((zone) =>
      kinds.flatMap((kind) =>
        endings.flatMap((step) =>
          kind || step ? kind + (zone === undefined ? '' : `_${zone}`) + step : [],
        ),
      ),
    )
    .map((suffix) => withSuffix(fieldsPath, suffix));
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
  return withSuffix(path, `_${number}`);
}

function withSuffix(path: string, suffix: string): string {
  return path.replace(/\.\w+(\.gz)?$/, `${suffix}$&`);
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
