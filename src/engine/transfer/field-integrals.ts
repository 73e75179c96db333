// Keeps a cell field's integral in each region. The sums add up over the parts of a mesh.
import type { Field } from '../../mesh/mesh.js';
import type { Nodes } from '../../mesh/nodes.js';

/** Of an integral: a smaller change is no reason to leave the old range. */
const ROUNDING = 1e-9;

/** What a field had. */
export interface FieldIntegrals {
  regions: Int32Array;
  components: number;
  /** For each region and component: the integral, the least value and the greatest. */
  entries: Float64Array;
}

/** Calls `visit` with each value's place, its cell, and the place of its region's three numbers. */
function eachValue(
  tags: Int32Array,
  { regions, components }: Omit<FieldIntegrals, 'entries'>,
  visit: (at: number, cell: number, entry: number) => void,
): void {
  const indexOfTag = new Map(Array.from(regions, (tag, index) => [tag, index]));
  tags.forEach((tag, cell) => {
    const region = indexOfTag.get(tag);
    for (let k = 0; region !== undefined && k < components; k++)
      visit(components * cell + k, cell, 3 * (components * region + k));
  });
}

export function integralsOf(
  { values, components }: Field,
  { mesh, volumes }: Nodes,
): FieldIntegrals {
  const { tags } = mesh.blocks[mesh.dimension];
  const regions = Int32Array.from(new Set(tags));
  const entries = new Float64Array(3 * components * regions.length).map(
    (_, at) => [0, Infinity, -Infinity][at % 3],
  );
  eachValue(tags, { regions, components }, (at, cell, entry) => {
    entries[entry] += volumes[cell] * values[at];
    entries[entry + 1] = Math.min(entries[entry + 1], values[at]);
    entries[entry + 2] = Math.max(entries[entry + 2], values[at]);
  });
  return { regions, components, entries };
}

/** Laid out as the entries: the new cells' volume, and the integrals of the value and of its size. */
export function sumsOf(
  values: Float64Array,
  { mesh, volumes }: Nodes,
  integrals: FieldIntegrals,
): Float64Array {
  const sums = new Float64Array(integrals.entries.length);
  eachValue(mesh.blocks[mesh.dimension].tags, integrals, (at, cell, entry) => {
    sums[entry] += volumes[cell];
    sums[entry + 1] += volumes[cell] * values[at];
    sums[entry + 2] += volumes[cell] * Math.abs(values[at]);
  });
  return sums;
}

/**
 * Makes up what a curved boundary has added to a region's integral, or taken from it. Every value
 * changes by the same share of its size, so no mass appears where there was none.
 */
export function balance(
  values: Float64Array,
  tags: Int32Array,
  integrals: FieldIntegrals,
  sums: Float64Array,
): void {
  const { entries } = integrals;
  eachValue(tags, integrals, (at, _, entry) => {
    const share = (entries[entry] - sums[entry + 1]) / sums[entry + 2];
    if (!Number.isFinite(share)) return;
    const value = values[at] + share * Math.abs(values[at]);
    const inRange = Math.min(Math.max(value, entries[entry + 1]), entries[entry + 2]);
    values[at] = Math.abs(share) < ROUNDING ? inRange : value;
  });
}
