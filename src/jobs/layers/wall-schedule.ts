// The passes that adapt a wall under layers, with the rules of a mesh of triangles.
import type { Rules } from '../../cpu/rules.js';
import { NONE } from '../../cpu/topology.js';
import { SMOOTH, STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { findTarget } from '../../engine/snap.js';
import { stagesFor, type Aim } from '../../engine/stages.js';
import { IntList } from '../../math/int-list.js';
import { addScaled, distance } from '../../math/vector.js';
import { roundingOf } from '../../mesh/precision.js';
import type { Sizing } from '../../metric/grading/sizing.js';
import type { CoreEditor } from './core-editor.js';
import type { StackOperator } from './stack-operator.js';

/** Each pass halves or doubles lengths. */
const MOST_PASSES = 30;
/** Of the wall's vertices: the approach ends when fewer edges are split or collapsed. */
const SETTLED = 0.01;
const POLISHING_PASSES = 3;
/** In the metric. A shorter move is not worth a new column. */
const SHORTEST_MOVE = 0.04;
const [SNAPPING_ROUNDS, EVENING_ROUNDS] = [6, 3];

export interface WallEdge {
  a: number;
  b: number;
  length: number;
}

export function edgesOfWall(wall: WorkMesh): WallEdge[] {
  const [edges, ring] = [[] as WallEdge[], new IntList()];
  for (let a = 0; a < wall.vertices.count; a++) {
    wall.neighboursOf(a, ring);
    for (const b of ring.view())
      if (b > a) edges.push({ a, b, length: wall.simd.edgeLength(a, b) });
  }
  return edges;
}

export class WallSchedule {
  private readonly wall: WorkMesh;
  /** The wall of a planar mesh has edges and no triangles, so lengths alone decide. */
  private readonly isCurve: boolean;
  private readonly ring = new IntList();
  private readonly foot = new Float64Array(3);

  constructor(
    private readonly operator: StackOperator,
    private readonly editor: CoreEditor,
    private readonly sizing: Sizing,
  ) {
    this.wall = operator.onWall.mesh;
    this.isCurve = this.wall.space === 'plane';
  }

  /** Puts the wall's vertices on the geometry, each with its column. Returns the places of those that would not go. */
  async snap(cornerOf: (vertex: number) => number): Promise<number[][]> {
    const { wall, foot, operator } = this;
    const { records } = wall.vertices;
    const rounding = 4 * roundingOf(wall.patches.network.points);
    const isOff = (v: number): boolean =>
      !operator.isLocked(v) &&
      findTarget(operator.onWall, v, cornerOf(v), foot) &&
      distance(foot, 0, records, STRIDE * v) > rounding;
    let left = [...Array(wall.vertices.count).keys()];
    for (let round = 0; round < SNAPPING_ROUNDS && left.length > 0; round++) {
      left = left.filter((v) => isOff(v) && !operator.shift(v, foot));
      await this.relax();
    }
    return left.map((v) => [...records.subarray(STRIDE * v, STRIDE * v + 3)]);
  }

  async run(aim: Aim, onPass: (share: number) => Promise<void>): Promise<void> {
    const { explore, polish } = stagesFor(2, aim);
    for (let pass = 0, polished = 0; polished < POLISHING_PASSES; pass++) {
      if (polished === 0) this.sizing.regrade();
      const changes = await this.pass(polished > 0 ? polish : { ...explore, leastGain: 0 });
      const isSettled = changes <= SETTLED * this.wall.vertices.count || pass >= MOST_PASSES;
      if (polished > 0 || isSettled) polished++;
      await onPass(1 - 0.8 ** pass);
    }
  }

  /** Makes the two edges at each trailing edge of a curve equally long, as the engine does. One may have two vertices. */
  async evenFlanks(trailingEdges: number[][]): Promise<void> {
    const { wall, ring } = this;
    const widthOf = ([flank, corner]: number[]): number =>
      distance(wall.vertices.records, STRIDE * corner, wall.vertices.records, STRIDE * flank);
    for (let round = 0; round < EVENING_ROUNDS; round++) {
      for (const corners of trailingEdges) {
        const edges = corners.flatMap((corner) => {
          wall.neighboursOf(corner, ring);
          return Array.from(ring.view(), (flank) => [flank, corner]);
        });
        const [narrow, wide] = edges.sort((one, other) => widthOf(one) - widthOf(other));
        if (edges.length === 2) this.slide(wide[0], wide[1], 1 - widthOf(narrow) / widthOf(wide));
      }
      await this.relax();
    }
  }

  /** Returns how many edges it split or collapsed. */
  private async pass(rules: Rules): Promise<number> {
    const { wall, operator } = this;
    const over = async (
      isDue: (edge: WallEdge) => boolean,
      order: number,
      attempt: (a: number, b: number) => boolean,
    ): Promise<number> => {
      const due = edgesOfWall(wall).filter(isDue);
      due.sort((one, other) => order * (one.length - other.length));
      const exists = ({ a, b }: WallEdge): boolean => wall.topology.holderOf(a, b) !== NONE;
      const count = due.filter((edge) => exists(edge) && attempt(edge.a, edge.b)).length;
      await this.relax();
      return count;
    };
    const collapses = await over(
      ({ length }) => length < rules.collapseBelow,
      1,
      (a, b) => this.collapse(a, b, rules),
    );
    const splits = await over(
      ({ length }) => length > rules.splitAbove,
      -1,
      (a, b) =>
        (this.isCurve || wall.simdFor(rules).scoreSplit(a, b, wall.vertices.count) > 0) &&
        operator.split(a, b),
    );
    await over(
      () => !this.isCurve,
      -1,
      (a, b) => wall.simdFor(rules).scoreSwap(a, b) !== NONE && operator.swap(a, b),
    );
    for (let v = 0; v < wall.vertices.count; v++) this.smooth(v, rules);
    await this.relax();
    return collapses + splits;
  }

  private collapse(a: number, b: number, rules: Rules): boolean {
    const scoreOf = (from: number, onto: number): number => {
      if (!this.isCurve) return this.wall.simdFor(rules).scoreCollapse(from, onto);
      if (this.wall.vertices.freedom[from] === 0) return Infinity;
      this.wall.neighboursOf(from, this.ring);
      const length = this.wall.simd.edgeLength(
        onto,
        this.ring.view().find((v) => v !== onto)!,
      );
      return length > rules.splitAbove ? Infinity : length;
    };
    return [
      [a, b],
      [b, a],
    ]
      .map(([from, onto]) => ({ from, onto, score: scoreOf(from, onto) }))
      .filter(({ score }) => score < Infinity)
      .sort((one, other) => one.score - other.score)
      .some(({ from, onto }) => this.operator.collapse(from, onto));
  }

  private smooth(vertex: number, rules: Rules): void {
    const { wall, ring, foot } = this;
    const { vertices, topology } = wall;
    const isDue = vertices.pending[vertex] & SMOOTH && topology.ballSize[vertex] > 0;
    if (!isDue || vertices.freedom[vertex] === 0) return;
    vertices.pending[vertex] &= ~SMOOTH;
    if (this.isCurve) {
      wall.neighboursOf(vertex, ring);
      const lengthTo = (v: number): number => wall.simd.edgeLength(vertex, v);
      const [near, far] = [...ring.view()].sort((a, b) => lengthTo(a) - lengthTo(b));
      const move = (lengthTo(far) - lengthTo(near)) / 2;
      if (move > SHORTEST_MOVE) this.slide(vertex, far, move / lengthTo(far));
      return;
    }
    const origin = vertices.records.slice(STRIDE * vertex, STRIDE * vertex + 3);
    const move = wall.simdFor(rules).move(vertex, vertices.count);
    vertices.readPoint(vertex, foot);
    vertices.setPoint(vertex, origin);
    if (move > SHORTEST_MOVE) this.operator.move(vertex, foot);
  }

  /** By a share of the way to a neighbour. */
  private slide(vertex: number, toward: number, share: number): void {
    const { foot } = this;
    const { vertices } = this.wall;
    vertices.readOffset(vertex, toward, foot);
    foot.set(foot.map((offset) => share * offset));
    addScaled(foot, 0, 1, vertices.records, STRIDE * vertex);
    this.operator.move(vertex, foot);
  }

  private async relax(): Promise<void> {
    await this.editor.relax(this.operator.changed);
    this.operator.changed.clear();
  }
}
