// A field's components as VTK lays them out: vectors have three, and symmetric tensors six.
import type { Field } from '../../mesh/mesh.js';
import { areSymmetric, LOWER_TRIANGLE, pickColumns } from '../tables.js';
import { KINDS, type ReadArray } from './grid.js';

export type ComponentLayout = Pick<Field, 'kind' | 'components'>;

/** Where VTK's XX YY ZZ XY YZ XZ has the entries of a lower triangle by rows. */
const SYMMETRIC_PLACES = [0, 3, 1, 5, 4, 2];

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
  if (components === 1) return { kind: 'scalar', components };
  return { kind: components === 6 ? 'symmetric' : 'vector', components };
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
  if (width === 9 && areSymmetric(values)) {
    return { ...usualShape(6), values: pickColumns(values, width, LOWER_TRIANGLE) };
  }
  const ordered = width === 6 ? pickColumns(values, width, SYMMETRIC_PLACES) : values;
  return { ...usualShape(width), values: ordered };
}
