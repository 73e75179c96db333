import { CavitasError, refuseOption } from '../../core/error.js';
import type { JobContext } from '../../core/job-context.js';
import { sumOfCounts, type JobReport } from '../../core/report.js';
import { isRecord } from '../../core/schema.js';
import { sumOf } from '../../math/numbers.js';
import { assertWellFormed } from '../../mesh/mend/validate.js';
import { cellCount, nodeCount, type Mesh } from '../../mesh/mesh.js';
import type { adaptCycle } from './adapt-cycle.js';
import { adaptSettingsFor } from './adapt-settings.js';
import type { Cycle, LoopOptions, LoopReport, Solver } from './options.js';
import { hasSettled, outcomeOf } from './outcome.js';
import { speedStepOf } from './viscous-layers.js';

export async function runCycles(
  context: JobContext,
  first: Mesh,
  options: LoopOptions,
  adapt: typeof adaptCycle,
): Promise<{ mesh: Mesh; report: LoopReport }> {
  const { cells: counts, until, resume, solve, solveAdjoint } = options;
  if (solveAdjoint && options.field !== undefined)
    refuseOption('a loop follows either a field or a goal, not both.');
  const settingsFor = adaptSettingsFor(first, options);
  const cycles = [...(resume?.cycles ?? [])];
  const adaptations: JobReport<string>[] = [];
  const costs = [cellCount(first), ...counts];
  let mesh = resume && cycles.length > 0 ? resume.mesh : first;

  for (let cycle = cycles.length; cycle < costs.length; cycle++) {
    const areFinerToCome = costs.slice(cycle).some((count) => count > costs[cycle - 1]);
    if (hasSettled(cycles, until, areFinerToCome)) break;
    const started = performance.now();
    const fraction = sumOf(costs.slice(0, cycle), Number) / sumOf(costs, Number);
    const tell = (stage: string): void =>
      context.progress(`cycle ${cycle}: ${stage}`, fraction, cellCount(mesh));
    const own: Pick<Cycle, 'adapted' | 'notes'> = { notes: [] };
    if (cycle > 0) {
      if (solveAdjoint) {
        tell('adjoint');
        const adjoint = await solvedBy(solveAdjoint, mesh, cycle - 1, context, tell);
        if (adjoint.converged === false)
          own.notes.push('the adjoint stopped short of its criteria, and was used as it was');
        mesh = { ...mesh, fields: { ...mesh.fields, ...adjoint.fields } };
      }
      const settings = { ...settingsFor(mesh, costs[cycle]), onProgress: () => tell('adapting') };
      const adapted = await adapt(mesh, settings);
      mesh = adapted.mesh;
      adaptations.push(adapted.report);
      own.adapted = adapted.report.status;
      own.notes.push(...adapted.report.notes);
    }
    tell('solving');
    const { fields, ...findings } = await solvedBy(solve, mesh, cycle, context, tell);
    if (until !== undefined && findings.lift === undefined && findings.drag === undefined)
      refuseOption('until needs a lift or a drag, and the solver gives neither.', 'until');
    mesh = { ...mesh, fields };
    const size = { cells: cellCount(mesh), vertices: nodeCount(mesh) };
    const seconds = (performance.now() - started) / 1000;
    cycles.push({ cycle, ...size, ...findings, ...own, seconds });
    await options.onCycle?.(cycles[cycle], mesh);
  }
  const speedStep = speedStepOf(mesh, options.wallFunctions ? 1 : 0);
  context.progress('done', 1, cellCount(mesh));
  const { status, notes } = outcomeOf(cycles, until, speedStep);
  return { mesh, report: { ...onBackend(context.report(status, notes), adaptations), cycles } };
}

async function solvedBy(
  solver: Solver,
  mesh: Mesh,
  cycle: number,
  context: JobContext,
  onProgress: (stage: string) => void,
): ReturnType<Solver> {
  const result = await solver(mesh, { cycle, signal: context.signal, onProgress });
  context.throwIfAborted();
  const refuse = (fault: string): never => {
    throw new CavitasError('solver-error', `cycle ${cycle}: the solver gave ${fault}.`);
  };
  if (!isRecord(result?.fields) || Object.keys(result.fields).length === 0) refuse('no fields');
  assertWellFormed({ ...mesh, fields: result.fields });
  for (const name of ['lift', 'drag', 'moment'] as const)
    if (!Number.isFinite(result[name] ?? 0)) refuse(`a ${name} of ${result[name]}`);
  return result;
}

/** The report, with what its adaptations did on a device. */
function onBackend<Report extends JobReport<string>>(
  report: Report,
  adaptations: JobReport<string>[],
): Report {
  const onDevice = adaptations.filter(({ backend }) => backend === 'gpu');
  if (onDevice.length === 0) return report;
  return {
    ...report,
    backend: 'gpu',
    adapter: onDevice[0].adapter,
    hostSeconds: report.seconds - sumOf(onDevice, (one) => one.seconds - one.hostSeconds),
    traffic: sumOfCounts(onDevice.map(({ traffic }) => traffic!)),
  };
}
