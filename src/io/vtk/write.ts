import { CavitasError } from '../../core/error.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { Encoded, Layout } from '../format.js';
import { meshToGrid } from '../vtk-grid/from-mesh.js';
import type { WrittenArray, WrittenGrid, WrittenValues } from '../vtk-grid/grid.js';
import { encodeNumbers, printNumbers, typeOf } from '../vtk-grid/numbers.js';

const UTF8 = new TextEncoder();
const NAME_OF_TYPE = { UInt8: 'unsigned_char', Int32: 'int', Float64: 'double' };

export function writeVtk(mesh: Mesh, layout: Layout): Encoded {
  const { version = 4.2, encoding, byteOrder } = layout;
  if (version !== 4.2 && version !== 5.1) {
    const cause = `legacy VTK has no version ${version}; use 4.2 or 5.1`;
    throw new CavitasError('invalid-option', cause);
  }
  const notes = byteOrder === 'little' ? ['legacy VTK files are always big-endian'] : [];
  const grid = meshToGrid(mesh, notes, layout);
  const chunks: Uint8Array[] = [];
  const line = (text: string): void => void chunks.push(UTF8.encode(`${text}\n`));
  // In version 5.1, VTK and meshio agree on the name and the size of no other type of integer.
  const isWidened = (values: WrittenValues): boolean =>
    version === 5.1 && typeOf(values) !== 'Float64';
  const typeName = (values: WrittenValues): string =>
    isWidened(values) ? 'vtktypeint64' : NAME_OF_TYPE[typeOf(values)];
  const array = (
    heading: string,
    values: WrittenValues,
    rows: number | Int32Array,
    isWide = isWidened(values),
  ): void => {
    line(heading);
    if (encoding === 'text') return void chunks.push(...printNumbers(values, rows));
    chunks.push(encodeNumbers(isWide ? widened(values) : values, false));
    line('');
  };
  // VTK reads only the first SCALARS and VECTORS unless told otherwise, but all of a FIELD.
  const field = (arrays: WrittenArray[]): void => {
    if (arrays.length) line(`FIELD FieldData ${arrays.length}`);
    for (const { name, components, values } of arrays) {
      const shape = `${components} ${values.length / components} ${typeName(values)}`;
      array(`${encodeURIComponent(name).replaceAll('%3A', ':')} ${shape}`, values, components);
    }
  };

  const { points, connectivity, ends, types } = grid;
  line(`# vtk DataFile Version ${version}\nWritten by Cavitas`);
  line(`${encoding === 'text' ? 'ASCII' : 'BINARY'}\nDATASET UNSTRUCTURED_GRID`);
  array(`POINTS ${points.length / 3} double`, points, 3);
  if (version === 5.1) {
    const offsets = new Int32Array(ends.length + 1);
    offsets.set(ends, 1);
    line(`CELLS ${offsets.length} ${connectivity.length}`);
    array(`OFFSETS ${typeName(offsets)}`, offsets, 1);
    array(`CONNECTIVITY ${typeName(connectivity)}`, connectivity, ends);
  } else {
    const rows = ends.map((end, cell) => end + cell + 1);
    array(`CELLS ${ends.length} ${ends.length + connectivity.length}`, withSizes(grid), rows);
  }
  array(`CELL_TYPES ${types.length}`, new Int32Array(types), 1, false);
  // Gmsh wants the points first, so the dataset's own arrays come after the cells.
  field(grid.fieldData);
  const [tags, ...cellData] = grid.cellData;
  line(`CELL_DATA ${types.length}`);
  array(`SCALARS ${tags.name} ${typeName(tags.values)} 1\nLOOKUP_TABLE default`, tags.values, 1);
  field(cellData);
  if (grid.pointData.length) line(`POINT_DATA ${points.length / 3}`);
  field(grid.pointData);
  return { chunks, sideFiles: [], notes };
}

function widened(values: WrittenValues): BigInt64Array {
  const words = new Int32Array(2 * values.length);
  for (let k = 0; k < values.length; k++) {
    words[2 * k] = values[k];
    words[2 * k + 1] = values[k] >> 31;
  }
  return new BigInt64Array(words.buffer);
}

function withSizes({ connectivity, ends }: WrittenGrid): Int32Array {
  const listed = new Int32Array(ends.length + connectivity.length);
  for (let cell = 0, from = 0, to = 0; cell < ends.length; cell++) {
    listed[to++] = ends[cell] - from;
    while (from < ends[cell]) listed[to++] = connectivity[from++];
  }
  return listed;
}
