import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { CavitasError, namingFiles, refuseOption } from '../../../core/error.js';
import { JobContext } from '../../../core/job-context.js';
import { withDefaults } from '../../../core/options.js';
import { asPath } from '../../../io/paths.node.js';
import { writeSurrogate } from '../../../kernel/surrogate/surrogate-file.js';
import { withPeriodicMarkers } from '../../../mesh/periodic-markers.js';
import { adaptCycle } from '../adapt-cycle.js';
import { LOOP_METRIC_OPTIONS, type Cycle, type LoopOptions, type LoopReport } from '../options.js';
import { runCycles } from '../run-cycles.js';
import { FILES, gammaOf, hasWallFunctions } from './case.js';
import { CycleFolders } from './cycle-folders.node.js';
import { holdingFolder } from './folder-lock.node.js';
import { openCase, type Su2Case } from './open-case.node.js';
import { SU2_LOOP_OPTIONS, type Su2Cycle, type Su2LoopOptions } from './options.js';
import { RunPage } from './run-page.node.js';
import { RunRecord, type RunSubject } from './run-record.node.js';

/**
 * Runs `loop` on an SU2 case, which is only read. Each cycle is a case in a folder of its own, and
 * `page` shows them all. Run again, it goes on from the last whole cycle.
 *
 * @example
 * const { report } = await loopSu2('case.cfg', { folder: 'run', cells: [5000, 10_000, 20_000] });
 */
export async function loopSu2(
  path: string | URL,
  given: Su2LoopOptions,
): Promise<{ report: LoopReport<Su2Cycle>; page: string }> {
  const context = new JobContext(SU2_LOOP_OPTIONS, given);
  const options = withDefaults(SU2_LOOP_OPTIONS, given);
  const { goal, until } = options;
  if (goal && options.field)
    refuseOption('give either a field or a goal, not both.', 'field', 'goal');
  const su2 = await openCase(asPath(path), context.notes);
  const { config, mesh, markers } = su2;
  if ((goal || until) && markers.monitored.length === 0) {
    const message = `${config.name}: MARKER_MONITORING names none of the mesh's markers, so there are no forces to follow`;
    throw new CavitasError('bad-file', message);
  }
  // Markers that do not match are refused before the first solve.
  await namingFiles({ 'invalid-mesh': config.name }, () =>
    withPeriodicMarkers(mesh, markers.periodic),
  );
  const folders = new CycleFolders(su2, options);
  return holdingFolder(options.folder, () => runCase(context, su2, folders, options));
}

async function runCase(
  context: JobContext,
  su2: Su2Case,
  folders: CycleFolders,
  options: Su2LoopOptions,
): ReturnType<typeof loopSu2> {
  const { config, mesh, markers } = su2;
  const { goal, onCycle } = options;
  const record = await RunRecord.open(options.folder, subjectOf(su2, options), su2.inputs);
  const page = new RunPage(options, su2, folders);
  const withPaths = (cycle: Cycle): Su2Cycle => ({
    ...cycle,
    mesh: resolve(folders.pathOf(cycle.cycle, FILES.mesh)),
    solution: resolve(folders.pathOf(cycle.cycle, FILES.solution)),
  });
  const done = [...record.cycles];
  for (const cycle of done) onCycle?.(withPaths(cycle));
  try {
    const settings: LoopOptions = {
      ...options,
      solve: folders.solve,
      solveAdjoint: goal && folders.solveAdjoint,
      focus: options.focus ?? (markers.monitored.length > 0 ? markers.monitored : undefined),
      viscousWalls: markers.viscousWalls,
      wallFunctions: hasWallFunctions(config),
      periodic: markers.periodic,
      freeze: [...markers.frozen, ...(options.freeze ?? [])],
      gamma: gammaOf(config),
      resume:
        done.length > 0 ? { mesh: await folders.read(done.length - 1), cycles: done } : undefined,
      async onCycle(cycle, solved) {
        await record.add(cycle);
        onCycle?.(withPaths(cycle));
        page.draw(cycle.cycle, solved);
        await page.write(record.cycles, 'running', []);
      },
    };
    const { report } = await runCycles(context, mesh, settings, adaptCycle);
    await page.write(report.cycles, report.status, report.notes);
    return { report: { ...report, cycles: report.cycles.map(withPaths) }, page: page.path };
  } catch (error) {
    if (error instanceof CavitasError && record.cycles.length > 0)
      await page.write(record.cycles, 'stopped', [error.message]);
    throw error;
  }
}

function subjectOf({ config, meshDigest }: Su2Case, options: Su2LoopOptions): RunSubject {
  const names = ['goal', ...Object.keys(LOOP_METRIC_OPTIONS)];
  const settings = Object.fromEntries(names.map((name) => [name, Reflect.get(options, name)]));
  const { geometry, cells } = options;
  settings.geometry =
    geometry && createHash('sha256').update(writeSurrogate(geometry)).digest('hex');
  return { meshDigest, config: config.options, settings, cells: [...cells] };
}
