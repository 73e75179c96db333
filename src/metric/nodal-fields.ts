// The fields that recipes name, brought to the nodes.
import { CavitasError } from '../core/error.js';
import { newAxes } from '../cpu/nodal-metric.js';
import { orthogonalise, scaleAxis, setSphere } from '../math/axes.js';
import { axisLength, dotOf } from '../math/vector.js';
import type { Field } from '../mesh/mesh.js';
import type { Nodes } from '../mesh/nodes.js';

/** By its name, or else by the only one that differs from it in letter case alone. */
export function fieldNamed(fields: Record<string, Field> = {}, name: string): Field {
  const names = Object.keys(fields);
  const alike = names.filter((other) => other.toLowerCase() === name.toLowerCase());
  const found = names.includes(name) ? name : alike.length === 1 ? alike[0] : undefined;
  if (found === undefined) {
    const held = names.length
      ? `It has ${names.map((other) => `"${other}"`).join(', ')}.`
      : 'It has no fields: give them with --solution (mesh.fields).';
    throw new CavitasError('invalid-metric', `the mesh has no field "${name}". ${held}`);
  }
  const { values, components, at } = fields[found];
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return fields[found];
  const place = `${at === 'nodes' ? 'vertex' : 'cell'} ${Math.floor(bad / components) + 1}`;
  throw new CavitasError('invalid-metric', `${place}: the field "${found}" is ${values[bad]}.`);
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
export function valuesAtNodes(nodes: Nodes, { at, components, values }: Field): Float64Array {
  if (at === 'nodes') return values;
  const { balls, volumes } = nodes;
  const means = new Float64Array(components * nodes.count);
  for (let node = 0; node < nodes.count; node++) {
    let volume = 0;
    for (let i = balls.start[node]; i < balls.start[node + 1]; i++) {
      const cell = balls.items[i];
      volume += volumes[cell];
      for (let k = 0; k < components; k++)
        means[components * node + k] += volumes[cell] * values[components * cell + k];
    }
    scaleAxis(components, means, components * node, 1 / volume || 0);
  }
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
