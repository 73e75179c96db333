// Which of the turns that stand out line up as ridges, and which are chance.
import { DisjointSets } from '../../math/disjoint-sets.js';
import { between, cosineBetween } from '../../math/vector.js';
import { incidence, itemsAt, type Incidence } from '../adjacency.js';
import { flagged, gatherRows } from '../blocks.js';
import type { Facets } from './polygons.js';
import { endsOf } from './skeleton.js';

/** How plainly a turn stands out from those beside it. */
export const [POSSIBLE, PROBABLE, LIKELY, SURE] = [1, 2, 3, 4];
const CUT = 5;
/** So many lone turns in line are a ridge even if it fades out, and fewer can be chance. */
const LEAST_FADING = 5;
/** The same for turns that stand out less. */
const LEAST_FAINT = 10;
/** A ridge is followed over an edge that goes on by this cosine, and turns this share as much. */
const IN_LINE = 0.85;
const ALIKE = 0.6;
/** It is followed over this many edges that do not stand out, if it is found again after them. */
const LONGEST_GAP = 2;

const incoming = new Float64Array(3);
const outgoing = new Float64Array(3);

export class RidgeChains {
  private readonly sides: Uint32Array;
  private readonly turns: Float64Array;
  private readonly ends: Uint32Array;
  private readonly edgesAt: Incidence;
  private readonly grades: Uint8Array;

  /** Its edges are the sides whose `turns` are not zero. */
  constructor(
    private readonly facets: Facets,
    turns: Float64Array,
  ) {
    this.sides = flagged(new Uint8Array(turns.length).map((_, side) => +(turns[side] !== 0)));
    this.turns = gatherRows(turns, 1, this.sides);
    this.ends = new Uint32Array(2 * this.sides.length);
    this.sides.forEach((side, edge) => this.ends.set(endsOf(facets.triangles, side), 2 * edge));
    this.edgesAt = incidence(this.ends, 2, facets.points.length / 3);
    this.grades = new Uint8Array(this.sides.length);
  }

  /** The sides that are ridges and are not cut yet. */
  select(gradeOf: (side: number) => number): Set<number> {
    const { sides, grades, facets } = this;
    sides.forEach((side, edge) => (grades[edge] = facets.across[side] < 0 ? CUT : gradeOf(side)));
    const cutsAt = this.countCuts();
    const found = [...sides.keys()].filter(
      (edge) => grades[edge] >= PROBABLE && grades[edge] < CUT,
    );
    const chains = new DisjointSets(sides.length);
    const members = new Set(found);
    const isContinued = new Uint8Array(sides.length);
    grades.forEach((grade, edge) => {
      if (grade < PROBABLE) return;
      for (const end of this.endsOf(edge)) {
        if (grade === CUT && cutsAt[end] > 2) continue;
        for (const taken of this.follow(edge, end, cutsAt)) {
          members.add(taken);
          chains.join(edge, taken);
          isContinued[edge] |= +(grade === CUT);
        }
      }
    });

    const [plain, faint, doubtful] = [0, 1, 2].map(() => new Uint32Array(sides.length));
    const [isSure, isEvident] = [new Uint8Array(sides.length), new Uint8Array(sides.length)];
    for (const edge of members) {
      const chain = chains.find(edge);
      if (grades[edge] >= LIKELY) plain[chain]++;
      if (grades[edge] >= PROBABLE) faint[chain]++;
      if (grades[edge] === 0) doubtful[chain]++;
      isSure[chain] |= +(grades[edge] === SURE);
    }
    isContinued.forEach((is, edge) => (isEvident[chains.find(edge)] |= is));
    plain.forEach((count, chain) => {
      isEvident[chain] |= +(count >= LEAST_FADING && count > doubtful[chain]);
      isEvident[chain] |= +(faint[chain] >= LEAST_FAINT && faint[chain] > doubtful[chain]);
    });

    const membersAt = (v: number): Uint32Array =>
      itemsAt(this.edgesAt, v).filter((e) => members.has(e));
    const isLoose = (v: number): boolean => cutsAt[v] === 0 && membersAt(v).length < 2;
    const suspects = [...members];
    for (const edge of suspects) {
      const [chain, ends] = [chains.find(edge), this.endsOf(edge)];
      if (!members.has(edge) || isEvident[chain]) continue;
      if (isSure[chain] && !ends.some(isLoose)) continue;
      members.delete(edge);
      for (const end of ends) suspects.push(...membersAt(end));
    }
    return new Set(Array.from(members, (edge) => sides[edge]));
  }

  /** The edges that go on from one of an edge's ends, up to the next that stands out plainly. */
  private follow(edge: number, end: number, cutsAt: Uint32Array): number[] {
    const { grades } = this;
    const path: number[] = [];
    let kept = 0;
    for (let [last, v] = [edge, end]; path.length - kept <= LONGEST_GAP;) {
      const next = this.onward(last, v);
      if (next < 0 || next === edge || path.includes(next)) break;
      if (grades[next] === CUT) return path;
      path.push(next);
      if (grades[next] > 0) kept = path.length;
      [last, v] = [next, this.beyond(next, v)];
      if (grades[next] >= PROBABLE || cutsAt[v] > 0) break;
    }
    return path.slice(0, kept);
  }

  /** Of the edges in line with one that turn as it does, the one that stands out most; or -1. */
  private onward(edge: number, v: number): number {
    const { turns, grades } = this;
    const { points } = this.facets;
    let best = -1;
    between(points, 3 * this.beyond(edge, v), 3 * v, incoming);
    for (const next of itemsAt(this.edgesAt, v)) {
      const ratio = turns[next] / turns[edge];
      if (!(ratio > ALIKE && ratio < 1 / ALIKE) || grades[next] <= (grades[best] ?? -1)) continue;
      between(points, 3 * v, 3 * this.beyond(next, v), outgoing);
      if (cosineBetween(incoming, outgoing) > IN_LINE) best = next;
    }
    return best;
  }

  /** By vertex, the sides at which a face ends: two where a ridge ends inside a face. */
  private countCuts(): Uint32Array {
    const { points, triangles, across } = this.facets;
    const cutsAt = new Uint32Array(points.length / 3);
    across.forEach((other, side) => {
      if (other < 0) for (const end of endsOf(triangles, side)) cutsAt[end]++;
    });
    return cutsAt;
  }

  private endsOf(edge: number): number[] {
    return [this.ends[2 * edge], this.ends[2 * edge + 1]];
  }

  private beyond(edge: number, v: number): number {
    return this.ends[2 * edge] + this.ends[2 * edge + 1] - v;
  }
}
