import { quoted } from '../../core/words.js';
import { CornerTable } from '../../mesh/corner-table.js';
import { cellDimension, nodeCount, type Field, type Mesh } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import { uniqueNames } from '../tag-notes.js';
import type { GmshWriter } from './gmsh-writer.js';
import type { GmshModel } from './model.js';
import { inQuotes } from './physical-groups.js';

const ZERO = -1;

/** A view has 1, 3 or 9 components. By a field's kind and size, which of its own fills each. */
const COMPONENTS: Record<string, number[]> = {
  'vector 2': [0, 1, ZERO],
  'vector 3': [0, 1, 2],
  'vector 9': [0, 1, 2, 3, 4, 5, 6, 7, 8],
  'symmetric 3': [0, 1, ZERO, 1, 2, ZERO, ZERO, ZERO, ZERO],
  'symmetric 6': [0, 1, 3, 1, 2, 4, 3, 4, 5],
};

function viewsOf(name: string, { kind, components }: Field, notes: string[]): [string, number[]][] {
  const picks = components === 1 ? [0] : COMPONENTS[`${kind} ${components}`];
  if (picks) return [[name, picks]];
  notes.push(`wrote ${quoted(name)} as ${components} scalars`);
  return Array.from({ length: components }, (_, k) => [`${name}_${k + 1}`, [k]]);
}

/** `listing` is the order of the elements in the file, which some readers take the values to have. */
export function writeData(
  out: GmshWriter,
  mesh: Mesh,
  model: GmshModel,
  listing: Uint32Array,
  notes: string[],
): void {
  const unique = uniqueNames();
  let cellOfElement: Uint32Array | undefined;
  for (const [fieldName, field] of Object.entries(mesh.fields ?? {})) {
    const { values, components } = field;
    const cells = field.at === 'cells' && (cellOfElement ??= nearestCells(mesh, model));
    const count = cells ? listing.length : nodeCount(mesh);
    for (const [name, picks] of viewsOf(fieldName, field, notes)) {
      // Each kind of tag after its count: the name, the time, and the step with the table's size.
      const heading = [1, inQuotes(unique(name), notes), 1, 0, 3, 0, picks.length, count];
      out.section(cells ? 'ElementData' : 'NodeData', heading, () => {
        for (let row = 0; row < count; row++) {
          const first = components * (cells ? cells[listing[row]] : row);
          out.word((cells ? listing[row] : row) + 1);
          for (let k = 0; k < picks.length; k++) {
            out.real(picks[k] === ZERO ? 0 : values[first + picks[k]], k === picks.length - 1);
          }
        }
      });
    }
  }
}

/**
 * For each element, the cell whose value it shows: itself, one that has it as a facet, or one that
 * it touches. meshio refuses a view that leaves elements out.
 */
function nearestCells(mesh: Mesh, { blocks, elementCount }: GmshModel): Uint32Array {
  const dimension = cellDimension(mesh);
  const lower = blocks.filter(({ kind }) => kind.dimension < dimension);
  const table = new CornerTable(lower.reduce((sum, { block }) => sum + block.tags.length, 0));
  const cellOfElement = new Uint32Array(elementCount);
  const isOnLower = new Uint8Array(nodeCount(mesh));
  for (const { block, kind, offset } of lower) {
    for (const node of block.nodes) isOnLower[node] = 1;
    for (let k = 0; k < block.tags.length; k++) {
      cellOfElement[offset + k] = table.add(block.nodes, k * kind.size, SHAPES[kind.type].mirror);
    }
  }

  const cellOfSet = new Int32Array(table.count).fill(-1);
  const cellOfNode = new Uint32Array(nodeCount(mesh));
  let cell = 0;
  for (const { block, kind, offset } of blocks) {
    if (kind.dimension < dimension) continue;
    for (let k = 0; k < block.tags.length; k++, cell++) {
      cellOfElement[offset + k] = cell;
      let touches = 0;
      for (let at = k * kind.size; at < (k + 1) * kind.size; at++) {
        cellOfNode[block.nodes[at]] = cell;
        touches += isOnLower[block.nodes[at]];
      }
      if (touches < dimension) continue;
      for (const facet of SHAPES[kind.type].facets) {
        const set = table.find(block.nodes, k * kind.size, facet);
        if (set >= 0) cellOfSet[set] = cell;
      }
    }
  }

  for (const { block, kind, offset } of lower) {
    for (let k = 0; k < block.tags.length; k++) {
      const owner = cellOfSet[cellOfElement[offset + k]];
      cellOfElement[offset + k] = owner >= 0 ? owner : cellOfNode[block.nodes[k * kind.size]];
    }
  }
  return cellOfElement;
}
