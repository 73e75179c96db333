// A case as files by relative path.
import { unpacked } from '../read.js';
import { isTimeName } from './case-paths.js';
import { FoamReader } from './foam-reader.js';

export interface FolderEntry {
  name: string;
  isFolder: boolean;
  bytes: number;
}

/** Paths are relative to the case, with `/` between their parts. The case itself is ''. */
export interface CaseFolder {
  /** For messages. */
  nameOf(path: string): string;
  /** Nothing, if there is no such folder. */
  list(path: string): Promise<FolderEntry[]>;
  /** Undefined, if there is no such file. */
  read(path: string): Promise<Uint8Array | undefined>;
}

/** The time folders that hold anything, from the earliest. */
export async function timesIn(folder: CaseFolder, path: string = ''): Promise<string[]> {
  const times: string[] = [];
  for (const { name, isFolder } of await folder.list(path)) {
    if (!isFolder || !isTimeName(name)) continue;
    if ((await folder.list(path ? `${path}/${name}` : name)).length) times.push(name);
  }
  return times.sort((a, b) => Number(a) - Number(b));
}

/** The folders that `decomposePar` makes: one for each processor, or one for all if collated. */
export async function processorsIn(folder: CaseFolder): Promise<string[]> {
  return (await folder.list(''))
    .filter(({ name, isFolder }) => isFolder && /^processors?\d+(_\d+-\d+)?$/.test(name))
    .map(({ name }) => name);
}

/** Opens a file, or else its `.gz`, as OpenFOAM does. */
export async function openFile(folder: CaseFolder, path: string): Promise<FoamReader | undefined> {
  for (const one of [path, `${path}.gz`]) {
    const bytes = await folder.read(one);
    const name = folder.nameOf(one);
    if (bytes) return new FoamReader(await unpacked(bytes, name), name);
  }
}
