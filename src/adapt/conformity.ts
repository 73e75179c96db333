import { measure, type Gauge } from '../cpu/measure.js';
import type { WorkMesh } from '../cpu/work-mesh.js';
import type { Conformity } from './report.js';

const LENGTH_BOUNDS = [0, 0.3, 0.5, Math.SQRT1_2, 0.85, 1, 1.2, Math.SQRT2, 2, 4];
const QUALITY_BINS = 10;

/** Sums lengths and qualities into the figures of a report. */
export class ConformityGauge implements Gauge {
  private readonly lengthCounts = LENGTH_BOUNDS.map(() => 0);
  private readonly qualityCounts = new Array<number>(QUALITY_BINS).fill(0);
  private unitEdges = 0;
  private goodCells = 0;
  private lmin = Infinity;
  private lmax = Number.MIN_VALUE;
  private qmin = Infinity;
  private qualitySum = Number.MIN_VALUE;

  /** In f64, on the host. */
  static of(mesh: WorkMesh): Conformity {
    const gauge = new ConformityGauge();
    measure(mesh, gauge);
    return gauge.read();
  }

  addLength(length: number): void {
    let bin = 0;
    while (bin + 1 < LENGTH_BOUNDS.length && length >= LENGTH_BOUNDS[bin + 1]) bin++;
    this.lengthCounts[bin]++;
    if (length >= Math.SQRT1_2 && length <= Math.SQRT2) this.unitEdges++;
    if (length < this.lmin) this.lmin = length;
    if (length > this.lmax) this.lmax = length;
  }

  addQuality(quality: number): void {
    this.qualityCounts[Math.min(QUALITY_BINS - 1, Math.floor(quality * QUALITY_BINS))]++;
    if (quality > 0.8) this.goodCells++;
    if (quality < this.qmin) this.qmin = quality;
    this.qualitySum += quality;
  }

  read(): Conformity {
    const { lengthCounts, qualityCounts, lmin, lmax, qmin } = this;
    const [edges, cells] = [lengthCounts, qualityCounts].map((counts) =>
      counts.reduce((a, b) => a + b),
    );
    return {
      edges,
      unit: (100 * this.unitEdges) / edges,
      lmin,
      lmax,
      qmin,
      qmean: this.qualitySum / cells,
      q80: (100 * this.goodCells) / cells,
      lengths: { bounds: [...LENGTH_BOUNDS], counts: lengthCounts },
      qualities: {
        bounds: qualityCounts.map((_, bin) => bin / QUALITY_BINS),
        counts: qualityCounts,
      },
    };
  }
}
