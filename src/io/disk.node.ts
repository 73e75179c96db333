import { randomBytes } from 'node:crypto';
import { constants, type Stats } from 'node:fs';
import { access, open, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { CavitasError } from '../core/error.js';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the name is too long',
};

export function accessError(path: string, verb: 'read' | 'written', cause: unknown): CavitasError {
  const { code = '', message } = cause as NodeJS.ErrnoException;
  if (code === 'ERR_FS_FILE_TOO_LARGE') {
    return new CavitasError('too-large', `${path}: files over 2 GiB cannot be read`, { cause });
  }
  const reason = REASONS[code] ?? message;
  return new CavitasError('file-access', `${path} cannot be ${verb}: ${reason}`, { cause });
}

/**
 * Reads a whole file. A failure is a `CavitasError` that names the path and the cause.
 *
 * @example
 * const { model } = await readCad(await readBytes(path), { name: path });
 */
export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    return await readFile(path);
  } catch (cause) {
    throw accessError(path, 'read', cause);
  }
}

/** Where a path leads, so that a link is written through and not replaced. */
async function resolveTarget(path: string): Promise<{ target: string; existing?: Stats }> {
  let existing: Stats;
  try {
    existing = await stat(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return { target: path };
    throw error;
  }
  if (existing.isDirectory()) throw new Error(REASONS.EISDIR);
  await access(path, constants.W_OK);
  return { target: existing.isFile() ? await realpath(path) : path, existing };
}

function besideOf(target: string): string {
  return join(dirname(target), `.cavitas-${randomBytes(6).toString('hex')}.tmp`);
}

/** Throws what writing would, so that a long job can be refused before it starts. */
export async function probeWriting(path: string): Promise<void> {
  try {
    const { target, existing } = await resolveTarget(path);
    if (existing && !existing.isFile()) return;
    const probe = besideOf(target);
    await writeFile(probe, '', { flag: 'wx' });
    await rm(probe);
  } catch (cause) {
    throw accessError(path, 'written', cause);
  }
}

/** Writes every file beside its target and only then renames them, so a failure changes nothing. */
export async function replaceFiles(
  files: { path: string; chunks: Uint8Array[] | AsyncIterable<Uint8Array> }[],
  signal?: AbortSignal,
): Promise<void> {
  const staged: { path: string; temporary: string; target: string }[] = [];
  let current = '';
  try {
    for (const { path, chunks } of files) {
      current = path;
      const { target, existing } = await resolveTarget(path);
      if (existing && !existing.isFile()) {
        // Renaming onto a pipe or a device would remove it.
        await writeFile(target, chunks, { signal });
        continue;
      }
      const temporary = besideOf(target);
      staged.push({ path, temporary, target });
      const file = await open(temporary, 'wx');
      try {
        await writeFile(file, chunks, { signal });
        // Some file systems keep no modes.
        if (existing) await file.chmod(existing.mode & 0o777).catch(() => {});
      } finally {
        await file.close();
      }
    }
    signal?.throwIfAborted();
    for (const { path, temporary, target } of staged) {
      current = path;
      await rename(temporary, target);
    }
  } catch (cause) {
    await Promise.allSettled(staged.map(({ temporary }) => rm(temporary)));
    if (signal?.aborted) throw new CavitasError('aborted', `${current} was not written`, { cause });
    throw cause instanceof CavitasError ? cause : accessError(current, 'written', cause);
  }
}

export interface WrittenFiles {
  paths: string[];
  /** What the format could not hold. */
  notes: string[];
}
