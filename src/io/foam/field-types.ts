import type { Field } from '../../mesh/mesh.js';

export interface FieldType {
  kind: Field['kind'];
  /** As in `List<symmTensor>`, and as in `volSymmTensorField`. */
  name: string;
  inClass: string;
  /** Where OpenFOAM's row has each of a field's components, and the reverse. */
  places: number[];
}

export const NO_DIMENSIONS = '[0 0 0 0 0 0 0]';

export const FIELD_TYPES: FieldType[] = [
  { kind: 'scalar', name: 'scalar', inClass: 'Scalar', places: [0] },
  { kind: 'vector', name: 'vector', inClass: 'Vector', places: [0, 1, 2] },
  // OpenFOAM lists the upper triangle by rows: xx xy xz yy yz zz.
  { kind: 'symmetric', name: 'symmTensor', inClass: 'SymmTensor', places: [0, 1, 3, 2, 4, 5] },
];

export function classOf({ inClass }: FieldType, at: Field['at']): string {
  return `${at === 'cells' ? 'vol' : 'point'}${inClass}Field`;
}
