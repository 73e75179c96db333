import type { Rules } from '../../cpu/rules.js';
import { COLLAPSE, SPLIT, SWAP } from '../../cpu/vertices.js';
import { TooLarge } from '../session.js';
import type { Settings } from './commands.js';
import { constantsOf, PLAN, RANGE } from './constants.js';
import type { DeviceMesh } from './device-mesh.js';

const { COUNT_EDGES, LIST_EDGES } = constantsOf('mark', 'COUNT_EDGES', 'LIST_EDGES');
const { CLAIM, DECIDE } = constantsOf('select', 'CLAIM', 'DECIDE');
const { JOIN, MEND_BALLS } = constantsOf('commit', 'JOIN', 'MEND_BALLS');
const { CLEAR_CLAIMS } = constantsOf('link', 'CLEAR_CLAIMS');
const { EPOCH_SHIFT, ITEM_BITS } = constantsOf('proposal', 'EPOCH_SHIFT', 'ITEM_BITS');
const COLOUR = constantsOf(
  'colour',
  'START_COLOURS',
  'TRY_COLOURS',
  'COUNT_COLOURS',
  'LIST_COLOURS',
);

const WORK = { collapse: COLLAPSE, split: SPLIT, swap: SWAP };
export type Operation = keyof typeof WORK;

/** By dimension. Edges that have had no turn by then wait for the next pass. */
const ROUNDS: Record<Operation, number[]> = {
  collapse: [0, 0, 5, 5, 8],
  split: [0, 0, 4, 5, 10],
  swap: [0, 0, 5, 3, 5],
};
const SPARED: Record<Operation, number> = { collapse: 2, split: 2, swap: 1 };
/** By dimension. The most edges that a vertex offers in one stage. */
const MOST_DUE = [0, 0, 12, 16, 48];
/** Pairs of claiming and deciding in a round. Few proposals are still open after these. */
const CONTESTS = 3;
const EPOCHS = 2 ** (32 - EPOCH_SHIFT);
/** The sums of `select.wgsl`. */
const CHANNELS = 3;
/** By dimension: the colours that vertices choose among, and the most that they may need. */
const PALETTES = [[], [], [5, 9], [10, 16], [20, 31]];
const COLOURING_TURNS = [0, 0, 8, 8, 14];

/** Encodes the stages of a pass: rounds of operations, and sweeps of smoothing. */
export class Stages {
  /** What the lists hold of edges, their proposals and their counts. */
  private edgeWords = 0;
  private epoch = 0;

  constructor(private readonly mesh: DeviceMesh) {}

  /** `needed` edges must fit in a stage of the operation, and `wanted` ones do if they can. */
  reserveEdges(operation: Operation, wanted: number, needed: number = 1): void {
    const { session, room } = this.mesh;
    const most = session.mostWords * (1 - 2 / RANGE.BLOCK) - 2 * room.vertices;
    const words = this.wordsPerEdge(operation);
    if (needed > Math.min(2 ** ITEM_BITS, most / words))
      throw new TooLarge(`a stage has ${needed} edges`);
    this.edgeWords = Math.max(this.edgeWords, Math.min(wanted * words, most));
  }

  releaseEdges(): void {
    this.edgeWords = 0;
  }

  /** After the device has halted, and so has passed over any clearing of its claims. */
  restart(): void {
    this.epoch = EPOCHS;
  }

  /** The lists of an operation's rounds, and how many edges they hold. */
  layOut(operation: Operation): Record<'itemsAt' | 'proposalsAt' | 'edgeRoom', number> {
    const { mesh } = this;
    const { vertices } = mesh.room;
    const edgeRoom = Math.min(
      2 ** ITEM_BITS,
      Math.floor(this.edgeWords / this.wordsPerEdge(operation)),
    );
    const proposals = this.proposalWords(operation) * edgeRoom;
    const lists = mesh.layOutLists({
      countsAt: Math.max(CHANNELS * edgeRoom, vertices),
      itemsAt: 2 * edgeRoom,
      proposalsAt: Math.max(proposals, MOST_DUE[mesh.dimension] * vertices),
      otherAt: vertices,
    });
    return { ...lists, edgeRoom };
  }

  /** `gate` is the phase of `plan.wgsl` that decides whether the stage is due. */
  operate(operation: Operation, rules: Rules, step: number, gate: number): void {
    const { commands, dimension, specialisation } = this.mesh;
    // Only exploring marks so many edges that they crowd each other.
    const rounds = ROUNDS[operation][dimension] - (rules.leastGain < 0 ? 0 : SPARED[operation]);
    commands.beginStage(operation);
    const settings = this.mark(operation, rules, step, gate);
    // Claims must rise all through a stage.
    if (this.epoch + rounds * (CONTESTS + 1) >= EPOCHS) {
      commands.run('link', RANGE.SIMPLICES, { phase: CLEAR_CLAIMS });
      this.epoch = 0;
    }
    for (let round = 0; round < rounds; round++) {
      this.commit(this.select(operation, settings));
      // A round at a time, which no driver takes for hung.
      commands.submit();
    }
    if (specialisation.hasCurves) commands.run('follow', RANGE.SIMPLICES);
  }

  /** Lists the edges where the operation is due. Returns the settings of its rounds. */
  mark(operation: Operation, rules: Rules, step: number, gate: number): Settings {
    const { commands, dimension } = this.mesh;
    const marking = {
      ...rules,
      ...this.layOut(operation),
      work: WORK[operation],
      step,
      count: MOST_DUE[dimension],
    };
    commands.plan(gate, { count: dimension ** 3 });
    commands.run('mark', RANGE.STAGE_VERTICES, { ...marking, phase: COUNT_EDGES });
    commands.sum(RANGE.STAGE_VERTICES, { ...marking, channels: 1 });
    commands.plan(PLAN.AFTER_MARKING, marking);
    commands.run('mark', RANGE.STAGE_VERTICES, { ...marking, phase: LIST_EDGES });
    return { ...marking, channels: CHANNELS };
  }

  /** Scores the listed edges, and chooses among their proposals. Returns the round's settings. */
  select(operation: Operation, settings: Settings): Settings {
    const { commands } = this.mesh;
    const round = { ...settings, takenEpoch: this.epoch + CONTESTS + 1 };
    for (let contest = 0; contest < CONTESTS; contest++) {
      const epoch = ++this.epoch;
      // Scoring makes the first claims.
      commands.run(contest ? 'contest' : operation, RANGE.EDGES, { ...round, epoch, phase: CLAIM });
      commands.run('contest', RANGE.EDGES, { ...round, epoch, phase: DECIDE });
    }
    this.epoch++;
    return round;
  }

  /** Makes the winners' operations, and lists the losers for the next round. */
  commit(round: Settings): void {
    const { commands } = this.mesh;
    commands.sum(RANGE.EDGES, round);
    commands.plan(PLAN.AFTER_SELECTING, round);
    commands.run('rewrite', RANGE.EDGES, { ...round, phase: JOIN });
    commands.plan(PLAN.AFTER_COMMITTING);
    commands.run('rewrite', RANGE.LISTED, { ...round, phase: MEND_BALLS });
  }

  smooth(rules: Rules): void {
    const { mesh } = this;
    const { commands, dimension, room } = mesh;
    const [count, channels] = PALETTES[dimension];
    const lists = mesh.layOutLists({ itemsAt: room.vertices, otherAt: room.vertices });
    const colour = (phase: number, turn: number): void =>
      commands.run('colour', RANGE.VERTICES, { ...lists, count, channels, phase, turn });
    commands.beginStage('colour');
    const turns = COLOURING_TURNS[dimension];
    colour(COLOUR.START_COLOURS, 0);
    for (let turn = 0; turn < turns; turn++) colour(COLOUR.TRY_COLOURS, turn);
    colour(COLOUR.COUNT_COLOURS, turns);
    commands.plan(PLAN.AFTER_COLOURING, { channels });
    colour(COLOUR.LIST_COLOURS, turns);
    commands.beginStage('smooth');
    for (let sweep = 0; sweep < rules.sweeps; sweep++) {
      for (let k = 1; k <= channels; k++)
        commands.run('smoothen', RANGE.COLOURS + k, { ...rules, ...lists });
      commands.submit();
    }
    if (mesh.specialisation.hasCurves) commands.run('follow', RANGE.SIMPLICES);
  }

  /** As in `proposal.wgsl`. */
  proposalWords(operation: Operation): number {
    const [common, ofSplit] = this.mesh.dimension > 3 ? [12, 6] : [6, 5];
    return common + (operation === 'split' ? ofSplit : 0);
  }

  private wordsPerEdge(operation: Operation): number {
    return CHANNELS + 2 + this.proposalWords(operation);
  }
}
