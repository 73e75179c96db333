import type { Mesh } from '../index.js';
import { namingFiles } from './failure.js';
import { interruptible } from './interrupt.js';
import { printReport } from './output.js';
import { writeOptions, type WriteFlags } from './write-flags.js';

export interface RewriteFlags extends WriteFlags {
  output: string;
  solution?: string[];
  json?: boolean;
}

export async function readWithSolutions(
  path: string,
  solutions?: string[],
): Promise<{ mesh: Mesh; notes: string[] }> {
  const read = await (await import('../io/files.node.js')).readMeshFile(path);
  if (!solutions) return read;
  const { mesh, notes } = await (
    await import('./load-solutions.js')
  ).withSolutions(read.mesh, solutions);
  return { mesh, notes: [...read.notes, ...notes] };
}

/** Reads a mesh and its solutions, writes what a job makes of them, and reports that. */
export async function rewrite(
  input: string,
  flags: RewriteFlags,
  job: (mesh: Mesh) => { mesh: Mesh; notes: string[] },
): Promise<void> {
  const { assertMeshWritable, writeMeshFile } = await import('../io/files.node.js');
  const { nodeCount } = await import('../mesh/mesh.js');
  const { cellCount } = await import('../mesh/mesh.js');
  await assertMeshWritable(flags.output);
  const loaded = await readWithSolutions(input, flags.solution);
  const { mesh, notes } = await namingFiles({ 'invalid-mesh': input, unsupported: input }, () =>
    job(loaded.mesh),
  );
  const written = await interruptible((signal) =>
    writeMeshFile(flags.output, mesh, { ...writeOptions(flags), signal }),
  );

  const report = {
    vertices: nodeCount(mesh),
    cells: cellCount(mesh),
    notes: [...loaded.notes, ...notes, ...written.notes],
    files: written.paths,
  };
  const counts = `${report.vertices} vertices, ${report.cells} cells`;
  printReport(flags.json, report, [`wrote ${written.paths.join(', ')}: ${counts}`]);
}
