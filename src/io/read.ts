import { CavitasError } from '../core/error.js';
import { checkOptions, type OptionsOf } from '../core/options.js';
import type { Mesh } from '../mesh/mesh.js';
import { splitName, type Codec, type Solution } from './format.js';
import { chooseFormat, FIELD_FORMATS, MESH_FORMATS } from './formats.js';
import type { FieldFormat, MeshFormat, Registry } from './formats.js';
import { READ_OPTIONS } from './read-options.js';
import { bytesOf, type ByteSource } from './source.js';

/**
 * What a reader is told about a file.
 *
 * @example
 * await readMesh(bytes, { name: 'wing.meshb' });
 */
export type ReadOptions<Format = MeshFormat> = OptionsOf<typeof READ_OPTIONS> & { format?: Format };

/**
 * Reads a mesh as the file has it, with nothing mended. `notes` say what was passed over.
 *
 * @example
 * const { mesh, notes } = await readMesh(input.files[0]);
 */
export async function readMesh(
  source: ByteSource,
  options: ReadOptions = {},
): Promise<{ mesh: Mesh; notes: string[] }> {
  return decode(MESH_FORMATS, await open(source, options));
}

/**
 * Reads a solution or a metric, also from a mesh file that holds fields. A field with no name takes
 * the file's: `flow`, or `flow_1`, `flow_2` and so on. `points` are the file's coordinates, if it has any.
 *
 * @example
 * const { fields } = await readFields(bytes, { name: 'sizes.sol' });
 * await adapt(mesh, { metric: fields.sizes });
 */
export async function readFields(
  source: ByteSource,
  options: ReadOptions<FieldFormat | MeshFormat> = {},
): Promise<Solution & { notes: string[] }> {
  const file = await open(source, options);
  if (!isMeshFile(file)) return decode(FIELD_FORMATS, file);
  const { mesh, notes } = await decode(MESH_FORMATS, file);
  const { fields = {}, dimension, coordinates } = mesh;
  if (Object.keys(fields).length) return { fields, points: { dimension, coordinates }, notes };
  const cause = 'this is a mesh, not a solution: it has no fields';
  throw new CavitasError('bad-file', `${file.name}: ${cause}`);
}

interface OpenFile {
  name: string;
  format?: string;
  bytes: Uint8Array;
  /** On unknown options. */
  notes: string[];
}

/** Gzip is told by its first bytes, since a server may unpack a file and leave its name. */
export async function unpacked(bytes: Uint8Array, name: string): Promise<Uint8Array> {
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b && bytes[2] === 8;
  return isGzip ? (await import('./gzip.js')).gunzip(bytes, name) : bytes;
}

async function open(source: ByteSource, options: ReadOptions<string>): Promise<OpenFile> {
  const name = options.name ?? (source as File | null)?.name ?? 'input';
  const bytes = await unpacked(await bytesOf(source, name), name);
  if (!bytes.length) throw new CavitasError('bad-file', `${name}: the file is empty`);
  return { name, format: options.format, bytes, notes: checkOptions(READ_OPTIONS, options) };
}

async function decode<Format extends string, Contents>(
  registry: Registry<Format, Codec<Contents>>,
  file: OpenFile,
): Promise<Contents & { notes: string[] }> {
  const format = chooseFormat(registry, file);
  const codec = await (registry.readers?.[format] ?? registry.loaders[format])();
  const read = codec.read(file.bytes, file.name);
  return { ...read, notes: [...file.notes, ...read.notes] };
}

function isMeshFile({ name, format, bytes }: OpenFile): boolean {
  const wanted = format ?? splitName(name).extension;
  if (Object.hasOwn(FIELD_FORMATS.loaders, wanted)) return false;
  // Medit's solution reader also finds the fields in a mesh file, and needs no elements there.
  if (format === undefined && FIELD_FORMATS.recognise(bytes) === 'sol') return false;
  if (Object.hasOwn(MESH_FORMATS.loaders, wanted)) return true;
  return format === undefined && MESH_FORMATS.recognise(bytes) !== undefined;
}
