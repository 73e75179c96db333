import type { Field, Mesh } from 'cavitas';
import { readFields, readMesh } from 'cavitas/worker';
import { helper } from '../helper/helper.js';
import { cellCount, fileKindOf, nodeCount } from 'cavitas/frontend';
import type { Job } from '../status.js';
import { whole } from '../words.js';
import { readGeometry } from './read-geometry.js';
import type { Geometry, Subject } from './subject.js';

/** A mesh with its solutions, a geometry, or both. */
export interface Contents {
  name: string;
  mesh?: Mesh;
  geometry?: Geometry;
  design?: Subject['design'];
  notes: string[];
}

/** A solution that belongs to another mesh. */
export class Misfit extends Error {}

type Kind = 'mesh' | 'fields' | 'cad' | 'surrogate';

/** Enough for CAD's comments before its first keyword. */
const HEAD_BYTES = 1 << 16;

/**
 * Reads files that belong together. Solutions go onto the mesh among them, or else onto the one
 * that is `open`. With `attaches`, so do geometries and the fields of other meshes.
 */
export async function readFiles(
  files: File[],
  job: Job,
  open: Contents | undefined,
  attaches: boolean,
): Promise<Contents> {
  const kinds = await Promise.all(files.map(kindOf));
  const filesOf = (...wanted: Kind[]): File[] => files.filter((_, k) => wanted.includes(kinds[k]));
  const [geometryFile, surplus] = filesOf('cad', 'surrogate');
  if (surplus)
    throw new Error(`${geometryFile.name} and ${surplus.name} are both geometries. Open one.`);

  const meshes = await readMeshes(filesOf('mesh'), job);
  const extendsOpen = attaches || (meshes.length === 0 && !geometryFile);
  const base = extendsOpen ? open : meshes.shift();
  const contents = { name: files[0].name, ...base, notes: [...(base?.notes ?? [])] };
  const [lonely] = attaches ? files : filesOf('fields');
  if (lonely && !contents.mesh) {
    throw new Error(
      `${lonely.name} needs a mesh to go with. Open the mesh first, or both at once.`,
    );
  }

  for (const { name, mesh, notes } of meshes) {
    if (!hasFields(mesh)) {
      throw new Error(`${name} is a second mesh, and holds no solution. Open one mesh at a time.`);
    }
    const carried = await helper.fieldsOnto(contents.mesh!, mesh).catch((cause: Error) => {
      throw new Error(`${name}: ${cause.message}`, { cause });
    });
    addFields(contents, name, carried.fields, [...notes, ...carried.notes]);
  }
  for (const file of filesOf('fields')) {
    job.report(`Reading ${file.name}`);
    const read = await readFields(file, { signal: job.signal });
    const matched = await helper.fieldsAtNodes(contents.mesh!, read).catch((cause: Error) => {
      throw new Misfit(`${file.name}: ${cause.message}`, { cause });
    });
    addFields(contents, file.name, matched.fields, [...read.notes, ...matched.notes]);
  }
  if (geometryFile) {
    const read = await readGeometry(geometryFile, filesOf('cad').length > 0, job);
    contents.geometry = read.geometry;
    contents.notes.push(...read.notes);
  }
  return contents;
}

async function kindOf(file: File): Promise<Kind> {
  const start = await file
    .slice(0, HEAD_BYTES)
    .arrayBuffer()
    .catch((cause: unknown) => {
      throw new Error(`${file.name} could not be read. If it is a folder, open the files in it.`, {
        cause,
      });
    });
  return fileKindOf(file.name, new Uint8Array(start)).kind ?? 'mesh';
}

/** Those with no fields come first, since the others may be their solutions. */
async function readMeshes(files: File[], job: Job): Promise<(Contents & { mesh: Mesh })[]> {
  const meshes = [];
  for (const file of files) {
    job.report(`Reading ${file.name}`);
    meshes.push({ name: file.name, ...(await readMesh(file, { signal: job.signal })) });
  }
  return meshes.sort((a, b) => Number(hasFields(a.mesh)) - Number(hasFields(b.mesh)));
}

function hasFields({ fields = {} }: Mesh): boolean {
  return Object.keys(fields).length > 0;
}

function addFields(
  contents: Contents,
  source: string,
  fields: Record<string, Field>,
  notes: string[],
): void {
  const mesh = contents.mesh!;
  for (const [name, { at, components, values }] of Object.entries(fields)) {
    const [items, count] =
      at === 'nodes' ? ['vertices', nodeCount(mesh)] : ['cells', cellCount(mesh)];
    if (values.length === components * count) continue;
    throw new Misfit(
      `${source}: the field "${name}" has values at ${whole(values.length / components)} ${items}, ` +
        `but ${contents.name} has ${whole(count)}.`,
    );
  }
  contents.mesh = { ...mesh, fields: { ...mesh.fields, ...fields } };
  contents.notes.push(...notes.map((note) => `${source}: ${note}`));
}
