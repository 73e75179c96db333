import { dirname, extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CavitasError } from '../core/error.js';
import type { Mesh } from '../mesh/mesh.js';
import { assertWritable, readBytes, replaceFiles } from './disk.node.js';
import { splitName, withoutGz, type Codec, type Layout, type Solution } from './format.js';
import {
  chooseFormat,
  FIELD_FORMATS,
  MESH_FORMATS,
  type FieldFormat,
  type MeshFormat,
  type Registry,
} from './formats.js';
import { readFields, readMesh } from './read.js';
import { flavourOfName } from './ugrid/layout.js';
import { sparingConditions, withSurfaceNames } from './ugrid/mapbc.node.js';
import { NUMBER_ARRAY } from './vtk-grid/grid.js';
import { encode, type WriteOptions } from './write.js';

/**
 * How to write a file by path. The format defaults to that of the extension.
 *
 * @example
 * await writeMeshFile('wing.dat', mesh, { format: 'meshb', signal });
 */
export interface WriteFileOptions<Format = MeshFormat> extends Partial<WriteOptions<Format>> {
  signal?: AbortSignal;
}

/**
 * Reads a mesh as the file has it, and a UGRID mesh's names from the `.mapbc` beside it. A `.pvtu`
 * gives all its pieces as one mesh. `notes` say what was passed over.
 *
 * @example
 * const { mesh } = await readMeshFile('wing.meshb');
 */
export async function readMeshFile(
  path: string | URL,
  options: { format?: MeshFormat } = {},
): Promise<{ mesh: Mesh; notes: string[] }> {
  const name = asPath(path);
  if (!options.format && isIndexName(name)) return readIndexFile(name);
  const read = await readMesh(await readBytes(name), { ...options, name });
  const isUgrid = (options.format ?? splitName(name).extension) === 'ugrid';
  return isUgrid ? withSurfaceNames(read, `${stemOf(name)}.mapbc`) : read;
}

export function isIndexName(path: string): boolean {
  return /\.pvtu$/i.test(path);
}

function piecePath(index: string, source: string): string {
  return resolve(dirname(index), source.replaceAll('\\', '/'));
}

/** The files that a `.pvtu` lists. */
export async function piecePathsOf(index: string): Promise<string[]> {
  const { sourcesOfIndex } = await import('./vtu/read-index.js');
  return sourcesOfIndex(await readBytes(index), index).map((source) => piecePath(index, source));
}

async function readIndexFile(path: string): Promise<{ mesh: Mesh; notes: string[] }> {
  const { readIndex } = await import('./vtu/read-index.js');
  const read = await readIndex(await readBytes(path), path, async (source) => {
    const name = piecePath(path, source);
    return { name, bytes: await readBytes(name) };
  });
  // Once the pieces are one, their numbering would only be interpolated as if it were a solution.
  const { fields = {}, ...bare } = read.mesh;
  delete fields[NUMBER_ARRAY];
  return { ...read, mesh: Object.keys(fields).length > 0 ? { ...bare, fields } : bare };
}

/**
 * Reads a solution or a metric, also from a mesh file that holds fields. Fields with no name take the file's.
 *
 * @example
 * const { fields } = await readFieldsFile('sizes.sol');
 * await adapt(mesh, { metric: fields.sizes });
 */
export async function readFieldsFile(
  path: string | URL,
  options: { format?: FieldFormat | MeshFormat } = {},
): Promise<Solution & { notes: string[] }> {
  const name = asPath(path);
  return readFields(await readBytes(name), { ...options, name });
}

/**
 * Writes a mesh, and beside it the fields that its format cannot hold. A failure leaves what was
 * there. `notes` say what was lost.
 *
 * @example
 * const { paths, notes } = await writeMeshFile('next.meshb', adapted);
 */
export async function writeMeshFile(
  path: string | URL,
  mesh: Mesh,
  options: WriteFileOptions = {},
): Promise<{ paths: string[]; notes: string[] }> {
  if (options.format || !isIndexName(asPath(path))) return write(MESH_FORMATS, path, mesh, options);
  const { asOnePart, writePartsFile } = await import('./parts.node.js');
  return writePartsFile(asPath(path), asOnePart(mesh), options);
}

/**
 * Writes a mesh's fields without the mesh. A failure leaves what was there.
 *
 * @example
 * await writeFieldsFile('sizes.sol', { ...mesh, fields: { sizes } });
 */
export function writeFieldsFile(
  path: string | URL,
  mesh: Mesh,
  options: WriteFileOptions<FieldFormat> = {},
): Promise<{ paths: string[]; notes: string[] }> {
  return write(FIELD_FORMATS, path, mesh, options);
}

/** Refuses, before a long job, a path that `writeMeshFile` would refuse after it. */
export async function assertMeshWritable(path: string): Promise<void> {
  if (!isIndexName(path)) chooseFormat(MESH_FORMATS, { name: path });
  await assertWritable(path);
}

/** The same for `writeFieldsFile`. */
export async function assertFieldsWritable(path: string): Promise<void> {
  chooseFormat(FIELD_FORMATS, { name: path });
  await assertWritable(path);
}

async function write<Format extends string>(
  registry: Registry<Format, Codec<unknown>>,
  target: string | URL,
  mesh: Mesh,
  options: WriteFileOptions<Format>,
): Promise<{ paths: string[]; notes: string[] }> {
  const path = asPath(target);
  const format = chooseFormat(registry, { format: options.format, name: path });
  const { chunks, sideFiles, notes } = await encode(registry, mesh, {
    name: path,
    ...options,
    format,
  }).catch((error: unknown) => {
    if (!(error instanceof CavitasError)) throw error;
    throw new CavitasError(error.code, `${path}: ${error.message}`);
  });
  const beside = sideFiles.map((side) => ({
    path: stemOf(path) + side.suffix,
    chunks: side.chunks,
  }));
  const files = [
    { path, chunks },
    ...(format === 'ugrid' ? await sparingConditions(beside, notes) : beside),
  ];
  if (files.slice(1).some((side) => side.path === path)) {
    throw new CavitasError('invalid-option', `${path}: the mesh's fields need this name`);
  }
  await replaceFiles(files, options.signal);
  return { paths: files.map((file) => file.path), notes };
}

/** Where a mesh's fields go if its format holds none. Zones add their numbers to that name. */
export function fieldsPathBeside(path: string, { encoding }: Layout): string | undefined {
  const isBinary = encoding === 'binary' || flavourOfName(withoutGz(path));
  const suffixes: Record<string, string> = {
    mesh: '.sol',
    meshb: '.solb',
    ugrid: isBinary ? '.solb' : '.sol',
    su2: encoding === 'text' ? '.csv' : '.dat',
  };
  const suffix = suffixes[splitName(path).extension];
  return suffix && stemOf(path) + suffix + (withoutGz(path) === path ? '' : '.gz');
}

/** What the names of the files beside a mesh start with: `wing` for `wing.lb8.ugrid.gz`. */
function stemOf(path: string): string {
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
