import type { AdaptOptions, Mesh } from '../index.js';
import { namingFiles } from './failure.js';
import { geometryOf, refuseStrayGeometryFlags, type GeometryFlags } from './geometry-flags.js';
import { interruptible } from './interrupt.js';
import { printReport } from './output.js';
import { progressBar } from './progress-bar.js';
import { readWithSolutions, type RewriteFlags } from './rewrite.js';
import { writeOptions } from './write-flags.js';

/** Runs a job that takes a mesh and what it lies on, writes its mesh, and prints its report. */
export async function runOnGeometry<Report extends { notes: string[] }>(
  input: string,
  flags: RewriteFlags & GeometryFlags,
  run: (
    mesh: Mesh,
    job: Pick<AdaptOptions, 'signal' | 'onProgress'> & { geometry: AdaptOptions['geometry'] },
  ) => Promise<{ mesh: Mesh; report: Report }>,
  describe: (report: Report, paths: string[]) => string[],
): Promise<void> {
  refuseStrayGeometryFlags(flags);
  const { assertMeshWritable, writeMeshFile } = await import('../io/files.node.js');
  await assertMeshWritable(flags.output);
  const read = await readWithSolutions(input, flags.solution);
  const fileOfCode = {
    'invalid-mesh': input,
    unsupported: input,
    'invalid-geometry': `${input} and ${flags.geometry}`,
  };
  const bar = progressBar();
  await interruptible(async (signal) => {
    const job = { signal, onProgress: bar.update };
    const opened = await geometryOf(flags, job).finally(bar.clear);
    const { mesh, report } = await namingFiles(fileOfCode, () =>
      run(read.mesh, { ...job, geometry: opened?.surrogate }),
    ).finally(bar.clear);
    const written = await writeMeshFile(flags.output, mesh, { ...writeOptions(flags), signal });
    const notes = [...read.notes, ...(opened?.notes ?? []), ...report.notes, ...written.notes];
    printReport(
      flags.json,
      { ...report, notes, files: written.paths },
      describe(report, written.paths),
    );
  });
}
