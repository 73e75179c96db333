import { clamp, sumOf } from '../../math/numbers.js';
import { distance3, subtract, type Vector } from '../../math/vector.js';
import type { BrepTopology, Edge } from '../compare/brep-topology.js';
import { sampleAt, type EntitySample } from '../compare/moments.js';

/** Chords for each segment, which is itself all but straight. */
const CHORDS = 8;
const SAMPLES = 32;
const STARTS = 64;

/** An edge, by shares of its length from its start. */
export class ArcLengthEdge {
  /** At the end of each chord, after a 0. */
  private readonly shares: Float64Array;

  constructor(
    private readonly brep: BrepTopology,
    readonly edge: Edge,
  ) {
    const lengths = new Float64Array(CHORDS * edge.patchIds.length + 1);
    for (let i = 1, last = this.atStep(0).point; i < lengths.length; i++) {
      const { point } = this.atStep(i);
      lengths[i] = lengths[i - 1] + distance3(last, point);
      last = point;
    }
    this.shares = lengths.map((length) => length / lengths.at(-1)!);
  }

  /** Its direction is that of the segment there. */
  at(share: number): EntitySample {
    const { shares } = this;
    const own = this.edge.ends.length > 0 ? clamp(share, 0, 1) : share - Math.floor(share);
    let low = 0;
    for (let high = shares.length - 1; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (shares[middle] <= own) low = middle;
      else high = middle;
    }
    return this.atStep(low + (own - shares[low]) / (shares[low + 1] - shares[low]));
  }

  /** Of the nearest point. */
  shareOf(point: Vector): number {
    const { edge, shares } = this;
    const finder = this.brep.finderOn(edge);
    const place = edge.patchIds.indexOf(finder.find(Float64Array.from(point), 0));
    const { u } = finder.projector;
    const step = CHORDS * (place + (edge.isReversed[place] ? 1 - u : u));
    const low = Math.min(Math.floor(step), shares.length - 2);
    return shares[low] + (step - low) * (shares[low + 1] - shares[low]);
  }

  private atStep(step: number): EntitySample {
    const { patchIds, isReversed } = this.edge;
    const place = Math.min(Math.floor(step / CHORDS), patchIds.length - 1);
    const u = step / CHORDS - place;
    return sampleAt(this.brep.projector, patchIds[place], isReversed[place] ? 1 - u : u, 0);
  }
}

/**
 * Takes shares of one edge to shares of the next. `sense` is -1 or 1 where their ends tell which way
 * they run, and otherwise 0. A loop starts wherever that twists it least.
 */
export function alignEdges(
  from: ArcLengthEdge,
  to: ArcLengthEdge,
  sense: number,
): (share: number) => number {
  const offsetAt = (curve: ArcLengthEdge, share: number): Vector =>
    subtract(curve.at(share).point, curve.edge.centre);
  const own = Array.from({ length: SAMPLES }, (_, i) => offsetAt(from, (i + 0.5) / SAMPLES));
  const twistOf = ([start, way]: number[]): number =>
    sumOf(own, (at, i) => distance3(at, offsetAt(to, start + (way * (i + 0.5)) / SAMPLES)) ** 2);
  const least = (choices: number[][]): number[] => {
    const twists = choices.map(twistOf);
    return choices[twists.indexOf(Math.min(...twists))];
  };
  const ways = sense === 0 ? [1, -1] : [sense];
  let best: number[];
  if (to.edge.ends.length > 0) best = least(ways.map((way) => [(1 - way) / 2, way]));
  else {
    best = least(
      ways.flatMap((way) => Array.from({ length: STARTS }, (_, i) => [i / STARTS, way])),
    );
    for (let step = 0.5 / STARTS; step > 1e-8; step /= 2)
      best = least([0, -step, step].map((change) => [best[0] + change, best[1]]));
  }
  const [start, way] = best;
  return (share) => start + way * share;
}
