// The cavity operator works on a wall of triangles, so stacks of hexahedra are halved into prisms.
import { counted } from '../../core/words.js';
import { leastBy } from '../../math/numbers.js';
import { distance } from '../../math/vector.js';
import {
  cornersOf,
  elementsWhere,
  flagged,
  gatherRows,
  mapFields,
  mergeBlocks,
  selectElements,
} from '../../mesh/blocks.js';
import { type ElementBlock, type ElementType, type Mesh } from '../../mesh/mesh.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { aspectOf, nodesAbove, slotOn } from './recognise.js';

/** A first cell that is higher than this, for its width, is in no boundary layer. */
const MOST_ASPECT = 0.5;

/** Elements of one type, each made from one of the mesh's. */
interface Halves {
  nodes: number[];
  parents: number[];
}

/** Halves those that stand on the boundary, and end in a pyramid. Returns the same mesh if there are none. */
export function halveHexahedra(cells: Cells, notes: string[]): Mesh {
  const { mesh } = cells;
  const floor = mesh.elements.find(({ type }) => type === 'quadrilateral');
  if (cells.dimension < 3 || !floor) return mesh;
  const [triangles, prisms, tetrahedra] = [0, 1, 2].map((): Halves => ({ nodes: [], parents: [] }));
  const add = (halves: Halves, parent: number, ...loops: number[][]): void => {
    for (const half of [
      [0, 1, 2],
      [0, 2, 3],
    ]) {
      halves.nodes.push(
        ...loops.flatMap((loop) => (loop.length > 1 ? half.map((k) => loop[k]) : loop)),
      );
      halves.parents.push(parent);
    }
  };
  const isHalved = new Uint8Array(cells.count);
  floor.tags.forEach((_, e) => {
    const stack = stackOn(cells, cornersOf(floor, e));
    if (!stack) return;
    add(triangles, e, stack.levels[0]);
    stack.cells.forEach((cell, k) => {
      isHalved[cell] = 1;
      add(
        k < stack.cells.length - 1 ? prisms : tetrahedra,
        cell,
        stack.levels[k],
        stack.levels[k + 1],
      );
    });
  });
  if (prisms.parents.length === 0) return mesh;
  notes.push(
    `halved ${counted(prisms.parents.length / 2, 'hexahedron')} of the layers into prisms`,
  );

  const isFloor = new Set(triangles.parents);
  const elements = mesh.elements.map((block) => {
    const first = cells.facets.runs.find((run) => run.block === block)?.firstCell;
    const goes = (e: number): boolean =>
      first === undefined ? block === floor && isFloor.has(e) : isHalved[first + e] > 0;
    return elementsWhere(block, (e) => !goes(e));
  });
  const cellsOf = (type: ElementType, { nodes, parents }: Halves): ElementBlock => {
    const tags = Int32Array.from(parents, (cell) => cells.facets.tagOf(cell));
    return { type, order: 1, nodes: Uint32Array.from(nodes), tags };
  };
  const walls = {
    ...selectElements(floor, Uint32Array.from(triangles.parents)),
    type: 'triangle',
    nodes: Uint32Array.from(triangles.nodes),
  } as const;
  elements.push(walls, cellsOf('prism', prisms), cellsOf('tetrahedron', tetrahedra));
  const rows = Uint32Array.from([
    ...flagged(isHalved.map((is) => 1 - is)),
    ...prisms.parents,
    ...tetrahedra.parents,
  ]);
  return mergeBlocks(
    mapFields({ ...mesh, elements }, 'cells', (field) =>
      gatherRows(field.values, field.components, rows),
    ),
  );
}

/** Each level starts at an end of the wall's shorter diagonal. The last is the pyramid's apex. */
function stackOn(cells: Cells, corners: number[]): { cells: number[]; levels: number[][] } | null {
  const typeOf = (cell: number): ElementType | null =>
    cell < 0 ? null : cells.facets.runOfCell(cell).block.type;
  const holders = cells.holdersOf(corners);
  if (holders.length !== 1 || typeOf(holders[0]) !== 'hexahedron') return null;
  const diagonalOf = ([a, , c]: number[]): number =>
    distance(cells.points, 3 * a, cells.points, 3 * c);
  const levels = [leastBy([corners, [...corners.slice(1), corners[0]]], diagonalOf)];
  const stack: number[] = [];
  let [cell] = holders;
  while (typeOf(cell) === 'hexahedron') {
    stack.push(cell);
    levels.push(nodesAbove(cells, cell, levels.at(-1)!));
    cell = cells.beyond(slotOn(cells, cell, levels.at(-1)!));
  }
  if (typeOf(cell) !== 'pyramid' || aspectOf(cells, levels[0], levels[1]) > MOST_ASPECT)
    return null;
  return { cells: [...stack, cell], levels: [...levels, [cells.cornersOf(cell)[4]]] };
}
