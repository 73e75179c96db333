import { NONE } from '../../cpu/topology.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { IntList } from '../../math/int-list.js';
import type { Spectrum } from '../../math/metric-algebra.js';

/**
 * Holds a vertex's metric within a factor of the one that its edges imply, so that a pass asks for
 * a small change and the mesh stays well shaped on its way to the target.
 */
export class Limiter {
  private readonly neighbours = new IntList();
  private readonly spectrum: Spectrum;
  private readonly spread: Float64Array;
  private readonly bound: Float64Array;
  private readonly edge: Float64Array;

  constructor(private readonly mesh: WorkMesh) {
    const { algebra, axes } = mesh.vertices;
    this.spectrum = new algebra.Spectrum();
    this.spread = new Float64Array(algebra.PACKED);
    this.bound = new Float64Array(algebra.PACKED);
    this.edge = new Float64Array(axes);
  }

  /** Lets sizes shrink by `finer` at most, and grow by `coarser`. Returns whether it had to. */
  limit(vertex: number, finer: number, coarser: number): boolean {
    const { mesh, spread, bound, spectrum } = this;
    const { records, algebra, axes, stride, factorAt } = mesh.vertices;
    const { setIsotropic, dominates, multiplyLower } = algebra;
    this.measureSpread(vertex);
    setIsotropic(bound, finer * finer);
    const isLong = !dominates(bound, spread, 1);
    setIsotropic(bound, coarser ** -2);
    if (!isLong && mesh.space !== 'surface' && dominates(spread, bound, 1)) return false;

    spectrum.decompose(spread);
    const { values, vectors } = spectrum;
    // A surface has no edges along its normal, and that is no reason to change the size there.
    const normal =
      mesh.space === 'surface' ? values.indexOf(Math.min(values[0], values[1], values[2])) : NONE;
    let isLimited = false;
    for (let k = 0; k < axes; k++) {
      const allowed = Math.min(Math.max(values[k], coarser ** -2), finer * finer);
      const isFree = k === normal || allowed === values[k] || !(values[k] > 0);
      values[k] = isFree ? 1 : allowed / values[k];
      isLimited ||= !isFree;
      multiplyLower(records, stride * vertex + factorAt, vectors, axes * k);
    }
    if (!isLimited) return false;
    spectrum.compose(spread);
    return mesh.vertices.setMetric(vertex, spread);
  }

  /** The edges' squared length in each direction, in the target metric: the identity when unit. */
  private measureSpread(vertex: number): void {
    const { mesh, neighbours, spread, edge } = this;
    const { records, algebra, stride, factorAt } = mesh.vertices;
    const { setIsotropic, multiplyUpper, addOuter } = algebra;
    mesh.neighboursOf(vertex, neighbours);
    setIsotropic(spread, 0);
    for (let i = 0; i < neighbours.length; i++) {
      mesh.vertices.readOffset(vertex, neighbours.items[i], edge);
      multiplyUpper(records, stride * vertex + factorAt, edge);
      addOuter(spread, mesh.dimension / neighbours.length, edge);
    }
    if (mesh.space === 'plane') spread[5] = 1;
  }
}
