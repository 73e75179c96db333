// What an OpenFOAM case says besides its mesh and values. Jobs pass it on unread, with the fields and
// the tags' names, so that a solver can restart from their result.

/** One object for all the patches and fields of a case. */
export interface FoamCase {
  /** The name of the time folder that was read. */
  time: string;
  /** The small files of `system` and `constant`, by their paths in the case. */
  dictionaries: Record<string, Uint8Array>;
  layer?: FoamLayer;
}

/** The one layer of cells that a 2D case has. */
export interface FoamLayer {
  /** The empty direction: 0, 1 or 2 for x, y or z. */
  axis: number;
  /** Where the two empty sides lie on that axis, the lower first, and their patches' names. */
  levels: [number, number];
  names: [string, string];
}

export interface FoamPatch {
  case: FoamCase;
  /** The entries of `boundary` that hold for any mesh, such as `inGroups`, as text. */
  entries: string;
}

export interface FoamField {
  case: FoamCase;
  /** Whether it was a point field. Other nodal fields are written on the cells. */
  isOfPoints: boolean;
  /** Such as `[0 1 -1 0 0 0 0]`. */
  dimensions: string;
  /** By the patches' names. */
  conditions: Record<string, FoamCondition>;
}

/** A patch's entry in `boundaryField`. */
export interface FoamCondition {
  patchType: string;
  /** Its text, with each list of numbers apart. */
  parts: (string | FoamList)[];
  /** Where the rows of its nonuniform lists lie, in the case's own coordinates. */
  sites?: Float64Array;
}

export interface FoamList {
  /** Numbers in a row. */
  width: number;
  values: Float64Array;
  /** Such as `scalar` or `vector`. */
  type: string;
  /** Whether it has a row for each cell, face or point. */
  isNonuniform: boolean;
}
