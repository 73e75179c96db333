import { CavitasError } from '../../core/error.js';
import { ProgressMeter } from '../../core/job-context.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import type { AdaptOptions } from '../../engine/options.js';
import type { Runner } from '../../engine/parts/executor.js';
import { prepare } from '../../engine/prepare.js';
import { withMetricOnCore } from '../../engine/result.js';
import { finishTask, foresee, setUp, type Task } from '../../engine/task.js';
import { validateOptions } from '../../engine/validate-options.js';
import { Compute } from '../../gpu/compute-context.js';
import { joinLayers } from '../../mesh/layers.js';
import { mend } from '../../mesh/mend/mend.js';
import { cellCount, isCurved, nodeCount, type Mesh } from '../../mesh/mesh.js';
import type { MeshInParts } from '../../mesh/mesh-in-parts.js';

/** One binding of a default device holds this many, and one thread takes minutes over them. */
const MOST_UNDIVIDED = 4e6;
const CELLS_PER_PART = 1e6;

/** What to do with a result. */
export interface Outlet<Result> {
  whole(mesh: Mesh): Result | Promise<Result>;
  /** For a result that need not be put together first. */
  divided?(divided: MeshInParts): Promise<Result>;
}

/** Adapts a mesh whole, curved or in parts, as it and the options ask. */
export async function adaptTo<Result>(
  input: Mesh,
  options: AdaptOptions,
  outlet: Outlet<Result>,
): Promise<{ result: Result; report: AdaptReport }> {
  const started = performance.now();
  validateOptions(options);
  const mended = mend(input);
  const runner = options.executor as Runner | undefined;
  const obstacle = isCurved(mended.mesh)
    ? 'curved elements'
    : mended.mesh.periodic?.length
      ? 'periodic boundaries'
      : null;
  if (obstacle && ((options.parts ?? 1) > 1 || runner?.isRemote))
    throw new CavitasError('unsupported', `a mesh with ${obstacle} cannot be adapted in parts.`);
  const done = isCurved(mended.mesh)
    ? await (await import('../curve/adapt-curved.js')).adaptCurved(input, mended, options, started)
    : await adaptLinear({ ...prepare(input, options, mended), started }, options, outlet);
  return 'mesh' in done ? { result: await outlet.whole(done.mesh), report: done.report } : done;
}

function adaptLinear<Result>(
  task: Task,
  options: AdaptOptions,
  outlet: Outlet<Result>,
): Promise<({ mesh: Mesh } | { result: Result }) & { report: AdaptReport }> {
  const runner = options.executor as Runner | undefined;
  new ProgressMeter(options, 0).throwIfAborted();
  return Compute.using(options, async (compute) => {
    const forecast = await foresee(task, options, compute);
    const cells = Math.max(forecast.predictedCells, cellCount(task.mesh));
    const parts = options.parts ?? (task.mesh.periodic?.length ? 1 : partsFor(cells, runner));
    if (parts === 1 && !runner?.isRemote)
      return finishTask(await setUp(task, options, compute, forecast), options);

    const { adaptInParts } = await import('../../engine/parts/adapt-in-parts.js');
    const counts: Partial<AdaptReport> = {};
    const deliver = async (divided: MeshInParts): Promise<Result> => {
      if (outlet.divided && !task.layers) return outlet.divided(divided);
      const mesh = await joined(divided, task, options.keepMetric);
      Object.assign(counts, { vertices: nodeCount(mesh), cells: cellCount(mesh) });
      return outlet.whole(mesh);
    };
    const { result, report } = await adaptInParts(task, options, forecast, {
      parts,
      runner,
      deliver,
    });
    return { result, report: { ...report, ...counts } };
  });
}

/** A power of two, which most counts of workers share out evenly. */
function partsFor(cells: number, runner?: Runner): number {
  const wanted = cells > MOST_UNDIVIDED || runner?.isRemote ? cells / CELLS_PER_PART : 1;
  return Math.min(2 ** 13, 2 ** Math.ceil(Math.log2(Math.max(wanted, runner?.leastParts ?? 1))));
}

async function joined(divided: MeshInParts, { layers }: Task, metricName?: string): Promise<Mesh> {
  const core = await (await import('../../mesh/mesh-in-parts.js')).gather(divided);
  if (!layers) return core;
  if (metricName === undefined) return joinLayers(core, layers);
  const { [metricName]: metric, ...fields } = core.fields!;
  return withMetricOnCore(
    joinLayers({ ...core, fields: layers.mesh.fields && fields }, layers),
    metric,
    metricName,
  );
}
