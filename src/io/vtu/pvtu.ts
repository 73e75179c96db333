// The .pvtu file, which lists the .vtu files of a mesh's parts.
import { CavitasError } from '../../core/error.js';
import { quoted } from '../../core/words.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { MeshInParts } from '../../mesh/mesh-in-parts.js';
import { splitName } from '../format.js';
import type { FailAt } from '../number-reader.js';
import { meshToGrid, periodicArrays } from '../vtk-grid/from-mesh.js';
import type { ReadArray, ReadGrid, WrittenArray } from '../vtk-grid/grid.js';
import { typeOf } from '../vtk-grid/numbers.js';
import { VtuReader } from './array-reader.js';
import { meshOfPieces, readPieces } from './read.js';
import { childrenOf, escapeXml } from './xml.js';

export function sourcesOfIndex(bytes: Uint8Array, name: string): string[] {
  const { dataset } = new VtuReader(bytes, name, 'PUnstructuredGrid');
  return childrenOf(dataset, 'piece').map(({ attributes }) => attributes.get('source') ?? '');
}

/** Reads the pieces as one mesh. */
export async function readIndex(
  bytes: Uint8Array,
  name: string,
  open: (source: string) => Promise<{ bytes: Uint8Array; name: string }>,
): Promise<{ mesh: Mesh; notes: string[] }> {
  const index = new VtuReader(bytes, name, 'PUnstructuredGrid');
  const { dataset, failAt, notes } = index;
  const pieces: ReadGrid[] = [];
  let fieldData: ReadArray[] = [];
  const seen = new Set<string>();
  for (const { attributes, at } of childrenOf(dataset, 'piece')) {
    const source = attributes.get('source') ?? '';
    if (!/\.vtu$/i.test(source)) failAt(at, `the piece ${quoted(source)} is no .vtu file`);
    const opened = await open(source);
    if (seen.has(opened.name)) failAt(at, `the piece ${quoted(source)} is listed twice`);
    seen.add(opened.name);
    const file = new VtuReader(opened.bytes, opened.name, 'UnstructuredGrid');
    const read = readPieces(file, splitName(name).stem);
    pieces.push(...read.pieces);
    notes.push(...file.notes);
    if (fieldData.length === 0) ({ fieldData } = read);
  }

  const inIndex = index.readSection(dataset, 'fielddata', splitName(name).stem);
  const isNew = (array: ReadArray): boolean => fieldData.every((own) => own.name !== array.name);
  fieldData = [...fieldData, ...inIndex.filter(isNew)];

  // Once the pieces are joined, a place in them cannot be named.
  const failInPieces: FailAt = (_, cause, code = 'bad-file') => {
    throw new CavitasError(code, `${name}, in one of its pieces: ${cause}`);
  };
  return meshOfPieces(index, { pieces, fieldData }, failInPieces);
}

/** Every part must have the arrays that `sample` has. `sources` are relative to this file. */
export function writeIndex(
  sample: Mesh,
  sources: string[],
  { periodic, vertices }: MeshInParts,
): Uint8Array {
  const { pointData, cellData, points } = meshToGrid(sample, []);
  const section = (tag: string, arrays: WrittenArray[]): string[] => [
    `<${tag}>`,
    ...arrays.map(
      ({ name, components, values }) =>
        `<PDataArray type="${typeOf(values)}" Name="${escapeXml(name)}" NumberOfComponents="${components}"/>`,
    ),
    `</${tag}>`,
  ];
  // A pair's nodes may be in two pieces, so only the index can hold it.
  const pairs = periodicArrays(periodic, vertices).map(
    ({ name, values }) =>
      `<DataArray type="Int32" Name="${name}" NumberOfTuples="${values.length}" format="ascii">${values.join(' ')}</DataArray>`,
  );
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<VTKFile type="PUnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    '<PUnstructuredGrid GhostLevel="0">',
    ...(pairs.length > 0 ? ['<FieldData>', ...pairs, '</FieldData>'] : []),
    ...section('PPointData', pointData),
    ...section('PCellData', cellData),
    ...section('PPoints', [{ name: 'Points', components: 3, values: points }]),
    ...sources.map((source) => `<Piece Source="${escapeXml(source)}"/>`),
    '</PUnstructuredGrid>',
    '</VTKFile>\n',
  ];
  return new TextEncoder().encode(lines.join('\n'));
}
