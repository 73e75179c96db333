import { bentNodes, recoverBentHessians, type BentNode } from '../../cpu/bent-layers.js';
import { hessianStride } from '../../cpu/hessian.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import type { Nodes } from '../../mesh/nodes.js';
import { hessiansOf, spreadsOf, withHessiansAdded } from '../nodal-work.js';
import { isLinear, linearTrend } from './linear-trend.js';

/** Recovers Hessians on one mesh, in its bent layers too. */
export class HessianRecovery {
  private constructor(
    readonly context: ComputeContext,
    readonly nodes: Nodes,
    readonly bent: BentNode[],
  ) {}

  static async on(context: ComputeContext, nodes: Nodes): Promise<HessianRecovery> {
    return new HessianRecovery(context, nodes, bentNodes(nodes, await spreadsOf(context, nodes)));
  }

  /** Null if the values are linear. */
  async of(values: Float64Array): Promise<Float64Array | null> {
    const { context, nodes, bent } = this;
    if (isLinear(linearTrend(nodes.mesh.points, nodes.stride, values))) return null;
    const fitted = await hessiansOf(context, nodes, values);
    recoverBentHessians(nodes, bent, values, fitted);
    await context.yield();
    return fitted;
  }
}

/** The weighted sum of some fields' |H|. */
export class HessianSum {
  /** Null until a field that is not linear has been added. */
  total: Float64Array | null = null;

  constructor(private readonly recovery: HessianRecovery) {}

  async add(values: Float64Array, weights?: Float64Array): Promise<void> {
    const { context, nodes } = this.recovery;
    const term = await this.recovery.of(values);
    if (!term) return;
    if (!this.total && !weights) {
      this.total = term;
      return;
    }
    const total = this.total ?? new Float64Array(hessianStride(nodes.mesh.dimension) * nodes.count);
    weights ??= new Float64Array(nodes.count).fill(1);
    this.total = await withHessiansAdded(context, nodes, total, term, weights);
  }
}
