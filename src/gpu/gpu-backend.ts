import { listPending, type Backend } from '../cpu/backend.js';
import { tryCollapse } from '../cpu/collapse.js';
import { Moves } from '../cpu/moves.js';
import type { Operator } from '../cpu/operator.js';
import type { Rules } from '../cpu/rules.js';
import { Scorer } from '../cpu/scorer.js';
import { Smoother } from '../cpu/smooth.js';
import { trySplit } from '../cpu/split.js';
import { trySwap, valenceGain } from '../cpu/swap.js';
import { COLLAPSE, SMOOTH, SPLIT, STRIDE, SWAP } from '../cpu/vertices.js';
import { IntList } from '../math/int-list.js';
import { addScaled, copy } from '../math/vector.js';
import { NONE } from '../cpu/topology.js';
import { sortByColour } from './colouring.js';
import { Mirror, type Changes } from './mirror.js';
import { MOST_EDGES, RESULT_WORDS, Rounds, UNSURE } from './rounds.js';
import type { Session } from './session.js';

/** A vertex's words in the results of `smooth.wgsl`, and the flags in the last. */
const MOVE_WORDS = 4;
const IS_POOR = 1;
const IS_UNSURE = 2;

/**
 * Swaps a vertex past which the edges are looked at again. One swap opens the way for the next,
 * which a greedy sweep sees at once and a parallel one does not.
 */
const CROWDED = 0.35;

/** The device marks, scores, selects and smooths; the host certifies and commits. */
export class GpuBackend implements Backend {
  /** Edges and vertices that f32 could not judge, and the host did. */
  deferred = 0;
  private readonly operator: Operator;
  private readonly mirror: Mirror;
  private readonly rounds: Rounds;
  private readonly changes: Changes;
  private readonly scorer: Scorer;
  private readonly smoother: Smoother;
  private readonly moves: Moves;
  private readonly active = new IntList();
  private readonly point = new Float64Array(3);

  constructor(session: Session, operator: Operator) {
    this.operator = operator;
    this.mirror = session.guarded(() => new Mirror(session, operator.mesh));
    this.rounds = new Rounds(this.mirror);
    this.changes = { placed: new IntList(), touched: operator.touched, made: operator.made };
    this.scorer = new Scorer(operator);
    this.smoother = new Smoother(operator);
    this.moves = new Moves(operator);
  }

  reload(): void {
    this.mirror.invalidate();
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
    const { active, mirror, moves, operator } = this;
    listPending(operator.mesh, SMOOTH, active);
    const starts = sortByColour(operator.mesh, active);
    if (active.length === 0) return 0;
    const words = MOVE_WORDS * active.length;
    const batch = mirror.begin(this.changes, active.view(), words);
    operator.touched.clear();
    for (let epoch = 0; epoch < rules.sweeps; epoch++) {
      for (let colour = 1; colour + 1 < starts.length; colour++) {
        batch.run('smoothen', {
          rules,
          epoch,
          first: starts[colour],
          count: starts[colour + 1] - starts[colour],
        });
      }
    }
    await batch.read(0, [{ buffer: mirror.buffers.lists, from: 0, words }], (results) =>
      this.takeMoves(results, rules),
    );
    return moves.moved.length;
  }

  private takeMoves(results: Int32Array, rules: Rules): void {
    const { active, moves, point, operator, changes } = this;
    const { mesh } = operator;
    const { records, pending, isPoor } = mesh.vertices;
    const displacements = new Float32Array(results.buffer);
    const { size } = this.mirror.frame;
    moves.begin();
    for (let i = 0; i < active.length; i++) {
      const vertex = active.items[i];
      const at = MOVE_WORDS * i;
      const wasPoor = isPoor[vertex];
      pending[vertex] &= ~SMOOTH;
      isPoor[vertex] = results[at + 3] & IS_POOR;
      const hasMoved =
        displacements[at] !== 0 || displacements[at + 1] !== 0 || displacements[at + 2] !== 0;
      if (hasMoved || wasPoor !== isPoor[vertex] || results[at + 3] & IS_UNSURE)
        changes.placed.push(vertex);
      if (!hasMoved) continue;
      moves.record(vertex, records, STRIDE * vertex);
      for (let k = 0; k < 3; k++) point[k] = size * displacements[at + k];
      addScaled(point, 0, 1, records, STRIDE * vertex);
      const carrier = mesh.carrierOf(vertex);
      if (carrier !== NONE) operator.projector.snap(point, mesh.topology.charts[carrier]);
      copy(point, 0, records, STRIDE * vertex);
    }
    for (let i = 0; i < active.length; i++) {
      if (!(results[MOVE_WORDS * i + 3] & IS_UNSURE)) continue;
      const vertex = active.items[i];
      this.deferred++;
      copy(records, STRIDE * vertex, point, 0);
      if (this.smoother.move(vertex, rules) > 0) moves.record(vertex, point, 0);
    }
    moves.settle(rules.restingMove);
  }

  private async work(work: number, rules: Rules): Promise<number> {
    const { operator, active } = this;
    const { topology, vertices } = operator.mesh;
    listPending(operator.mesh, work, active);
    for (let i = 0; i < active.length; i++) vertices.pending[active.items[i]] &= ~work;
    let done = 0;
    for (let first = 0, last = 0; first < active.length; first = last) {
      // About a vertex's degree in a solid, and more than its share of the edges anywhere.
      let edgeRoom = 0;
      while (last < active.length && edgeRoom < MOST_EDGES - 2 ** 16) {
        edgeRoom += 3 + (topology.ballSize[active.items[last++]] >> 1);
      }
      // A whole list meets each edge from both its ends.
      if (topology.width > 3 && last - first === active.length) edgeRoom >>= 1;
      edgeRoom = Math.min(edgeRoom + 64, MOST_EDGES);
      done += await this.exhaust(work, rules, {
        active: active.view(),
        first,
        count: last - first,
        edgeRoom,
      });
    }
    return done;
  }

  /** Marks once, and goes on until every marked edge has had its turn. */
  private async exhaust(
    work: number,
    rules: Rules,
    fresh: Parameters<Rounds['run']>[3],
  ): Promise<number> {
    const { rounds, changes, operator } = this;
    let done = 0;
    do {
      await rounds.run(work, rules, changes, fresh);
      fresh = undefined;
      operator.touched.clear();
      done += this.commit(work, rules);
    } while (rounds.waiting > 0);
    return done;
  }

  private commit(work: number, rules: Rules): number {
    const { operator, scorer } = this;
    const { items, length } = this.rounds.results;
    const firstNew = operator.mesh.vertices.count;
    let done = 0;
    for (let at = 0; at < length; at += RESULT_WORDS) {
      const a = items[at];
      const b = items[at + 1];
      const point = items[at + 2];
      if (point === UNSURE || !operator.cavity.gather(a, b)) continue;
      if (work === SPLIT) {
        operator.propose(a, b);
        done += +operator.split(a, b);
      } else if (operator.cavity.admits(point) && !(work === SWAP && this.isStale(rules, a, b))) {
        done += +operator.joinTo(point, work === SWAP ? 'swaps' : 'collapses');
      }
    }
    // These come last, since they would spoil the cavities that the device has scored.
    const attempt = work === COLLAPSE ? tryCollapse : work === SPLIT ? trySplit : trySwap;
    for (let at = 0; at < length; at += RESULT_WORDS) {
      if (items[at + 2] !== UNSURE) continue;
      this.deferred++;
      done += +attempt(scorer, rules, items[at], items[at + 1]);
    }
    for (let v = firstNew; v < operator.mesh.vertices.count; v++) this.changes.placed.push(v);
    return done;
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
