// Measures a mesh with the kernel of `measure.wgsl`.
import type { Readings } from '../../cpu/measure.js';
import type { Rules } from '../../cpu/rules.js';
import { exponentialMean } from '../../math/exponential-mean.js';
import { UNIT_VOLUME } from '../../mesh/simplices.js';
import { constantsOf, COUNTER, RANGE } from './constants.js';
import type { DeviceMesh } from './device-mesh.js';

const PHASE = constantsOf('measure', 'SUM_UP', 'RANK_LENGTHS');
const AT = constantsOf(
  'measure',
  'LENGTH_COUNTS',
  'QUALITY_COUNTS',
  'UNIT_EDGES',
  'GOOD_CELLS',
  'UNSURE_CELLS',
  'SHORTEST',
  'LONGEST',
  'WORST',
  'QUALITY_SUM',
  'DISTORTION_SUM',
  'FIXED_ONE',
  'FINE_COUNTS',
  'FINE_BINS',
  'FINE_BINS_PER_UNIT',
);

/** Of the cells. With so many the count is known to a few tenths of a percent. */
const SAMPLES = 100_000;

export interface DeviceReadings extends Readings {
  /** Each at most 10. */
  distortionSum: number;
  /** Whether f32 could not judge some cell, so that the others' figures are not the whole mesh's. */
  isPartial: boolean;
}

/** Of the edges and cells that start at vertices with the flags `work`; by default of all. */
export async function readingsOf(mesh: DeviceMesh, work: number = 0): Promise<DeviceReadings> {
  mesh.commands.beginStage('measure');
  mesh.commands.run('measure', RANGE.VERTICES, { phase: PHASE.SUM_UP, work });
  await mesh.read();
  const words = mesh.counters.subarray(COUNTER.READINGS);
  const float = (bits: number): number => new Float32Array(Uint32Array.of(bits).buffer)[0];
  const least = (at: number): number => (words[at] === 0 ? Infinity : float(~words[at]));
  const sum = (at: number): number => (words[at] + 2 ** 32 * words[at + 1]) / AT.FIXED_ONE;
  return {
    lengthCounts: [...words.subarray(AT.LENGTH_COUNTS, AT.QUALITY_COUNTS)],
    qualityCounts: [...words.subarray(AT.QUALITY_COUNTS, AT.UNIT_EDGES)],
    unitEdges: words[AT.UNIT_EDGES],
    goodCells: words[AT.GOOD_CELLS],
    lmin: least(AT.SHORTEST),
    lmax: float(words[AT.LONGEST]),
    qmin: least(AT.WORST),
    qualitySum: sum(AT.QUALITY_SUM),
    distortionSum: sum(AT.DISTORTION_SUM),
    isPartial: words[AT.UNSURE_CELLS] > 0,
  };
}

/** Gives about the length that so many edges exceed, or with `isShortest` fall short of. */
export async function rankedLengthsOf(
  mesh: DeviceMesh,
): Promise<(rank: number, isShortest: boolean) => number> {
  mesh.commands.beginStage('measure');
  mesh.commands.run('measure', RANGE.VERTICES, { phase: PHASE.RANK_LENGTHS });
  await mesh.read();
  const first = COUNTER.READINGS + AT.FINE_COUNTS;
  const counts = mesh.counters.slice(first, first + AT.FINE_BINS);
  return (rank, isShortest) => {
    const ordered = isShortest ? counts : counts.toReversed();
    let bin = 0;
    let left = rank;
    for (; bin + 1 < ordered.length && left >= ordered[bin]; bin++) left -= ordered[bin];
    const place = bin + Math.min(1, left / ordered[bin] || 0);
    return (isShortest ? place : ordered.length - place) / AT.FINE_BINS_PER_UNIT;
  };
}

/** Leaves work pending only at poor cells, and at edges that the rules would split or collapse. */
export async function wakeMisfits(mesh: DeviceMesh, rules: Rules): Promise<void> {
  await mesh.prepare(['wakeMisfits']);
  mesh.commands.run('wakeMisfits', RANGE.VERTICES, { ...rules });
}

/** The twin of `metric/counting/ideal-count.ts`. The host's counts must be no lower than the true ones. */
export async function idealCountOf(mesh: DeviceMesh): Promise<number> {
  const { commands, dimension, slotCount, session } = mesh;
  const width = dimension + 1;
  await mesh.prepare(['sampleCells']);
  const turn = Math.ceil(slotCount / Math.min(SAMPLES, session.mostWords / (2 * width)));
  const count = Math.ceil(slotCount / turn);
  const { itemsAt } = mesh.layOutLists({ itemsAt: width * count });
  commands.beginStage('measure');
  commands.runCounted('sampleCells', count, { itemsAt, turn });
  const span = { buffer: commands.buffers.lists, from: itemsAt, words: width * count };
  return mesh.read([span], ([{ buffer, byteOffset, length }]) => {
    const samples = new Float32Array(buffer, byteOffset, length);
    const logs = new Float64Array(width);
    let [sum, cells] = [0, 0];
    for (let at = 0; at < length; at += width) {
      if (!(samples[at] >= 0)) continue;
      for (let k = 1; k < width; k++) logs[k] = Math.log(samples[at + k]);
      sum += samples[at] * exponentialMean(logs, width);
      cells++;
    }
    return (sum * mesh.cellCount) / cells / UNIT_VOLUME[dimension];
  });
}
