import { Certifier } from '../../../cpu/certifier.js';
import type { Gauge } from '../../../cpu/measure.js';
import { INVALID, REGULAR_TRIANGLE } from '../../../cpu/penalties.js';
import type { Sizer } from '../../../cpu/operator.js';
import { DENSITY, FACTOR, STRIDE } from '../../../cpu/vertices.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import type { CurvedCells } from '../../../mesh/curved-cells.js';
import { DISTORTION, SCALED_JACOBIAN, Shapes } from './shapes.js';
import { Side, SideRule } from './side.js';
import { SideMaker } from './side-maker.js';

/** No operation makes a scaled Jacobian under this, unless it replaces a worse one. */
export const SOUND = 0.2;

/**
 * The distortion of the triangle that two sides' tangents span at their common vertex, in its
 * metric. `first` comes before `second` going anticlockwise.
 */
export function cornerDistortion(
  r: Float64Array,
  vertex: number,
  first: Side,
  second: Side,
): number {
  const m = STRIDE * vertex + FACTOR;
  const [i, j] = [first.start === vertex ? 0 : 2, second.start === vertex ? 0 : 2];
  // A tangent at a side's end points into the vertex.
  const u1 = (1 - i) * (r[m] * first.tangents[i] + r[m + 1] * first.tangents[i + 1]);
  const v1 = (1 - i) * r[m + 2] * first.tangents[i + 1];
  const u2 = (1 - j) * (r[m] * second.tangents[j] + r[m + 1] * second.tangents[j + 1]);
  const v2 = (1 - j) * r[m + 2] * second.tangents[j + 1];
  const jacobian = u1 * v2 - u2 * v1;
  const halfSquares = u1 * (u1 - u2) + u2 * u2 + v1 * (v1 - v2) + v2 * v2;
  return jacobian > 0 ? (2 * halfSquares) / (REGULAR_TRIANGLE * jacobian) : INVALID;
}

/** The mean over a triangle's corners. Each side is opposite the corner of its place. */
export function distortionOf(r: Float64Array, corners: ArrayLike<number>, sides: Side[]): number {
  let sum = 0;
  for (let k = 0; k < 3; k++)
    sum += cornerDistortion(r, corners[k], sides[(k + 2) % 3], sides[(k + 1) % 3]);
  return Math.min(sum / 3, INVALID);
}

/** Takes the measures of a mesh of curved triangles. */
export class CurvedMeasures {
  readonly shapes: Shapes;
  readonly rule: SideRule;
  readonly maker: SideMaker;
  private readonly certifier: Certifier;
  private readonly ownNodes: number[];
  private readonly sides: Side[];

  /** The work mesh must have just been loaded from these cells. Call `measureAll` next. */
  constructor(work: WorkMesh, sizer: Sizer, cells: CurvedCells) {
    const { element } = cells;
    this.shapes = new Shapes(work, cells);
    this.rule = new SideRule(element.order);
    this.maker = new SideMaker(work, sizer, this.rule);
    this.certifier = new Certifier(element, false);
    this.ownNodes = element.powers.map((_, node) => node);
    this.sides = [0, 1, 2].map(() => new Side(this.rule));
  }

  /** The scaled Jacobian of a triangle's record. */
  certify(record: Float64Array): number {
    this.certifier.jacobian.load(record, 3, this.ownNodes, 0);
    return this.certifier.certify(SOUND);
  }

  /** Measures every cell anew, as after the metric has changed. */
  measureAll(): void {
    const { shapes, sides, maker } = this;
    const { vertices } = shapes.work;
    vertices.reserve(vertices.count + 1);
    this.eachCell((cell, corners) => {
      sides.forEach((side, k) => {
        maker.measure(side);
        shapes.setMeasure(cell, k, side.length);
      });
      shapes.setMeasure(cell, DISTORTION, distortionOf(vertices.records, corners, sides));
      const record = shapes.records.subarray(shapes.stride * cell);
      shapes.setMeasure(cell, SCALED_JACOBIAN, this.certify(record));
    });
  }

  /** As for a straight cell, the mean ratio is that in the metric of the finest vertex. */
  qualityOf(cell: number): number {
    const { sides } = this;
    const { records } = this.shapes.work.vertices;
    const corners = this.readSides(cell);
    const densities = Array.from(corners, (vertex) => records[STRIDE * vertex + DENSITY]);
    const k = densities.indexOf(Math.max(...densities));
    return 1 / cornerDistortion(records, corners[k], sides[(k + 2) % 3], sides[(k + 1) % 3]);
  }

  /** The mesh's area in the metric over a unit triangle's, by Heron's formula. */
  idealCount(): number {
    let count = 0;
    this.eachCell((cell, corners) => {
      const [a, b, c] = [0, 1, 2].map((k) =>
        this.shapes.lengthOf(cell, corners[k], corners[(k + 1) % 3]),
      );
      count += Math.sqrt(Math.max(0, (a + b + c) * (a + b - c) * (a - b + c) * (b + c - a)) / 3);
    });
    return count;
  }

  report(gauge: Gauge): void {
    const { shapes } = this;
    for (let vertex = 0; vertex < shapes.work.vertices.count; vertex++)
      this.eachEdgeFrom(vertex, (_, length) => gauge.addLength(length));
    this.eachCell((cell) => gauge.addQuality(this.qualityOf(cell)));
  }

  /** Visits once each edge from a vertex to a later one. */
  eachEdgeFrom(vertex: number, visit: (other: number, length: number) => void): void {
    const { shapes } = this;
    const { topology } = shapes.work;
    const { pool, ballStart, ballSize, nodes } = topology;
    const seen: number[] = [];
    for (let i = ballStart[vertex], end = i + ballSize[vertex]; i < end; i++) {
      for (let k = 0; k < 3 && topology.isCell(pool[i]); k++) {
        const other = nodes[3 * pool[i] + k];
        if (other <= vertex || seen.includes(other)) continue;
        seen.push(other);
        visit(other, shapes.lengthOf(pool[i], vertex, other));
      }
    }
  }

  private eachCell(visit: (cell: number, corners: Int32Array) => void): void {
    const { topology } = this.shapes.work;
    for (let cell = 0; cell < topology.simplexSlots; cell++)
      if (topology.isCell(cell)) visit(cell, this.readSides(cell));
  }

  private readSides(cell: number): Int32Array {
    const corners = this.shapes.work.topology.nodes.subarray(3 * cell, 3 * cell + 3);
    this.sides.forEach((side, k) =>
      this.shapes.readSide(cell, corners[(k + 1) % 3], corners[(k + 2) % 3], side),
    );
    return corners;
  }
}
