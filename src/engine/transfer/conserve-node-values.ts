// Keeps a nodal field's integral: first where interpolation has lost it, and then in all.
import { clamp, sumOf } from '../../math/numbers.js';
import { facetNeighbours } from '../../mesh/adjacency.js';
import { nodeVolumesOf } from '../../mesh/element-measures.js';
import type { Mended } from '../../mesh/mend/mend.js';
import { nodeCount, type Field, type Mesh } from '../../mesh/mesh.js';
import { Nodes } from '../../mesh/nodes.js';
import { simplicesOf } from '../../mesh/simplices.js';
import { valuesAtNodes } from '../../metric/nodal-fields.js';
import { transferFields, type Destination } from './node-values.js';

/** Clipping takes back a part of each correction, which the next makes up. */
const MOST_ROUNDS = 20;
/** Of the integral of a field's size. */
const ROUNDING = 1e-14;

/**
 * Changes `fields`, which were interpolated. What the way back to the old nodes does not bring home
 * has fallen between the new ones. That is moved by the cells' overlaps, and so stays in its place.
 */
export function restoreLostPeaks(from: Mended, fields: Record<string, Field>, to: Destination): void {
  const [old, fresh] = [new Nodes(simplicesOf(from.mesh)), new Nodes(to.mesh)];
  const size = old.mesh.dimension + 1;
  const nodal = Object.entries(fields).filter(([, { at }]) => at === 'nodes');
  const back = transferFields(
    Object.fromEntries(nodal),
    to.mesh,
    facetNeighbours(fresh.cells, size, fresh.count),
    { mesh: old.mesh, hostCells: new Int32Array(nodeCount(from.mesh)).fill(-1) },
  );
  const losses = nodal.map(([name, field]): [string, Field] => {
    const { components } = field;
    const [given, returned] = [from.mesh.fields![name].values, back[name].values];
    const values = new Float64Array(components * old.volumes.length);
    old.cells.forEach((node, at) => {
      for (let k = 0, first = components * Math.floor(at / size); k < components; k++)
        values[first + k] += (given[components * node + k] - returned[components * node + k]) / size;
    });
    return [name, { ...field, at: 'cells', values }];
  });
  const moved = transferFields(Object.fromEntries(losses), old.mesh, from.neighbours!, to);
  for (const [name, { values }] of nodal)
    valuesAtNodes(fresh, moved[name]).forEach((loss, at) => (values[at] += loss));
}

/** Changes the nodal fields of `mesh` to have the integrals of the source's, and where it can their ranges. */
export function matchIntegrals(source: Mesh, mesh: Mesh): void {
  const [oldVolumes, volumes] = [source, mesh].map(nodeVolumesOf);
  for (const [name, { at, components, values }] of Object.entries(mesh.fields!)) {
    for (let k = 0; at === 'nodes' && k < components; k++) {
      const [given, column] = [source.fields![name].values, values].map((all) =>
        all.filter((_, place) => place % components === k),
      );
      matchIntegral(column, volumes, given, oldVolumes);
      column.forEach((value, node) => (values[components * node + k] = value));
    }
  }
}

function matchIntegral(
  values: Float64Array,
  volumes: Float64Array,
  given: Float64Array,
  oldVolumes: Float64Array,
): void {
  const wanted = sumOf(given, (value, node) => value * oldVolumes[node]);
  const slack = ROUNDING * sumOf(given, (value, node) => Math.abs(value) * oldVolumes[node]);
  const least = given.reduce((one, other) => Math.min(one, other));
  const most = given.reduce((one, other) => Math.max(one, other));
  const lack = (): number => wanted - sumOf(values, (value, node) => value * volumes[node]);
  const spread = (weightOf: (value: number) => number): void => {
    const share = lack() / sumOf(values, (value, node) => weightOf(value) * volumes[node]);
    if (Number.isFinite(share)) values.set(values.map((value) => value + share * weightOf(value)));
  };
  const clip = (): void => values.set(values.map((value) => clamp(value, least, most)));
  clip();
  for (let round = 0; round < MOST_ROUNDS && Math.abs(lack()) > slack; round++) {
    // Values at an end of the range stay, and zeros too: an empty region, a wall, a free stream.
    spread((value) => (value === 0 ? 0 : (most - value) * (value - least)));
    clip();
  }
  // The range may hold no such integral, as for a constant in a domain whose volume has changed.
  if (Math.abs(lack()) > slack) spread(values.some(Boolean) ? Math.abs : () => 1);
}
