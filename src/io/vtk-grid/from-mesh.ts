import { CavitasError } from '../../core/error.js';
import { plural, quoted } from '../../core/words.js';
import { concatenate, gatherRows } from '../../mesh/blocks.js';
import { cellCount, nodeCount, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import type { Layout } from '../format.js';
import { mirrorPrisms } from '../prism-order.js';
import { coordinatesIn3d } from '../reductions.js';
import { kindOfElement } from './cell-types.js';
import { toVtkComponents, usualShape } from './components.js';
import { ELEMENT_MARKS, KINDS, OWN } from './grid.js';
import type { WrittenArray, WrittenGrid, WrittenValues } from './grid.js';
import { owningCells } from './owners.js';

export function meshToGrid(mesh: Mesh, notes: string[], { wedges }: Layout = {}): WrittenGrid {
  const points = coordinatesIn3d(mesh, 'VTK');
  const blocks = mesh.elements.filter(({ tags }) => tags.length > 0);
  const tags = concatenate([new Int32Array(0), ...blocks.map((block) => block.tags)]);
  // Only the linear wedge changed its sign.
  const inOrder = (block: ElementBlock): ElementBlock =>
    wedges === 'legacy' && block.order === 1 ? mirrorPrisms(block) : block;
  const grid: WrittenGrid = {
    points,
    ...cellArrays(blocks.map(inOrder), tags.length),
    pointData: [],
    cellData: [column(OWN.tags, tags)],
    fieldData: nameArrays(mesh, notes),
  };
  for (const [mark, flagsOf] of ELEMENT_MARKS) {
    if (!blocks.some((block) => block[mark])) continue;
    grid.cellData.push(column(OWN[mark], concatenate(blocks.map(flagsOf))));
  }
  if (mesh.dimension === 2) grid.fieldData.push(column(OWN.dimension, Int32Array.of(2)));
  grid.fieldData.push(...periodicArrays(mesh.periodic, nodeCount(mesh)));
  addFields(grid, mesh, notes);
  return grid;
}

/** Each starts with the count of nodes, by which a reader knows that they still apply. */
export function periodicArrays(periodic: Mesh['periodic'], nodes: number): WrittenArray[] {
  return (periodic ?? []).map((pairs, k) =>
    column(`${OWN.periodic}${k + 1}`, concatenate([Int32Array.of(nodes), new Int32Array(pairs)])),
  );
}

function column(name: string, values: WrittenValues): WrittenArray {
  return { name, components: 1, values };
}

function cellArrays(
  blocks: ElementBlock[],
  count: number,
): Pick<WrittenGrid, 'connectivity' | 'ends' | 'types'> {
  const connectivity = new Int32Array(blocks.reduce((sum, { nodes }) => sum + nodes.length, 0));
  const ends = new Int32Array(count);
  const types = new Uint8Array(count);
  let cell = 0;
  let end = 0;
  for (const { type, order, nodes } of blocks) {
    const kind = kindOfElement(type, order);
    if (!kind) {
      const cause = `${plural(type)} of order ${order} cannot be written for VTK`;
      throw new CavitasError('unsupported', cause);
    }
    const { code, places } = kind;
    for (let from = 0; from < nodes.length; from += places.length) {
      for (let k = 0; k < places.length; k++) connectivity[end + places[k]] = nodes[from + k];
      types[cell] = code;
      ends[cell++] = end += places.length;
    }
  }
  return { connectivity, ends, types };
}

/** XML has no way to write most control characters, and an array needs a name. */
function writable(name: string, notes: string[], isTaken: (name: string) => boolean): string {
  let written = name.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').trim() || '_';
  if (written.startsWith(OWN.prefix)) written = `_${written}`;
  while (isTaken(written)) written += '_';
  if (written !== name) notes.push(`wrote the name ${quoted(name)} as ${quoted(written)}`);
  return written;
}

function nameArrays({ tagNames = [] }: Mesh, notes: string[]): WrittenArray[] {
  const pairsOfName = new Map<string, number[]>();
  for (const { dimension, tag, name } of tagNames) {
    const written = writable(name, notes, () => false);
    pairsOfName.set(written, [...(pairsOfName.get(written) ?? []), tag, dimension]);
  }
  return [...pairsOfName].map(([name, pairs]) => column(name, Int32Array.from(pairs)));
}

function addFields(grid: WrittenGrid, mesh: Mesh, notes: string[]): void {
  const hasLowerElements = cellCount(mesh) < grid.types.length;
  let owners: Uint32Array | undefined;
  for (const [given, field] of Object.entries(mesh.fields ?? {})) {
    const arrays = field.at === 'nodes' ? grid.pointData : grid.cellData;
    const name = writable(given, notes, (wanted) => arrays.some((array) => array.name === wanted));
    const { components, values } = toVtkComponents(field);
    const isSpread = field.at === 'cells' && hasLowerElements;
    const rows = isSpread ? gatherRows(values, components, (owners ??= owningCells(mesh))) : values;
    arrays.push({ name, components, values: rows });

    const isUsual = usualShape(components).kind === field.kind && components === field.components;
    // Nine components may be taken for a symmetric tensor.
    if (isUsual && components !== 9 && !isSpread) continue;
    const shape = Int32Array.of(KINDS.indexOf(field.kind), field.components);
    grid.fieldData.push(column(OWN.field + name, shape));
  }
}
