import { distance3 } from '../../math/vector.js';
import type { BrepTopology, Feature } from './brep-topology.js';
import { entityMiddle, varianceOf } from './moments.js';

/** Two faces, edges or vertices that stand for each other, by their places in two topologies. */
export interface Match {
  old: number;
  fresh: number;
  isSame: boolean;
}

export interface Candidate {
  old: number;
  fresh: number;
  cost: number;
}

/** The matches of one kind. What was split or merged has several partners. */
export class Matching {
  readonly matches: Match[] = [];
  readonly freshOfOld: number[][];
  readonly oldOfFresh: number[][];

  constructor(oldCount: number, freshCount: number) {
    this.freshOfOld = Array.from({ length: oldCount }, () => []);
    this.oldOfFresh = Array.from({ length: freshCount }, () => []);
  }

  add(old: number, fresh: number, isSame: boolean = false): void {
    if (this.freshOfOld[old].includes(fresh)) return;
    this.matches.push({ old, fresh, isSame });
    this.freshOfOld[old].push(fresh);
    this.oldOfFresh[fresh].push(old);
  }

  get removed(): number[] {
    return this.freshOfOld.flatMap((partners, old) => (partners.length > 0 ? [] : old));
  }

  get added(): number[] {
    return this.oldOfFresh.flatMap((partners, fresh) => (partners.length > 0 ? [] : fresh));
  }

  get isOneToOne(): boolean {
    return [...this.freshOfOld, ...this.oldOfFresh].every(({ length }) => length === 1);
  }

  /** Those of one model that the other has too. */
  unchanged(side: 'old' | 'fresh'): Set<number> {
    return new Set(this.matches.filter(({ isSame }) => isSame).map((match) => match[side]));
  }

  isFree(old: number, fresh: number): boolean {
    return this.freshOfOld[old].length === 0 && this.oldOfFresh[fresh].length === 0;
  }

  /** Matches the free candidates, the cheapest first. Returns how many. */
  pairOff(candidates: Candidate[]): number {
    const before = this.matches.length;
    for (const { old, fresh } of candidates.toSorted((one, other) => one.cost - other.cost))
      if (this.isFree(old, fresh)) this.add(old, fresh);
    return this.matches.length - before;
  }
}

/** Rounding alone parts the numbers of one feature that was sampled twice. */
const ROUNDING = 1e-11;

export function areIdentical(one: Feature, other: Feature): boolean {
  const size = Math.sqrt(varianceOf(one.spread));
  const hasMeasure = Math.abs(one.measure / other.measure - 1) < ROUNDING;
  if (!hasMeasure || !(distance3(one.centre, other.centre) < ROUNDING * size)) return false;
  return one.spread.every((entry, k) => Math.abs(entry - other.spread[k]) < ROUNDING * size ** 2);
}

/** Whether every patch of a feature lies on some of another model's. */
export function liesOn(
  own: BrepTopology,
  feature: Feature,
  other: BrepTopology,
  isWanted: (feature: number) => boolean,
): boolean {
  const part = feature.patchIds[0] < own.patches.triangleCount ? 'faces' : 'edges';
  return feature.patchIds.every((patch) => {
    const middle = entityMiddle(own.projector, patch);
    return other.featureUnder(part, middle, feature.uncertainty, isWanted) >= 0;
  });
}

/** Whether two features have one size and one centre, which is quick to tell. */
export function mayCoincide(one: Feature, other: Feature): boolean {
  const uncertainty = Math.max(one.uncertainty, other.uncertainty);
  const size = Math.sqrt(varianceOf(one.spread));
  return (
    distance3(one.centre, other.centre) <= 4 * uncertainty &&
    Math.abs(one.measure / other.measure - 1) <= 1e-3 + (10 * uncertainty) / size
  );
}
