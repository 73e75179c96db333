import { CavitasError } from '../mesh/error.js';
import type { Field, Mesh } from '../mesh/mesh.js';
import type { Codec } from './format.js';
import {
  chooseFormat,
  FIELD_FORMATS,
  MESH_FORMATS,
  type FieldFormat,
  type MeshFormat,
  type Registry,
} from './formats.js';
import { bytesOf, type ByteSource } from './source.js';

/**
 * What a reader is told about a file.
 *
 * @example
 * await readMesh(bytes, { name: 'wing.meshb' });
 */
export interface ReadOptions<Format = MeshFormat> {
  /** Messages use it, and its extension gives the format. Default: a `File`'s own name. */
  name?: string;
  /** Overrides the extension. With neither, the first bytes decide. */
  format?: Format;
}

/**
 * Reads a mesh as the file has it, with nothing mended. `notes` say what was passed over.
 *
 * @example
 * const { mesh, notes } = await readMesh(input.files[0]);
 */
export function readMesh(
  source: ByteSource,
  options: ReadOptions = {},
): Promise<{ mesh: Mesh; notes: string[] }> {
  return read(MESH_FORMATS, source, options);
}

/**
 * Reads a solution or a metric. A field with no name takes the file's: `flow`, or `flow_1`,
 * `flow_2` and so on.
 *
 * @example
 * const { fields } = await readFields(bytes, { name: 'sizes.sol' });
 * await adapt(mesh, { metric: fields.sizes });
 */
export function readFields(
  source: ByteSource,
  options: ReadOptions<FieldFormat> = {},
): Promise<{ fields: Record<string, Field>; notes: string[] }> {
  return read(FIELD_FORMATS, source, options);
}

async function read<Format extends string, Contents>(
  registry: Registry<Format, Codec<Contents>>,
  source: ByteSource,
  options: ReadOptions<Format>,
): Promise<Contents & { notes: string[] }> {
  const name = options.name ?? (source as File | null)?.name ?? 'input';
  const bytes = await bytesOf(source, name);
  if (!bytes.length) throw new CavitasError('bad-file', `${name}: the file is empty`);
  const format = chooseFormat(registry, { format: options.format, name, bytes });
  return (await registry.loaders[format]()).read(bytes, name);
}
