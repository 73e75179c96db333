// Reads a .pvtu file, and the .vtu files that it lists, as one mesh.
import { CavitasError } from '../../core/error.js';
import { quoted } from '../../core/words.js';
import type { Mesh } from '../../mesh/mesh.js';
import { splitName } from '../format.js';
import type { FailAt, ReadArray, ReadGrid } from '../vtk-grid/grid.js';
import { gridToMesh } from '../vtk-grid/to-mesh.js';
import { joinVtuPieces } from './pieces.js';
import { childrenOf, openDataset, readPieces } from './read.js';

export function sourcesOfIndex(bytes: Uint8Array, name: string): string[] {
  const { dataset } = openDataset(bytes, name, 'PUnstructuredGrid');
  return childrenOf(dataset, 'piece').map(({ attributes }) => attributes.get('source') ?? '');
}

export async function readIndex(
  bytes: Uint8Array,
  name: string,
  open: (source: string) => Promise<{ bytes: Uint8Array; name: string }>,
): Promise<{ mesh: Mesh; notes: string[] }> {
  const { dataset, failAt, notes } = openDataset(bytes, name, 'PUnstructuredGrid');
  const pieces: ReadGrid[] = [];
  let fieldData: ReadArray[] = [];
  const seen = new Set<string>();
  for (const { attributes, at } of childrenOf(dataset, 'piece')) {
    const source = attributes.get('source') ?? '';
    if (!/\.vtu$/i.test(source)) failAt(at, `the piece ${quoted(source)} is no .vtu file`);
    const opened = await open(source);
    if (seen.has(opened.name)) failAt(at, `the piece ${quoted(source)} is listed twice`);
    seen.add(opened.name);
    const file = openDataset(opened.bytes, opened.name, 'UnstructuredGrid');
    const read = readPieces(file, splitName(name).stem);
    pieces.push(...read.pieces);
    notes.push(...file.notes);
    if (fieldData.length === 0) ({ fieldData } = read);
  }
  if (!pieces.length) failAt(dataset.at, 'the grid has no points');
  // Once the pieces are joined, a place in them cannot be named.
  const failInPieces: FailAt = (_, cause, code = 'bad-file') => {
    throw new CavitasError(code, `${name}, in one of its pieces: ${cause}`);
  };
  const mesh = gridToMesh(joinVtuPieces(pieces, notes), fieldData, failInPieces, notes);
  return { mesh, notes: [...new Set(notes)] };
}
