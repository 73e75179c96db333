import { concatenate } from '../../mesh/blocks.js';
import { CELL } from '../vtk-grid/cell-types.js';
import type { ReadArray } from '../vtk-grid/grid.js';
import type { VtkDecoder } from './decoder.js';

export interface CellList {
  connectivity: ReadArray;
  ends: Float64Array;
}

/** The sections of polygonal data, in the order that cell data follow whatever the file's own. */
export const POLYGONAL: Record<string, number> = {
  VERTICES: CELL.polyVertex,
  LINES: CELL.polyLine,
  POLYGONS: CELL.polygon,
  TRIANGLE_STRIPS: CELL.strip,
};

/** Version 5 gives offsets and then indices. Before it, each cell is its size and its indices. */
export function readCellList(file: VtkDecoder): CellList {
  const count = file.count();
  const size = file.count();
  const { at } = file.scanner;
  if (file.takes('OFFSETS')) {
    const offsets = file.array('', file.type(), count, 1).values;
    if (!file.takes('CONNECTIVITY')) file.refuse('CONNECTIVITY');
    if (count && (offsets[0] !== 0 || offsets[count - 1] !== size)) {
      file.fail(`the offsets of ${file.section} do not run from 0 to ${size}`);
    }
    return { connectivity: file.array('', file.type(), size, 1), ends: offsets.subarray(1) };
  }

  const listed = file.array('', 'int32', size, 1);
  const { values } = listed;
  const ends = new Float64Array(Math.min(count, size));
  let from = 0;
  let to = 0;
  for (let cell = 0; cell < count; cell++) {
    const end = from + 1 + values[from];
    if (!(end > from && end <= size && Number.isInteger(end))) {
      file.failAt(at, `cell ${cell + 1} does not fit in the ${size} numbers of ${file.section}`);
    }
    for (from++; from < end;) values[to++] = values[from++];
    ends[cell] = to;
  }
  if (from < size)
    file.fail(`the ${count} cells of ${file.section} use ${from} of its ${size} numbers`);
  return { connectivity: { ...listed, values: values.subarray(0, to) }, ends };
}

export function joinPolygonal(
  listOfSection: Map<string, CellList>,
  empty: CellList,
): CellList & { types: Float64Array } {
  let indexCount = 0;
  const parts = Object.entries(POLYGONAL).map(([section, type]) => {
    const { connectivity, ends } = listOfSection.get(section) ?? empty;
    const shifted = ends.map((end) => end + indexCount);
    indexCount += connectivity.values.length;
    return { connectivity, ends: shifted, types: ends.map(() => type) };
  });
  const first = ([...listOfSection.values()][0] ?? empty).connectivity;
  return {
    connectivity: { ...first, values: concatenate(parts.map((part) => part.connectivity.values)) },
    ends: concatenate(parts.map((part) => part.ends)),
    types: concatenate(parts.map((part) => part.types)),
  };
}
