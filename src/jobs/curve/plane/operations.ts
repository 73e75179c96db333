import { lengthAt } from '../../../cpu/measures.js';
import type { Operator } from '../../../cpu/operator.js';
import { FORCED_ABOVE, HALVING, lengthPenalty } from '../../../cpu/penalties.js';
import type { Rules } from '../../../cpu/rules.js';
import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import type { GeometryProjector } from '../../../kernel/project/geometry-projector.js';
import { IntList } from '../../../math/int-list.js';
import { copy } from '../../../math/vector.js';
import { CurvedCells } from '../../../mesh/curved-cells.js';
import { Fan, type Inheritance } from './fan.js';
import type { CurvedMeasures } from './measures.js';
import type { Shapes } from './shapes.js';
import { Side } from './side.js';

/** A fan this much more distorted than its cavity may owe that to its bends. */
const MISSHAPEN = 4;

/** Collapses, splits and swaps of curved triangles, by the straight ones' rules and cavities. */
export class Operations {
  readonly shapes: Shapes;
  readonly fan: Fan;
  private readonly old: Side;
  private readonly ring = new IntList();
  private readonly point = new Float64Array(3);
  private readonly one: CurvedCells;

  constructor(
    readonly operator: Operator,
    readonly measures: CurvedMeasures,
    private readonly projector: GeometryProjector,
  ) {
    const { element } = measures.shapes;
    this.shapes = measures.shapes;
    this.fan = new Fan(operator, measures, projector);
    this.old = new Side(measures.rule);
    const nodes = Uint32Array.from(element.powers.keys());
    this.one = new CurvedCells(element, new Float64Array(3 * element.count), nodes);
  }

  /** Removes whichever end of a short edge leaves the better cells. */
  collapse(rules: Rules, a: number, b: number): boolean {
    const [withoutA, withoutB] = [this.scoreCollapse(rules, a, b), this.scoreCollapse(rules, b, a)];
    if (withoutB <= withoutA) return withoutB < Infinity && this.joinTo(a, 'collapses');
    return this.scoreCollapse(rules, a, b) < Infinity && this.joinTo(b, 'collapses');
  }

  split(rules: Rules, a: number, b: number): boolean {
    const { operator, fan } = this;
    const { cavity, mesh } = operator;
    if (!cavity.gather(a, b) || cavity.isFrozen || !operator.hasRoom()) return false;
    const { length, tangents } = this.sideOf(a, b);
    if (length <= rules.splitAbove) return false;
    const { records } = mesh.vertices;
    const [atA, atB] = [a, b].map((end, k) =>
      lengthAt(records, STRIDE * end, tangents[2 * k], tangents[2 * k + 1], 0),
    );
    const t = 1 / (1 + Math.sqrt(atA / atB));
    const middle = (cell: number): number[] => this.weightsIn(cell, [a, 1 - t], [b, t]);
    const holder = this.cellWith(a, b);
    const vertex = this.propose(this.pointIn(holder, middle(holder)), a, b);
    if (vertex === NONE) return false;

    const shortest = length > FORCED_ABOVE ? 0 : rules.shortestAfterSplit;
    const isFit = (): boolean =>
      fan.spokes.every(({ end, length: own }) => own >= shortest || end === a || end === b) &&
      fan.after.worst <= Math.max(rules.tolerableDistortion, HALVING * fan.before.worst) &&
      fan.certify(0.5);
    const inOldCell: Inheritance = ({ end, points, rule: { order } }) => {
      const cell = this.cellWith(a, end);
      const [from, to] = [middle(cell), this.weightsIn(cell, [end, 1])];
      for (let i = 1; i < order; i++) {
        const weights = from.map((weight, k) => weight + (i / order) * (to[k] - weight));
        copy(this.pointIn(cell, weights), 0, points, 3 * i);
      }
    };
    if (!this.find(vertex, inOldCell, isFit)) return false;
    operator.commitSplit(a, b);
    fan.storeAt(vertex);
    return true;
  }

  swap(rules: Rules, a: number, b: number): boolean {
    const { operator, fan, ring } = this;
    const { cavity, mesh } = operator;
    if (!cavity.gather(a, b) || cavity.isFrozen || cavity.carrier !== NONE) return false;
    cavity.listVertices(a, b, ring);
    const [c, d] = ring.items;
    const gain =
      rules.lengthPenaltyWeight * lengthPenalty(this.sideOf(a, b).length) +
      rules.valenceWeight * mesh.simd.valenceGain(a, b, c, d) -
      rules.leastGain;
    const isFit = (): boolean =>
      fan.after.sum + rules.lengthPenaltyWeight * lengthPenalty(fan.spokes[0].length) <
        fan.before.sum + gain &&
      fan.after.worst <= Math.max(fan.before.worst, rules.harmlessDistortion) &&
      fan.certify(1);
    // A parallelogram's diagonals bend together as much as its four sides.
    const byParallelogram: Inheritance = (spoke) => {
      for (const end of [a, b]) {
        spoke.addBend(this.sideOf(c, end), 1);
        spoke.addBend(this.sideOf(end, d), 1);
      }
      spoke.addBend(this.sideOf(a, b), -0.5);
      spoke.addBend(this.sideOf(b, a), -0.5);
    };
    return this.find(c, byParallelogram, isFit) && this.joinTo(c, 'swaps');
  }

  /** Puts a trial vertex on the gathered cavity's curve, if any, with its metric. Returns it or NONE. */
  propose(place: Float64Array, a: number, b: number): number {
    const { projector, point, operator } = this;
    const { topology } = operator.mesh;
    const { carrier } = operator.cavity;
    point.set(place);
    if (carrier !== NONE) {
      projector.project(point, topology.patchIds[carrier]);
      if (projector.bends(topology.patchIds[carrier]) && projector.onPatches.isBeyond) return NONE;
    }
    return this.put(point, a, b);
  }

  put(place: Float64Array, a: number, b: number): number {
    const { vertices } = this.operator.mesh;
    vertices.reserve(vertices.count + 2);
    copy(place, 0, vertices.records, STRIDE * vertices.count);
    this.operator.sizer.sizeNew(vertices.count, a, b);
    return vertices.count;
  }

  /** Builds a fan that is fit: along the metric, or like the cavity if that goes against the metric. */
  find(point: number, inherit: Inheritance, isFit: () => boolean): boolean {
    const { fan } = this;
    if (fan.build(point)) {
      if (isFit()) return true;
      if (!fan.isUnsound && fan.after.worst < MISSHAPEN * fan.before.worst) return false;
    }
    return fan.build(point, inherit) && isFit();
  }

  /** A spoke bends as the edge from `vertex` to its end did. */
  likeSpokesOf(vertex: number): Inheritance {
    return (spoke) => spoke.addBend(this.sideOf(vertex, spoke.end), 1);
  }

  /** An edge of the gathered cavity, until the next call. */
  sideOf(start: number, end: number): Side {
    return this.shapes.readSide(this.cellWith(start, end), start, end, this.old);
  }

  /** The barycentric coordinates in a cell that give some of its vertices these weights. */
  weightsIn(cell: number, ...shares: [number, number][]): number[] {
    const weights = [0, 0, 0];
    for (const [vertex, share] of shares) weights[this.shapes.cornerOf(cell, vertex)] = share;
    return weights;
  }

  pointIn(cell: number, weights: number[]): Float64Array {
    const { one, shapes } = this;
    const first = shapes.stride * cell;
    one.points.set(shapes.records.subarray(first, first + shapes.firstMeasure));
    one.evaluate(0, weights);
    return one.point;
  }

  private cellWith(a: number, b: number): number {
    const { simplices, topology } = this.operator.cavity;
    for (let i = 0; i < simplices.length; i++) {
      const cell = simplices.items[i];
      if (topology.isCell(cell) && topology.cornerBit(cell, a) && topology.cornerBit(cell, b))
        return cell;
    }
    return NONE;
  }

  /** The mean distortion that removing `from` leaves, or Infinity. */
  private scoreCollapse(rules: Rules, from: number, onto: number): number {
    const { fan, operator } = this;
    const { cavity } = operator;
    const { freedom } = operator.mesh.vertices;
    if (freedom[from] === 0 || freedom[from] < freedom[onto]) return Infinity;
    if (!cavity.gather(from) || cavity.isFrozen || !cavity.admits(onto)) return Infinity;
    if (this.sideOf(from, onto).length >= rules.collapseBelow) return Infinity;
    const isFit = (): boolean =>
      fan.spokes.every(
        ({ end, length }) =>
          length <= rules.longestAfterCollapse || length <= this.sideOf(from, end).length,
      ) &&
      fan.after.worst <= Math.max(rules.tolerableDistortion, fan.before.worst) &&
      fan.certify(1);
    if (!this.find(onto, this.likeSpokesOf(from), isFit)) return Infinity;
    return fan.after.sum / fan.after.count;
  }

  private joinTo(point: number, kind: 'collapses' | 'swaps'): boolean {
    const { operator } = this;
    // Two curved edges can join the same vertices without crossing.
    if (operator.cavity.wouldPinch(point)) return false;
    operator.commit(point);
    operator.counts[kind]++;
    this.fan.storeAt(point);
    return true;
  }
}
