import { gatherRows } from '../mesh/blocks.js';
import { nodeCount, type Field, type Mesh } from '../mesh/mesh.js';
import { nodesPerElement } from '../mesh/shapes.js';

/**
 * A metric on some of a mesh's nodes, for all of them. A node of no linear simplex takes the
 * value of one that it shares an element with.
 */
export function spreadOverInput(
  field: Field,
  oldNodeOfNew: Uint32Array | null,
  input: Mesh,
): Field {
  const tensors = input.dimension === 3 ? inSpace(field) : field;
  if (!oldNodeOfNew) return tensors;
  const donors = new Int32Array(nodeCount(input)).fill(-1);
  oldNodeOfNew.forEach((old, node) => (donors[old] = node));
  for (let isSpreading = true; isSpreading;) {
    isSpreading = false;
    const known = donors.slice();
    for (const { type, order, nodes } of input.elements) {
      const size = nodesPerElement(type, order);
      for (let first = 0; first < nodes.length; first += size) {
        let donor = -1;
        for (let at = first; at < first + size; at++) donor = Math.max(donor, known[nodes[at]]);
        for (let at = first; donor >= 0 && at < first + size; at++) {
          if (donors[nodes[at]] >= 0) continue;
          donors[nodes[at]] = donor;
          isSpreading = true;
        }
      }
    }
  }
  const rows = Uint32Array.from(donors, (donor) => Math.max(donor, 0));
  return { ...tensors, values: gatherRows(tensors.values, tensors.components, rows) };
}

/** A planar mesh that is saved in 3D gets six entries, with a size off its plane like those in it. */
function inSpace(field: Field): Field {
  if (field.components !== 3) return field;
  const values = new Float64Array(2 * field.values.length);
  for (let at = 0; at < field.values.length; at += 3) {
    values.set(field.values.subarray(at, at + 3), 2 * at);
    values[2 * at + 5] = Math.min(field.values[at], field.values[at + 2]);
  }
  return { ...field, components: 6, values };
}
