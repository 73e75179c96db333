import { CavitasError } from '../../core/error.js';
import { concatenate } from '../../mesh/blocks.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Encoded, Layout } from '../format.js';
import { meshToGrid } from '../vtk-grid/from-mesh.js';
import type { WrittenArray, WrittenValues } from '../vtk-grid/grid.js';
import { encodeNumbers, printNumbers, typeOf } from '../vtk-grid/numbers.js';
import { encodeBase64 } from './base64.js';
import { escapeXml } from './xml.js';
import { packBlocks } from './zlib-blocks.js';

const UTF8 = new TextEncoder();

export function writeVtu(mesh: Mesh, layout: Layout): Encoded {
  const { version = 1, encoding, byteOrder, zlib, appended } = layout;
  if (version !== 1 && version !== 0.1) {
    throw new CavitasError('invalid-option', `VTU files have no version ${version}; use 1 or 0.1`);
  }
  if (encoding === 'text' && (zlib || appended)) {
    const cause = `${zlib ? 'zlib' : 'appended'} needs the binary encoding`;
    throw new CavitasError('invalid-option', cause);
  }
  const notes: string[] = [];
  const grid = meshToGrid(mesh, notes, layout);
  const chunks: Uint8Array[] = [];
  const waiting: { place: number; start: string; parts: Uint8Array[] }[] = [];
  const line = (text: string): void => void chunks.push(UTF8.encode(`${text}\n`));

  const section = (tag: string, arrays: WrittenArray[]): void => {
    if (!arrays.length) return;
    line(`<${tag}>`);
    for (const { name, components, values } of arrays) {
      const start = [
        `<DataArray type="${typeOf(values)}" Name="${escapeXml(name)}"`,
        components > 1 ? ` NumberOfComponents="${components}"` : '',
        tag === 'FieldData' ? ` NumberOfTuples="${values.length}"` : '',
      ].join('');
      if (appended) {
        waiting.push({ place: chunks.length, start, parts: withHeader(values, layout) });
        line('');
        continue;
      }
      line(`${start} format="${encoding === 'text' ? 'ascii' : 'binary'}">`);
      if (encoding === 'text') {
        chunks.push(...printNumbers(values, values === grid.connectivity ? grid.ends : components));
      } else {
        // Readers expect the header of packed data to be encoded by itself, and no other.
        const parts = withHeader(values, layout);
        chunks.push(...(zlib ? parts : [concatenate(parts)]).map(encodeBase64));
        line('');
      }
      line('</DataArray>');
    }
    line(`</${tag}>`);
  };

  const settings = [
    `version="${version.toFixed(1)}"`,
    `byte_order="${byteOrder === 'big' ? 'BigEndian' : 'LittleEndian'}"`,
    `header_type="${version === 1 ? 'UInt64' : 'UInt32'}"`,
    ...(zlib ? ['compressor="vtkZLibDataCompressor"'] : []),
  ];
  line('<?xml version="1.0" encoding="UTF-8"?>');
  line(`<VTKFile type="UnstructuredGrid" ${settings.join(' ')}>\n<UnstructuredGrid>`);
  section('FieldData', grid.fieldData);
  line(`<Piece NumberOfPoints="${grid.points.length / 3}" NumberOfCells="${grid.types.length}">`);
  section('PointData', grid.pointData);
  section('CellData', grid.cellData);
  section('Points', [{ name: 'Points', components: 3, values: grid.points }]);
  section('Cells', [
    { name: 'connectivity', components: 1, values: grid.connectivity },
    { name: 'offsets', components: 1, values: grid.ends },
    { name: 'types', components: 1, values: grid.types },
  ]);
  line('</Piece>\n</UnstructuredGrid>');
  if (appended) {
    chunks.push(UTF8.encode('<AppendedData encoding="raw">\n_'));
    let offset = 0;
    // Last array first: meshio renumbers offsets as it goes, and in the other order it confuses them.
    for (const { place, start, parts } of waiting.reverse()) {
      chunks[place] = UTF8.encode(`${start} format="appended" offset="${offset}"/>\n`);
      chunks.push(...parts);
      for (const part of parts) offset += part.length;
    }
    line('\n</AppendedData>');
  }
  line('</VTKFile>');
  return { chunks, sideFiles: [], notes };
}

/** The header of an array, and its bytes. */
function withHeader(values: WrittenValues, { version, byteOrder, zlib }: Layout): Uint8Array[] {
  const isLittle = byteOrder !== 'big';
  const bytes = encodeNumbers(values, isLittle);
  const { header, blocks } = zlib ? packBlocks(bytes) : { header: [bytes.length], blocks: [bytes] };
  const sizes = version === 0.1 ? Int32Array.from(header) : BigInt64Array.from(header, BigInt);
  return [encodeNumbers(sizes, isLittle), blocks.length ? concatenate(blocks) : bytes];
}
