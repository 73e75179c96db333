import type { Command } from 'commander';
import type { AdaptOptions } from '../adapt/options.js';
import type { LengthUnit } from '../kernel/units.js';
import { CavitasError } from '../mesh/error.js';
import { addAdaptingOptions, writeAndReport } from './adapting.js';
import { quiltOption, unitOption } from './cad-options.js';
import { namingFiles } from './failure.js';
import { interruptible } from './interrupt.js';
import { metricOption, numberParser, parseTags, sizeOption } from './options.js';
import { progressBar } from './progress-bar.js';

/** The flags that are not named here go to `adapt` as they are. */
interface Flags extends Omit<AdaptOptions, 'metric' | 'geometry'> {
  output: string;
  metric?: string;
  size?: number;
  geometry?: string;
  unit?: LengthUnit;
  quilt?: number;
  json?: boolean;
}

export function addAdapt(program: Command): void {
  const command = program
    .command('adapt')
    .description('adapt a mesh to a metric')
    .argument('<mesh>', 'the mesh to adapt')
    .requiredOption('-o, --output <file>', 'where to write the result')
    .addOption(metricOption())
    .addOption(sizeOption())
    .option('--geometry <file>', 'the CAD file or saved surrogate that the boundary lies on')
    .addOption(unitOption())
    .addOption(quiltOption())
    .option(
      '--feature-angle <degrees>',
      'a sharper turn of the boundary is a ridge or a corner (default: 40)',
      numberParser('above 0 and at most 180', (angle) => angle > 0 && angle <= 180),
    )
    .option('--freeze <tags>', 'boundary tags to leave as they are, such as 1,4', parseTags);
  addAdaptingOptions(command)
    .addHelpText('after', '\nExample:\n  cavitas adapt wing.meshb -o next.meshb --metric wing.solb')
    .action(run);
}

async function run(input: string, flags: Flags): Promise<void> {
  const { metric: metricPath, geometry: geometryPath, unit, quilt: quiltAngle } = flags;
  if (metricPath === undefined && flags.size === undefined) {
    throw new CavitasError('invalid-option', 'adapt needs --metric or --size');
  }
  if (geometryPath === undefined && (unit ?? quiltAngle) !== undefined) {
    throw new CavitasError('invalid-option', '--unit and --quilt apply to --geometry');
  }
  const { assertMeshWritable, readMeshFile } = await import('../io/files.node.js');
  const { loadMetric } = await import('./load-metric.js');
  await assertMeshWritable(flags.output);
  const read = await readMeshFile(input);
  const loaded = await loadMetric(flags);
  const metric = loaded.metric as AdaptOptions['metric'];

  const { adapt } = await import('../adapt/adapt.js');
  const fileOfCode = {
    'invalid-mesh': input,
    unsupported: input,
    'invalid-metric': metricPath ?? input,
    'invalid-geometry': `${input} and ${geometryPath}`,
    'too-large': metricPath ?? input,
  };
  const bar = progressBar();
  await interruptible(async (signal) => {
    const job = { signal, onProgress: bar.update };
    const opened =
      geometryPath === undefined
        ? null
        : await (
            await import('./geometry.js')
          )
            .openGeometry(geometryPath, { ...job, unit, quiltAngle })
            .finally(bar.clear);
    const result = await namingFiles(fileOfCode, () =>
      adapt(read.mesh, { ...flags, ...job, metric, geometry: opened?.surrogate }),
    ).finally(bar.clear);
    await writeAndReport(
      result,
      flags,
      [...read.notes, ...loaded.notes, ...(opened?.notes ?? [])],
      signal,
    );
  });
}
