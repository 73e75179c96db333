import { quoted } from '../../core/words.js';
import { cellBlocks, cellDimension, nodeCount } from '../../mesh/mesh.js';
import type { ElementType, Field, Mesh } from '../../mesh/mesh.js';
import { unpadded } from '../reductions.js';
import type { MeditTable } from './encoder.js';
import { componentsOfType, SOLUTIONS, type Keyword } from './keywords.js';

const TYPES_OF_KIND: Record<Field['kind'], number[]> = {
  scalar: [1],
  vector: [2, 4],
  symmetric: [3],
};

function typeOf({ kind, components }: Field, dimension: number): number | undefined {
  return TYPES_OF_KIND[kind].find((type) => componentsOfType(type, dimension) === components);
}

/** A planar mesh saved in 3D may carry 2D vectors and tensors, and a 2D mesh padded vectors. */
function inOneDimension(mesh: Mesh): { dimension: number; entries: [string, Field][] } {
  const own = { dimension: mesh.dimension, entries: Object.entries(mesh.fields ?? {}) };
  const fits = ({ dimension, entries }: typeof own): boolean =>
    entries.every(([, field]) => typeOf(field, dimension));
  if (fits(own)) return own;
  const entries: typeof own.entries = own.entries.map(([name, field]) => [name, unpadded(field)]);
  const flat: typeof own = { dimension: 2, entries };
  return mesh.dimension === 2 || (cellDimension(mesh) < 3 && fits(flat)) ? flat : own;
}

/** Beside a mesh, a lone field will take the mesh's name. Several have a note on their order. */
export function noteLoneName({ fields = {} }: Mesh, notes: string[]): void {
  const names = Object.keys(fields);
  if (names.length === 1) notes.push(`wrote the field ${quoted(names[0])} with no name`);
}

/** The sections for the fields of a mesh that has one block of each type and order. */
export function solutionTables(
  mesh: Mesh,
  notes: string[],
): { dimension: number; tables: MeditTable[] } {
  const { dimension, entries } = inOneDimension(mesh);
  const atNodes = entries.filter(([, field]) => field.at === 'nodes');
  const onCells = entries.filter(([, field]) => field.at === 'cells');
  if (entries.length > 1) {
    const names = [...atNodes, ...onCells].map(([name]) => name).join(', ');
    notes.push(`fields are written with no names, in the order ${names}`);
  }
  for (const [name, field] of entries) {
    if (!typeOf(field, dimension)) notes.push(`wrote ${name} as ${field.components} scalars`);
  }

  const tables: MeditTable[] = [];
  const add = (type: ElementType, held: typeof entries, first: number, count: number): void => {
    const values = held.map(([, field]) => field);
    if (held.length) tables.push(solutionTable(type, values, dimension, first, count));
  };
  add('point', atNodes, 0, nodeCount(mesh));
  let firstCell = 0;
  const runs = cellBlocks(mesh)
    .filter(({ type }) => type !== 'point')
    .map((block) => ({ block, first: (firstCell += block.tags.length) - block.tags.length }));
  // Lowest order first, as a mesh file's blocks are read.
  for (const { block, first } of runs.sort((a, b) => a.block.order - b.block.order)) {
    add(block.type, onCells, first, block.tags.length);
  }
  return { dimension, tables };
}

function solutionTable(
  type: ElementType,
  fields: Field[],
  dimension: number,
  first: number,
  count: number,
): MeditTable {
  return {
    keyword: SOLUTIONS.find((keyword) => keyword.type === type) as Keyword,
    count,
    integers: 0,
    reals: fields.reduce((sum, { components }) => sum + components, 0),
    types: fields.flatMap((field) => typeOf(field, dimension) ?? Array(field.components).fill(1)),
    writeRows(out) {
      for (let row = first; row < first + count; row++) {
        for (let field = 0; field < fields.length; field++) {
          const { components, values } = fields[field];
          for (let k = 0; k < components; k++) {
            const endsRow = field === fields.length - 1 && k === components - 1;
            out.real(values[row * components + k], endsRow);
          }
        }
      }
    },
  };
}
