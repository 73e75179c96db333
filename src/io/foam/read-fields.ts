import { CavitasError } from '../../core/error.js';
import { listed, quoted } from '../../core/words.js';
import { gatherRows } from '../../mesh/blocks.js';
import type { FoamCase } from '../../mesh/foam-settings.js';
import type { Field } from '../../mesh/mesh.js';
import { withoutGz } from '../format.js';
import { pickColumns } from '../tables.js';
import { openFile, type CaseFolder } from './case-folder.js';
import { isUnresolved, spaced, tokensIn, valueIn, wordIn, type Value } from './dictionary.js';
import { classOf, FIELD_TYPES, NO_DIMENSIONS } from './field-types.js';
import { numberOf } from './foam-reader.js';
import { isFieldName } from './names.js';
import type { PolyMesh } from './poly-mesh.js';
import { conditionsReader } from './read-conditions.js';
import { DictionaryReader } from './read-dictionary.js';
import type { ReadPatch } from './read-poly-mesh.js';

/** The fields of the case's time. `cellOfRow` gives the order for the cells' values. */
export async function readTimeFields(
  folder: CaseFolder,
  foamCase: FoamCase,
  poly: PolyMesh<ReadPatch>,
  cellOfRow: Uint32Array,
  notes: string[],
): Promise<[string, Field][]> {
  const files = (await folder.list(foamCase.time)).filter(({ isFolder }) => !isFolder);
  const names = new Set(files.map(({ name }) => withoutGz(name)).filter(isFieldName));
  const readConditions = conditionsReader(poly, notes);
  const fields: [string, Field][] = [];
  const others: string[] = [];
  for (const name of [...names].sort()) {
    const path = `${foamCase.time}/${name}`;
    const reader = await openFile(folder, path);
    // Files with no header are for others to include.
    if (!reader || (reader.peek() && !reader.startsWith('FoamFile'))) continue;
    const parser = new DictionaryReader(folder, path, reader, notes);
    const className = wordIn(await parser.header(), 'class');
    const at = className.startsWith('point') ? 'nodes' : 'cells';
    const type = FIELD_TYPES.find((one) => classOf(one, at) === className);
    if (!type) {
      if (className !== 'dictionary')
        others.push(`${quoted(name)} (${quoted(className).slice(1, -1)})`);
      continue;
    }
    parser.listType = type.name;
    reader.section = 'the field';
    const entries = await parser.entries('');
    const internal = valueIn(entries, 'internalField');
    const unresolved = internal.find(isUnresolved);
    if (unresolved) {
      notes.push(
        `${reader.name}: passed over the field, since ${quoted(unresolved)} cannot be resolved`,
      );
      continue;
    }
    const { kind, places } = type;
    const count = at === 'cells' ? poly.cellCount : poly.points.length / 3;
    const rows = rowsOf(internal, places.length, count, `${reader.name}, internalField`, at);
    const ordered = at === 'cells' ? gatherRows(rows, places.length, cellOfRow) : rows;
    const dimensions = tokensIn(entries, 'dimensions');
    const hasDimensions = dimensions.length > 0 && !dimensions.some(isUnresolved);
    if (!hasDimensions) notes.push(`${reader.name}: found no dimensions`);
    const foam = {
      case: foamCase,
      isOfPoints: at === 'nodes',
      dimensions: hasDimensions ? spaced(dimensions).join('') : NO_DIMENSIONS,
      conditions: readConditions(entries.get('boundaryField'), at, reader.name),
    };
    const values = pickColumns(ordered, places.length, places);
    fields.push([name, { at, kind, components: places.length, values, foam }]);
  }
  if (others.length) notes.push(`passed over ${listed(others)} in ${folder.nameOf(foamCase.time)}`);
  return fields;
}

function rowsOf(
  [form, ...rest]: Value,
  width: number,
  count: number,
  place: string,
  at: Field['at'],
): Float64Array {
  const refuse = (cause: string): never => {
    throw new CavitasError('bad-file', `${place}: ${cause}`);
  };
  if (form === undefined) refuse('there is no such entry');
  const [list] = rest;
  if (form === 'nonuniform' && typeof list === 'object' && list.width === width) {
    const [given, items] = [list.values.length / width, at === 'cells' ? 'cells' : 'points'];
    if (given === count) return list.values;
    refuse(`it has ${given} values, but the mesh has ${count} ${items}, so it is of another mesh`);
  }
  const row = (width > 1 ? rest.slice(1, -1) : rest).map((token) => numberOf(`${token}`));
  if (form !== 'uniform' || row.length !== width || row.includes(undefined)) {
    const value = width > 1 ? `${width} numbers in brackets` : 'a number';
    refuse(`expected "uniform" and ${value}, or "nonuniform" and a list of such`);
  }
  return new Float64Array(width * count).map((_, at) => row[at % width]!);
}
