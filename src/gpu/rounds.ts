import type { Rules } from '../cpu/rules.js';
import { COLLAPSE, SPLIT } from '../cpu/vertices.js';
import { IntList } from '../math/int-list.js';
import { EDGES, LOSERS, PROPOSALS, RESULTS, TALLY_WORDS } from './batch.js';
import type { Changes, Mirror } from './mirror.js';

/** A result's words: the pivot's two vertices, and the point to join to. */
export const RESULT_WORDS = 3;
/** In place of a point: f32 could not tell, and the host must score the edge. */
export const UNSURE = -3;

const EDGE_WORDS = 3;
const PROPOSAL_WORDS = 6;
/** The lists' size for one batch of vertices: 96 MiB, which every adapter can bind. */
export const MOST_EDGES = 1 << 21;
/** Pairs of `claim` and `decide` in a round. Few proposals are still open after these. */
const CONTESTS = 3;
/** An epoch is the top byte of a claim. */
const EPOCHS = 256;

/** Runs the kernels of a round, and brings back the operations that they have chosen. */
export class Rounds {
  /** Of the last round, in an order that does not depend on the device's threads. */
  readonly results = new IntList();
  /** Edges that lost to a rival, and wait on the device for the next round. */
  waiting = 0;
  private readonly mirror: Mirror;
  private readonly unsorted = new IntList();
  private edgeRoom = 0;
  private stamp = 0;
  private epoch = 0;

  constructor(mirror: Mirror) {
    this.mirror = mirror;
  }

  /**
   * With `fresh`, first marks the edges from `fresh.count` of its active vertices, from
   * `fresh.first` on, to any of them. Without, scores the edges that are waiting.
   */
  async run(
    work: number,
    rules: Rules,
    changes: Changes,
    fresh?: { active: Int32Array; first: number; count: number; edgeRoom: number },
  ): Promise<void> {
    const { mirror } = this;
    const edgeRoom = (this.edgeRoom = fresh?.edgeRoom ?? this.edgeRoom);
    const proposalsAt = EDGE_WORDS * edgeRoom;
    const resultsAt = proposalsAt + PROPOSAL_WORDS * edgeRoom;
    const batch = mirror.begin(
      changes,
      fresh?.active ?? new Int32Array(0),
      resultsAt + RESULT_WORDS * edgeRoom,
    );
    const values = { work, rules, edgeRoom, proposalsAt, resultsAt, stamp: ++this.stamp };
    if (fresh) {
      batch.run('activate', { ...values, count: fresh.active.length });
      batch.run('mark', { ...values, first: fresh.first, count: fresh.count });
    }
    batch.runOver(
      EDGES,
      work === COLLAPSE ? 'collapse' : work === SPLIT ? 'split' : 'swap',
      values,
    );
    if (this.epoch + CONTESTS >= EPOCHS) this.clearClaims();
    for (let contest = 0; contest < CONTESTS; contest++) {
      const turn = { ...values, first: contest, epoch: ++this.epoch };
      batch.runOver(PROPOSALS, 'claim', turn);
      batch.runOver(PROPOSALS, 'decide', turn);
    }
    batch.runOver(PROPOSALS, 'collect', values);

    // Chosen cavities seldom outnumber their vertices; if they do, a second read fetches the rest.
    const expected = RESULT_WORDS * Math.min(edgeRoom, fresh?.count ?? this.waiting);
    const { lists, tallies } = mirror.buffers;
    const spans = [
      { buffer: tallies, from: 0, words: TALLY_WORDS },
      { buffer: lists, from: resultsAt, words: expected },
    ];
    this.unsorted.length = 0;
    const found = await batch.read(fresh ? 0 : this.waiting, spans, (words) => {
      this.waiting = words[LOSERS];
      this.append(words.subarray(TALLY_WORDS, TALLY_WORDS + RESULT_WORDS * words[RESULTS]));
      return RESULT_WORDS * words[RESULTS];
    });
    if (found > expected) {
      const rest = { buffer: lists, from: resultsAt + expected, words: found - expected };
      await mirror.session.fetch(rest, (words) => this.append(words));
    }
    this.sortResults();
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

  /** By the first vertex natively, and then by insertion within the few that share one. */
  private sortResults(): void {
    const { items: from, length } = this.unsorted;
    const count = length / RESULT_WORDS;
    const keys = new Float64Array(count);
    for (let i = 0; i < count; i++) keys[i] = from[RESULT_WORDS * i] * MOST_EDGES + i;
    keys.sort();
    this.results.length = 0;
    this.results.reserve(length);
    const to = this.results.items;
    for (let i = 0; i < count; i++) {
      const source = RESULT_WORDS * (keys[i] - MOST_EDGES * Math.floor(keys[i] / MOST_EDGES));
      let at = RESULT_WORDS * i;
      for (
        ;
        at > 0 && to[at - 3] === from[source] && to[at - 2] > from[source + 1];
        at -= RESULT_WORDS
      ) {
        for (let k = 0; k < RESULT_WORDS; k++) to[at + k] = to[at + k - RESULT_WORDS];
      }
      for (let k = 0; k < RESULT_WORDS; k++) to[at + k] = from[source + k];
    }
    this.results.length = length;
  }
}
