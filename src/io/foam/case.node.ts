// An OpenFOAM case on the disk. A name that ends in `.foam` stands for the case in its folder.
import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm, rmdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { CavitasError } from '../../core/error.js';
import { listed } from '../../core/words.js';
import type { Mesh } from '../../mesh/mesh.js';
import { accessError, readBytes, replaceFiles, type WrittenFiles } from '../disk.node.js';
import type { CaseFolder, FolderEntry } from './case-folder.js';
import { MESH_FOLDER } from './case-paths.js';
import { readCase } from './read-case.js';
import { encodeCase } from './write-case.js';

export function readCaseFolder(path: string): Promise<{ mesh: Mesh; notes: string[] }> {
  return readCase(folderAt(dirname(path)), path);
}

/** Results on an older mesh move to a folder of their own, with that mesh. A failure moves them back. */
export async function writeCaseFolder(
  path: string,
  mesh: Mesh,
  options: Parameters<typeof encodeCase>[2] & { signal?: AbortSignal },
): Promise<WrittenFiles> {
  const root = dirname(path);
  const { files, stale, notes } = await encodeCase(folderAt(root), mesh, options).catch(
    (error: unknown) => {
      if (!(error instanceof CavitasError)) throw error;
      throw new CavitasError(error.code, `${path}: ${error.message}`);
    },
  );
  const all = files.map((file) => ({ ...file, path: join(root, file.path) }));
  if (!existsSync(path)) all.push({ path, chunks: [] });
  let number = 1;
  while (existsSync(join(root, `oldMesh.${number}`))) number++;
  const archive = join(root, `oldMesh.${number}`);

  const undoing: (() => Promise<void>)[] = [];
  const makeFolder = async (folder: string): Promise<void> => {
    if (existsSync(folder)) return;
    await makeFolder(dirname(folder));
    await mkdir(folder);
    undoing.push(() => rmdir(folder));
  };
  try {
    for (const old of [...stale.mesh, ...stale.results]) {
      const [from, to] = [join(root, old), join(archive, old)];
      await makeFolder(dirname(to));
      await rename(from, to);
      undoing.push(() => rename(to, from));
    }
    for (const file of all) {
      await makeFolder(dirname(file.path));
      if (!existsSync(file.path)) undoing.push(() => rm(file.path, { force: true }));
    }
    await replaceFiles(all, options.signal);
  } catch (cause) {
    // What cannot be moved back is still in the archive, and the first error is the one to tell.
    for (const undo of undoing.reverse()) await undo().catch(() => {});
    throw cause instanceof CavitasError ? cause : accessError(path, 'written', cause);
  }
  if (stale.results.length)
    notes.push(`moved ${listed(stale.results)} to ${archive}, with any older mesh`);
  else await rm(archive, { recursive: true, force: true });
  const folders = files
    .map((file) => dirname(file.path))
    .filter((folder) => folder === MESH_FOLDER || !/^(system|constant)\b/.test(folder));
  return { paths: [path, ...[...new Set(folders)].map((folder) => join(root, folder))], notes };
}

function folderAt(root: string): CaseFolder {
  const nameOf = (path: string): string => join(root, path);
  // A broken link counts as nothing.
  const statOf = (path: string) => stat(path).catch(() => undefined);
  return {
    nameOf,
    async read(path) {
      return (await statOf(nameOf(path)))?.isFile() ? readBytes(nameOf(path)) : undefined;
    },
    async list(path) {
      const folder = nameOf(path);
      if (!(await statOf(folder))?.isDirectory()) return [];
      const names = await readdir(folder).catch((cause: unknown) => {
        throw accessError(folder, 'read', cause);
      });
      const entries: FolderEntry[] = [];
      for (const name of names.sort()) {
        const found = await statOf(join(folder, name));
        if (found) entries.push({ name, isFolder: found.isDirectory(), bytes: found.size });
      }
      return entries;
    },
  };
}
