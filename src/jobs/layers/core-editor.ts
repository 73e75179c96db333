import { CpuStages } from '../../cpu/cpu-stages.js';
import { distortionOfQuality } from '../../cpu/measures.js';
import type { Operator } from '../../cpu/operator.js';
import { wakeNeighbours } from '../../cpu/pending.js';
import type { PeriodicOperator } from '../../cpu/periodic-operator.js';
import type { Rules } from '../../cpu/rules.js';
import { passOf, runSteps } from '../../cpu/steps.js';
import { NONE } from '../../cpu/topology.js';
import { ALL_WORK } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { stagesFor } from '../../engine/stages.js';
import { IntList } from '../../math/int-list.js';
import { isHeld, isOnLayers, REQUIRED } from '../../mesh/features/skeleton.js';

/** Qualities: a cell below the first is worked on, and none is made below the second unless it was near that. */
const [POOR, WORST] = [0.4, 0.08];
/** In the metric. The engine polishes these cells later, so only long moves are followed up. */
const RESTING_MOVE = 0.2;

/** Changes the simplices on top of layers, which are frozen to the engine, and keeps those beside them fit. */
export class CoreEditor {
  readonly mesh: WorkMesh;
  /** Distortions. */
  readonly poor: number;
  readonly worst: number;
  /** A cell that the last refused change would have spoilt, or NONE. */
  private obstacle = NONE;
  private readonly stages: CpuStages;
  private readonly rules: Rules;
  private readonly neighbours = new IntList();

  constructor(
    readonly operator: Operator,
    private readonly periodic: PeriodicOperator | null,
  ) {
    this.mesh = operator.mesh;
    this.stages = new CpuStages(operator);
    this.rules = { ...stagesFor(this.mesh.dimension).polish, restingMove: RESTING_MOVE };
    this.poor = distortionOfQuality(POOR, this.mesh.dimension);
    this.worst = distortionOfQuality(WORST, this.mesh.dimension);
  }

  /** Gathers a cavity, and returns its worst distortion. */
  gather(a: number, b: number = NONE): number {
    this.operator.cavity.gather(a, b);
    return this.mesh.simd.tallyBefore();
  }

  /** Whether the gathered cavity has something frozen besides the tops of stacks. */
  isHeld(): boolean {
    const { roles } = this.mesh.topology;
    const holds = (role: number): boolean =>
      isHeld(role) && (!isOnLayers(role) || (role & REQUIRED) > 0);
    return this.operator.cavity.simplices.view().some((simplex) => holds(roles[simplex]));
  }

  /** The worst distortion after joining the gathered cavity to a point; Infinity past `limit`, or if it would be invalid. */
  distortionAfter(point: number, limit: number): number {
    const { operator, mesh } = this;
    const { simplices, corners } = operator.cavity;
    const { topology, simd } = mesh;
    let worst = 0;
    this.obstacle = NONE;
    for (let i = 0; i < simplices.length; i++) {
      const simplex = simplices.items[i];
      if (topology.cornerBit(simplex, point) || isOnLayers(topology.roles[simplex])) continue;
      for (let open = corners.items[i], at = topology.width * simplex; open; open >>= 1, at++) {
        if (!(open & 1)) continue;
        const from = topology.nodes[at];
        if (topology.isCell(simplex))
          worst = Math.max(worst, simd.distortion(simplex, from, point));
        if (worst <= limit && operator.isUpright(simplex, from, point)) continue;
        this.obstacle = simplex;
        return Infinity;
      }
    }
    return worst;
  }

  /** What `distortionAfter` gives for a vertex in another place. */
  distortionAt(vertex: number, point: Float64Array, limit: number): number {
    const { vertices } = this.mesh;
    this.operator.cavity.gather(vertex);
    vertices.copyFrom(vertices, vertex, vertices.count);
    vertices.setPoint(vertices.count, point);
    return this.distortionAfter(vertices.count, limit);
  }

  /** Unchecked. */
  move(vertex: number, point: Float64Array): void {
    this.mesh.vertices.setPoint(vertex, point);
    this.operator.sizer.sizeMoved(vertex);
  }

  /** Collapses a free vertex of the cell that stood in the way of the last change. Returns whether it could. */
  removeObstacle(): boolean {
    const { operator, mesh, neighbours } = this;
    if (this.obstacle === NONE) return false;
    const rules = {
      ...this.rules,
      longestAfterCollapse: Infinity,
      tolerableDistortion: this.worst,
    };
    const simd = mesh.simdFor(rules);
    let best = { from: NONE, onto: NONE, score: Infinity };
    for (const from of mesh.topology.cornersOf(this.obstacle)) {
      if (mesh.vertices.freedom[from] === 0) continue;
      mesh.neighboursOf(from, neighbours);
      for (const onto of neighbours.view()) {
        const score = simd.scoreCollapse(from, onto);
        if (score < best.score) best = { from, onto, score };
      }
    }
    if (best.from === NONE) return false;
    operator.cavity.gather(best.from);
    return operator.joinTo(best.onto, 'collapses');
  }

  /** One pass of the four operations, within two edges of some vertices. */
  async relax(around: Iterable<number>): Promise<void> {
    const { mesh, rules } = this;
    const { pending, isPoor } = mesh.vertices;
    pending.fill(0);
    for (const vertex of around) {
      pending[vertex] = ALL_WORK;
      isPoor[vertex] = 1;
    }
    if (!pending.includes(ALL_WORK)) return;
    for (let ring = 0; ring < 2; ring++) wakeNeighbours(mesh);
    this.periodic?.conform(rules);
    // Smoothing first tells the swaps where the poor cells are.
    await runSteps(this.stages, mesh, [{ kind: 'smooth', rules }, ...passOf(rules)]);
  }
}
