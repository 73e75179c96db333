import { NONE } from '../../cpu/topology.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Spectrum } from '../../math/metric-algebra.js';

/**
 * Holds a vertex's metric within a factor of the one that its edges imply, so that a pass asks for
 * a small change and the mesh stays well shaped on its way to the target.
 */
export class Limiter {
  private readonly spectrum: Spectrum;
  private readonly bound: Float64Array;

  constructor(private readonly mesh: WorkMesh) {
    const { algebra } = mesh.vertices;
    this.spectrum = new algebra.Spectrum();
    this.bound = new Float64Array(algebra.PACKED);
  }

  /** Lets sizes shrink by `finer` at most, and grow by `coarser`. Returns whether it had to. */
  limit(vertex: number, finer: number, coarser: number): boolean {
    const { mesh, bound, spectrum } = this;
    const { records, algebra, axes, stride, factorAt } = mesh.vertices;
    const { setIsotropic, dominates, multiplyLower } = algebra;
    if (mesh.topology.ballSize[vertex] === 0) return false;
    mesh.simd.measureSpread(vertex);
    const spread = mesh.scratch.model;
    setIsotropic(bound, finer * finer);
    const isLong = !dominates(bound, spread, 1);
    setIsotropic(bound, 1 / (coarser * coarser));
    if (!isLong && mesh.space !== 'surface' && dominates(spread, bound, 1)) return false;

    spectrum.decompose(spread);
    const { values, vectors } = spectrum;
    // A surface has no edges along its normal, and that is no reason to change the size there.
    const normal =
      mesh.space === 'surface' ? values.indexOf(Math.min(values[0], values[1], values[2])) : NONE;
    let isLimited = false;
    for (let k = 0; k < axes; k++) {
      const allowed = Math.min(Math.max(values[k], 1 / (coarser * coarser)), finer * finer);
      const isFree = k === normal || allowed === values[k] || !(values[k] > 0);
      values[k] = isFree ? 1 : allowed / values[k];
      isLimited ||= !isFree;
      multiplyLower(records, stride * vertex + factorAt, vectors, axes * k);
    }
    if (!isLimited) return false;
    spectrum.compose(spread);
    return mesh.vertices.setMetric(vertex, spread);
  }
}
