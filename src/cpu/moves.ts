import { IntList } from '../math/int-list.js';
import { distance } from '../math/vector.js';
import { ALL_WORK, AWAY, DONE, NONE, REFUSED, RESTLESS } from './layout.js';
import type { Operator } from './operator.js';
import type { Rules } from './rules.js';

/** The balls of this share of the vertices cover the mesh, which is quicker to go through once. */
export const MOSTLY = 0.25;

/**
 * The moves of one smoothing stage, which the host certifies together at its end. `settle` shows
 * the steps. All but `takeBack` may be shared among threads, one step after another.
 */
export class Moves {
  readonly moved = new IntList();
  private readonly shift = new Float64Array(4);

  constructor(private readonly operator: Operator) {}

  begin(): void {
    this.moved.length = 0;
  }

  /** Tries those of some vertices where smoothing is pending. Each that must wait for a larger region joins `deferred`, with its level. */
  sweep(vertices: Int32Array, rules: Rules, trial: number, deferred?: IntList): void {
    const simd = this.operator.mesh.simdFor(rules);
    for (let k = 0; k < vertices.length; k++) {
      const outcome = simd.visit(vertices[k], trial);
      if (outcome === DONE) this.moved.push(vertices[k]);
      else if (outcome !== REFUSED) {
        deferred?.push(vertices[k]);
        deferred?.push(outcome);
      }
    }
  }

  /** Call with where a vertex was before it moved. */
  record(vertex: number, origin: Float64Array, at: number = 0): void {
    const { marks, saved, axes } = this.operator.mesh.vertices;
    if (marks[vertex]) return;
    marks[vertex] = AWAY;
    this.moved.push(vertex);
    for (let k = 0; k < axes; k++) saved[axes * vertex + k] = origin[at + k];
  }

  /** Takes back any move that exact signs refuse, then gives the moved vertices their metrics. */
  settle(restingMove: number): void {
    const { mesh, counts } = this.operator;
    const { vertices, topology } = mesh;
    const moved = this.moved.view();
    const isMostly = moved.length > MOSTLY * vertices.count;
    this.takeBack(isMostly ? this.faultsIn(0, topology.simplexSlots) : this.faultsAt(moved));
    const { kept, restless } = this.resample(moved, restingMove);
    counts.moves += kept;
    const isEverywhere = restless > MOSTLY * vertices.count;
    if (isEverywhere) vertices.pending.fill(ALL_WORK, 0, vertices.count);
    this.wake(moved, isEverywhere);
    vertices.marks.fill(0, 0, vertices.count);
  }

  /** The simplices in a range of slots that the moves have spoilt. */
  faultsIn(from: number, to: number): number[] {
    const { simd } = this.operator.mesh;
    const faults: number[] = [];
    for (let s = from; (s = simd.firstInDoubt(s, to)) < to; s++)
      if (this.isSpoilt(s)) faults.push(s);
    return faults;
  }

  faultsAt(vertices: Int32Array): number[] {
    const { pool, ballStart, ballSize } = this.operator.mesh.topology;
    const faults: number[] = [];
    for (let k = 0; k < vertices.length; k++) {
      if (this.operator.mesh.simd.isBallSurelyValid(vertices[k])) continue;
      for (let i = ballStart[vertices[k]], end = i + ballSize[vertices[k]]; i < end; i++)
        if (this.isSpoilt(pool[i])) faults.push(pool[i]);
    }
    return faults;
  }

  /** Putting a vertex back can upset its other cells, so this spreads; at worst, to every move. */
  takeBack(faults: number[]): void {
    const { topology, vertices } = this.operator.mesh;
    for (const simplex of faults) {
      if (!this.isSpoilt(simplex)) continue;
      const away = topology.cornersOf(simplex).filter((vertex) => vertices.marks[vertex]);
      for (const vertex of away) {
        vertices.marks[vertex] = 0;
        vertices.setPoint(vertex, vertices.saved, vertices.axes * vertex);
      }
      for (const fault of this.faultsAt(Int32Array.from(away))) faults.push(fault);
    }
  }

  /** Gives moved vertices their metrics. Returns how many moves stand, and how many went far. */
  resample(moved: Int32Array, restingMove: number): { kept: number; restless: number } {
    const { shift } = this;
    const { mesh, sizer } = this.operator;
    const { lengthIn } = mesh.arithmetic;
    const { records: r, marks, saved, axes, stride } = mesh.vertices;
    let kept = 0;
    let restless = 0;
    for (let k = 0; k < moved.length; k++) {
      const vertex = moved[k];
      if (!marks[vertex]) continue;
      for (let j = 0; j < axes; j++) shift[j] = r[stride * vertex + j] - saved[axes * vertex + j];
      if (lengthIn(r, vertex, shift) > restingMove) marks[vertex] = RESTLESS;
      sizer.sizeMoved(vertex);
      restless += +(marks[vertex] === RESTLESS);
      kept++;
    }
    return { kept, restless };
  }

  /** Finds the new patches around the vertices that moved far. Unless it is everywhere already, makes work pending there. */
  wake(moved: Int32Array, isEverywhere: boolean): void {
    const { operator } = this;
    const { topology, vertices, space, dimension } = operator.mesh;
    const { pool, nodes, width, ballStart, ballSize } = topology;
    const { pending, freedom, marks } = vertices;
    for (let k = 0; k < moved.length; k++) {
      const vertex = moved[k];
      const isOnGeometry = space === 'surface' || freedom[vertex] < dimension;
      if (marks[vertex] !== RESTLESS || (isEverywhere && !isOnGeometry)) continue;
      for (let i = ballStart[vertex], end = i + ballSize[vertex]; i < end; i++) {
        let first = NONE;
        for (let n = width * pool[i] + width - 1; n >= width * pool[i]; n--) {
          if (nodes[n] === NONE) continue;
          if (!isEverywhere) pending[nodes[n]] = ALL_WORK;
          if (isOnGeometry && marks[nodes[n]] === RESTLESS) first = nodes[n];
        }
        // Once for each simplex, whichever threads have its vertices.
        if (first === vertex) operator.updatePatch(pool[i]);
      }
    }
  }

  private isSpoilt(simplex: number): boolean {
    const isOnGeometry = this.operator.mesh.topology.patchIds[simplex] !== NONE;
    const hasStrayed = isOnGeometry && this.hasStrayed(simplex);
    return hasStrayed || !this.operator.isUpright(simplex, NONE, NONE);
  }

  /** Whether the moves have lengthened an edge that is too far from its curve. */
  private hasStrayed(simplex: number): boolean {
    const { chords, sizer, mesh } = this.operator;
    const { nodes, width } = mesh.topology;
    if (nodes[width * simplex + 2] !== NONE) return false;
    const [a, b] = [nodes[width * simplex], nodes[width * simplex + 1]];
    const { records, marks, saved, axes, stride } = mesh.vertices;
    const originOf = (vertex: number): [Float64Array, number] =>
      marks[vertex] ? [saved, axes * vertex] : [records, stride * vertex];
    const before = distance(...originOf(a), ...originOf(b));
    const isLonger = distance(records, stride * a, records, stride * b) > before;
    return isLonger && chords.strays(simplex, NONE, NONE, sizer.sag);
  }
}
