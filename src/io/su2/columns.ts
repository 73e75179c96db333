// A restart file is a table with a row for each node. SU2 finds its variables by place, not by name.
import { quoted } from '../../core/words.js';
import type { Field, Mesh, Points } from '../../mesh/mesh.js';
import { unpadded } from '../reductions.js';
import { pickColumns } from '../tables.js';
import { uniqueNames } from '../tag-notes.js';

/** Values by rows. */
export interface RestartTable {
  names: string[];
  values: Float64Array;
}

/** The value in a row is `values[offset + row * stride]`. */
export interface Column {
  stem: string;
  suffix: string;
  values: Float64Array;
  offset: number;
  stride: number;
}

const AXES = ['x', 'y', 'z'];
export const POINT_ID = /^point[_ ]?id$/i;

/** The suffixes of the columns that make one field, longest first. */
const FAMILIES: [Field['kind'], string[]][] = [
  ['symmetric', ['_xx', '_xy', '_yy', '_xz', '_yz', '_zz']],
  ['symmetric', ['_xx', '_xy', '_yy']],
  ['vector', ['_x', '_y', '_z']],
  ['vector', ['_x', '_y']],
];

/** The point's number and its coordinates make no field. */
export function isOfMesh(name: string): boolean {
  return AXES.includes(name.toLowerCase()) || POINT_ID.test(name);
}

/** The field whose columns start at `first`. */
function familyAt(
  names: string[],
  first: number,
): Pick<Field, 'kind' | 'components'> & { stem: string } {
  for (const [kind, suffixes] of FAMILIES) {
    const stem = names[first].slice(0, -suffixes[0].length);
    const isHere = suffixes.every(
      (suffix, k) => names[first + k]?.toLowerCase() === (stem + suffix).toLowerCase(),
    );
    if (stem && isHere) return { stem, kind, components: suffixes.length };
  }
  return { stem: names[first], kind: 'scalar', components: 1 };
}

export function restartFieldsOf({ names, values }: RestartTable): Record<string, Field> {
  const width = names.length;
  const unique = uniqueNames();
  const fields: [string, Field][] = [];
  for (let first = 0; first < width; first++) {
    if (isOfMesh(names[first])) continue;
    const { stem, kind, components } = familyAt(names, first);
    const places = Array.from({ length: components }, (_, k) => first + k);
    const own = pickColumns(values, width, places);
    fields.push([unique(stem), { at: 'nodes', kind, components, values: own }]);
    first += components - 1;
  }
  return Object.fromEntries(fields);
}

/** Nothing unless the table has both x and y. */
export function pointsOf({ names, values }: RestartTable): Points | undefined {
  const columns = AXES.map((axis) => names.findIndex((name) => name.toLowerCase() === axis));
  if (columns[0] < 0 || columns[1] < 0) return undefined;
  const dimension = columns[2] < 0 ? 2 : 3;
  return { dimension, coordinates: pickColumns(values, names.length, columns.slice(0, dimension)) };
}

/** The mesh's own coordinates, and then its fields, which are all at the nodes, in their order. */
export function columnsOf(mesh: Mesh, notes: string[]): Column[] {
  const { coordinates, dimension, fields = {} } = mesh;
  const columns = AXES.slice(0, dimension).map((stem, offset): Column => ({
    stem,
    suffix: '',
    values: coordinates,
    offset,
    stride: dimension,
  }));
  const entries = Object.entries(fields).filter(([name]) => {
    if (isOfMesh(name)) notes.push(`left out the field ${quoted(name)}: that column is the mesh's`);
    return !isOfMesh(name);
  });
  for (const [stem, given] of entries) {
    // SU2's own VTK files pad 2D vectors, which would shift every later column.
    const field = dimension === 2 ? unpadded(given) : given;
    const { values, components: stride } = field;
    suffixesOf(field).forEach((suffix, offset) =>
      columns.push({ stem, suffix, values, offset, stride }),
    );
  }
  const names = entries.map(([name]) => name);
  const conserved = ['Density', 'Momentum', 'Energy'];
  if (
    conserved.every((name) => names.includes(name)) &&
    conserved.some((name, k) => names[k] !== name)
  ) {
    notes.push(
      `SU2 restarts a compressible flow only if ${conserved.join(', ')} are the first fields`,
    );
  }
  return columns;
}

function suffixesOf({ kind, components }: Field): string[] {
  if (components === 1) return [''];
  const family = FAMILIES.find(([own, { length }]) => own === kind && length === components);
  return family?.[1] ?? Array.from({ length: components }, (_, k) => `_${k + 1}`);
}

/** A column's name with nothing that would split a header, and within a count of bytes. */
export function headingOf({ stem, suffix }: Column, mostBytes: number, notes: string[]): string {
  const plain = stem.replace(/[",;\p{Cc}]/gu, '_');
  const room = new Uint8Array(mostBytes - suffix.length);
  const held = plain.slice(0, new TextEncoder().encodeInto(plain, room).read);
  if (held !== stem) notes.push(`wrote the name ${quoted(stem)} as ${quoted(held)}`);
  return held + suffix;
}
