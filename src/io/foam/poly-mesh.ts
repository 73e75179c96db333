// A mesh as OpenFOAM holds it: by its faces.

export interface Patch {
  name: string;
  type: string;
  start: number;
  count: number;
  /** Its other entries in `boundary`, as text. */
  entries: string;
}

export interface Zone {
  name: string;
  cells: ArrayLike<number>;
}

/** Face `f` has the points from `corners[offsets[f]]` up to `offsets[f + 1]`, and faces out of its owner. */
export interface Faces {
  offsets: Int32Array;
  corners: Int32Array;
}

export interface PolyMesh<Boundary extends Patch = Patch> extends Faces {
  points: Float64Array;
  owners: Int32Array;
  /** Of the inner faces, which come first. */
  neighbours: Int32Array;
  cellCount: number;
  patches: Boundary[];
  zones: Zone[];
}

/** A field's condition on a patch of one of these types must be of that type too. */
export function isConstraint(type: string): boolean {
  return /^(empty|symmetry|symmetryPlane|wedge|overset|cyclic\w*|nonuniformTransformCyclic)$/.test(
    type,
  );
}

export function cornersOfFace({ offsets, corners }: Faces, face: number): Int32Array {
  return corners.subarray(offsets[face], offsets[face + 1]);
}

/** Where a patch has its values: at its faces' middles, or at its points as they first appear. */
export function sitesOf(mesh: PolyMesh, { start, count }: Patch, atPoints: boolean): Float64Array {
  const { points, offsets, corners } = mesh;
  if (atPoints) {
    const own = [...new Set(corners.subarray(offsets[start], offsets[start + count]))];
    return new Float64Array(3 * own.length).map(
      (_, at) => points[3 * own[Math.floor(at / 3)] + (at % 3)],
    );
  }
  return new Float64Array(3 * count).map((_, at) => {
    const face = start + Math.floor(at / 3);
    let sum = 0;
    for (let k = offsets[face]; k < offsets[face + 1]; k++)
      sum += points[3 * corners[k] + (at % 3)];
    return sum / (offsets[face + 1] - offsets[face]);
  });
}
