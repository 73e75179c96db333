import { CavitasError } from '../core/error.js';
import type { NodalMetric } from '../gpu/resident/background.js';
import { algebraFor, type Algebra } from '../math/metric-algebra.js';
import type { Background } from '../mesh/background.js';
import { locatorOf, type CellFinder } from '../mesh/locate/locator.js';
import type { Field } from '../mesh/mesh.js';
import type { Simplices } from '../mesh/simplices.js';
import type { MetricFunction } from './metric.js';

/** The user's metric, checked, as a packed tensor anywhere in the input mesh. */
export interface MetricSource {
  /** False where a vertex that moves can keep its metric. */
  readonly varies: boolean;
  atNode(node: number, out: Float64Array): void;
  /** `near` is an input cell near the point; returns a nearer one, for the next query. */
  atPoint(point: Float64Array, near: number, out: Float64Array): number;
  /** What a device needs to evaluate it. Without that the host does. */
  nodal?(): NodalMetric | undefined;
}

export function metricSource(
  metric: number | MetricFunction | Field,
  background: Background,
): MetricSource {
  if (typeof metric === 'function') return new FunctionSource(metric, background.mesh);
  if (typeof metric === 'number') return uniformSource(metric, background.mesh);
  if (metric?.values?.length !== undefined) return new FieldSource(metric, background);
  const message = 'the metric must be a size, a function, a field at the nodes, or a recipe.';
  throw new CavitasError('invalid-metric', message);
}

const factor = new Float64Array(10);
const ENTRY_NAMES = 'm11 m21 m22 m31 m32 m33 m41 m42 m43 m44'.split(' ');

/** Unpacks a size or a tensor of `count` entries. Returns what is wrong with it, or null. */
function unpack(
  values: ArrayLike<number>,
  at: number,
  count: number,
  { space, dimension }: Simplices,
  out: Float64Array,
): string | null {
  const { PACKED, cholesky, setIsotropic, smallestEigenvalue } = algebraFor(dimension);
  const isPlanar = space === 'plane';
  if (count === 1) {
    const size = values[at];
    if (!(size > 0 && size < Infinity)) return `the size must be a positive number, not ${size}.`;
    setIsotropic(out, 1 / (size * size));
  } else if (count === PACKED || (count === 3 && isPlanar)) {
    for (let k = 0; k < count; k++) out[k] = values[at + k];
  } else {
    return `a metric here is a size or ${isPlanar ? '3 or ' : ''}${PACKED} tensor entries, not ${count}.`;
  }
  if (isPlanar) {
    out[3] = out[4] = 0;
    out[5] = 1;
  }
  if (cholesky(out, factor)) return null;
  if (!out.every(Number.isFinite)) return 'the metric has an entry that is not a finite number.';
  const eigenvalue = smallestEigenvalue(out).toExponential(1);
  const order = ENTRY_NAMES.slice(0, count).join(' ');
  return `the metric is not positive definite (eigenvalue ${eigenvalue}).\nEntries are read in the order ${order}.`;
}

function uniformSource(size: number, mesh: Simplices): MetricSource {
  const tensor = new Float64Array(algebraFor(mesh.dimension).PACKED);
  const fault = unpack([size], 0, 1, mesh, tensor);
  if (fault) throw new CavitasError('invalid-metric', fault);
  return {
    varies: false,
    nodal: () => ({ background: null, fields: [], size }),
    atNode: (_, out) => out.set(tensor),
    atPoint(_, near, out) {
      out.set(tensor);
      return near;
    },
  };
}

class FunctionSource implements MetricSource {
  readonly varies = true;
  private readonly axes: number;
  private readonly size = new Float64Array(1);

  constructor(
    private readonly metric: MetricFunction,
    private readonly mesh: Simplices,
  ) {
    this.axes = Math.max(3, mesh.dimension);
  }

  atNode(node: number, out: Float64Array): void {
    this.evaluate(this.mesh.points, this.axes * node, out);
  }

  atPoint(point: Float64Array, near: number, out: Float64Array): number {
    this.evaluate(point, 0, out);
    return near;
  }

  private evaluate(points: Float64Array, at: number, out: Float64Array): void {
    const { metric } = this;
    let value: number | ArrayLike<number>;
    try {
      const time = this.axes > 3 ? points[at + 3] : 0;
      value = metric(points[at], points[at + 1], points[at + 2], time);
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : String(cause);
      throw this.faultAt(points, at, `the metric function threw: ${reason}`, cause);
    }
    if (typeof value === 'number') {
      this.size[0] = value;
      value = this.size;
    } else if (typeof value !== 'object' || value?.length === undefined) {
      throw this.faultAt(points, at, `the metric function gave ${value}, not a size or an array.`);
    }
    const fault = unpack(value, 0, value.length, this.mesh, out);
    if (fault) throw this.faultAt(points, at, fault);
  }

  private faultAt(points: Float64Array, at: number, fault: string, cause?: unknown): CavitasError {
    const place = Array.from(points.subarray(at, at + this.axes), (value) => +value.toPrecision(8));
    return new CavitasError('invalid-metric', `point (${place.join(', ')}): ${fault}`, { cause });
  }
}

/** Interpolates logarithms in the input mesh, so that no value is interpolated twice. */
class FieldSource implements MetricSource {
  readonly varies = true;
  private readonly locator: CellFinder;
  /** Taken when first needed. */
  private readonly logarithms: Float64Array;
  private readonly hasLogarithm: Uint8Array;
  private readonly algebra: Algebra;
  private readonly scratch: Float64Array;

  constructor(
    private readonly field: Field,
    private readonly background: Background,
  ) {
    const { oldNodeCount, mesh, neighbours } = background;
    const count = field.values.length / field.components;
    if (field.at !== 'nodes' || field.kind === 'vector') {
      const message = `a metric is a field of sizes or symmetric tensors at the nodes, not of ${field.kind}s at the ${field.at}.`;
      throw new CavitasError('invalid-metric', message);
    }
    if (count !== oldNodeCount) {
      const message = `the metric has values at ${count} vertices, but the mesh has ${oldNodeCount}.`;
      throw new CavitasError('invalid-metric', message);
    }
    this.locator = locatorOf(mesh, neighbours);
    this.algebra = algebraFor(mesh.dimension);
    const { SIZE, PACKED } = this.algebra;
    this.scratch = new Float64Array(PACKED);
    this.logarithms = new Float64Array((PACKED * mesh.points.length) / SIZE);
    this.hasLogarithm = new Uint8Array(mesh.points.length / SIZE);
  }

  atNode(node: number, out: Float64Array): void {
    const { values, components } = this.field;
    const { oldNodeOfNew, mesh } = this.background;
    const old = oldNodeOfNew ? oldNodeOfNew[node] : node;
    const fault = unpack(values, old * components, components, mesh, out);
    if (fault) throw new CavitasError('invalid-metric', `vertex ${old + 1}: ${fault}`);
  }

  nodal(): NodalMetric | undefined {
    const { background } = this;
    if (background.mesh.curved) return undefined;
    return { background, fields: [(node, out) => this.atNode(node, out)], size: Infinity };
  }

  atPoint(point: Float64Array, near: number, out: Float64Array): number {
    const { locator, logarithms, scratch } = this;
    const { PACKED, setIsotropic, copyPacked, logarithm, exponential } = this.algebra;
    const cell = locator.locate(point, near);
    setIsotropic(out, 0);
    for (let corner = 0; corner < locator.size; corner++) {
      const node = locator.nodes[locator.size * cell + corner];
      if (!this.hasLogarithm[node]) {
        this.hasLogarithm[node] = 1;
        this.atNode(node, scratch);
        logarithm(scratch);
        copyPacked(scratch, 0, logarithms, PACKED * node);
      }
      const weight = locator.weights[corner];
      for (let k = 0; k < PACKED; k++) out[k] += weight * logarithms[PACKED * node + k];
    }
    exponential(out);
    return cell;
  }
}
