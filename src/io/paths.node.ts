import { existsSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CavitasError } from '../core/error.js';
import { withoutGz } from './format.js';
import { flavourOfName } from './ugrid/layout.js';

export function isIndexName(path: string): boolean {
  return /\.pvtu$/i.test(path);
}

/** Such a name stands for the OpenFOAM case in its folder. */
export function isCaseName(path: string): boolean {
  return /\.foam$/i.test(path);
}

/** The path's folder, or the nearest above it that exists: a case's own is made only when it is written. */
export function existingFolderOf(path: string): string {
  const folder = dirname(path);
  return existsSync(folder) || folder === path ? folder : existingFolderOf(folder);
}

/** What the names of the files beside a mesh start with: `wing` for `wing.lb8.ugrid.gz`. */
export function stemOf(path: string): string {
  const plain = withoutGz(path);
  const flavour = flavourOfName(plain);
  const stem = plain.slice(0, plain.length - extname(plain).length);
  return flavour ? stem.slice(0, -flavour.suffix.length - 1) : stem;
}

export function asPath(path: string | URL): string {
  if (typeof path === 'string') return path;
  if (path?.protocol === 'file:') return fileURLToPath(path);
  throw new CavitasError('invalid-option', 'the path must be a string or a file: URL');
}
