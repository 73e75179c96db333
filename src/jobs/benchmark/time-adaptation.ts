import { ADAPT_OPTIONS, type AdaptOptions } from '../../engine/options.js';
import { ComputeContext } from '../../gpu/compute-context.js';
import type { Session } from '../../gpu/session.js';
import { sumOf } from '../../math/numbers.js';
import { adaptMesh } from '../adapt/adapt.js';
import { layerCase } from './layer-case.js';
import type { TimedAdaptation } from './options.js';
import { Stopwatch } from './stopwatch.js';

type Work = () => Promise<Omit<TimedAdaptation, 'stageSeconds'>>;

/** The rest of the host's time, such as loading the input and measuring the result, is `other`. */
const HOST_STAGES = ['collapse', 'split', 'swap', 'smooth', 'metric', 'renumber'];

/** Adapts a cube to a layer of about this many cells, and times the stages. */
export function timeAdaptation(
  cells: number,
  settings: Pick<AdaptOptions, 'backend' | 'device' | 'signal' | 'onProgress'>,
): Promise<TimedAdaptation> {
  const { mesh, metric } = layerCase(cells);
  const options = { ...settings, metric };
  return ComputeContext.using(ADAPT_OPTIONS, options, (context) => {
    const work: Work = async () => (await adaptMesh(context, mesh, options)).report;
    return context.run(
      (session) => timeOnDevice(session, work),
      () => timeOnHost(context, work),
    );
  });
}

async function timeOnDevice(session: Session, work: Work): Promise<TimedAdaptation> {
  const stopwatch = new Stopwatch(session);
  try {
    const { result, stageSeconds } = await stopwatch.timeStages(work);
    return { ...result, stageSeconds };
  } finally {
    stopwatch.dispose();
  }
}

async function timeOnHost(context: ComputeContext, work: Work): Promise<TimedAdaptation> {
  const seconds: Record<string, number> = {};
  let [stage, began] = ['other', performance.now()];
  context.onStage = (next) => {
    const now = performance.now();
    seconds[stage] = (seconds[stage] ?? 0) + (now - began) / 1000;
    [stage, began] = [next, now];
  };
  const report = await work();
  const named = Object.fromEntries(HOST_STAGES.map((name) => [name, seconds[name] ?? 0]));
  const other = report.seconds - sumOf(Object.values(named), Number);
  return { ...report, stageSeconds: { ...named, other } };
}
