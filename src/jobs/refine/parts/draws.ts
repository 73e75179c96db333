// A node that a cell draws back must go back in every part that has it, and so must its periodic images.
import { placeIn } from '../../../math/numbers.js';
import { SHARES } from '../deform.js';
import type { BoundaryNodes } from './boundary-nodes.js';
import type { Draws } from './messages.js';

/** A draw is keyed by its round times this, plus its node's id. */
const IDS = 2 ** 32;
/** In place of a part: several call for the draw, or a periodic image does. */
const MANY = -1;

export const NO_DRAWS: Draws = { rounds: new Uint32Array(0), places: new Uint32Array(0) };

/** What a part was last told to draw back, and what its own cells then called for. */
export interface PartDraws {
  /** Of its shared nodes. */
  ids: Uint32Array;
  given: Draws;
  own: Draws;
}

/**
 * All the draws that the parts have called for. Up to the first round in which some part lacks one,
 * they are those of a whole mesh. Only those are passed on: a later one may be false, and false ones
 * can cause each other without end. So each revision settles at least one more round.
 */
export class DrawSchedule {
  private readonly callers = new Map<number, number>();
  private readonly keys: Float64Array;
  /** For each part, the first round in which it has not made a draw; and the least of those. */
  private readonly firstLacking: number[];
  private readonly settled: number;

  constructor(
    private readonly parts: PartDraws[],
    private readonly boundary: Pick<BoundaryNodes, 'ids' | 'periodic'>,
  ) {
    const { callers } = this;
    parts.forEach(({ ids, own }, part) => {
      for (const key of keysOf(own, ids)) {
        callers.set(key, callers.has(key) ? MANY : part);
        const node = this.boundaryNodeOf(key);
        for (const image of node < 0 ? [] : boundary.periodic.familyOf(node))
          if (image !== node) callers.set(key - (key % IDS) + boundary.ids[image], MANY);
      }
    });
    this.keys = Float64Array.from(callers.keys()).sort();
    this.firstLacking = parts.map(({ ids, given, own }, part) => {
      const made = new Set([...keysOf(given, ids), ...keysOf(own, ids)]);
      return Math.floor((this.dueIn(part).find((key) => !made.has(key)) ?? Infinity) / IDS);
    });
    this.settled = this.firstLacking.reduce((least, round) => Math.min(least, round), Infinity);
  }

  /** The draws that a part must be refined again with; or null if it lacks none that are settled. */
  revisionFor(part: number): Draws | null {
    if (this.firstLacking[part] > this.settled || this.settled === Infinity) return null;
    const { ids } = this.parts[part];
    // What only its own cells called for, they will again.
    const others = this.dueIn(part).filter(
      (key) => Math.floor(key / IDS) <= this.settled && this.callers.get(key) !== part,
    );
    return {
      rounds: Uint32Array.from(others, (key) => Math.floor(key / IDS)),
      places: Uint32Array.from(others, (key) => placeIn(ids, key % IDS)),
    };
  }

  /** How many steps each of the boundary's nodes has gone back. */
  boundarySteps(): Uint8Array {
    const steps = new Uint8Array(this.boundary.ids.length);
    for (const key of this.keys) {
      const node = this.boundaryNodeOf(key);
      if (node >= 0 && steps[node] < SHARES.length) steps[node]++;
    }
    return steps;
  }

  private dueIn(part: number): Float64Array {
    const { ids } = this.parts[part];
    return this.keys.filter((key) => ids[placeIn(ids, key % IDS)] === key % IDS);
  }

  private boundaryNodeOf(key: number): number {
    const { ids } = this.boundary;
    const node = placeIn(ids, key % IDS);
    return ids[node] === key % IDS ? node : -1;
  }
}

function keysOf({ rounds, places }: Draws, ids: Uint32Array): Float64Array {
  return Float64Array.from(rounds, (round, k) => IDS * round + ids[places[k]]);
}
