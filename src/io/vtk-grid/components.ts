// A field's components as VTK lays them out: vectors have three, and symmetric tensors six.
import type { Field } from '../../mesh/mesh.js';
import { KINDS, type ReadArray } from './grid.js';

export type ComponentLayout = Pick<Field, 'kind' | 'components'>;

/** Where VTK's XX YY ZZ XY YZ XZ, and a full matrix, have the entries of a lower triangle by rows. */
const SYMMETRIC_PLACES = [0, 3, 1, 5, 4, 2];
const MATRIX_PLACES = [0, 3, 4, 6, 7, 8];

/** How many components VTK's array has, and where it has each of the field's. */
function layoutOf({ kind, components }: ComponentLayout): { width: number; places: number[] } {
  if (kind === 'symmetric' && (components === 3 || components === 6)) {
    return { width: 6, places: SYMMETRIC_PLACES.slice(0, components) };
  }
  const places = Array.from({ length: components }, (_, k) => k);
  return { width: kind === 'vector' && components === 2 ? 3 : components, places };
}

/** What an array is taken for if the file says no more. */
export function usualShape(components: number): ComponentLayout {
  return {
    kind: components === 1 ? 'scalar' : components === 6 ? 'symmetric' : 'vector',
    components,
  };
}

export function toVtkComponents(field: Field): { components: number; values: Float64Array } {
  const { width, places } = layoutOf(field);
  const { components } = field;
  if (field.kind !== 'symmetric' && width === components)
    return { components, values: field.values };
  const rows = field.values.length / components;
  const values = new Float64Array(rows * width);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < components; k++) {
      values[row * width + places[k]] = field.values[row * components + k];
    }
  }
  return { components: width, values };
}

/** `stated` is what our writer said of the array: a place in `KINDS`, and a count of components. */
export function fromVtkComponents(array: ReadArray, stated?: Float64Array): Omit<Field, 'at'> {
  const { components: width, values } = array;
  if (stated && KINDS[stated[0]] && stated[1] >= 1 && stated[1] <= width) {
    const shape = { kind: KINDS[stated[0]], components: stated[1] | 0 };
    const layout = layoutOf(shape);
    if (layout.width === width)
      return { ...shape, values: pickColumns(values, width, layout.places) };
  }
  if (width === 9 && isSymmetric(values)) {
    return { ...usualShape(6), values: pickColumns(values, width, MATRIX_PLACES) };
  }
  const ordered = width === 6 ? pickColumns(values, width, SYMMETRIC_PLACES) : values;
  return { ...usualShape(width), values: ordered };
}

function isSymmetric(matrices: Float64Array): boolean {
  for (let at = 0; at < matrices.length; at += 9) {
    if (matrices[at + 1] !== matrices[at + 3] || matrices[at + 2] !== matrices[at + 6])
      return false;
    if (matrices[at + 5] !== matrices[at + 7]) return false;
  }
  return true;
}

export function pickColumns(values: Float64Array, width: number, places: number[]): Float64Array {
  const size = places.length;
  const picked = new Float64Array((values.length / width) * size);
  for (let from = 0, to = 0; to < picked.length; from += width) {
    for (let k = 0; k < size; k++) picked[to++] = values[from + places[k]];
  }
  return picked;
}
