import type { Command } from 'commander';
import type { AdaptOptions } from '../index.js';
import { addAdaptingOptions, printAdapted, writeAndReport } from './adapting.js';
import { attributesOption, markerOf, modelForAttributes } from './attributes.js';
import { namingFiles } from './failure.js';
import {
  addGeometryFlags,
  geometryOf,
  refuseStrayGeometryFlags,
  type GeometryFlags,
} from './geometry-flags.js';
import { interruptible } from './interrupt.js';
import { addLevelSetFlags, levelSetJob, type LevelSetFlags } from './level-set.js';
import { addMetricFlags, recipesOf, type MetricFlags } from './metric-flags.js';
import { freezeOption } from './options.js';
import { addPartFlags, executorOf, type PartFlags } from './parts.js';
import { progressBar } from './progress-bar.js';
import { writeOptions, type WriteFlags } from './write-flags.js';

/** The flags that are not named here go to `adapt` as they are. */
interface Flags
  extends
    MetricFlags,
    GeometryFlags,
    PartFlags,
    WriteFlags,
    Omit<AdaptOptions, 'metric' | 'geometry'> {
  output: string;
  attributes?: string;
  json?: boolean;
}

export function addAdapt(program: Command): void {
  const command = program
    .command('adapt')
    .description('adapt a mesh to a metric')
    .argument('<mesh>', 'the mesh to adapt')
    .requiredOption('-o, --output <file>', 'where to write the result');
  addGeometryFlags(addMetricFlags(command)).addOption(freezeOption()).addOption(attributesOption());
  addLevelSetFlags(command);
  addPartFlags(command);
  addAdaptingOptions(command)
    .addHelpText(
      'after',
      '\nExample:\n  cavitas adapt wing.meshb -o next.meshb --metric wing.solb' +
        '\n  cavitas adapt wing.su2 --solution flow.vtu --field Mach --complexity 20000 -o next.su2',
    )
    .action(run);
}

async function run(input: string, flags: Flags & LevelSetFlags): Promise<void> {
  const cutting = levelSetJob(flags);
  const recipes = recipesOf(cutting || flags.attributes ? null : 'adapt', flags);
  refuseStrayGeometryFlags(flags);
  const executor = await executorOf(flags);
  const { adaptToFile } = await import('../jobs/adapt/adapt-to-file.node.js');
  const { assertMeshWritable } = await import('../io/files.node.js');
  const { loadInput } = await import('./load-input.js');
  await assertMeshWritable(flags.output);
  const { mesh, metric, ...loaded } = await loadInput(input, flags, recipes);

  const fileOfCode = { ...loaded.fileOfCode, 'invalid-geometry': `${input} and ${flags.geometry}` };
  const bar = progressBar();
  await interruptible(async (signal) => {
    const job = { signal, onProgress: bar.update };
    const mark = await markerOf(flags.attributes);
    const opened = await geometryOf(flags, { ...job, mark }).finally(bar.clear);
    const options = { ...flags, ...job, metric, executor, geometry: opened?.surrogate };
    if (cutting) {
      const result = await namingFiles(fileOfCode, () => cutting(mesh, options)).finally(bar.clear);
      return writeAndReport(result, flags, [...loaded.notes, ...(opened?.notes ?? [])], signal);
    }
    const plan = await namingFiles(fileOfCode, async () => {
      if (!mark) return { mesh, metric, notes: [] };
      const { planAdapting } = await import('../design/attributes/obey.js');
      return planAdapting(mesh, modelForAttributes(opened?.model), opened!.surrogate, options);
    });
    const { report, paths } = await namingFiles(
      fileOfCode,
      () =>
        adaptToFile(
          flags.output,
          plan.mesh,
          { ...options, metric: plan.metric },
          writeOptions(flags),
        ),
      flags.output,
    ).finally(bar.clear);
    printAdapted(
      {
        ...report,
        notes: [...loaded.notes, ...(opened?.notes ?? []), ...plan.notes, ...report.notes],
      },
      paths,
      flags.json,
    );
  });
}
