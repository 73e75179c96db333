// The fields that recipes name, brought to the nodes.
import { CavitasError } from '../core/error.js';
import { newAxes } from '../cpu/nodal-metric.js';
import { orthogonalise, scaleAxis, setSphere } from '../math/axes.js';
import { axisLength, dotOf } from '../math/vector.js';
import { measuresOf } from '../mesh/element-measures.js';
import { cellBlocks, nodeCount, type Field, type Mesh } from '../mesh/mesh.js';
import type { Nodes } from '../mesh/nodes.js';
import { derivedField, finderOf, nameAmong } from './flow-fields.js';

/** One that the mesh has, or that follows from its flow's variables. */
export function fieldNamed(
  fields: Record<string, Field> = {},
  name: string,
  gamma?: number,
): Field {
  const found = nameAmong(fields, name);
  const field = found === undefined ? derivedField(finderOf(fields), name, gamma) : fields[found];
  if (!field) {
    const names = Object.keys(fields);
    const held = names.length
      ? `It has ${names.map((other) => `"${other}"`).join(', ')}.`
      : 'It has no fields: give them with --solution (mesh.fields).';
    throw new CavitasError('invalid-metric', `the mesh has no field "${name}". ${held}`);
  }
  const { values, components, at } = field;
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return field;
  const place = `${at === 'nodes' ? 'vertex' : 'cell'} ${Math.floor(bad / components) + 1}`;
  const message = `${place}: the field "${found ?? name}" is ${values[bad]}.`;
  throw new CavitasError('invalid-metric', message);
}

export function vectorFieldNamed(
  nodes: Nodes,
  fields: Record<string, Field> | undefined,
  name: string,
): Field {
  const field = fieldNamed(fields, name);
  if (field.kind === 'vector' && field.components >= nodes.axisCount) return field;
  const message = `the field "${name}" must be a vector of ${nodes.axisCount} components, not a ${field.kind} of ${field.components}.`;
  throw new CavitasError('invalid-metric', message);
}

/** A node takes the mean of its cells, weighted by their volumes. */
export function valuesAtNodes(nodes: Nodes, field: Field): Float64Array {
  return field.at === 'nodes' ? field.values : meansAtNodes(nodes.count, [nodes], field);
}

/** The same, on a mesh as its user gave it. */
export function valuesAtInputNodes(mesh: Mesh, field: Field): Float64Array {
  if (field.at === 'nodes') return field.values;
  const blocks = cellBlocks(mesh).map((one) => ({
    cells: one.nodes,
    volumes: measuresOf(mesh, one),
  }));
  return meansAtNodes(nodeCount(mesh), blocks, field);
}

function meansAtNodes(
  count: number,
  blocks: { cells: Uint32Array; volumes: Float64Array }[],
  { components, values }: Field,
): Float64Array {
  const [means, totals] = [new Float64Array(components * count), new Float64Array(count)];
  let first = 0;
  for (const { cells, volumes } of blocks) {
    const size = cells.length / volumes.length;
    cells.forEach((node, at) => {
      const cell = Math.floor(at / size);
      totals[node] += volumes[cell];
      for (let k = 0; k < components; k++)
        means[components * node + k] += volumes[cell] * values[components * (first + cell) + k];
    });
    first += volumes.length;
  }
  totals.forEach((total, node) => scaleAxis(components, means, components * node, 1 / total || 0));
  return means;
}

/** A scalar as it is, and anything else by its magnitude. */
export function scalarsAtNodes(nodes: Nodes, field: Field): Float64Array {
  const { components } = field;
  const values = valuesAtNodes(nodes, field);
  if (components === 1) return values;
  return new Float64Array(nodes.count).map((_, node) =>
    axisLength(components, values, components * node),
  );
}

/** Directions are averaged as v vᵀ, which has no sign. Where they disagree, the stretch fades. */
export function directionAxes(
  nodes: Nodes,
  field: Field,
  along: number,
  across: number,
): Float64Array {
  const { axisCount: n } = nodes;
  const { components, values } = field;
  const outers = new Float64Array((n * n * values.length) / components);
  for (let from = 0, to = 0; from < values.length; from += components) {
    const squared = dotOf(n, values, from, values, from) || 1;
    for (let i = 0; i < n; i++) {
      for (let k = 0; k < n; k++) outers[to++] = (values[from + i] * values[from + k]) / squared;
    }
  }
  const means = valuesAtNodes(nodes, { ...field, components: n * n, values: outers });
  return newAxes(nodes, (axes, node) => {
    const mean = means.subarray(n * n * node, n * n * (node + 1));
    setSphere(n, axes, 1);
    orthogonalise(n, mean, axes);
    for (let at = 0; at < n * n; at += n) {
      scaleAxis(n, axes, at, across * (along / across) ** axisLength(n, mean, at));
    }
  });
}
