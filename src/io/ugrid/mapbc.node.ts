// The .mapbc file that lies beside a UGRID mesh on a disk.
import { existsSync } from 'node:fs';
import { CavitasError } from '../../core/error.js';
import { listed, quoted } from '../../core/words.js';
import { concatenate } from '../../mesh/blocks.js';
import type { Mesh } from '../../mesh/mesh.js';
import { readBytes } from '../disk.node.js';
import { withoutGz } from '../format.js';
import { unpacked } from '../read.js';
import { FILL_IN_NOTE, readMapbc, tagNamesOfMapbc, type Mapbc } from './mapbc.js';

/** A mesh is whole without its names, so a bad file is only a note. */
async function namesIn(path: string): Promise<Mapbc> {
  try {
    return readMapbc(await unpacked(await readBytes(path), path), path);
  } catch (error) {
    if (!(error instanceof CavitasError)) throw error;
    return { names: new Map(), conditions: new Map(), notes: [`passed over ${error.message}`] };
  }
}

export async function withSurfaceNames(
  { mesh, notes }: { mesh: Mesh; notes: string[] },
  plainPath: string,
): Promise<{ mesh: Mesh; notes: string[] }> {
  const path = [plainPath, `${plainPath}.gz`].find((one) => existsSync(one));
  if (!path) return { mesh, notes };
  const read = await namesIn(path);
  const tagNames = tagNamesOfMapbc(read);
  return { mesh: tagNames.length ? { ...mesh, tagNames } : mesh, notes: [...notes, ...read.notes] };
}

/** The files to write, without a .mapbc that is there already with a person's conditions in it. */
export async function withoutExistingMapbc<File extends { path: string; chunks: Uint8Array[] }>(
  files: File[],
  notes: string[],
): Promise<File[]> {
  const mapbc = files.find(({ path }) => withoutGz(path).endsWith('.mapbc'));
  if (!mapbc || !existsSync(mapbc.path)) return files;
  const { path, chunks } = mapbc;
  const { names: old } = await namesIn(path);
  const { names } = readMapbc(await unpacked(concatenate(chunks), path), path);
  const lacking = [...names].filter(([id, name]) => !old.has(id) || (name && old.get(id) !== name));
  const surfaces = lacking.map(([id, name]) => `surface ${id}${name && ` as ${quoted(name)}`}`);
  const advice = lacking.length ? `; it lacks ${listed(surfaces)}. Delete it to get a new one` : '';
  if (notes.includes(FILL_IN_NOTE)) notes.splice(notes.indexOf(FILL_IN_NOTE), 1);
  notes.push(`left ${path} as it is, with its conditions${advice}`);
  return files.filter((file) => file !== mapbc);
}
