// An unstructured grid as VTK has it: what the XML and the legacy files both hold.
import { requiredFlags, sharpFlags } from '../../mesh/blocks.js';

export interface ReadArray {
  name: string;
  components: number;
  values: Float64Array;
  /** Whether the file stores it as integers. */
  isWhole: boolean;
  /** Where it starts in the file. */
  at: number;
}

export interface ReadGrid {
  points: ReadArray;
  connectivity: ReadArray;
  /** Where each cell's points end in `connectivity`. */
  ends: Float64Array;
  types: Float64Array;
  pointData: ReadArray[];
  cellData: ReadArray[];
}

export type WrittenValues = Uint8Array | Int32Array | Float64Array;

export interface WrittenArray {
  name: string;
  components: number;
  values: WrittenValues;
}

export interface WrittenGrid {
  points: Float64Array;
  connectivity: Int32Array;
  ends: Int32Array;
  types: Uint8Array;
  pointData: WrittenArray[];
  /** The first holds the tags. */
  cellData: WrittenArray[];
  fieldData: WrittenArray[];
}

/** The arrays in which we keep what VTK has no place for. */
export const OWN = {
  prefix: 'cavitas:',
  tags: 'tag',
  required: 'cavitas:required',
  sharp: 'cavitas:sharp',
  dimension: 'cavitas:dimension',
  /** Then a number. The array has the count of the nodes, then the pairs. */
  periodic: 'cavitas:periodic:',
  /** Then a field's name. The array has its place in `KINDS`, and its count of components. */
  field: 'cavitas:field:',
};

/** Each point's number in the whole mesh, by which its pieces are joined. */
export const NUMBER_ARRAY = 'GlobalNodeId';

export const KINDS = ['scalar', 'vector', 'symmetric'] as const;

/** The marks of elements, each with the function that gives a block's flags. */
export const ELEMENT_MARKS = [
  ['required', requiredFlags],
  ['sharp', sharpFlags],
] as const;
