import { namingFiles } from '../../core/error.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import { fieldNamed } from '../../metric/nodal-fields.js';
import { readSolutionFiles } from './solutions.node.js';

/**
 * The `snapshots` of a solution's metric, from one file each. Only the named fields are kept, so a
 * long window takes little memory. Where fields take their files' names, the first file's count.
 *
 * @example
 * const { snapshots } = await readSnapshotFiles(mesh, paths, { field: 'Mach' });
 */
export async function readSnapshotFiles(
  mesh: Mesh,
  paths: string[],
  { field, gamma }: { field: string | readonly string[]; gamma?: number },
): Promise<{ snapshots: Record<string, Field>[]; notes: string[] }> {
  const snapshots: Record<string, Field>[] = [];
  const notes: string[] = [];
  let firstNames: string[] | undefined;
  for (const path of paths) {
    const read = await readSolutionFiles({ ...mesh, fields: {} }, [path]);
    notes.push(...read.notes);
    const own = Object.entries(read.mesh.fields!);
    const names = (firstNames ??= own.map(([name]) => name));
    const isRenamed = own.length === names.length && own.every(([name]) => !names.includes(name));
    const fields = Object.fromEntries(
      own.map(([name, one], k) => [isRenamed ? names[k] : name, one]),
    );
    const kept = await namingFiles({ 'invalid-metric': path }, () =>
      [field].flat().map((name) => [name, fieldNamed(fields, name, gamma)]),
    );
    snapshots.push(Object.fromEntries(kept));
  }
  return { snapshots, notes };
}
