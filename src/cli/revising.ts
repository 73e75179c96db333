// What the commands share that take a mesh from one version of a model to the next.
import type { Command } from 'commander';
import type { MorphReport, RemeshOptions, RemeshReport } from '../cad.js';
import type { LengthUnit, Mesh } from '../index.js';
import { cellDimension } from '../mesh/mesh.js';
import { addAdaptingOptions } from './adapting.js';
import { quiltOption, unitOption } from './cad-options.js';
import { describeBackend } from './describe.js';
import { namingFiles } from './failure.js';
import { interruptible } from './interrupt.js';
import { collect } from './options.js';
import { printReport } from './output.js';
import { progressBar } from './progress-bar.js';
import { writeOptions, type WriteFlags } from './write-flags.js';

/** The flags that are not named here go to the job as they are. */
export interface RevisingFlags extends WriteFlags, Omit<RemeshOptions, 'from' | 'to'> {
  output: string;
  from?: string;
  to?: string;
  solution?: string[];
  unit?: LengthUnit;
  quilt?: number;
  json?: boolean;
}

export const FROM = [
  '--from <cad>',
  'the CAD file or saved surrogate that the mesh lies on',
] as const;
export const TO = ['--to <cad>', 'its next version'] as const;

export function addRevisingOptions(command: Command): Command {
  return addAdaptingOptions(
    command
      .requiredOption('-o, --output <file>', 'where to write the result')
      .option('--solution <file>', 'fields to add to the mesh; may be repeated', collect)
      .addOption(unitOption())
      .addOption(quiltOption()),
  );
}

/** `job` is given no `from` and `to` if the flags have none. */
export async function revise<Report extends RemeshReport | MorphReport>(
  input: string,
  flags: RevisingFlags,
  job: (mesh: Mesh, options: RemeshOptions) => Promise<{ mesh: Mesh; report: Report }>,
  describe: (report: Report) => string[],
): Promise<void> {
  const { assertMeshWritable, writeMeshFile } = await import('../io/files.node.js');
  const { loadInput } = await import('./load-input.js');
  const { openVersions } = await import('./geometry.js');
  const { output, unit, quilt: quiltAngle } = flags;
  await assertMeshWritable(output);
  const loaded = await loadInput(input, { solution: flags.solution }, []);
  const paths = [flags.from ?? [], flags.to ?? []].flat();
  const fileOfCode = { ...loaded.fileOfCode, 'invalid-geometry': [input, ...paths].join(', ') };
  const bar = progressBar();
  await interruptible(async (signal) => {
    const pace = { signal, onProgress: bar.update };
    const glue = cellDimension(loaded.mesh) === 3;
    const versions = await openVersions(paths, { ...pace, unit, quiltAngle, glue });
    const [from, to] = versions.map(({ surrogate }) => surrogate);
    const { mesh, report } = await namingFiles(fileOfCode, () =>
      job(loaded.mesh, { ...flags, ...pace, from, to }),
    );
    bar.clear();
    const written = await writeMeshFile(output, mesh, { ...writeOptions(flags), signal });
    const notes = [loaded, ...versions, report, written].flatMap((step) => step.notes);
    printReport(flags.json, { ...report, notes, files: written.paths }, [
      `wrote     ${written.paths.join(', ')}: ${report.vertices} vertices, ${report.cells} cells, in ${report.seconds.toFixed(1)} s`,
      `backend   ${describeBackend(report)}`,
      ...describe(report),
    ]);
  }).finally(bar.clear);
}
