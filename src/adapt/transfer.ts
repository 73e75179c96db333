import { addScaled, between, copy, cross, dot, normalise } from '../math/vector.js';
import { Locator } from '../mesh/locate.js';
import type { Field } from '../mesh/mesh.js';
import type { Simplices } from '../mesh/simplices.js';

/** A mesh to carry fields to, and for each of its nodes a cell of the old mesh near it. */
export interface Destination {
  mesh: Simplices;
  homes: Int32Array;
}

/**
 * Nodal fields are interpolated linearly, so they gain no new extremes. A cell takes the value
 * under its middle, shifted so that each region keeps its integral.
 */
export function transferFields(
  fields: Record<string, Field>,
  from: Simplices,
  neighbours: Int32Array,
  to: Destination,
): Record<string, Field> {
  const locator = new Locator(from, neighbours);
  const carry = (field: Field): Float64Array =>
    field.at === 'nodes' ? atNodes(field, locator, to) : atCells(field, locator, from, to);
  const entries = Object.entries(fields);
  return Object.fromEntries(
    entries.map(([name, field]) => [name, { ...field, values: carry(field) }]),
  );
}

const point = new Float64Array(3);

function atNodes({ values, components }: Field, locator: Locator, to: Destination): Float64Array {
  const { points } = to.mesh;
  const carried = new Float64Array((components * points.length) / 3);
  for (let v = 0; v < points.length / 3; v++) {
    copy(points, 3 * v, point, 0);
    const cell = (to.homes[v] = locator.locate(point, to.homes[v]));
    for (let corner = 0; corner < locator.size; corner++) {
      const from = components * locator.nodes[locator.size * cell + corner];
      const weight = locator.weights[corner];
      for (let k = 0; k < components; k++) carried[components * v + k] += weight * values[from + k];
    }
  }
  return carried;
}

function atCells(field: Field, locator: Locator, from: Simplices, to: Destination): Float64Array {
  const { values, components } = field;
  const { size } = locator;
  const { nodes, tags } = to.mesh.blocks[size - 1];
  const carried = new Float64Array(components * tags.length);
  for (let cell = 0; cell < tags.length; cell++) {
    point.fill(0);
    for (let k = 0; k < size; k++)
      addScaled(point, 0, 1 / size, to.mesh.points, 3 * nodes[size * cell + k]);
    const old = locator.locate(point, to.homes[nodes[size * cell]]);
    for (let k = 0; k < components; k++)
      carried[components * cell + k] = values[components * old + k];
  }
  const before = integrals(from, values, components);
  const after = integrals(to.mesh, carried, components);
  tags.forEach((tag, cell) => {
    const [wanted, found] = [before.get(tag), after.get(tag)];
    for (let k = 0; wanted && found && k < components; k++) {
      carried[components * cell + k] += (wanted[k] - found[k]) / found[components];
    }
  });
  return carried;
}

/** For each region, every component's integral and then the region's own size, times d!. */
function integrals(
  mesh: Simplices,
  values: Float64Array,
  components: number,
): Map<number, Float64Array> {
  const { dimension, points } = mesh;
  const { nodes, tags } = mesh.blocks[dimension];
  const spokes = Array.from({ length: dimension }, () => new Float64Array(3));
  const totals = new Map<number, Float64Array>();
  tags.forEach((tag, cell) => {
    const at = (dimension + 1) * cell;
    spokes.forEach((spoke, k) => between(points, 3 * nodes[at], 3 * nodes[at + 1 + k], spoke));
    cross(spokes[0], spokes[1], point);
    const size = dimension === 3 ? dot(point, 0, spokes[2], 0) : normalise(point);
    const total = totals.get(tag) ?? new Float64Array(components + 1);
    totals.set(tag, total);
    for (let k = 0; k < components; k++) total[k] += size * values[components * cell + k];
    total[components] += size;
  });
  return totals;
}
