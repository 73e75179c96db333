import { quoted } from '../../core/words.js';
import type { Mesh } from '../../mesh/mesh.js';
import { splitName } from '../format.js';
import { NumberReader } from '../number-reader.js';
import type { FailAt, ReadArray, ReadGrid } from '../vtk-grid/grid.js';
import { assertSoundGrid } from '../vtk-grid/read-cells.js';
import { gridToMesh } from '../vtk-grid/to-mesh.js';
import { ArrayReader, setting } from './array-reader.js';
import { joinVtuPieces } from './pieces.js';
import { parseXml, type XmlElement } from './xml.js';

export function readVtu(bytes: Uint8Array, name: string): { mesh: Mesh; notes: string[] } {
  const file = openDataset(bytes, name, 'UnstructuredGrid');
  const { dataset, failAt, notes } = file;
  const { pieces, fieldData } = readPieces(file, splitName(name).stem);
  if (!pieces.length) failAt(dataset.at, 'the grid has no points');
  const mesh = gridToMesh(joinVtuPieces(pieces, notes), fieldData, failAt, notes);
  return { mesh, notes: [...new Set(notes)] };
}

interface OpenDataset {
  file: NumberReader;
  root: XmlElement;
  dataset: XmlElement;
  failAt: FailAt;
  notes: string[];
}

export function openDataset(bytes: Uint8Array, name: string, kind: string): OpenDataset {
  const file = new NumberReader(bytes, name);
  const { notes } = file;
  const failAt: FailAt = (at, cause, code) => {
    file.scanner.seek(at);
    return file.fail(cause, code);
  };
  const [root] = childrenOf(parseXml(file.scanner.bytes, failAt, notes), 'vtkfile');
  if (!root) failAt(0, 'there is no VTKFile element');
  const [dataset] = childrenOf(root, kind.toLowerCase());
  if (!dataset) {
    const type = quoted(root.attributes.get('type') ?? '');
    failAt(root.at, `the file holds ${type}; save it as an UnstructuredGrid`, 'unsupported');
  }
  return { file, root, dataset, failAt, notes };
}

/** Those that hold anything. An array with no name is called `unnamed`. */
export function readPieces(
  { file, root, dataset, failAt, notes }: OpenDataset,
  unnamed: string,
): { pieces: ReadGrid[]; fieldData: ReadArray[] } {
  const reader = new ArrayReader(file, root, failAt);
  const readArrays: ReadArrays = (parent, section, tuples) =>
    childrenOf(parent, section)
      .flatMap(({ children }) => children)
      .flatMap((element) => {
        if (element.name === 'dataarray' && setting(element, 'type') !== 'string') {
          const array = reader.read(element, tuples);
          return [{ ...array, name: array.name || unnamed }];
        }
        notes.push(`passed over the array ${element.attributes.get('name')}, which has no numbers`);
        return [];
      });
  const pieces = childrenOf(dataset, 'piece')
    .filter(
      (piece) => reader.count(piece, 'NumberOfPoints') || reader.count(piece, 'NumberOfCells', 0),
    )
    .map((piece) => readPiece(piece, reader, readArrays, failAt));
  return { pieces, fieldData: readArrays(dataset, 'fielddata') };
}

type ReadArrays = (parent: XmlElement, section: string, tuples?: number) => ReadArray[];

export function childrenOf(parent: XmlElement, name: string): XmlElement[] {
  return parent.children.filter((child) => child.name === name);
}

function readPiece(
  piece: XmlElement,
  reader: ArrayReader,
  readArrays: ReadArrays,
  failAt: FailAt,
): ReadGrid {
  const pointCount = reader.count(piece, 'NumberOfPoints');
  const cellCount = reader.count(piece, 'NumberOfCells', 0);
  const needed = (
    section: string,
    name: string | null,
    tuples: number,
    width: number,
  ): ReadArray => {
    const element = childrenOf(piece, section)
      .flatMap((parent) => childrenOf(parent, 'dataarray'))
      .find((array) => name === null || setting(array, 'name') === name);
    if (!tuples)
      return {
        name: '',
        components: width,
        values: new Float64Array(0),
        isWhole: true,
        at: piece.at,
      };
    if (!element) failAt(piece.at, `the piece has no array of ${name ?? section}`);
    const components = reader.count(element, 'NumberOfComponents', 1) || 1;
    if (components !== width) {
      failAt(element.at, `the ${name ?? section} have ${components} components, not ${width}`);
    }
    return reader.read(element, tuples);
  };

  const points = needed('points', null, pointCount, 3);
  const offsets = needed('cells', 'offsets', cellCount, 1);
  const indexCount = offsets.values.at(-1) ?? 0;
  if (indexCount >>> 0 !== indexCount) failAt(offsets.at, `the last offset is ${indexCount}`);
  const grid = {
    points,
    connectivity: needed('cells', 'connectivity', indexCount, 1),
    ends: offsets.values,
    types: needed('cells', 'types', cellCount, 1).values,
    pointData: readArrays(piece, 'pointdata', pointCount),
    cellData: readArrays(piece, 'celldata', cellCount),
  };
  assertSoundGrid(grid, failAt);
  return grid;
}
