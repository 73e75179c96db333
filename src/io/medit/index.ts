// Medit's .mesh, .meshb, .sol and .solb. Readers tell text from binary by the first bytes.
import { CavitasError } from '../../core/error.js';
import { mergeBlocks } from '../../mesh/blocks.js';
import type { FieldCodec, Layout, MeshCodec } from '../format.js';
import { BinaryEncoder, encodeText, type MeditTable } from './encoder.js';
import { readMeditFields } from './read-fields.js';
import { readMeditMesh } from './read-mesh.js';
import { noteLoneName, solutionTables } from './write-fields.js';
import { meshTables } from './write-mesh.js';

type Encoding = 'text' | 'binary';

function encode(
  encoding: Encoding,
  { dimension, tables }: { dimension: number; tables: MeditTable[] },
  layout: Layout,
  notes: string[],
): Uint8Array[] {
  if ((layout.encoding ?? encoding) !== encoding) {
    const extensions = encoding === 'text' ? '.meshb or .solb' : '.mesh or .sol';
    const cause = `a Medit file's extension gives its encoding; for ${layout.encoding}, use ${extensions}`;
    throw new CavitasError('invalid-option', cause);
  }
  if (encoding === 'text') return encodeText(dimension, tables);
  const encoder = new BinaryEncoder(dimension, tables, layout);
  for (const table of tables) {
    encoder.begin(table);
    encoder.rows(table);
  }
  encoder.end(notes);
  return encoder.take();
}

export function meshCodec(encoding: Encoding): MeshCodec {
  return {
    read: readMeditMesh,
    write(input, layout) {
      const mesh = mergeBlocks(input);
      const notes: string[] = [];
      const tables = meshTables(mesh, notes);
      const chunks = encode(encoding, { dimension: mesh.dimension, tables }, layout, notes);
      const solution = solutionTables(mesh, notes);
      noteLoneName(mesh, notes);
      const suffix = encoding === 'text' ? '.sol' : '.solb';
      const sideFiles = solution.tables.length
        ? [{ suffix, chunks: encode(encoding, solution, layout, notes) }]
        : [];
      return { chunks, sideFiles, notes: [...new Set(notes)] };
    },
  };
}

export function fieldCodec(encoding: Encoding): FieldCodec {
  return {
    read: readMeditFields,
    write(mesh, layout) {
      const notes: string[] = [];
      const solution = solutionTables(mergeBlocks(mesh), notes);
      if (!solution.tables.length) throw new CavitasError('invalid-mesh', 'the mesh has no fields');
      return { chunks: encode(encoding, solution, layout, notes), sideFiles: [], notes };
    },
  };
}
