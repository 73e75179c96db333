import { sumOfCounts } from '../../core/report.js';
import { sumOf } from '../../math/numbers.js';
import type { MeshInParts } from '../../mesh/mesh-in-parts.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import type { Adaptation } from '../adaptation.js';
import { judge } from '../conclude.js';
import type { AdaptReport, Conformity } from '../measure/report.js';
import { addReadings, emptyReadings } from '../measure/shape-gauge.js';
import type { State } from './rounds.js';

export function reportOf(
  adaptation: Adaptation,
  { parts, rounds }: State,
  { vertices, cells }: MeshInParts,
  conformity: Conformity,
): AdaptReport {
  const summaries = parts.map(({ summary }) => summary);
  const { context, layers } = adaptation.problem;
  const measured = summaries.flatMap(({ finished }) => finished?.measured ?? []);
  const { status, reasons, shape, predictedCells } = judge(adaptation, {
    conformity,
    misfits: () => measured.flatMap(({ misfits }) => misfits),
    cells,
    isFull: summaries.some(({ isFull }) => isFull),
    shapeReadings: measured.map((part) => part.shape).reduce(addReadings, emptyReadings()),
    regions: [
      ...measured.flatMap(({ regions }) => regions),
      ...(layers ? regionMeasures(layers.mesh) : []),
    ],
    idealCells: () => measured.reduce((sum, { idealCells }) => sum + idealCells, 0),
  });
  const { seconds, hostSeconds, traffic } = context.report(status);
  const busy = sumOfCounts(summaries.map(({ seconds, hostSeconds }) => ({ seconds, hostSeconds })));
  const roundSeconds = sumOf(rounds, (round) => round.seconds);
  const inRounds = Math.min(seconds, roundSeconds);
  const traffics = [traffic, ...summaries.map((part) => part.traffic)].filter((one) => !!one);
  return {
    status,
    backend: summaries.every(({ backend }) => backend === 'gpu') ? 'gpu' : 'cpu',
    adapter: summaries.find(({ adapter }) => adapter)?.adapter ?? null,
    seconds,
    hostSeconds: hostSeconds - inRounds * (1 - busy.hostSeconds / busy.seconds),
    vertices,
    cells,
    predictedCells,
    passes: summaries.reduce((most, { passes }) => Math.max(most, passes), 0),
    threads: summaries.reduce((most, { threads = 1 }) => Math.max(most, threads), 1),
    operations: sumOfCounts(summaries.map(({ operations }) => operations)),
    traffic: traffics.length > 0 ? sumOfCounts(traffics) : null,
    conformity,
    shape,
    rounds,
    notes: [...context.notes, ...new Set(summaries.flatMap(({ notes }) => notes)), ...reasons],
  };
}
