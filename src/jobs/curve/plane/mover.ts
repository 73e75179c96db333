import { GRADIENT } from '../../../cpu/layout.js';
import { lengthAt } from '../../../cpu/measures.js';
import {
  lengthPenalty,
  lengthPenaltySlope,
  lengthPenaltyStiffness,
} from '../../../cpu/penalties.js';
import { LONGEST_STEP } from '../../../cpu/penalties.js';
import type { Rules } from '../../../cpu/rules.js';
import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import { IntList } from '../../../math/int-list.js';
import { addOuter } from '../../../math/symmetric.js';
import { addScaled } from '../../../math/vector.js';
import type { Operations } from './operations.js';
import type { Side } from './side.js';

const SHORTEST_STEP = 0.01;
const SHARES = [1.2, 0.4];
const RECORD_BYTES = STRIDE * Float64Array.BYTES_PER_ELEMENT;

/**
 * Moves a vertex of curved triangles. The step is Newton's for the straight triangles that the
 * edges' tangents span, and it is taken through a cell's own map, so that it follows the layer.
 */
export class Mover {
  private readonly neighbours = new IntList();
  /** For each neighbour, the tangent toward it. */
  private tangents: number[] = [];
  private readonly pull = new Float64Array(3);

  constructor(private readonly operations: Operations) {}

  /** Returns how far the vertex moved, in the metric. */
  move(vertex: number, rules: Rules): number {
    const { operations, neighbours } = this;
    const { fan, operator } = operations;
    const { vertices } = operator.mesh;
    if (vertices.freedom[vertex] === 0 || !operator.cavity.gather(vertex)) return 0;
    operator.cavity.listVertices(vertex, NONE, neighbours);
    const lengthPenaltyBefore = this.buildModel(vertex, rules);
    const [x, y] = this.solveStep(vertex);
    const length = lengthAt(vertices.records, STRIDE * vertex, x, y, 0);
    if (!(length > SHORTEST_STEP)) return 0;
    const addPenalty = (sum: number, spoke: Side): number =>
      sum + rules.lengthPenaltyWeight * lengthPenalty(spoke.length);
    const isFit = (): boolean =>
      fan.spokes.reduce(addPenalty, fan.after.sum) < fan.before.sum + lengthPenaltyBefore &&
      fan.after.worst <= Math.max(fan.before.worst, rules.harmlessDistortion) &&
      fan.certify(1);
    for (const share of SHARES) {
      const scale = share * Math.min(1, LONGEST_STEP / length);
      const place = this.follow(vertex, scale * x, scale * y);
      const trial = place ? operations.propose(place, vertex, vertex) : NONE;
      if (trial !== NONE && this.tryTrial(vertex, trial, isFit)) return scale * length;
    }
    return 0;
  }

  /** Puts a vertex at a point of the geometry, and its edges along that. Returns whether it could. */
  snap(vertex: number, place: Float64Array): boolean {
    const { operator, fan } = this.operations;
    operator.cavity.gather(vertex);
    const trial = this.operations.put(place, vertex, vertex);
    return this.tryTrial(vertex, trial, () => fan.certify(0.5));
  }

  private tryTrial(vertex: number, trial: number, isFit: () => boolean): boolean {
    const { operations } = this;
    const { operator, fan } = operations;
    if (!operations.find(trial, operations.likeSpokesOf(vertex), isFit)) return false;
    const { records, hostCells } = operator.mesh.vertices;
    records.copyWithin(STRIDE * vertex, STRIDE * trial, STRIDE * (trial + 1));
    hostCells[vertex] = hostCells[trial];
    fan.storeAt(vertex);
    for (const simplex of operator.cavity.simplices.view()) operator.updatePatch(simplex);
    operator.counts.moves++;
    return true;
  }

  /** Returns what the edges' length penalty costs now. */
  private buildModel(vertex: number, rules: Rules): number {
    const { operations, neighbours, pull } = this;
    const { mesh } = operations.operator;
    const simd = mesh.simdFor(this.withoutLift(rules));
    const { model, temporaries: flat } = mesh.scratch;
    const r = mesh.vertices.records;
    const at = STRIDE * vertex;
    model.fill(0);
    this.tangents = [];
    let cost = 0;
    for (const other of neighbours.view()) {
      const { tangents, length } = operations.sideOf(vertex, other);
      const [x, y] = tangents;
      this.tangents.push(x, y);
      const [u, v] = [r[at + 4] * x + r[at + 5] * y, r[at + 6] * y];
      const scale = -length / (u * u + v * v);
      pull[0] = scale * r[at + 4] * u;
      pull[1] = scale * (r[at + 5] * u + r[at + 6] * v);
      addOuter(model, rules.lengthPenaltyWeight * lengthPenaltyStiffness(length), pull);
      addScaled(model, GRADIENT, rules.lengthPenaltyWeight * lengthPenaltySlope(length), pull, 0);
      cost += rules.lengthPenaltyWeight * lengthPenalty(length);
    }
    flat.fill(0).set(r.subarray(at + 3, at + STRIDE), 3);
    this.eachCorner(vertex, (_, first, second) => {
      for (let k = 0; k < 2; k++) {
        flat[STRIDE + k] = this.tangents[2 * first + k];
        flat[2 * STRIDE + k] = this.tangents[2 * second + k];
      }
      const origin = flat.byteOffset;
      simd.addTriangle(origin, origin + RECORD_BYTES, origin + 2 * RECORD_BYTES);
    });
    return cost;
  }

  /** The straight triangles' worst says little of the curved ones'. */
  private withoutLift(rules: Rules): Rules {
    return rules.lift === 0 ? rules : { ...rules, lift: 0 };
  }

  private solveStep(vertex: number): number[] {
    const { cavity, mesh } = this.operations.operator;
    const [xx, xy, yy] = mesh.scratch.model;
    const [gx, gy] = mesh.scratch.model.subarray(GRADIENT);
    if (cavity.carrier === NONE)
      return [xy * gy - yy * gx, xy * gx - xx * gy].map((entry) => entry / (xx * yy - xy * xy));
    const [a, b] = mesh.topology.nodes.subarray(3 * cavity.carrier);
    const [x, y] = this.operations.sideOf(vertex, a === vertex ? b : a).tangents;
    const along = -(gx * x + gy * y) / (xx * x * x + 2 * xy * x * y + yy * y * y);
    return [along * x, along * y];
  }

  /** Where a step along the tangent plane leads, in the cell whose corner it points furthest into. */
  private follow(vertex: number, x: number, y: number): Float64Array | null {
    const { operations, tangents } = this;
    const { items } = this.neighbours;
    let bestCell = NONE;
    let weights: number[] = [];
    let deepest = -Infinity;
    this.eachCorner(vertex, (cell, first, second) => {
      const [[ax, ay], [bx, by]] = [first, second].map((i) => tangents.slice(2 * i, 2 * i + 2));
      const [u, v] = [x * by - y * bx, ax * y - ay * x].map((entry) => entry / (ax * by - ay * bx));
      if (Math.min(u, v) <= deepest) return;
      deepest = Math.min(u, v);
      bestCell = u + v < 1 ? cell : NONE;
      const [b, c] = [items[first], items[second]];
      weights = operations.weightsIn(cell, [vertex, 1 - u - v], [b, u], [c, v]);
    });
    return bestCell === NONE ? null : operations.pointIn(bestCell, weights);
  }

  /** Visits each cell at the vertex, with the places among the neighbours of its other corners. */
  private eachCorner(
    vertex: number,
    visit: (cell: number, first: number, second: number) => void,
  ): void {
    const { operator, shapes } = this.operations;
    const { topology } = operator.mesh;
    const { items } = this.neighbours;
    for (const cell of operator.cavity.simplices.view()) {
      if (!topology.isCell(cell)) continue;
      const corner = shapes.cornerOf(cell, vertex);
      const placeOf = (turn: number): number =>
        items.indexOf(topology.nodes[3 * cell + ((corner + turn) % 3)]);
      visit(cell, placeOf(1), placeOf(2));
    }
  }
}
