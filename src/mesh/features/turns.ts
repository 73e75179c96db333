// Whether a turn between two facets is a sample of a smooth curve, by the turns beside it.
import { radians } from '../../math/numbers.js';

/** In degrees: unless another is given, a sharper turn is a feature whatever lies beside it. */
export const DEFAULT_FEATURE_ANGLE = 40;

export function featureCosineOf(degrees: number = DEFAULT_FEATURE_ANGLE): number {
  return Math.cos(radians(degrees));
}

/** Turns that are looked at on each side. */
export const REACH = 4;
/** In radians. A mesh on a flat that was read in single precision turns by a tenth of this. */
export const LEAST_TURN = 5e-4;
/** Uneven turns that lift their vertices by under this share of the whole are roughness. */
export const ROUGHNESS = 1e-3;

/** A vertex with so many triangles is the hub of a fan. */
export const HUB = 10;

/** From one sample of a coarse ellipse to the next, curvature changes by up to this ratio. */
const LOOSELY = 3.5;
/** The second difference of curvature over its largest value, on a wave of eight facets. */
const WAVY = 0.65;
/** What that may be on average in a run of three turns, four, five, and more. */
const RUN_UNEVENNESS = [0.03, 0.15, 0.3, 0.42];
/** In radians. Gentler turns move the boundary less, and may be as much more uneven. */
const GENTLE = 0.2;
/** A facet this much wider than the next, which bends this much harder, is flat. */
const ABRUPT = 2.5;
/** Curvatures of one circular arc, as an exporter's rounding leaves them. */
const ON_ARC = 0.02;
/** Two turns alone are an arc only if they agree this well; and if symmetric, between chords this much alike. */
const [EXACTLY, ALIKE] = [5e-4, 0.05];
/** In radians. A sampler leaves only three large facets on an arc where they turn at least so much. */
const STEEP = 0.3;
/** Facets are evenly wide within this ratio. Among uneven ones, a flat must be twice as abrupt. */
const EVENLY_WIDE = 1.25;
/** A turn this many times those near it stands alone. */
const ALONE = 4;

/**
 * A section through some facets. The turn in question is number `REACH`, and turn `i` lies between
 * the widths `i` and `i + 1`. Before `first` and after `last`, the section meets a known feature.
 */
export class Section {
  readonly turns = new Float64Array(2 * REACH + 1);
  readonly widths = new Float64Array(2 * REACH + 2);
  first = REACH;
  last = REACH;

  /** Roughness is up to `roughHeight` high. */
  constructor(private readonly roughHeight: number) {}

  /**
   * Whether the middle turn is a ridge or a corner. With other evidence of a curve, only a turn that
   * plainly stands alone is one.
   */
  isFeature(hasOtherEvidence: boolean = false): boolean {
    if (this.isRough()) return false;
    if (hasOtherEvidence) return this.isAlone() || this.isSpike();
    if (this.isSpike() || this.endsFlat(1) || this.endsFlat(-1)) return true;
    if (this.isCutFlat(REACH) || this.isCutFlat(REACH + 1)) return true;
    return !this.isSample(REACH) && !this.isInflection();
  }

  private has(i: number): boolean {
    return i >= this.first && i <= this.last;
  }

  /** Of the circle through a turn's two facets. NaN past the section's ends, so that comparisons fail. */
  private curvature(i: number): number {
    if (!this.has(i)) return NaN;
    const [turn, before, after] = [this.turns[i], this.widths[i], this.widths[i + 1]];
    const chord = Math.sqrt(before * before + after * after + 2 * before * after * Math.cos(turn));
    return (2 * Math.sin(turn)) / chord;
  }

  /** Of the facet that follows turn `i`, going one `way`. */
  private widthAfter(i: number, way: number): number {
    return this.widths[way > 0 ? i + 1 : i];
  }

  private unevenness(i: number): number {
    const [a, b, c] = [this.curvature(i - 1), this.curvature(i), this.curvature(i + 1)];
    return Math.abs(a - 2 * b + c) / Math.max(Math.abs(a), Math.abs(b), Math.abs(c));
  }

  private agree(i: number, j: number): boolean {
    const ratio = this.curvature(i) / this.curvature(j);
    if (ratio < LOOSELY && ratio > 1 / LOOSELY) return true;
    return this.unevenness(i) < WAVY || this.unevenness(j) < WAVY;
  }

  /** Whether a turn is in a run of agreeing turns: the shorter the run, the closer they must agree. */
  private isSample(i: number): boolean {
    if (!this.has(i)) return false;
    let [from, to] = [i, i];
    while (this.has(from - 1) && this.agree(from - 1, from)) from--;
    while (this.has(to + 1) && this.agree(to, to + 1)) to++;
    // A run that leaves the window is taken to go on.
    const isLong = from === 0 || to === 2 * REACH;
    // The turn at each end of a run may be where the curve meets something else.
    for (let first = from; first <= Math.min(i, from + 1); first++) {
      for (let last = Math.max(i, first + 2, to - 1); last <= to; last++) {
        const count = isLong && first === from && last === to ? Infinity : last - first + 1;
        if (this.isEven(first, last, RUN_UNEVENNESS[Math.min(count, 6) - 3])) return true;
      }
    }
    return this.isEvenArc(i - 1) || this.isEvenArc(i);
  }

  private isEven(first: number, last: number, bound: number): boolean {
    let [sum, turn] = [0, 0];
    for (let i = first; i <= last; i++) {
      turn = Math.max(turn, Math.abs(this.turns[i]));
      if (i > first && i < last) sum += this.unevenness(i);
    }
    return sum / (last - first - 1) < bound * Math.max(1, GENTLE / turn);
  }

  /** Whether the turns `i` and `i + 1` lie on one circle. Those of any symmetric chamfer or double ramp do too. */
  private isEvenArc(i: number): boolean {
    if (!this.has(i)) return false;
    const [before, between, after] = this.widths.subarray(i);
    if (!isNear(this.curvature(i), this.curvature(i + 1), EXACTLY)) return false;
    if (!isNear(before, after, EXACTLY)) return true;
    if (!isNear(before, between, ALIKE)) return false;
    const turn = this.turns[i];
    const isTangent = [i - 1, i + 2].some(
      (end) => this.has(end) && isNear(this.turns[end], turn / 2, ON_ARC),
    );
    const sag = (Math.abs(turn) * between) / 8;
    return isTangent || Math.abs(turn) > STEEP || sag < this.roughHeight;
  }

  /**
   * Whether a facet is a flat cut from a curve, as on a keyed shaft. Any chord of a circle implies that
   * circle's curvature, so only its width tells it from the samples on both sides.
   */
  private isCutFlat(facet: number): boolean {
    const { widths, first, last } = this;
    const near = (reach: number): number[] => [
      ...widths.subarray(Math.max(first, facet - reach), facet),
      ...widths.subarray(facet + 1, Math.min(last + 1, facet + reach) + 1),
    ];
    const [nearest, nearby] = [near(2), near(3)];
    if (nearby.length < 3) return false;
    const widest = Math.max(...nearest);
    if (widest < EVENLY_WIDE * Math.min(...nearest)) return widths[facet] > ABRUPT * widest;
    return widths[facet] > 2 * ABRUPT * Math.max(...nearby);
  }

  /** Where curvature passes through zero, it agrees with nothing. */
  private isInflection(): boolean {
    let most = 0;
    for (const way of [-1, 1]) {
      const next = [1, 2].map((k) => REACH + k * way).find((i) => this.isSample(i));
      if (next === undefined) return false;
      most = Math.max(most, Math.abs(this.curvature(next)));
    }
    return Math.abs(this.curvature(REACH)) <= most;
  }

  /** Whether two curves meet at an angle: each goes on evenly, and neither explains the turn. */
  private isSpike(): boolean {
    const [before, own, after] = [-1, 0, 1].map((k) => this.curvature(REACH + k));
    const excess = Math.max(own - Math.max(before, after), Math.min(before, after) - own);
    const behind = Math.abs(before - this.curvature(REACH - 2));
    const drift = Math.max(behind, Math.abs(after - this.curvature(REACH + 2)));
    return excess > ALONE * drift && excess > Math.max(Math.abs(before), Math.abs(after)) / 2;
  }

  /** Whether the facet on one side is a flat, and the other side a curve that ends there. */
  private endsFlat(way: number): boolean {
    const [own, other] = [this.widthAfter(REACH, way), this.widthAfter(REACH, -way)];
    const [beside, beyond] = [this.curvature(REACH - way), this.curvature(REACH - 2 * way)];
    if (own > ABRUPT * other && Math.abs(beside) > ABRUPT * Math.abs(this.curvature(REACH)))
      return true;
    const isArc = isNear(beside, beyond, ON_ARC);
    const isTangent = isNear(this.turns[REACH], Math.asin((beside * other) / 2), ON_ARC);
    const isEven = isNear(other, this.widthAfter(REACH - way, -way), ON_ARC);
    if (isTangent && (isArc || isEven) && own > other / 4) return true;
    // Nothing goes on from this facet, and the arc does not go on into it.
    const goesOn = this.isSample(REACH + way);
    return isArc && !goesOn && !isNear(this.curvature(REACH), beside, 10 * ON_ARC);
  }

  private isRough(): boolean {
    const { turns, widths, first, last, roughHeight } = this;
    const turn = Math.abs(turns[REACH]);
    if (last - first < REACH + 1) return false;
    if ((turn * Math.max(widths[REACH], widths[REACH + 1])) / 2 > roughHeight) return false;
    return !this.isAlone();
  }

  private isAlone(): boolean {
    const { turns, first, last } = this;
    let near = 0;
    for (let i = Math.max(first, REACH - 2); i <= Math.min(last, REACH + 2); i++)
      if (i !== REACH) near = Math.max(near, Math.abs(turns[i]));
    return Math.abs(turns[REACH]) >= ALONE * near;
  }
}

function isNear(a: number, b: number, share: number): boolean {
  return Math.abs(a - b) <= share * Math.max(Math.abs(a), Math.abs(b));
}
