import { counted } from '../../core/words.js';
import type { ElementBlock } from '../../mesh/mesh.js';
import { digitLists } from '../../mesh/shapes.js';
import { BlockLists, type BlockList } from '../block-lists.js';
import type { FailAt } from '../number-reader.js';
import { MOST_POLYGON_CORNERS, triangulate } from '../polygon.js';
import { CELL, kindOfCell, whyNoKind } from './cell-types.js';
import type { ReadGrid } from './grid.js';

const EMPTY_CELL = 0;
/** In `vtkGhostType`: another piece owns the cell. */
const DUPLICATE_CELL = 1;
/** VTK keeps a type in a byte. */
const TYPE_COUNT = 256;

/** Throws unless the points are finite, and each cell lists points that there are. */
export function assertSoundGrid(grid: ReadGrid, failAt: FailAt): void {
  const { points, connectivity, ends, types } = grid;
  for (let at = 0; at < points.values.length; at++) {
    if (Number.isFinite(points.values[at])) continue;
    failAt(points.at, `point ${Math.floor(at / 3) + 1} has the coordinate ${points.values[at]}`);
  }
  const count = points.values.length / 3;
  const { values } = connectivity;
  for (let cell = 0, at = 0; cell < ends.length; cell++) {
    const end = ends[cell];
    if (!(end >= at && end <= values.length && Number.isInteger(end))) {
      const cause = `runs from ${at} to ${end} of ${values.length} indices`;
      failAt(connectivity.at, `cell ${cell + 1} ${cause}`);
    }
    if ((types[cell] & (TYPE_COUNT - 1)) !== types[cell]) {
      failAt(connectivity.at, `cell ${cell + 1} has the type ${types[cell]}`);
    }
    for (; at < end; at++) {
      if (values[at] >>> 0 === values[at] && values[at] < count) continue;
      const cause = `has the index ${values[at]}, but the ${counted(count, 'point')} count from 0`;
      failAt(connectivity.at, `cell ${cell + 1} ${cause}`);
    }
  }
}

/** The grid's elements. In place of a tag, each has the number of the cell that it came from. */
export function readCells(grid: ReadGrid, failAt: FailAt, notes: string[]): ElementBlock[] {
  const { connectivity, ends, types } = grid;
  const ghosts = grid.cellData.find(({ name }) => name === 'vtkGhostType')?.values;
  const lists = new BlockLists();
  const known = new Map<number, { list: BlockList; places: number[] }>();
  let passedOver = 0;
  let polygons = 0;
  for (let cell = 0; cell < ends.length; cell++) {
    const first = cell ? ends[cell - 1] | 0 : 0;
    const size = (ends[cell] | 0) - first;
    let code = types[cell] | 0;
    if (code === CELL.polygon && size <= 4) code = size === 4 ? CELL.quad : CELL.triangle;

    if (code === EMPTY_CELL || (ghosts && ghosts[cell] & DUPLICATE_CELL)) {
      passedOver++;
    } else if (code === CELL.polygon) {
      if (size > MOST_POLYGON_CORNERS) {
        failAt(connectivity.at, `cell ${cell + 1} is a polygon of ${size} corners`, 'too-large');
      }
      const corners = connectivity.values.subarray(first, first + size);
      for (const places of triangulate(grid.points.values, corners)) {
        lists.of('triangle').add(corners, 0, places, cell);
      }
      polygons++;
    } else if (code === CELL.polyVertex || code === CELL.polyLine || code === CELL.strip) {
      const { type, turns } = CHAINS[code];
      for (let k = 0; k + turns[0].length <= size; k++) {
        lists.of(type).add(connectivity.values, first + k, turns[k % turns.length], cell);
      }
    } else {
      let target = known.get(code + TYPE_COUNT * size);
      if (!target) {
        const kind = kindOfCell(code, size);
        if (!kind) {
          const { cause, error } = whyNoKind(code, size);
          failAt(connectivity.at, `cell ${cell + 1}: ${cause}`, error);
        }
        target = { list: lists.of(kind.type, kind.order), places: kind.places };
        known.set(code + TYPE_COUNT * size, target);
      }
      target.list.add(connectivity.values, first, target.places, cell);
    }
  }
  if (passedOver) notes.push(`passed over ${counted(passedOver, 'empty or ghost cell')}`);
  if (polygons) notes.push(`cut ${counted(polygons, 'polygon')} into triangles`);
  return lists.blocks();
}

/** Cells in which an element starts at every point. Every other triangle of a strip is turned. */
const CHAINS: Record<number, { type: ElementBlock['type']; turns: number[][] }> = {
  [CELL.polyVertex]: { type: 'point', turns: [[0]] },
  [CELL.polyLine]: { type: 'line', turns: [[0, 1]] },
  [CELL.strip]: { type: 'triangle', turns: digitLists('012 102') },
};
