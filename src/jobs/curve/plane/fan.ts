import { INVALID } from '../../../cpu/penalties.js';
import type { Operator } from '../../../cpu/operator.js';
import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import type { GeometryProjector } from '../../../kernel/project/geometry-projector.js';
import { copy } from '../../../math/vector.js';
import { Springs } from '../springs.js';
import { distortionOf, SOUND, type CurvedMeasures } from './measures.js';
import { DISTORTION, SCALED_JACOBIAN, type Shapes } from './shapes.js';
import { Side } from './side.js';

/** Gives a straight spoke a bend that it inherits from the cavity. */
export type Inheritance = (spoke: Side) => void;

interface FanTriangle {
  corners: number[];
  /** Each opposite the corner of its place. */
  sides: Side[];
  outer: Side;
  distortion: number;
  record: Float64Array;
}

/** The distortions of a set of cells. Sums start as fractions, so that V8 keeps one layout. */
class Tally {
  worst = 0.5;
  sum = 0.5;
  count = 0;
}

/**
 * The curved triangles that joining a gathered cavity to a point would make: each has an outer side,
 * which it keeps from the cavity, and two spokes.
 */
export class Fan {
  readonly before = new Tally();
  readonly after = new Tally();
  /** The new edges. Each starts at the point. */
  readonly spokes: Side[] = [];
  /** Whether `certify` has refused the last fan. */
  isUnsound = false;
  private readonly shapes: Shapes;
  private readonly springs: Springs;
  private readonly chain: number[];
  private readonly patchIds: Int32Array;
  private readonly sides: Side[] = [];
  private readonly triangles: FanTriangle[] = [];
  private sideCount = 0;
  private triangleCount = 0;
  private point = NONE;
  private leastScaled = 0;

  constructor(
    private readonly operator: Operator,
    private readonly measures: CurvedMeasures,
    private readonly projector: GeometryProjector,
  ) {
    const { order } = measures.rule;
    this.shapes = measures.shapes;
    this.springs = new Springs(projector, order);
    this.chain = Array.from({ length: order + 1 }, (_, i) => i);
    this.patchIds = new Int32Array(order + 1);
  }

  /**
   * Shapes and tallies the fan. Its inner spokes follow the metric, unless they are to inherit their
   * bend. Returns false if it cannot be made.
   */
  build(point: number, inherit?: Inheritance): boolean {
    const { operator, shapes, before, after } = this;
    const { simplices, corners } = operator.cavity;
    const { topology, vertices } = operator.mesh;
    this.point = point;
    this.sideCount = this.triangleCount = this.spokes.length = 0;
    this.leastScaled = 1;
    this.isUnsound = false;
    for (const tally of [before, after]) tally.worst = tally.sum = tally.count = 0;
    for (let i = 0; i < simplices.length; i++) {
      const cell = simplices.items[i];
      if (!topology.isCell(cell)) continue;
      count(before, shapes.measureOf(cell, DISTORTION));
      this.leastScaled = Math.min(this.leastScaled, shapes.measureOf(cell, SCALED_JACOBIAN));
      for (let k = 0; k < 3 && !topology.cornerBit(cell, point); k++) {
        if (!(corners.items[i] & (1 << k))) continue;
        const triangle = this.takeTriangle();
        const [next, last] = [(k + 1) % 3, (k + 2) % 3];
        const [a, b] = [topology.nodes[3 * cell + next], topology.nodes[3 * cell + last]];
        const [toA, toB] = [this.spokeTo(a, inherit), this.spokeTo(b, inherit)];
        if (!toA || !toB) return false;
        [triangle.corners[k], triangle.corners[next], triangle.corners[last]] = [point, a, b];
        triangle.sides[k] = triangle.outer;
        triangle.sides[next] = toB;
        triangle.sides[last] = toA;
        shapes.readSide(cell, a, b, triangle.outer);
        triangle.distortion = distortionOf(vertices.records, triangle.corners, triangle.sides);
        if (triangle.distortion >= INVALID) return false;
        count(after, triangle.distortion);
      }
    }
    return after.count > 0;
  }

  /** Proves the fan valid. Its scaled Jacobians may be `slack` times the worst that it replaces. */
  certify(slack: number): boolean {
    const least = Math.min(SOUND, slack * this.leastScaled);
    for (let i = 0; i < this.triangleCount; i++) {
      const record = this.assemble(this.triangles[i]);
      const scaled = this.measures.certify(record);
      this.isUnsound = !(scaled > 0 && scaled >= least);
      if (this.isUnsound) return false;
      record[this.shapes.firstMeasure + SCALED_JACOBIAN] = scaled;
    }
    return true;
  }

  /** After the cavity has been joined, gives its shapes to the cells at what was the point. */
  storeAt(vertex: number): void {
    const { topology } = this.operator.mesh;
    const { pool, ballStart, ballSize, nodes } = topology;
    for (let i = 0; i < this.triangleCount; i++) {
      const { corners, record } = this.triangles[i];
      const [a, b, c] = corners.map((corner) => (corner === this.point ? vertex : corner));
      for (let at = ballStart[vertex], end = at + ballSize[vertex]; at < end; at++) {
        const first = 3 * pool[at];
        if (nodes[first] === a && nodes[first + 1] === b && nodes[first + 2] === c)
          this.shapes.store(pool[at], record);
      }
    }
  }

  private takeTriangle(): FanTriangle {
    return (this.triangles[this.triangleCount++] ??= {
      corners: [0, 0, 0],
      sides: [],
      outer: new Side(this.measures.rule),
      distortion: 0.5,
      record: new Float64Array(this.shapes.stride),
    });
  }

  private spokeTo(end: number, inherit?: Inheritance): Side | null {
    const { point, operator, sides, patchIds } = this;
    for (let i = 0; i < this.sideCount; i++) if (sides[i].end === end) return sides[i];
    const side = (sides[this.sideCount++] ??= new Side(this.measures.rule));
    const { simplices, corners } = operator.cavity;
    const { topology, vertices } = operator.mesh;
    let [holder, patch] = [NONE, NONE];
    for (let i = 0; i < simplices.length; i++) {
      const simplex = simplices.items[i];
      const bit = topology.cornerBit(simplex, end);
      if (!bit) continue;
      const hasPoint = topology.cornerBit(simplex, point);
      if (topology.isCell(simplex)) holder = hasPoint ? simplex : holder;
      else if (!hasPoint && corners.items[i] & ~bit) patch = topology.patchIds[simplex];
    }
    // An edge that is there already has a cell beyond it, so it cannot move to the geometry.
    if (holder !== NONE)
      return patch === NONE ? this.shapes.readSide(holder, point, end, side) : null;

    side.start = point;
    side.end = end;
    side.stretch(vertices.records, STRIDE * point, STRIDE * end);
    if (this.projector.bends(patch))
      this.springs.placeEdge(side.points, patchIds.fill(patch), this.chain);
    else if (patch === NONE) inherit?.(side);
    this.spokes.push(side);
    return this.measures.maker.propose(side, patch === NONE && !inherit) ? side : null;
  }

  private assemble({ corners, sides, record, distortion }: FanTriangle): Float64Array {
    const { element, chains, firstMeasure } = this.shapes;
    sides.forEach((side, k) => {
      const chain = chains[3 * corners.indexOf(side.start) + corners.indexOf(side.end)];
      for (let i = 0; i < chain.length; i++) copy(side.points, 3 * i, record, 3 * chain[i]);
      record[firstMeasure + k] = side.length;
    });
    record[firstMeasure + DISTORTION] = distortion;
    for (let node = element.firstInner; node < element.count; node++) {
      const row = element.blend[node - element.firstInner];
      for (let axis = 0; axis < 3; axis++) {
        let sum = 0;
        for (let k = 1; k < row.length; k++) sum += row[k] * (record[3 * k + axis] - record[axis]);
        record[3 * node + axis] = record[axis] + sum;
      }
    }
    return record;
  }
}

function count(tally: Tally, distortion: number): void {
  tally.worst = Math.max(tally.worst, distortion);
  tally.sum += distortion;
  tally.count++;
}
