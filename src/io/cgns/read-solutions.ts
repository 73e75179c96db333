// The FlowSolution nodes of all zones, as fields of the whole mesh.
import { listed, quoted } from '../../core/words.js';
import { sumOf } from '../../math/numbers.js';
import { concatenate, gatherRows } from '../../mesh/blocks.js';
import type { Field } from '../../mesh/mesh.js';
import { uniqueNames } from '../tag-notes.js';
import { COMPONENT_SUFFIXES, CONSERVED, TOTAL_ENERGY } from './field-names.js';
import { cellRanks } from './read-sections.js';
import type { StoredNode } from './read-tree.js';
import type { Zone } from './zone.js';
import { cellSizesOf, coreValues, indexSetOf, locationOf } from './zone-grid.js';

const LOCATIONS = { nodes: 'Vertex', cells: 'CellCenter' };

/** Cells are in the order of the zones' blocks. A field is NaN in the zones that lack it. */
export function readSolutions(zones: Zone[], notes: string[]): Record<string, Field> {
  for (const solution of zones.flatMap(({ node }) => node.children('FlowSolution_t'))) {
    if (Object.values(LOCATIONS).includes(locationOf(solution)) && !indexSetOf(solution)) continue;
    const cause = 'it does not cover the vertices or the cells';
    notes.push(`passed over the solution ${quoted(solution.name)}: ${cause}`);
  }
  const unique = uniqueNames();
  const fields = (['nodes', 'cells'] as const).flatMap((at) =>
    inSu2Terms(joinComponents(joinedArrays(zones, at, notes), at)),
  );
  return Object.fromEntries(fields.map(([name, field]) => [unique(name), field]));
}

/** Of arrays with one name, as time steps have, the last one holds. */
function arraysOf(
  zone: Zone,
  at: Field['at'],
  notes: string[],
): Map<string, [solution: StoredNode, array: StoredNode]> {
  const arrays = new Map<string, [StoredNode, StoredNode]>();
  const replaced = new Set<string>();
  for (const solution of zone.node.children('FlowSolution_t')) {
    if (locationOf(solution) !== LOCATIONS[at] || indexSetOf(solution)) continue;
    for (const array of solution.children('DataArray_t')) {
      const earlier = arrays.get(array.name);
      if (earlier) replaced.add(quoted(earlier[0].name));
      arrays.set(array.name, [solution, array]);
    }
  }
  if (replaced.size)
    notes.push(`passed over fields of ${listed([...replaced])}, which a later solution has too`);
  return arrays;
}

function joinedArrays(zones: Zone[], at: Field['at'], notes: string[]): Map<string, Float64Array> {
  const arraysOfZone = zones.map((zone) => arraysOf(zone, at, notes));
  const joined = new Map<string, Float64Array>();
  if (arraysOfZone.every(({ size }) => size === 0)) return joined;
  const ranksOfZone = zones.map(({ sections, dimension }) =>
    at === 'cells'
      ? concatenate([new Uint32Array(0), ...cellRanks(sections, dimension)])
      : undefined,
  );
  const counts = zones.map((zone, k) => ranksOfZone[k]?.length ?? zone.vertexCount);
  const total = sumOf(counts, (count) => count);
  let first = 0;
  zones.forEach(({ isStructured, sizes }, k) => {
    const ranks = ranksOfZone[k];
    const cellSizes = isStructured && counts[k] ? cellSizesOf(sizes) : [counts[k]];
    for (const [name, [solution, array]] of arraysOfZone[k]) {
      const values = new Float64Array(coreValues(solution, array, ranks ? cellSizes : sizes));
      if (!joined.has(name)) joined.set(name, new Float64Array(total).fill(NaN));
      joined.get(name)!.set(ranks ? gatherRows(values, 1, ranks) : values, first);
    }
    first += counts[k];
  });
  return joined;
}

/** SU2 writes `Momentum_x` for the standard's `MomentumX`. */
const LAYOUTS = COMPONENT_SUFFIXES.flatMap(([kind, suffixes]) => [
  { kind, suffixes },
  { kind, suffixes: suffixes.map((suffix) => `_${suffix.toLowerCase()}`) },
]);

function joinComponents(arrays: Map<string, Float64Array>, at: Field['at']): [string, Field][] {
  const fields: [string, Field][] = [];
  // An array that joins a field leaves the map, and so is not met again.
  for (const name of arrays.keys()) {
    const { stem, kind, suffixes } = layoutOf(name, arrays);
    const components = suffixes.length;
    const values = new Float64Array(components * arrays.get(name)!.length);
    suffixes.forEach((suffix, k) => {
      arrays.get(stem + suffix)!.forEach((value, row) => (values[components * row + k] = value));
      arrays.delete(stem + suffix);
    });
    fields.push([stem, { at, kind, components, values }]);
  }
  return fields;
}

function layoutOf(
  name: string,
  arrays: Map<string, Float64Array>,
): { stem: string; kind: Field['kind']; suffixes: string[] } {
  for (const { kind, suffixes } of LAYOUTS) {
    const stem = name.slice(0, -suffixes[0].length);
    const names = suffixes.map((suffix) => stem + suffix);
    if (stem && names.includes(name) && names.every((one) => arrays.has(one)))
      return { stem, kind, suffixes };
  }
  return { stem: name, kind: 'scalar', suffixes: [''] };
}

/** SU2 finds the conserved variables by their places, so a whole state comes first. */
function inSu2Terms(fields: [string, Field][]): [string, Field][] {
  const has = (wanted: string): boolean => fields.some(([name]) => name === wanted);
  if (!['Density', 'Momentum', TOTAL_ENERGY].every(has) || has('Energy')) return fields;
  const rankOf = (name: string): number => CONSERVED.indexOf(name) + 1 || CONSERVED.length + 1;
  return fields
    .map(([name, field]): [string, Field] => [name === TOTAL_ENERGY ? 'Energy' : name, field])
    .sort(([a], [b]) => rankOf(a) - rankOf(b));
}
