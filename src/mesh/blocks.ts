import { allocateLike, type NumberArray } from '../math/int-list.js';
import { sumOf } from '../math/numbers.js';
import { cellDimension, DIMENSION_OF_TYPE, SIMPLEX_OF_DIMENSION } from './mesh.js';
import type { ElementBlock, Field, Mesh } from './mesh.js';
import { nodesPerElement, SHAPES } from './shapes.js';

export function concatenate<T extends NumberArray>(parts: T[]): T {
  if (parts.length === 1) return parts[0];
  const length = sumOf(parts, (part) => part.length);
  const whole = allocateLike(parts[0], length);
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function gatherRows<T extends NumberArray>(values: T, width: number, rows: Uint32Array): T {
  const gathered = allocateLike(values, rows.length * width);
  for (let row = 0; row < rows.length; row++) {
    for (let k = 0; k < width; k++) gathered[row * width + k] = values[rows[row] * width + k];
  }
  return gathered;
}

/** The places where `flags` is not zero. */
export function flagged(flags: Uint8Array): Uint32Array {
  let count = 0;
  for (let at = 0; at < flags.length; at++) if (flags[at]) count++;
  const places = new Uint32Array(count);
  for (let at = 0, n = 0; n < count; at++) if (flags[at]) places[n++] = at;
  return places;
}

/** A block of linear simplices, with copies of the lists. */
export function simplexBlock(
  dimension: number,
  nodes: ArrayLike<number>,
  tags: ArrayLike<number>,
): ElementBlock {
  const type = SIMPLEX_OF_DIMENSION[dimension];
  return { type, order: 1, nodes: new Uint32Array(nodes), tags: new Int32Array(tags) };
}

export function requiredFlags(block: ElementBlock): Uint8Array {
  return block.required ?? new Uint8Array(block.tags.length);
}

export function sharpFlags(block: ElementBlock): Uint8Array {
  return block.sharp ?? new Uint8Array(block.tags.length).fill(block.type === 'point' ? 1 : 0);
}

export function selectElements(block: ElementBlock, kept: Uint32Array): ElementBlock {
  const { type, order, nodes, tags, required, sharp } = block;
  return {
    type,
    order,
    nodes: gatherRows(nodes, nodesPerElement(type, order), kept),
    tags: gatherRows(tags, 1, kept),
    ...(required && { required: gatherRows(required, 1, kept) }),
    ...(sharp && { sharp: gatherRows(sharp, 1, kept) }),
  };
}

export function elementsWhere(
  block: ElementBlock,
  holds: (element: number) => boolean,
): ElementBlock {
  return selectElements(block, flagged(Uint8Array.from(block.tags, (_, e) => +holds(e))));
}

export function cornersOf({ type, nodes, tags }: ElementBlock, element: number): number[] {
  const first = (nodes.length / tags.length) * element;
  return Array.from(nodes.subarray(first, first + SHAPES[type].corners));
}

/** The same for some nodes in any order. */
export function keyOf(nodes: Iterable<number>): string {
  return [...new Set(nodes)].sort((a, b) => a - b).join();
}

/** The mesh with only the `kept` nodes, and its elements renumbered by `newOfOld`. */
export function selectNodes(mesh: Mesh, kept: Uint32Array, newOfOld: Uint32Array): Mesh {
  return {
    ...mapFields(mesh, 'nodes', ({ values, components }) => gatherRows(values, components, kept)),
    coordinates: gatherRows(mesh.coordinates, mesh.dimension, kept),
    elements: mesh.elements.map((block) => ({
      ...block,
      nodes: gatherRows(newOfOld, 1, block.nodes),
    })),
  };
}

/** Blocks of one type and order as one. */
export function joinBlocks(blocks: ElementBlock[]): ElementBlock {
  const joined: ElementBlock = {
    type: blocks[0].type,
    order: blocks[0].order,
    nodes: concatenate(blocks.map((block) => block.nodes)),
    tags: concatenate(blocks.map((block) => block.tags)),
  };
  if (blocks.some((b) => b.required)) joined.required = concatenate(blocks.map(requiredFlags));
  if (blocks.some((b) => b.sharp)) joined.sharp = concatenate(blocks.map(sharpFlags));
  return joined;
}

/** One block for each type and order that has elements, as they first appear. Cell fields follow. */
export function mergeBlocks(mesh: Mesh): Mesh {
  const dimension = cellDimension(mesh);
  const groups = new Map<string, { block: ElementBlock; firstCell: number }[]>();
  let firstCell = 0;
  for (const block of mesh.elements) {
    if (!block.tags.length) continue;
    const kind = `${block.type} ${block.order}`;
    if (!groups.has(kind)) groups.set(kind, []);
    groups.get(kind)?.push({ block, firstCell });
    if (DIMENSION_OF_TYPE[block.type] === dimension) firstCell += block.tags.length;
  }
  const elements = [...groups.values()].map((group) => joinBlocks(group.map((g) => g.block)));
  const runs = [...groups.values()]
    .flat()
    .filter(({ block }) => DIMENSION_OF_TYPE[block.type] === dimension);
  if (runs.every((run, k) => k === 0 || run.firstCell > runs[k - 1].firstCell)) {
    return { ...mesh, elements };
  }
  const rowsOf = ({ values, components }: Field): Float64Array[] =>
    runs.map(({ block, firstCell: from }) =>
      values.subarray(from * components, (from + block.tags.length) * components),
    );
  return mapFields({ ...mesh, elements }, 'cells', (field) => concatenate(rowsOf(field)));
}

/** The mesh with new values in each field that lies `at` the nodes or the cells. */
export function mapFields(mesh: Mesh, at: Field['at'], map: (field: Field) => Float64Array): Mesh {
  if (!mesh.fields) return mesh;
  const entries = Object.entries(mesh.fields).map(([name, field]): [string, Field] => [
    name,
    field.at === at ? { ...field, values: map(field) } : field,
  ]);
  return { ...mesh, fields: Object.fromEntries(entries) };
}
