import type { Mesh } from '../../mesh/mesh.js';
import { splitName } from '../format.js';
import type { FailAt } from '../number-reader.js';
import type { ReadArray, ReadGrid } from '../vtk-grid/grid.js';
import { assertSoundGrid } from '../vtk-grid/read-cells.js';
import { gridToMesh } from '../vtk-grid/to-mesh.js';
import { setting, VtuReader } from './array-reader.js';
import { joinVtuPieces } from './pieces.js';
import { childrenOf, type XmlElement } from './xml.js';

export function readVtu(bytes: Uint8Array, name: string): { mesh: Mesh; notes: string[] } {
  const file = new VtuReader(bytes, name, 'UnstructuredGrid');
  return meshOfPieces(file, readPieces(file, splitName(name).stem), file.failAt);
}

export interface VtuPieces {
  pieces: ReadGrid[];
  fieldData: ReadArray[];
}

export function meshOfPieces(
  file: VtuReader,
  { pieces, fieldData }: VtuPieces,
  failAt: FailAt,
): { mesh: Mesh; notes: string[] } {
  if (!pieces.length) file.failAt(file.dataset.at, 'the grid has no points');
  const mesh = gridToMesh(joinVtuPieces(pieces, file.notes), fieldData, failAt, file.notes);
  return { mesh, notes: [...new Set(file.notes)] };
}

/** Those that hold anything. An array with no name is called `unnamed`. */
export function readPieces(file: VtuReader, unnamed: string): VtuPieces {
  const pieces = childrenOf(file.dataset, 'piece')
    .filter((piece) => file.count(piece, 'NumberOfPoints') || file.count(piece, 'NumberOfCells', 0))
    .map((piece) => readPiece(file, piece, unnamed));
  return { pieces, fieldData: file.readSection(file.dataset, 'fielddata', unnamed) };
}

function readPiece(file: VtuReader, piece: XmlElement, unnamed: string): ReadGrid {
  const pointCount = file.count(piece, 'NumberOfPoints');
  const cellCount = file.count(piece, 'NumberOfCells', 0);
  const needed = (section: string, name: string, tuples: number, width: number): ReadArray => {
    const { at } = piece;
    if (!tuples)
      return { name: '', components: width, values: new Float64Array(0), isWhole: true, at };
    const element = childrenOf(piece, section)
      .flatMap((parent) => childrenOf(parent, 'dataarray'))
      .find((array) => !name || setting(array, 'name') === name);
    if (!element) file.failAt(at, `the piece has no array of ${name || section}`);
    const components = file.count(element, 'NumberOfComponents', 1) || 1;
    if (components !== width) {
      file.failAt(element.at, `the ${name || section} have ${components} components, not ${width}`);
    }
    return file.read(element, tuples);
  };

  const points = needed('points', '', pointCount, 3);
  const offsets = needed('cells', 'offsets', cellCount, 1);
  const indexCount = offsets.values.at(-1) ?? 0;
  if (indexCount >>> 0 !== indexCount) file.failAt(offsets.at, `the last offset is ${indexCount}`);
  const grid = {
    points,
    connectivity: needed('cells', 'connectivity', indexCount, 1),
    ends: offsets.values,
    types: needed('cells', 'types', cellCount, 1).values,
    pointData: file.readSection(piece, 'pointdata', unnamed, pointCount),
    cellData: file.readSection(piece, 'celldata', unnamed, cellCount),
  };
  assertSoundGrid(grid, file.failAt);
  return grid;
}
