import { Jacobian } from '../../cpu/jacobian.js';
import { NONE } from '../../cpu/topology.js';
import type { NodeCluster } from '../../engine/deform/untangle.js';
import type { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import { minimise } from '../../math/minimise.js';
import { addOuter, cholesky, multiplyUpper, PACKED } from '../../math/symmetric.js';
import { addScaled, copy, dot, frameAround, normalise } from '../../math/vector.js';
import type { CurvedMesh } from './curved-mesh.js';

/** Coefficients are pushed up to this share of the straight cell's determinant. */
const TARGET = 0.5;
/** The search ends when all have reached this. */
const ENOUGH = 0.3;
/** What growing past the straight cell costs, beside falling short. It keeps the cells even. */
const GROWTH_PENALTY = 0.02;
const MOST_GROWTH = 1.3;

/** Moves a cluster's nodes to lift the Bézier coefficients of its cells' Jacobians. */
export class JacobianOptimiser {
  /** How much each cell counts. */
  readonly weights: Float64Array;
  private readonly jacobian: Jacobian;
  private readonly placeOfNode: Int32Array;
  private readonly slopes: Float64Array;
  private readonly forces: Float64Array;
  private lowest = 0;

  constructor(
    private readonly mesh: CurvedMesh,
    private readonly projector: GeometryProjector,
  ) {
    const { element, simplices } = mesh.cells;
    this.jacobian = new Jacobian(element, mesh.work.space === 'surface');
    this.weights = new Float64Array(simplices.length).fill(1);
    this.placeOfNode = new Int32Array(mesh.count).fill(NONE);
    this.slopes = new Float64Array(this.jacobian.coefficients.length);
    this.forces = new Float64Array(3 * element.count);
  }

  optimise(cluster: NodeCluster, mostSteps: number): void {
    const { mesh, projector, placeOfNode } = this;
    const { points, patchIds } = mesh;
    const { nodes, cells } = cluster;
    nodes.forEach((node, place) => (placeOfNode[node] = place));
    const { axes, sizes } = this.precondition(cluster);
    const [origins, pulls] = [0, 1].map(() => new Float64Array(3 * nodes.length));
    nodes.forEach((node, place) => copy(points, 3 * node, origins, 3 * place));
    const point = new Float64Array(3);
    const objective = (x: Float64Array, gradient: Float64Array): number => {
      nodes.forEach((node, place) => {
        copy(origins, 3 * place, point, 0);
        for (let at = 3 * place; at < 3 * place + 3; at++) addScaled(point, 0, x[at], axes, 3 * at);
        if (projector.bends(patchIds[node]))
          patchIds[node] = projector.project(point, patchIds[node]);
        copy(point, 0, points, 3 * node);
      });
      pulls.fill(0);
      this.lowest = Infinity;
      const energy = cells.reduce((sum, cell, i) => sum + this.add(cell, sizes[i], pulls), 0);
      for (let at = 0; at < x.length; at++) gradient[at] = dot(axes, 3 * at, pulls, at - (at % 3));
      return energy;
    };
    minimise(3 * nodes.length, objective, mostSteps, () => this.lowest > ENOUGH);
    for (const node of nodes) placeOfNode[node] = NONE;
  }

  /** Returns a cell's energy, and adds its gradient to `pulls`. */
  private add(cell: number, size: number, pulls: Float64Array): number {
    const { mesh, jacobian, slopes, forces, placeOfNode } = this;
    const { nodes, element } = mesh.cells;
    const { coefficients } = jacobian;
    const first = element.count * cell;
    jacobian.load(mesh.points, 3, nodes, first);
    jacobian.expand();
    const weight = this.weights[cell];
    let energy = 0;
    for (let c = 0; c < coefficients.length; c++) {
      const ratio = coefficients[c] / size;
      const excess = ratio < TARGET ? ratio - TARGET : Math.max(0, ratio - MOST_GROWTH);
      const stiffness = excess < 0 ? weight : GROWTH_PENALTY;
      energy += stiffness * excess * excess;
      slopes[c] = (2 * stiffness * excess) / size;
      this.lowest = Math.min(this.lowest, ratio);
    }
    const ratio = jacobian.straight() / size;
    const lack = Math.min(0, ratio - TARGET);
    const ofCorners = (weight * coefficients.length) / 4;
    this.lowest = Math.min(this.lowest, ratio);
    if (energy === 0 && lack === 0) return 0;
    jacobian.pullBack(slopes, (2 * ofCorners * lack) / size, forces);
    for (let k = 0; k < element.count; k++) {
      const place = placeOfNode[nodes[first + k]];
      if (place !== NONE) addScaled(pulls, 3 * place, 1, forces, 3 * k);
    }
    return energy + ofCorners * lack * lack;
  }

  /**
   * Each cell's straight determinant; and for each node three directions, zero where it may not
   * go, each of which changes its cells about as much. Stretched cells need that.
   */
  private precondition({ nodes, cells }: NodeCluster): { axes: Float64Array; sizes: number[] } {
    const { mesh, jacobian, placeOfNode, projector } = this;
    const { element } = mesh.cells;
    const tensors = new Float64Array(PACKED * nodes.length);
    const [tensor, sum] = [new Float64Array(PACKED), new Float64Array(3)];
    const sizes = cells.map((cell) => {
      jacobian.load(mesh.straight, 3, mesh.cells.nodes, element.count * cell);
      const size = jacobian.straight();
      tensor.fill(0);
      sum.fill(0);
      for (let k = 0; k < element.dimension; k++) {
        addOuter(tensor, size ** -2, jacobian.cofactors, 3 * k);
        addScaled(sum, 0, 1, jacobian.cofactors, 3 * k);
      }
      addOuter(tensor, size ** -2, sum);
      if (element.dimension === 2) addOuter(tensor, 1 / size, jacobian.up);
      for (const node of mesh.nodesOf(mesh.cells, cell)) {
        for (let k = 0; k < PACKED && placeOfNode[node] !== NONE; k++)
          tensors[PACKED * placeOfNode[node] + k] += tensor[k];
      }
      return size;
    });

    const axes = new Float64Array(9 * nodes.length);
    const [point, seen] = [new Float64Array(3), new Float64Array(9)];
    nodes.forEach((node, place) => {
      if (!cholesky(tensors.subarray(PACKED * place), tensor)) return;
      const own = [0, 3, 6].map((at) => axes.subarray(9 * place + at, 9 * place + at + 3));
      const patch = mesh.patchIds[node];
      copy(mesh.points, 3 * node, point, 0);
      if (patch === NONE) for (let k = 0; k < element.dimension; k++) own[k][k] = 1;
      else if (projector.project(point, patch) >= projector.patches.triangleCount)
        own[0].set(projector.direction);
      else frameAround(projector.direction, own[0], own[1]);
      // Gram and Schmidt, in the tensor's inner product.
      own.forEach((axis, k) => {
        const mapped = seen.subarray(3 * k, 3 * k + 3);
        mapped.set(axis);
        multiplyUpper(tensor, 0, mapped);
        for (let j = 0; j < k; j++) {
          const share = dot(mapped, 0, seen, 3 * j);
          addScaled(mapped, 0, -share, seen, 3 * j);
          addScaled(axis, 0, -share, own[j], 0);
        }
        const length = normalise(mapped);
        for (let j = 0; j < 3 && length > 0; j++) axis[j] /= length;
      });
    });
    return { axes, sizes };
  }
}
