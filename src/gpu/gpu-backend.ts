import { listPending, type Backend } from '../cpu/backend.js';
import { tryCollapse } from '../cpu/collapse.js';
import { Moves } from '../cpu/moves.js';
import type { Operator } from '../cpu/operator.js';
import type { Rules } from '../cpu/rules.js';
import { Scorer } from '../cpu/scorer.js';
import { Smoother } from '../cpu/smooth.js';
import { trySplit } from '../cpu/split.js';
import { trySwap, valenceGain } from '../cpu/swap.js';
import { NONE } from '../cpu/topology.js';
import { COLLAPSE, SMOOTH, SPLIT, SWAP } from '../cpu/vertices.js';
import { IntList } from '../math/int-list.js';
import { sortByColour } from './colouring.js';
import { ENGINE_KERNELS } from './kernels.js';
import { Mirror, type MirrorChanges } from './mirror.js';
import { RESULT_WORDS, Rounds, UNSURE, type Lane } from './rounds.js';
import type { Session } from './session.js';
import { viewOf, type View } from './view.js';

/** In the results of `smooth.wgsl`, the flags in the word after a vertex's displacement. */
const IS_POOR = 1;
const IS_UNSURE = 2;

/**
 * Swaps a vertex past which the edges are looked at again. One swap opens the way for the next,
 * which a greedy sweep sees at once and a parallel one does not.
 */
const CROWDED = 0.35;

/** A shorter list is not worth a second lane's read-backs. */
const LEAST_FOR_TWO_LANES = 4096;

/** The device marks, scores, selects and smooths; the host certifies and commits. */
export class GpuBackend implements Backend {
  /** Edges and vertices that f32 could not judge, and the host did. */
  deferred = 0;

  private readonly mirror: Mirror;
  private readonly rounds: Rounds;
  private readonly changes: MirrorChanges;
  private readonly scorer: Scorer;
  private readonly smoother: Smoother;
  private readonly moves: Moves;
  private readonly active = new IntList();
  /** Pairs of vertices: the edges of this stage that the host must score. */
  private readonly unsure = new IntList();
  private readonly point: Float64Array;

  constructor(
    session: Session,
    private readonly operator: Operator,
  ) {
    this.point = new Float64Array(operator.mesh.vertices.axes);
    this.mirror = session.guarded(() => new Mirror(session, operator.mesh));
    this.rounds = new Rounds(this.mirror);
    this.changes = { placed: new IntList(), touched: operator.touched, made: operator.made };
    this.scorer = new Scorer(operator);
    this.smoother = new Smoother(operator);
    this.moves = new Moves(operator);
  }

  /** Compiles the kernels side by side, which is quicker than each at its first use. */
  async prepare(): Promise<this> {
    await this.mirror.session.wait(this.mirror.prepare(ENGINE_KERNELS));
    return this;
  }

  reload(): void {
    this.mirror.show(this.operator.mesh);
  }

  collapse(rules: Rules): Promise<number> {
    return this.work(COLLAPSE, rules);
  }

  split(rules: Rules): Promise<number> {
    return this.work(SPLIT, rules);
  }

  async swap(rules: Rules): Promise<number> {
    const done = await this.work(SWAP, rules);
    if (done < CROWDED * this.active.length) return done;
    return done + (await this.work(SWAP, { ...rules, leastGain: Math.max(0.01, rules.leastGain) }));
  }

  async smooth(rules: Rules): Promise<number> {
    const { active, operator } = this;
    listPending(operator.mesh, SMOOTH, active);
    let moved = 0;
    for (let first = 0; first < active.length;) {
      const view = viewOf(operator.mesh, active.view().subarray(first), this.mirror);
      moved += await this.smoothIn(view, rules);
      first += view.own;
    }
    return moved;
  }

  private async smoothIn(view: View, rules: Rules): Promise<number> {
    const { mirror, operator } = this;
    const own = view.active.subarray(0, view.own).map((vertex) => view.hostVertex(vertex));
    const { order, starts } = sortByColour(operator.mesh, own);
    if (order.length === 0) return 0;
    const list = order.map((place) => view.active[place]);
    const words = (this.point.length + 1) * list.length;
    const batch = mirror.begin(view.follow(this.changes), list, words);
    operator.touched.clear();
    for (let epoch = 0; epoch < rules.sweeps; epoch++) {
      for (let colour = 1; colour + 1 < starts.length; colour++) {
        const count = starts[colour + 1] - starts[colour];
        batch.run('smoothen', { rules, epoch, first: starts[colour], count });
      }
    }
    const moving = list.map((vertex) => view.hostVertex(vertex));
    await batch.read(0, [{ buffer: mirror.buffers.lists, from: 0, words }], (results) =>
      this.takeMoves(moving, results, rules),
    );
    return this.moves.moved.length;
  }

  private takeMoves(active: Int32Array, results: Int32Array, rules: Rules): void {
    const { moves, point, operator, changes } = this;
    const { mesh } = operator;
    const { vertices, topology, flats } = mesh;
    const { records, pending, isPoor, axes, stride } = vertices;
    const displacements = new Float32Array(results.buffer);
    const { size } = this.mirror.frame;
    moves.begin();
    for (let i = 0; i < active.length; i++) {
      const vertex = active[i];
      const at = (axes + 1) * i;
      const wasPoor = isPoor[vertex];
      pending[vertex] &= ~SMOOTH;
      isPoor[vertex] = results[at + axes] & IS_POOR;
      let hasMoved = false;
      for (let k = 0; k < axes; k++) {
        point[k] = size * displacements[at + k];
        hasMoved ||= point[k] !== 0;
      }
      if (hasMoved || wasPoor !== isPoor[vertex] || results[at + axes] & IS_UNSURE)
        changes.placed.push(vertex);
      if (!hasMoved) continue;
      moves.record(vertex, records, stride * vertex);
      const carrier = mesh.carrierOf(vertex);
      if (carrier !== NONE) flats?.confine(topology.patchIds[carrier], point);
      for (let k = 0; k < axes; k++) point[k] += records[stride * vertex + k];
      if (carrier !== NONE && !flats) operator.projector.snap(point, topology.patchIds[carrier]);
      vertices.setPoint(vertex, point);
    }
    for (let i = 0; i < active.length; i++) {
      if (!(results[(axes + 1) * i + axes] & IS_UNSURE)) continue;
      const vertex = active[i];
      this.deferred++;
      vertices.readPoint(vertex, point);
      if (this.smoother.move(vertex, rules) > 0) moves.record(vertex, point);
    }
    moves.settle(rules.restingMove);
  }

  private async work(work: number, rules: Rules): Promise<number> {
    const { operator, active, rounds } = this;
    const { pending } = operator.mesh.vertices;
    listPending(operator.mesh, work, active);
    for (let i = 0; i < active.length; i++) pending[active.items[i]] &= ~work;
    let done = 0;
    for (let first = 0, outgrown = 0; first < active.length;) {
      const view = viewOf(operator.mesh, active.view().subarray(first), this.mirror, outgrown);
      done += await this.exhaust(view, work, rules);
      // What a view has left undone is marked again in the next.
      outgrown = rounds.lanes.some((lane) => lane.hasWork) ? outgrown + 1 : 0;
      if (outgrown === 0) first += view.own;
    }
    return done + this.scoreUnsure(work, rules);
  }

  /** Goes on until every marked edge has had its turn, or the view outgrows the device. */
  private async exhaust(view: View, work: number, rules: Rules): Promise<number> {
    const { rounds, mirror, operator } = this;
    const submit = (lane: Lane): void => {
      if (!lane.hasWork || lane.edgeRoom > rounds.mostEdges) return;
      const changes = view.follow(this.changes);
      if (!mirror.canHold(view.mesh)) return;
      rounds.submit(lane, work, rules, changes);
      operator.touched.clear();
    };
    rounds.start(view.active, view.own, view.own < LEAST_FOR_TWO_LANES ? 1 : 2);
    rounds.lanes.forEach(submit);
    let done = 0;
    while (rounds.lanes.some(({ flight }) => flight)) {
      for (const lane of rounds.lanes) {
        if (!lane.flight) continue;
        await rounds.receive(lane);
        done += this.commit(view, work, rules);
        submit(lane);
      }
    }
    return done;
  }

  private commit(view: View, work: number, rules: Rules): number {
    const { operator, unsure } = this;
    const { items, length } = this.rounds.results;
    const firstNew = operator.mesh.vertices.count;
    let done = 0;
    for (let at = 0; at < length; at += RESULT_WORDS) {
      const a = view.hostVertex(items[at]);
      const b = view.hostVertex(items[at + 1]);
      const point = view.hostVertex(items[at + 2]);
      if (point === UNSURE) {
        unsure.push(a);
        unsure.push(b);
      } else if (!operator.cavity.gather(a, b)) {
        continue;
      } else if (work === SPLIT) {
        operator.propose(a, b);
        done += +operator.split(a, b);
      } else if (operator.cavity.admits(point) && !(work === SWAP && this.isStale(rules, a, b))) {
        done += +operator.joinTo(point, work === SWAP ? 'swaps' : 'collapses');
      }
    }
    this.notePlaced(firstNew);
    return done;
  }

  /** These come last, since they would spoil the cavities that the device has scored. */
  private scoreUnsure(work: number, rules: Rules): number {
    const { unsure, scorer } = this;
    const { vertices, topology } = this.operator.mesh;
    const attempt = work === COLLAPSE ? tryCollapse : work === SPLIT ? trySplit : trySwap;
    const firstNew = vertices.count;
    let done = 0;
    for (let at = 0; at < unsure.length; at += 2, this.deferred++) {
      const [a, b] = [unsure.items[at], unsure.items[at + 1]];
      if (topology.ballSize[a] > 0 && topology.ballSize[b] > 0)
        done += +attempt(scorer, rules, a, b);
    }
    unsure.length = 0;
    this.notePlaced(firstNew);
    return done;
  }

  private notePlaced(firstNew: number): void {
    for (let v = firstNew; v < this.operator.mesh.vertices.count; v++) this.changes.placed.push(v);
  }

  /** Flips that share a vertex were each scored for its valence before the other changed it. */
  private isStale(rules: Rules, a: number, b: number): boolean {
    if (rules.valenceWeight === 0) return false;
    const { scorer } = this;
    const { touched, cavity } = this.operator;
    cavity.listVertices(a, b, scorer.vertices);
    const [c, d] = scorer.vertices.items;
    const hasChanged = touched.has(a) || touched.has(b) || touched.has(c) || touched.has(d);
    return hasChanged && valenceGain(scorer, a, b) < -2;
  }
}
