import { enlarged, IntList, IntSet } from '../math/int-list.js';
import { distance } from '../math/vector.js';
import type { Operator } from './operator.js';
import { NONE } from './topology.js';
import { ALL_WORK } from './vertices.js';

/** The balls of this share of the vertices cover the mesh, which is quicker to go through once. */
const MOSTLY = 0.25;

/** The moves of one smoothing stage, which the host certifies together at its end. */
export class Moves {
  readonly moved = new IntSet();
  /** Where each moved vertex was, by vertex. */
  private origins = new Float64Array(0);
  private isAway = new Uint8Array(0);
  private readonly shift = new Float64Array(4);
  private readonly suspects = new IntList();
  private readonly restless = new IntList();

  constructor(private readonly operator: Operator) {}

  begin(): void {
    const { capacity, axes } = this.operator.mesh.vertices;
    this.moved.clear();
    if (this.isAway.length >= capacity) return;
    this.origins = enlarged(this.origins, axes * capacity);
    this.isAway = enlarged(this.isAway, capacity);
  }

  /** Call with where a vertex was before it moved. */
  record(vertex: number, origin: Float64Array, at: number = 0): void {
    if (!this.moved.add(vertex)) return;
    const { axes } = this.operator.mesh.vertices;
    for (let k = 0; k < axes; k++) this.origins[axes * vertex + k] = origin[at + k];
    this.isAway[vertex] = 1;
  }

  /** Takes back any move that exact signs refuse, then gives the moved vertices their metrics. */
  settle(restingMove: number): void {
    const { moved, operator, isAway, origins, restless, shift } = this;
    const { lengthIn } = operator.mesh.arithmetic;
    const { records: r, axes, stride } = operator.mesh.vertices;
    this.certify();
    restless.length = 0;
    for (let k = 0; k < moved.length; k++) {
      const vertex = moved.items[k];
      if (!isAway[vertex]) continue;
      isAway[vertex] = 0;
      for (let j = 0; j < axes; j++) shift[j] = r[stride * vertex + j] - origins[axes * vertex + j];
      if (lengthIn(r, vertex, shift) > restingMove) restless.push(vertex);
      operator.sizer.sizeMoved(vertex);
      operator.counts.moves++;
    }
    this.wake();
  }

  /** Makes work pending around the vertices that moved far, and finds their new patches. */
  private wake(): void {
    const { operator, restless } = this;
    const { topology, vertices, space, dimension } = operator.mesh;
    const { pool, nodes, width, ballStart, ballSize } = topology;
    const { pending, freedom } = vertices;
    const isEverywhere = restless.length > MOSTLY * vertices.count;
    if (isEverywhere) pending.fill(ALL_WORK);
    for (let k = 0; k < restless.length; k++) {
      const vertex = restless.items[k];
      const isOnGeometry = space === 'surface' || freedom[vertex] < dimension;
      if (isEverywhere && !isOnGeometry) continue;
      for (let i = ballStart[vertex], end = i + ballSize[vertex]; i < end; i++) {
        const simplex = pool[i];
        if (isOnGeometry) operator.updatePatch(simplex);
        for (let n = width * simplex, last = n + width; n < last; n++) {
          if (nodes[n] !== NONE) pending[nodes[n]] = ALL_WORK;
        }
      }
    }
  }

  /** Putting a vertex back can upset its other cells, so this spreads; at worst, to every move. */
  private certify(): void {
    const { suspects, moved } = this;
    const { topology, vertices } = this.operator.mesh;
    const { pool, ballStart, ballSize, nodes, width } = topology;
    suspects.length = 0;
    if (moved.length > MOSTLY * vertices.count) {
      for (let s = 0; s < topology.simplexSlots; s++) if (nodes[width * s] !== NONE) this.test(s);
    } else {
      for (let k = 0; k < moved.length; k++) suspects.push(moved.items[k]);
    }
    while (suspects.length > 0) {
      const vertex = suspects.items[--suspects.length];
      for (let i = ballStart[vertex], end = i + ballSize[vertex]; i < end; i++) this.test(pool[i]);
    }
  }

  private test(simplex: number): void {
    const isOnGeometry = this.operator.mesh.topology.patchIds[simplex] !== NONE;
    const hasStrayed = isOnGeometry && this.hasStrayed(simplex);
    if (!hasStrayed && this.operator.isUpright(simplex, NONE, NONE)) return;
    const { topology, vertices } = this.operator.mesh;
    for (let k = 0; k < topology.sizeOf(simplex); k++) {
      const vertex = topology.nodes[topology.width * simplex + k];
      if (!this.isAway[vertex]) continue;
      this.isAway[vertex] = 0;
      vertices.setPoint(vertex, this.origins, vertices.axes * vertex);
      this.suspects.push(vertex);
    }
  }

  /** Whether the moves have lengthened an edge that is too far from its curve. */
  private hasStrayed(simplex: number): boolean {
    const { chords, sizer, mesh } = this.operator;
    const { nodes, width } = mesh.topology;
    if (nodes[width * simplex + 2] !== NONE) return false;
    const [a, b] = [nodes[width * simplex], nodes[width * simplex + 1]];
    const { records, axes, stride } = mesh.vertices;
    const originOf = (vertex: number): [Float64Array, number] =>
      this.isAway[vertex] ? [this.origins, axes * vertex] : [records, stride * vertex];
    const before = distance(...originOf(a), ...originOf(b));
    const isLonger = distance(records, stride * a, records, stride * b) > before;
    return isLonger && chords.strays(simplex, NONE, NONE, sizer.sag);
  }
}
