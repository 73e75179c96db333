// Where a case keeps what.

export const MESH_FOLDER = 'constant/polyMesh';

export function isTimeName(name: string): boolean {
  return /^-?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(name);
}

/** Whether a path has no part that could lead out of the case. */
export function isInsideCase(path: string): boolean {
  return path.split('/').every((part) => !/^\.{0,2}$|[\\\0]/.test(part));
}
