import { CavitasError } from '../core/error.js';
import { headOf, looksLikeMedit, splitName } from './format.js';
import type { Codec, FieldCodec, MeshCodec } from './format.js';

/**
 * A mesh format, named by its extension. The set may grow.
 *
 * @example
 * const format: MeshFormat = 'meshb';
 */
export type MeshFormat =
  'mesh' | 'meshb' | 'vtu' | 'vtk' | 'stl' | 'obj' | 'msh' | 'su2' | 'ugrid' | 'cgns';

/**
 * A format for fields alone, named by its extension. The set may grow.
 *
 * @example
 * const format: FieldFormat = 'sol';
 */
export type FieldFormat = 'sol' | 'solb' | 'csv' | 'dat';

/** Formats by name, each loaded on first use. */
export interface Registry<Format extends string, Loaded extends Codec<unknown>> {
  holds: string;
  loaders: Record<Format, () => Promise<Loaded>>;
  /** For a format whose writer is large, its reader alone. */
  readers?: Partial<Record<Format, () => Promise<Pick<Loaded, 'read'>>>>;
  /** For a file whose name does not tell. */
  recognise(bytes: Uint8Array): Format | undefined;
}

export const MESH_FORMATS: Registry<MeshFormat, MeshCodec> = {
  holds: 'mesh',
  loaders: {
    mesh: async () => (await import('./medit/index.js')).meshCodec('text'),
    meshb: async () => (await import('./medit/index.js')).meshCodec('binary'),
    vtu: async () => (await import('./vtu/index.js')).vtuCodec,
    vtk: async () => (await import('./vtk/index.js')).vtkCodec,
    stl: async () => (await import('./stl/index.js')).stlCodec,
    obj: async () => (await import('./obj/index.js')).objCodec,
    msh: async () => (await import('./gmsh/index.js')).gmshCodec,
    su2: async () => (await import('./su2/index.js')).su2Codec,
    ugrid: async () => (await import('./ugrid/index.js')).ugridCodec,
    cgns: async () => (await import('./cgns/index.js')).cgnsCodec(),
  },
  readers: { msh: async () => ({ read: (await import('./gmsh/read-mesh.js')).readGmshMesh }) },
  recognise: (bytes) => (looksLikeMedit(bytes) ? 'mesh' : formatOfText(bytes)),
};

export const FIELD_FORMATS: Registry<FieldFormat, FieldCodec> = {
  holds: 'field',
  loaders: {
    sol: async () => (await import('./medit/index.js')).fieldCodec('text'),
    solb: async () => (await import('./medit/index.js')).fieldCodec('binary'),
    csv: async () => (await import('./su2/index.js')).restartCodec('text'),
    dat: async () => (await import('./su2/index.js')).restartCodec('binary'),
  },
  recognise: (bytes) => (looksLikeMedit(bytes) ? 'sol' : undefined),
};

/** What the start of a file has, for the formats that have a mark. */
const SIGNATURES: [MeshFormat, RegExp][] = [
  ['vtu', /<VTKFile[^>]*["']UnstructuredGrid/i],
  ['vtk', /^\s*#\s*vtk\s+DataFile/i],
  ['stl', /^\s*solid\b[^]*\bfacet\s+normal\b/i],
  ['msh', /^\$MeshFormat\b/im],
  ['su2', /^[ \t]*NDIME[ \t]*=/im],
  ['cgns', /^.HDF\r\n[^]*HDF5 MotherNode|^.{1,4}ADF Database Version/],
];

function formatOfText(bytes: Uint8Array): MeshFormat | undefined {
  const head = headOf(bytes);
  return SIGNATURES.find(([, signature]) => signature.test(head))?.[0];
}

/** The format that is asked for, else the one of the name's extension, else that of the bytes. */
export function chooseFormat<Format extends string>(
  registry: Registry<Format, Codec<unknown>>,
  { format, name, bytes }: { format?: string; name?: string; bytes?: Uint8Array },
): Format {
  const wanted = format ?? splitName(name ?? '').extension;
  if (Object.hasOwn(registry.loaders, wanted)) return wanted as Format;
  const recognised = format === undefined && bytes && registry.recognise(bytes);
  if (recognised) return recognised;

  const known = Object.keys(registry.loaders).map((key) =>
    format === undefined ? `.${key}` : key,
  );
  const cause = wanted
    ? `"${format ?? `.${wanted}`}" is not a known ${registry.holds} format`
    : `nothing tells which ${registry.holds} format this is`;
  const message = `${name ? `${name}: ` : ''}${cause}; use ${known.slice(0, -1).join(', ')} or ${known.at(-1)}`;
  throw new CavitasError('unknown-format', message);
}
