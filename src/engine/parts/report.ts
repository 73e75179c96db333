import type { MeshInParts } from '../../mesh/mesh-in-parts.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import { judge } from '../measure/conclude.js';
import type { AdaptReport, Conformity } from '../measure/report.js';
import { addReadings, emptyReadings } from '../measure/shape-gauge.js';
import type { Setting } from '../task.js';
import type { State } from './rounds.js';

interface Ending {
  divided: MeshInParts;
  conformity: Conformity;
  unseated: number[][];
  mostCells: number;
}

function summed<Key extends string>(all: Record<Key, number>[]): Record<Key, number> {
  const sums = { ...all[0] };
  for (const counts of all.slice(1))
    for (const key of Object.keys(sums) as Key[]) sums[key] += counts[key];
  return sums;
}

export function reportOf(
  setting: Setting,
  { parts, rounds }: State,
  { divided: { vertices, cells }, conformity, unseated, mostCells }: Ending,
): AdaptReport {
  const summaries = parts.map(({ summary }) => summary);
  const { task, compute, notes } = setting;
  const measured = summaries.flatMap(({ finished }) => finished?.measured ?? []);
  const { status, reasons, shape, predictedCells } = judge(setting, {
    conformity,
    misfits: () => measured.flatMap(({ misfits }) => misfits),
    cells,
    isFull: summaries.some(({ isFull }) => isFull),
    mostCells,
    unseated,
    shapeReadings: measured.map((part) => part.shape).reduce(addReadings, emptyReadings()),
    regions: [
      ...measured.flatMap(({ regions }) => regions),
      ...(task.layers ? regionMeasures(task.layers.mesh) : []),
    ],
    idealCells: () => measured.reduce((sum, { idealCells }) => sum + idealCells, 0),
  });
  const seconds = (performance.now() - task.started) / 1000;
  const busy = summed(summaries.map(({ seconds, hostSeconds }) => ({ seconds, hostSeconds })));
  const inRounds = Math.min(
    seconds,
    rounds.reduce((sum, round) => sum + round.seconds, 0),
  );
  const traffics = [compute.traffic, ...summaries.map(({ traffic }) => traffic)].filter(
    (traffic) => traffic !== null,
  );
  return {
    status,
    backend: summaries.every(({ backend }) => backend === 'gpu') ? 'gpu' : 'cpu',
    adapter: summaries.find(({ adapter }) => adapter)?.adapter ?? null,
    seconds,
    hostSeconds: seconds - compute.waitSeconds - inRounds * (1 - busy.hostSeconds / busy.seconds),
    vertices,
    cells,
    predictedCells,
    passes: summaries.reduce((most, { passes }) => Math.max(most, passes), 0),
    operations: summed(summaries.map(({ operations }) => operations)),
    traffic: traffics.length > 0 ? summed(traffics) : null,
    conformity,
    shape,
    rounds,
    notes: [
      ...notes,
      ...new Set([...compute.notes, ...summaries.flatMap((summary) => summary.notes)]),
      ...reasons,
    ],
  };
}
