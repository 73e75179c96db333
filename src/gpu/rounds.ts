import type { Rules } from '../cpu/rules.js';
import { COLLAPSE, SPLIT } from '../cpu/vertices.js';
import { IntList } from '../math/int-list.js';
import { EDGES, LOSERS, PROPOSALS, RESULTS, TALLY_WORDS } from './layout.js';
import type { Mirror, MirrorChanges } from './mirror.js';
import { MOST_THREADS, type Receipt } from './session.js';

/** A result's words: the pivot's two vertices, and the point to join to. */
export const RESULT_WORDS = 3;
/** In place of a point: f32 could not tell, and the host must score the edge. */
export const UNSURE = -3;

/** In the lists of `cavity.wgsl`. */
export const EDGE_WORDS = 3;
/** Pairs of `claim` and `decide` in a round. Few proposals are still open after these. */
const CONTESTS = 3;
/** An epoch is the top byte of a claim. */
const EPOCHS = 256;
const NO_LIST = new Int32Array(0);

/** Some vertices' share of a stage. Two lanes take turns, so that host and device both have work. */
export class Lane {
  /** Edges that lost to a rival, and wait on the device for the next round. */
  waiting = 0;
  /** The stretch of the active list whose edges are still to be marked. */
  unmarked: { first: number; count: number } | null = null;
  edgeRoom = 0;
  lists: GPUBuffer | null = null;
  /** Of the round that is on the device. */
  flight: { stamp: number; expected: number; receipt: Receipt } | null = null;

  get hasWork(): boolean {
    return this.unmarked !== null || this.waiting > 0;
  }
}

/** Runs the kernels of a round, and brings back the operations that they have chosen. */
export class Rounds {
  readonly lanes = [new Lane(), new Lane()];
  /** Of the last round received, in an order that does not depend on the device's threads. */
  readonly results = new IntList();
  private readonly unsorted = new IntList();
  private active: Int32Array = NO_LIST;
  private activeStamp = 0;
  private isActivated = false;
  private stamp = 0;
  private epoch = 0;

  constructor(private readonly mirror: Mirror) {}

  private get listWords(): number {
    return EDGE_WORDS + this.mirror.layout.proposalWords + RESULT_WORDS;
  }

  /** The most edges that a lane can list. */
  get mostEdges(): number {
    return Math.min(MOST_THREADS, Math.floor(this.mirror.session.mostWords / this.listWords));
  }

  /** Starts a stage on the edges from the first `own` active vertices to any of them. */
  start(active: Int32Array, own: number, laneCount: number): void {
    this.active = active;
    this.activeStamp = ++this.stamp;
    this.isActivated = false;
    this.lanes.forEach((lane, k) => {
      const [first, end] = [k, k + 1].map((n) => Math.min(own, Math.ceil((n * own) / laneCount)));
      const count = end - first;
      lane.waiting = 0;
      lane.unmarked = count > 0 ? { first, count } : null;
      // Room for the edges that are usually marked. A list that overflows is marked again.
      const perVertex = this.mirror.mesh.dimension > 3 ? 8 : 2;
      const usual = Math.max(perVertex * count, Math.min(16 * count, 1 << 15));
      lane.edgeRoom = Math.min(Math.max(lane.edgeRoom, usual), this.mostEdges);
    });
  }

  /** Sends the changes and a lane's next round. It keeps clear of the other lane's open winners. */
  submit(lane: Lane, work: number, rules: Rules, changes: MirrorChanges): void {
    const { mirror, active } = this;
    const { edgeRoom, unmarked } = lane;
    const proposalsAt = EDGE_WORDS * edgeRoom;
    const resultsAt = proposalsAt + this.mirror.layout.proposalWords * edgeRoom;
    const batch = this.withLists(lane, () =>
      mirror.begin(changes, unmarked ? active : NO_LIST, this.listWords * edgeRoom),
    );
    const stamp = ++this.stamp;
    const openSince = Math.min(...this.lanes.map(({ flight }) => flight?.stamp ?? stamp));
    const values = { work, rules, edgeRoom, proposalsAt, resultsAt, stamp, openSince };
    if (unmarked) {
      const marking = { ...values, stamp: this.activeStamp };
      if (!this.isActivated) batch.run('activate', { ...marking, count: active.length });
      this.isActivated = true;
      batch.run('mark', { ...marking, ...unmarked });
    }
    const scoring = work === COLLAPSE ? 'collapse' : work === SPLIT ? 'split' : 'swap';
    batch.runOver(EDGES, scoring, values);
    if (this.epoch + CONTESTS >= EPOCHS) this.clearClaims();
    for (let contest = 0; contest < CONTESTS; contest++) {
      const turn = { ...values, first: contest, epoch: ++this.epoch };
      batch.runOver(PROPOSALS, 'claim', turn);
      batch.runOver(PROPOSALS, 'decide', turn);
    }
    batch.runOver(PROPOSALS, 'collect', values);

    // Chosen cavities seldom outnumber their vertices; if they do, a second read fetches the rest.
    const expected = RESULT_WORDS * Math.min(edgeRoom, unmarked?.count ?? lane.waiting);
    const tallies = { buffer: mirror.buffers.tallies, from: 0, words: TALLY_WORDS };
    const results = { buffer: lane.lists!, from: resultsAt, words: expected };
    const receipt = this.withLists(lane, () => batch.submit(lane.waiting, [tallies, results]));
    lane.flight = { stamp, expected, receipt };
  }

  /** Waits for a lane's round, and leaves its winners in `results`. */
  async receive(lane: Lane): Promise<void> {
    const { expected, receipt } = lane.flight!;
    const resultsAt = (EDGE_WORDS + this.mirror.layout.proposalWords) * lane.edgeRoom;
    lane.flight = null;
    this.unsorted.length = 0;
    const found = await receipt((words) => {
      if (words[EDGES] > lane.edgeRoom) lane.edgeRoom = words[EDGES];
      else lane.unmarked = null;
      lane.waiting = words[LOSERS];
      this.append(words.subarray(TALLY_WORDS, TALLY_WORDS + RESULT_WORDS * words[RESULTS]));
      return RESULT_WORDS * words[RESULTS];
    });
    if (found > expected) {
      const rest = { buffer: lane.lists!, from: resultsAt + expected, words: found - expected };
      await this.mirror.session.fetch(rest, (words) => this.append(words));
    }
    sortResults(this.unsorted, this.results);
  }

  /** The mirror's own lists are the first lane's. */
  private withLists<T>(lane: Lane, use: () => T): T {
    const { buffers, session } = this.mirror;
    const own = buffers.lists;
    const isOwn = lane === this.lanes[0];
    if (!isOwn) buffers.lists = lane.lists ?? session.createBuffer('lists', 0);
    const outcome = use();
    lane.lists = buffers.lists;
    if (!isOwn) buffers.lists = own;
    return outcome;
  }

  private append(words: Int32Array): void {
    const { unsorted } = this;
    unsorted.reserve(words.length);
    unsorted.items.set(words, unsorted.length);
    unsorted.length += words.length;
  }

  private clearClaims(): void {
    const { session, buffers } = this.mirror;
    const encoder = session.device.createCommandEncoder();
    encoder.clearBuffer(buffers.tallies);
    session.device.queue.submit([encoder.finish()]);
    this.epoch = 0;
  }
}

/** By the first vertex natively, and then by insertion within the few that share one. */
function sortResults({ items: from, length }: IntList, results: IntList): void {
  const count = length / RESULT_WORDS;
  const keys = new Float64Array(count);
  for (let i = 0; i < count; i++) keys[i] = from[RESULT_WORDS * i] * count + i;
  keys.sort();
  results.length = 0;
  results.reserve(length);
  const to = results.items;
  for (let i = 0; i < count; i++) {
    const source = RESULT_WORDS * (keys[i] - count * Math.floor(keys[i] / count));
    let at = RESULT_WORDS * i;
    while (at > 0 && to[at - 3] === from[source] && to[at - 2] > from[source + 1]) {
      for (let k = 0; k < RESULT_WORDS; k++) to[at + k] = to[at + k - RESULT_WORDS];
      at -= RESULT_WORDS;
    }
    for (let k = 0; k < RESULT_WORDS; k++) to[at + k] = from[source + k];
  }
  results.length = length;
}
