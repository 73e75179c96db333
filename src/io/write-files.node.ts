import { basename } from 'node:path';
import { CavitasError } from '../core/error.js';
import { flagged, requiredFlags, selectElements, sharpFlags } from '../mesh/blocks.js';
import { nodeCount, type ElementBlock, type Field, type Mesh } from '../mesh/mesh.js';
import { gather, type MeshInParts } from '../mesh/mesh-in-parts.js';
import { replaceFiles, type WrittenFiles } from './disk.node.js';
import { splitName, withoutGz, type Codec, type Layout } from './format.js';
import { chooseFormat, FIELD_FORMATS, MESH_FORMATS } from './formats.js';
import type { FieldFormat, MeshFormat, Registry } from './formats.js';
import { asPath, isCaseName, isIndexName, stemOf } from './paths.node.js';
import { flavourOfName } from './ugrid/layout.js';
import { withoutExistingMapbc } from './ugrid/mapbc.node.js';
import { NUMBER_ARRAY } from './vtk-grid/grid.js';
import { encode, type WriteOptions } from './write.js';

/**
 * How to write a file by path. The format defaults to that of the extension.
 *
 * @example
 * await writeMeshFile('wing.dat', mesh, { format: 'meshb', signal });
 */
export type WriteFileOptions<Format = MeshFormat> = Partial<WriteOptions<Format>> & {
  signal?: AbortSignal;
};

/**
 * Writes a mesh, and beside it the fields that its format cannot hold. A `.foam` stands for the
 * OpenFOAM case in its folder. A failure leaves what was there. `notes` say what was lost.
 *
 * @example
 * const { paths, notes } = await writeMeshFile('next.meshb', adapted);
 */
export async function writeMeshFile(
  path: string | URL,
  mesh: Mesh,
  options: WriteFileOptions = {},
): Promise<WrittenFiles> {
  if (!options.format && isCaseName(asPath(path)))
    return (await import('./foam/case.node.js')).writeCaseFolder(asPath(path), mesh, options);
  if (options.format || !isIndexName(asPath(path))) return write(MESH_FORMATS, path, mesh, options);
  return writeIndexed(asPath(path), asOnePart(mesh), options);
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
): Promise<WrittenFiles> {
  return write(FIELD_FORMATS, path, mesh, options);
}

async function write<Format extends string>(
  registry: Registry<Format, Codec<unknown>>,
  target: string | URL,
  mesh: Mesh,
  options: WriteFileOptions<Format>,
): Promise<WrittenFiles> {
  const path = asPath(target);
  const format = chooseFormat(registry, { format: options.format, name: path });
  const encoding = encode(registry, mesh, { name: path, ...options, format });
  const { chunks, sideFiles, notes } = await encoding.catch((error: unknown) => {
    if (!(error instanceof CavitasError)) throw error;
    throw new CavitasError(error.code, `${path}: ${error.message}`);
  });
  const beside = sideFiles.map(({ suffix, chunks }) => ({ path: stemOf(path) + suffix, chunks }));
  const sides = format === 'ugrid' ? await withoutExistingMapbc(beside, notes) : beside;
  const files = [{ path, chunks }, ...sides];
  if (sides.some((side) => side.path === path)) {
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

/** Whether a mesh in parts can go to this file without being put together. */
export function takesParts(path: string, { format, gzip, encoding }: WriteFileOptions): boolean {
  return isIndexName(path) || (/\.meshb$/i.test(path) && !format && !gzip && encoding !== 'text');
}

/** Writes a mesh that lies in parts, where its format allows without putting it together. */
export async function writePartsFile(
  path: string,
  divided: MeshInParts,
  options: WriteFileOptions,
): Promise<WrittenFiles> {
  if (!takesParts(path, options)) return writeMeshFile(path, await gather(divided), options);
  if (isIndexName(path)) return writeIndexed(path, divided, options);
  const notes: string[] = [];
  const { streamMedit } = await import('./medit/stream.js');
  const { chunks, solution } = await streamMedit(divided, options, notes);
  const files = [{ path, chunks }];
  if (solution) files.push({ path: path.replace(/\.meshb$/i, '.solb'), chunks: solution });
  await replaceFiles(files, options.signal);
  return { paths: files.map((file) => file.path), notes: [...new Set(notes)] };
}

function asOnePart(mesh: Mesh): MeshInParts {
  const global = new Uint32Array(nodeCount(mesh)).map((_, node) => node);
  return {
    count: 1,
    vertices: global.length,
    cells: 0,
    tagNames: mesh.tagNames,
    read: async () => ({ mesh, global, own: global }),
  };
}

/** Writes a `.pvtu`, and a `.vtu` for each part. */
async function writeIndexed(
  path: string,
  divided: MeshInParts,
  options: Layout & { signal?: AbortSignal },
): Promise<WrittenFiles> {
  const { count, points, tagNames } = divided;
  const notes = new Set<string>();
  const partAt = async (part: number): Promise<Mesh> => {
    const { mesh, global, own } = await divided.read(part);
    // Every part lists the marks, or a reader would drop them.
    const elements = mesh.elements.map((block): ElementBlock => ({
      required: new Uint8Array(block.tags.length),
      sharp: sharpFlags(block),
      ...block,
    }));
    if (points) {
      const places = points.nodes.map((node) => node - global[own[0]]);
      const isOwn = Uint8Array.from(places, (place) => +(place < own.length));
      const held = selectElements({ ...points, nodes: places }, flagged(isOwn));
      elements.unshift({
        required: requiredFlags(held),
        sharp: sharpFlags(held),
        ...held,
        nodes: held.nodes.map((place) => own[place]),
      });
    }
    const values = Float64Array.from(global);
    const numbers: Field = { at: 'nodes', kind: 'scalar', components: 1, values };
    return { ...mesh, elements, tagNames, fields: { ...mesh.fields, [NUMBER_ARRAY]: numbers } };
  };
  async function* chunksOf(part: number): AsyncIterable<Uint8Array> {
    const layout = { ...options, format: 'vtu', gzip: false } as const;
    const encoded = await encode(MESH_FORMATS, await partAt(part), layout);
    for (const note of encoded.notes) notes.add(note);
    yield* encoded.chunks;
  }
  const parts = Array.from({ length: count }, (_, part) => ({
    path: `${path.slice(0, -'.pvtu'.length)}_${part}.vtu`,
    chunks: chunksOf(part),
  }));
  const { writeIndex } = await import('./vtu/pvtu.js');
  const sources = parts.map((part) => basename(part.path));
  const index = writeIndex(await partAt(0), sources, divided);
  // The index is renamed last, so it never names a part that is missing.
  await replaceFiles([...parts, { path, chunks: [index] }], options.signal);
  return { paths: [path, ...parts.map((part) => part.path)], notes: [...notes] };
}
