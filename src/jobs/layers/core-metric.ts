// A metric at the input's nodes is as thin in a stack as its layers are. The simplices must not take
// that up: their frozen floor is far too coarse for it, and on a curved wall it moves through the old layers.
import { greatestBy } from '../../math/numbers.js';
import { between, cosineBetween } from '../../math/vector.js';
import type { Background } from '../../mesh/background.js';
import { gatherRows } from '../../mesh/blocks.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { aimable } from '../../metric/counting/aimable.js';
import { resolved, type Resolved } from '../../metric/origin.js';
import type { GivenStack } from './recognise.js';

/** For each of so many nodes, the one whose metric stands for it: for those of a column, the free node most nearly above it. */
export function standInsFor(stacks: GivenStack[], cells: Cells, count: number): Uint32Array {
  const standIns = new Uint32Array(count).map((_, node) => node);
  const columns = new Set(stacks.flatMap((stack) => stack.columns));
  const isStacked = new Uint8Array(count);
  for (const column of columns) for (const node of column) isStacked[node] = 1;
  const [rise, way] = [new Float64Array(3), new Float64Array(3)];
  for (const column of columns) {
    const top = column.at(-1)!;
    const free = [...cells.ringAround([top])].filter((node) => !isStacked[node]);
    between(cells.points, 3 * column[0], 3 * top, rise);
    const steepness = (node: number): number => {
      between(cells.points, 3 * top, 3 * node, way);
      return cosineBetween(rise, way) || 0;
    };
    const standIn = free.length > 0 ? greatestBy(free, steepness) : top;
    for (const node of column) standIns[node] = standIn;
  }
  return standIns;
}

/** The source with the stand-ins' values, if it is a field. Aiming it aims the given one. */
export function beyondStacks(
  source: Resolved,
  background: Background,
  standIns: Uint32Array,
): Resolved {
  const remade = (): Resolved => {
    if (source.origin.kind !== 'field') return source;
    const { field, rowOfNode } = source.origin;
    const oldNodeOfNew = rowOfNode ? gatherRows(rowOfNode, 1, standIns) : standIns;
    return resolved(field, {
      ...background,
      oldNodeOfNew,
      oldNodeCount: field.values.length / field.components,
    });
  };
  const { share } = source;
  return share
    ? aimable(remade(), share.cells, (cells) => share.aimAt(cells).then(remade))
    : remade();
}
