import { dirname, resolve } from 'node:path';
import { CavitasError } from '../core/error.js';
import type { Mesh } from '../mesh/mesh.js';
import { readBytes } from './disk.node.js';
import { splitName, type Solution } from './format.js';
import type { FieldFormat, MeshFormat } from './formats.js';
import { asPath, isCaseName, isIndexName, stemOf } from './paths.node.js';
import { readFields, readMesh } from './read.js';
import { withSurfaceNames } from './ugrid/mapbc.node.js';
import { NUMBER_ARRAY } from './vtk-grid/grid.js';

/**
 * Reads a mesh as the file has it, and a UGRID mesh's names from the `.mapbc` beside it. A `.pvtu`
 * gives all its pieces as one mesh, and a `.foam` the OpenFOAM case in its folder. `notes` say what
 * was passed over.
 *
 * @example
 * const { mesh } = await readMeshFile('wing.meshb');
 */
export async function readMeshFile(
  path: string | URL,
  options: { format?: MeshFormat } = {},
): Promise<{ mesh: Mesh; notes: string[] }> {
  const name = asPath(path);
  if (!options.format && isIndexName(name)) return readIndexFile(name);
  if (!options.format && isCaseName(name))
    return (await import('./foam/case.node.js')).readCaseFolder(name);
  const read = await readMesh(await readBytes(name), { ...options, name });
  const isUgrid = (options.format ?? splitName(name).extension) === 'ugrid';
  return isUgrid ? withSurfaceNames(read, `${stemOf(name)}.mapbc`) : read;
}

function piecePath(index: string, source: string): string {
  return resolve(dirname(index), source.replaceAll('\\', '/'));
}

/** The files that a `.pvtu` lists. */
export async function piecePathsOf(index: string): Promise<string[]> {
  const { sourcesOfIndex } = await import('./vtu/pvtu.js');
  return sourcesOfIndex(await readBytes(index), index).map((source) => piecePath(index, source));
}

async function readIndexFile(path: string): Promise<{ mesh: Mesh; notes: string[] }> {
  const { readIndex } = await import('./vtu/pvtu.js');
  const read = await readIndex(await readBytes(path), path, async (source) => {
    const name = piecePath(path, source);
    return { name, bytes: await readBytes(name) };
  });
  // Once the pieces are one, their numbering would only be interpolated as if it were a solution.
  const { fields = {}, ...bare } = read.mesh;
  delete fields[NUMBER_ARRAY];
  return { ...read, mesh: Object.keys(fields).length > 0 ? { ...bare, fields } : bare };
}

/**
 * Reads a solution or a metric, also from a mesh file that holds fields. Fields with no name take the file's.
 *
 * @example
 * const { fields } = await readFieldsFile('sizes.sol');
 * await adapt(mesh, { metric: fields.sizes });
 */
export async function readFieldsFile(
  path: string | URL,
  options: { format?: FieldFormat | MeshFormat } = {},
): Promise<Solution & { notes: string[] }> {
  const name = asPath(path);
  if (options.format || !isCaseName(name))
    return readFields(await readBytes(name), { ...options, name });
  const { mesh, notes } = await readMeshFile(name);
  const { fields, dimension, coordinates } = mesh;
  if (!fields) throw new CavitasError('bad-file', `${name}: it holds no fields`);
  return { fields, points: { dimension, coordinates }, notes };
}
