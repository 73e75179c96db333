import { checkOptions, type OptionsOf } from '../core/options.js';
import { concatenate } from '../mesh/blocks.js';
import { assertWellFormed } from '../mesh/mend/validate.js';
import type { Mesh } from '../mesh/mesh.js';
import { withoutGz, type Codec, type Encoded } from './format.js';
import { chooseFormat, FIELD_FORMATS, MESH_FORMATS } from './formats.js';
import type { FieldFormat, MeshFormat, Registry } from './formats.js';
import { WRITE_OPTIONS } from './options.js';

/**
 * How to write a file.
 *
 * @example
 * await writeMesh(mesh, { format: 'meshb' });
 */
export type WriteOptions<Format = MeshFormat> = OptionsOf<typeof WRITE_OPTIONS> & {
  format: Format;
};

/**
 * A file, and those that go beside it.
 *
 * @example
 * const { bytes, sideFiles } = await writeMesh(mesh, { format: 'mesh' });
 * save('wing.mesh', bytes);
 * for (const side of sideFiles) save(`wing${side.suffix}`, side.bytes);
 */
export interface Written {
  bytes: Uint8Array<ArrayBuffer>;
  /** For fields, where the format holds none. A suffix, such as `.sol`, replaces the extension. */
  sideFiles: { suffix: string; bytes: Uint8Array<ArrayBuffer> }[];
  /** What the format could not hold. */
  notes: string[];
}

/**
 * Writes a mesh as it is, with nothing mended.
 *
 * @example
 * const { bytes, notes } = await writeMesh(mesh, { format: 'meshb' });
 */
export async function writeMesh(mesh: Mesh, options: WriteOptions): Promise<Written> {
  return joined(await encode(MESH_FORMATS, mesh, options));
}

/**
 * Writes a mesh's fields without the mesh.
 *
 * @example
 * const { bytes } = await writeFields({ ...mesh, fields: { metric } }, { format: 'sol' });
 */
export async function writeFields(
  mesh: Mesh,
  options: WriteOptions<FieldFormat>,
): Promise<Written> {
  return joined(await encode(FIELD_FORMATS, mesh, options));
}

/** In chunks, which can go to a disk without being joined. */
export async function encode<Format extends string>(
  registry: Registry<Format, Codec<unknown>>,
  mesh: Mesh,
  options: WriteOptions<Format>,
): Promise<Encoded> {
  const format = chooseFormat(registry, { format: options?.format ?? '' });
  assertWellFormed(mesh);
  const ignored = checkOptions(WRITE_OPTIONS, options);
  const name = options.name && withoutGz(options.name);
  const encoded = (await registry.loaders[format]()).write(mesh, { ...options, name });
  encoded.notes.unshift(...ignored);
  if (!(options.gzip ?? name !== options.name)) return encoded;
  const { gzip } = await import('./gzip.js');
  return {
    chunks: gzip(encoded.chunks),
    sideFiles: encoded.sideFiles.map(({ suffix, chunks }) => ({
      suffix: `${suffix}.gz`,
      chunks: gzip(chunks),
    })),
    notes: encoded.notes,
  };
}

function joined({ chunks, sideFiles, notes }: Encoded): Written {
  // With the empty part even one chunk is copied, so that `bytes` fills its buffer.
  const join = (parts: Uint8Array[]): Uint8Array<ArrayBuffer> =>
    concatenate([new Uint8Array(0), ...parts]) as Uint8Array<ArrayBuffer>;
  return {
    bytes: join(chunks),
    sideFiles: sideFiles.map((side) => ({ suffix: side.suffix, bytes: join(side.chunks) })),
    notes,
  };
}
