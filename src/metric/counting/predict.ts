import { CavitasError } from '../../core/error.js';
import { algebraFor } from '../../math/metric-algebra.js';
import { multiplyUpper } from '../../math/symmetric.js';
import { between, cross, dot, normalise } from '../../math/vector.js';
import { Nodes } from '../../mesh/nodes.js';
import { UNIT_VOLUME, type Simplices } from '../../mesh/simplices.js';
import { applyBounds, type SizeBounds } from '../grading/sizing.js';
import type { MetricSource } from '../source.js';

/** Enough to find a layer a thousandth of the domain thick, in a few hundredths of a second. */
const SAMPLES = 20_000;
/** Multiples of these have evenly spread fractional parts, which follow no mesh's own pattern. */
const IRRATIONALS = [2, 3, 5, 11, 7].map(Math.sqrt);

/** The densest sample of a cell. */
export interface Peak {
  point: Float64Array;
  density: number;
}

/** Few are ever asked for their point, so those share one array. */
class StoredPeak implements Peak {
  density = 0;

  constructor(
    private readonly points: Float64Array,
    readonly at: number,
    private readonly end: number,
  ) {}

  get point(): Float64Array {
    return this.points.subarray(this.at, this.end);
  }
}

class Peaks {
  readonly ofCell = new Map<number, StoredPeak>();
  private readonly points: Float64Array;

  constructor(
    capacity: number,
    private readonly stride: number,
  ) {
    this.points = new Float64Array(capacity * stride);
  }

  offer(cell: number, point: Float64Array, density: number): void {
    const { ofCell, points, stride } = this;
    let peak = ofCell.get(cell);
    if (!(density > (peak?.density ?? 0))) return;
    const at = peak?.at ?? stride * ofCell.size;
    if (!peak) ofCell.set(cell, (peak = new StoredPeak(points, at, at + stride)));
    peak.density = density;
    for (let k = 0; k < stride; k++) points[at + k] = point[k];
  }
}

/** The domain's volume in the metric over a unit simplex's, by sampling. */
export function predictCells(
  mesh: Simplices,
  source: MetricSource,
  bounds: SizeBounds,
): { cells: number; peaks: Map<number, Peak> } {
  const nodes = new Nodes(mesh);
  const { dimension, points } = mesh;
  const { tags } = mesh.blocks[dimension];
  const spokes = Array.from({ length: dimension }, () => new Float64Array(3));
  const point = new Float64Array(nodes.stride);
  const { PACKED, cholesky } = algebraFor(dimension);
  const tensor = new Float64Array(PACKED);
  const samples = tags.length < SAMPLES ? Math.ceil(SAMPLES / tags.length) * tags.length : SAMPLES;
  const peaks = new Peaks(samples, nodes.stride);
  /** The cell's volume in the metric at one of its points. */
  const volumeAt = (sample: number, cell: number): number => {
    pointInCell(nodes, cell, sample, point);
    const first = (dimension + 1) * cell;
    for (let k = 0; k < dimension && dimension < 4; k++) {
      if (mesh.curved) spokes[k].set(mesh.curved.tangents[k]);
      else between(points, 3 * nodes.cells[first], 3 * nodes.cells[first + 1 + k], spokes[k]);
    }
    source.atPoint(point, cell, tensor);
    applyBounds(tensor, nodes.axisCount, bounds);
    if (!cholesky(tensor, tensor)) return 0;
    const density = tensor[0] * tensor[2] * tensor[5] * (dimension === 4 ? tensor[9] : 1);
    peaks.offer(cell, point, density);
    if (dimension === 4) return density * nodes.volumes[cell];
    for (let k = 0; k < dimension; k++) multiplyUpper(tensor, 0, spokes[k]);
    cross(spokes[0], spokes[1], point);
    return dimension === 3 ? Math.abs(dot(point, 0, spokes[2], 0)) / 6 : normalise(point) / 2;
  };
  let sum = 0;
  for (let i = 0; i < samples; i++)
    sum += volumeAt(i, Math.floor(((i + fractionOf(i * IRRATIONALS[4])) * tags.length) / samples));
  return {
    cells: Math.round((sum * tags.length) / samples / UNIT_VOLUME[dimension]),
    peaks: peaks.ofCell,
  };
}

/** Of a positive number. `% 1` gives the same, by a slow call. */
function fractionOf(value: number): number {
  return value - Math.floor(value);
}

const cuts = new Float64Array(4);
const weights = new Float64Array(5);

/** The `sample`th of a sequence of points that spreads evenly over a cell. */
export function pointInCell(
  { mesh, cells, stride }: Nodes,
  cell: number,
  sample: number,
  out: Float64Array,
): void {
  const { dimension, points } = mesh;
  for (let k = 0; k < dimension; k++) {
    const cut = fractionOf((sample + 1) * IRRATIONALS[k]);
    let at = k;
    for (; at > 0 && cuts[at - 1] > cut; at--) cuts[at] = cuts[at - 1];
    cuts[at] = cut;
  }
  weights[0] = 1 - cuts[dimension - 1];
  for (let k = 0; k < dimension; k++) weights[k + 1] = cuts[k] - (k > 0 ? cuts[k - 1] : 0);
  if (mesh.curved) {
    mesh.curved.evaluate(cell, weights);
    return out.set(mesh.curved.point);
  }
  const origin = stride * cells[(dimension + 1) * cell];
  for (let axis = 0; axis < stride; axis++) {
    out[axis] = points[origin + axis];
    for (let k = 1; k <= dimension; k++) {
      const end = stride * cells[(dimension + 1) * cell + k];
      out[axis] += weights[k] * (points[end + axis] - points[origin + axis]);
    }
  }
}

/** The peak for each cell of the output, with room for the device's copy. */
const BYTES_PER_CELL = 400;
/** Past this the balls' pool outgrows 32-bit indices. */
const MOST_INDEXABLE = 2e8;

/** How many cells memory holds. A browser tells little, and allows a tab about 4 GB. */
export function cellsThatFit(): number {
  const node = globalThis.process as typeof globalThis.process | undefined;
  const limit = node?.constrainedMemory?.() ?? 0;
  // In a container, the file cache counts against what is available, though it would give way.
  const isLimited = node && limit > 0 && limit < 2 ** 50;
  const free = isLimited ? limit - node.memoryUsage.rss() : (node?.availableMemory?.() ?? 2 ** 32);
  return Math.min(MOST_INDEXABLE, Math.floor(free / BYTES_PER_CELL));
}

export function refuseIfTooLarge(predicted: number, most: number): void {
  if (predicted <= most) return;
  const [asked, limit] = [predicted, most].map((n) =>
    n < 1e15 ? n.toLocaleString('en') : n.toExponential(1),
  );
  const message = `the metric asks for about ${asked} cells, and the limit is ${limit}. Coarsen the metric, or raise maxElements.`;
  throw new CavitasError('too-large', message, { options: ['maxElements'] });
}
