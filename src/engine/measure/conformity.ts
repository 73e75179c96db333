import { measure, type Gauge, type Readings } from '../../cpu/measure.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { sumOf } from '../../math/numbers.js';
import type { Conformity } from './report.js';

/** `measure.wgsl` has the same. */
const LENGTH_BOUNDS = [0, 0.3, 0.5, Math.SQRT1_2, 0.85, 1, 1.2, Math.SQRT2, 2, 4];
const QUALITY_BINS = 10;

/** Sums lengths and qualities into the figures of a report. */
export class ConformityGauge implements Gauge {
  readonly readings: Readings = {
    lengthCounts: LENGTH_BOUNDS.map(() => 0),
    qualityCounts: new Array<number>(QUALITY_BINS).fill(0),
    unitEdges: 0,
    goodCells: 0,
    lmin: Infinity,
    lmax: Number.MIN_VALUE,
    qmin: Infinity,
    qualitySum: Number.MIN_VALUE,
  };

  /** In f64, on the host. */
  static of(mesh: WorkMesh): Conformity {
    const gauge = new ConformityGauge();
    measure(mesh, gauge);
    return gauge.read();
  }

  static from(all: Readings[]): Conformity {
    const gauge = new ConformityGauge();
    for (const readings of all) gauge.addReadings(readings);
    return gauge.read();
  }

  addLength(length: number): void {
    const { readings } = this;
    let bin = 0;
    while (bin + 1 < LENGTH_BOUNDS.length && length >= LENGTH_BOUNDS[bin + 1]) bin++;
    readings.lengthCounts[bin]++;
    if (length >= Math.SQRT1_2 && length <= Math.SQRT2) readings.unitEdges++;
    if (length < readings.lmin) readings.lmin = length;
    if (length > readings.lmax) readings.lmax = length;
  }

  addQuality(quality: number): void {
    const { readings } = this;
    readings.qualityCounts[Math.min(QUALITY_BINS - 1, Math.floor(quality * QUALITY_BINS))]++;
    if (quality > 0.8) readings.goodCells++;
    if (quality < readings.qmin) readings.qmin = quality;
    readings.qualitySum += quality;
  }

  addReadings(other: Readings): void {
    const { readings } = this;
    for (const bins of ['lengthCounts', 'qualityCounts'] as const)
      other[bins].forEach((count, bin) => (readings[bins][bin] += count));
    for (const sum of ['unitEdges', 'goodCells', 'qualitySum'] as const)
      readings[sum] += other[sum];
    for (const least of ['lmin', 'qmin'] as const)
      readings[least] = Math.min(readings[least], other[least]);
    readings.lmax = Math.max(readings.lmax, other.lmax);
  }

  read(): Conformity {
    const { readings } = this;
    const { lengthCounts, qualityCounts, lmin, lmax, qmin } = readings;
    const edges = sumOf(lengthCounts, Number);
    const cells = sumOf(qualityCounts, Number);
    const bounds = qualityCounts.map((_, bin) => bin / QUALITY_BINS);
    return {
      edges,
      unit: (100 * readings.unitEdges) / edges,
      lmin,
      lmax,
      qmin,
      qmean: readings.qualitySum / cells,
      q80: (100 * readings.goodCells) / cells,
      lengths: { bounds: [...LENGTH_BOUNDS], counts: lengthCounts },
      qualities: { bounds, counts: qualityCounts },
    };
  }
}

/** On the job's device if it has one, unless f32 cannot judge some cell. */
export async function conformityOf(mesh: WorkMesh, context: ComputeContext): Promise<Conformity> {
  const readings = await context.run(
    async (session) => (await import('../../gpu/resident/check.js')).measureOnDevice(session, mesh),
    () => null,
  );
  return readings ? ConformityGauge.from(readings) : ConformityGauge.of(mesh);
}
