// Fields of a mesh that gains or loses a dimension.
import type { Field } from './mesh.js';

/** A field's components in `to` dimensions, if it is a whole vector or tensor in `from`. */
export function componentsIn({ kind, components }: Field, from: number, to: number): number {
  if (kind === 'vector' && components === from) return to;
  const isTensor = kind === 'symmetric' && components === (from * (from + 1)) / 2;
  return isTensor ? (to * (to + 1)) / 2 : components;
}

/** The `rows` of a field, one dimension up. New components are 0, but for a tensor's `last`. */
export function liftedField(
  field: Field,
  rows: Uint32Array,
  dimension: number,
  last: number,
): Field {
  const components = componentsIn(field, dimension, dimension + 1);
  const values = new Float64Array(components * rows.length);
  rows.forEach((old, row) => {
    for (let k = 0; k < field.components; k++)
      values[components * row + k] = field.values[field.components * old + k];
    if (field.kind === 'symmetric' && components > field.components)
      values[components * (row + 1) - 1] = last;
  });
  return { ...field, components, values };
}
