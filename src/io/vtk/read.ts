import { quoted } from '../../core/words.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { ReadArray } from '../vtk-grid/grid.js';
import { assertSoundGrid } from '../vtk-grid/read-cells.js';
import { gridToMesh } from '../vtk-grid/to-mesh.js';
import { VtkDecoder } from './decoder.js';
import { readAttribute, readFieldArrays } from './read-attributes.js';
import { joinPolygonal, POLYGONAL, readCellList, type CellList } from './read-cell-lists.js';

interface Attributes {
  tuples: number;
  at: number;
  arrays: ReadArray[];
}

interface Sections {
  points?: ReadArray;
  types?: ReadArray;
  cellLists: Map<string, CellList>;
  /** Under POINT_DATA and CELL_DATA. */
  attributes: Map<string, Attributes>;
  fieldData: ReadArray[];
}

export function readVtk(bytes: Uint8Array, name: string): { mesh: Mesh; notes: string[] } {
  const file = new VtkDecoder(bytes, name);
  const { failAt } = file;
  const isPolygonal = readHeader(file) === 'POLYDATA';
  const sections = readSections(file, isPolygonal ? Object.keys(POLYGONAL) : ['CELLS']);
  const { cellLists, attributes } = sections;
  const points = sections.points ?? file.fail('there is no POINTS section');
  if (!cellLists.size && !attributes.size) file.fail('there are no cells: the file may be cut off');
  const none = { ...points, components: 1, values: new Float64Array(0) };
  const empty = { connectivity: none, ends: none.values };
  const cells = isPolygonal
    ? joinPolygonal(cellLists, empty)
    : { ...(cellLists.get('CELLS') ?? empty), types: (sections.types ?? none).values };
  if (cells.types.length !== cells.ends.length) {
    const cause = `there are ${cells.ends.length} CELLS and ${cells.types.length} CELL_TYPES`;
    failAt(sections.types?.at ?? file.scanner.at, cause);
  }

  const arraysOf = (section: string, count: number): ReadArray[] => {
    const { tuples = count, at = 0, arrays = [] } = attributes.get(section) ?? {};
    return tuples === count ? arrays : failAt(at, `${section} has ${tuples} tuples, not ${count}`);
  };
  const grid = {
    points,
    ...cells,
    pointData: arraysOf('POINT_DATA', points.values.length / 3),
    cellData: arraysOf('CELL_DATA', cells.ends.length),
  };
  assertSoundGrid(grid, failAt);
  const mesh = gridToMesh(grid, sections.fieldData, failAt, file.notes);
  return { mesh, notes: [...new Set(file.notes)] };
}

/** Gives the type of the dataset. */
function readHeader(file: VtkDecoder): string {
  const { scanner } = file;
  scanner.hasToken();
  if (!/^#\s*vtk\s+DataFile/i.test(file.restOfLine())) {
    file.fail('a legacy VTK file starts with "# vtk DataFile Version"');
  }
  // The title may be empty, or start with any word.
  const takesEncoding = (): boolean => {
    file.hasBinary = file.takes('BINARY');
    return (file.hasBinary || file.takes('ASCII')) && file.takes('DATASET');
  };
  const title = scanner.at;
  if (!takesEncoding()) {
    scanner.seek(title);
    scanner.hasToken();
    scanner.restOfLine();
    if (!takesEncoding()) {
      file.peek();
      file.refuse('ASCII or BINARY, and then DATASET,');
    }
  }
  const type = file.keyword();
  if (type === 'UNSTRUCTURED_GRID' || type === 'POLYDATA') return type;
  const cause = `the dataset is ${quoted(type)}; save it as an UNSTRUCTURED_GRID`;
  return file.fail(cause, 'unsupported');
}

function readSections(file: VtkDecoder, cellSections: string[]): Sections {
  const sections: Sections = { cellLists: new Map(), attributes: new Map(), fieldData: [] };
  let current: Attributes | undefined;
  while (file.peek()) {
    const { at } = file.scanner;
    const keyword = (file.section = file.keyword());
    if (keyword === 'POINTS') {
      const count = file.count();
      sections.points = file.array('', file.type(), count, 3);
    } else if (cellSections.includes(keyword)) {
      sections.cellLists.set(keyword, readCellList(file));
    } else if (keyword === 'CELL_TYPES') {
      sections.types = file.array('', 'int32', file.count(), 1);
    } else if (keyword === 'POINT_DATA' || keyword === 'CELL_DATA') {
      const tuples = file.count();
      current = sections.attributes.get(keyword) ?? { tuples, at, arrays: [] };
      sections.attributes.set(keyword, current);
    } else if (keyword === 'FIELD' && !current) {
      sections.fieldData = sections.fieldData.concat(readFieldArrays(file));
    } else {
      const arrays = current && readAttribute(file, keyword, current.tuples);
      if (!arrays) file.fail(`expected a section, but found ${quoted(keyword)}`);
      for (const array of arrays) current?.arrays.push(array);
    }
  }
  return sections;
}
