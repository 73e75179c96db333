// Keeps a nodal field's integral: first where interpolation has lost it, and then in all.
import { clamp, sumOf } from '../../math/numbers.js';
import { facetNeighbours, itemsAt } from '../../mesh/adjacency.js';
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
export function restoreLostPeaks(
  from: Mended,
  fields: Record<string, Field>,
  to: Destination,
): void {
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
        values[first + k] +=
          (given[components * node + k] - returned[components * node + k]) / size;
    });
    return [name, { ...field, at: 'cells', values }];
  });
  const moved = transferFields(Object.fromEntries(losses), old.mesh, from.neighbours!, to);
  for (const [name, field] of nodal) {
    valuesAtNodes(fresh, moved[name]).forEach((loss, at) => (field.values[at] += loss));
    eachColumn(field, from.mesh.fields![name], (column, given) =>
      passOnExcess(column, given, fresh),
    );
  }
}

/** Calls `change` with each component's values, and the source's. */
function eachColumn(
  { components, values }: Field,
  source: Field,
  change: (column: Float64Array, given: Float64Array) => void,
): void {
  for (let k = 0; k < components; k++) {
    const [column, given] = [values, source.values].map((all) =>
      all.filter((_, at) => at % components === k),
    );
    change(column, given);
    column.forEach((value, node) => (values[components * node + k] = value));
  }
}

function extremesOf(values: Float64Array): number[] {
  return [Math.min, Math.max].map((pick) => values.reduce((one, other) => pick(one, other)));
}

/** What lies beyond the given range goes to the neighbours that have room for it, and not far away. */
function passOnExcess(values: Float64Array, given: Float64Array, nodes: Nodes): void {
  const [least, most] = extremesOf(given);
  const volumeAt = (node: number): number =>
    sumOf(itemsAt(nodes.balls, node), (cell) => nodes.volumes[cell]);
  values.forEach((value, node) => {
    const bound = clamp(value, least, most);
    if (!(Math.abs(value - bound) > 0)) return;
    const near = [
      ...new Set(
        [...itemsAt(nodes.rings, node)].flatMap((one) => [one, ...itemsAt(nodes.rings, one)]),
      ),
    ];
    const gapAt = (other: number): number => bound - clamp(values[other], least, most);
    const room = sumOf(near, (other) => gapAt(other) * volumeAt(other));
    const share = Math.min(1, ((value - bound) * volumeAt(node)) / room);
    if (room === 0) return;
    for (const other of near) values[other] += share * gapAt(other);
    values[node] -= (share * room) / volumeAt(node);
  });
}

/** Changes the nodal fields of `mesh` to have the integrals of the source's, and where it can their ranges. */
export function matchIntegrals(source: Mesh, mesh: Mesh): void {
  const [oldVolumes, volumes] = [source, mesh].map(nodeVolumesOf);
  for (const [name, field] of Object.entries(mesh.fields!)) {
    if (field.at === 'nodes')
      eachColumn(field, source.fields![name], (column, given) =>
        matchIntegral(column, volumes, given, oldVolumes),
      );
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
  const [least, most] = extremesOf(given);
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
