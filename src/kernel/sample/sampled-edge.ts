import { clamp, radians } from '../../math/numbers.js';
import {
  angleBetween,
  blend,
  distance3,
  dot3,
  norm,
  plusScaled,
  subtract,
  type Vector,
} from '../../math/vector.js';
import type { BrepEdge, Curve } from './brep.js';
import { curveControls, curveWeights, type CurveNodes } from './cubic.js';

/** A vertex of the network. Faces share one by holding the same object. */
export interface SampledVertex {
  point: Vector;
}

export interface Segment {
  edge: SampledEdge;
  ends: [SampledVertex, SampledVertex];
  /** The curve's parameter at each node. */
  parameters: [number, number, number, number];
  nodes: CurveNodes;
  /** The greatest measured distance from the curve. */
  error: number;
  /** What it has been split into. */
  halves?: [Segment, Segment];
}

/** Between a segment's chord and its tangents. Faces then have room for their own 20 degrees. */
const STEEPEST_END = radians(12);
/** A smaller jump of the tangent at a knot is left to refinement. */
const LEAST_KINK = radians(0.5);
/** Intervals between checks. With 16, one falls near each peak of a cubic's error. */
const EVEN_CHECKS = 16;
/** Halvings of the parameter range, after which a segment is kept as it is. */
const DEEPEST = 24;

/** A CAD edge as a chain of cubic segments, sampled once for all the faces that use it. */
export class SampledEdge {
  /** Called when a segment has been split, so that every face follows. */
  readonly listeners: ((segment: Segment) => void)[] = [];
  private readonly first: Segment[] = [];
  /** From each end of the curve to its vertex. */
  private readonly endGaps: Vector[];

  constructor(
    readonly source: BrepEdge,
    readonly ends: [SampledVertex, SampledVertex],
    private readonly tolerance: number,
    /** How far the curve is from the surfaces of its faces. */
    readonly gap: number,
  ) {
    const { curve } = source;
    this.endGaps = curve.range.map((t, i) => subtract(ends[i].point, curve.evaluate(t).point));
    const [start, end] = curve.range;
    const breaks = [start, ...curve.knots.filter((t) => this.hasKinkAt(t)), end];
    const isLoop = ends[0] === ends[1] && breaks.length < 4;
    const cuts = isLoop ? cutEach(breaks, 3) : breaks;
    this.sampleBetween(cuts, ends, 0);
  }

  get segments(): Segment[] {
    return this.first.flatMap(leavesOf);
  }

  get endGap(): number {
    return Math.max(...this.endGaps.map(norm));
  }

  /** Splits at a share of the chord, and says whether it could: no piece is under the tolerance. */
  split(segment: Segment, share = 0.5): boolean {
    if (segment.halves) return true;
    const [from, , , to] = segment.parameters;
    const [start, end] = this.source.curve.range;
    const [a, b] = segment.ends;
    const isShort = Math.min(share, 1 - share) * distance3(a.point, b.point) < this.tolerance;
    if (isShort || to - from < (end - start) * 2 ** -DEEPEST) return false;
    const t = this.parameterAlong(a.point, b.point, from, to, share);
    const middle = { point: this.pointAt(t) };
    segment.halves = [this.fit(from, t, [a, middle]), this.fit(t, to, [middle, b])];
    for (const listener of this.listeners) listener(segment);
    return true;
  }

  private sampleBetween(cuts: number[], ends: [SampledVertex, SampledVertex], depth: number): void {
    const inner = cuts.slice(1, -1).map((t) => ({ point: this.pointAt(t) }));
    const vertices = [ends[0], ...inner, ends[1]];
    for (let i = 0; i + 1 < cuts.length; i++) {
      const segment = this.fit(cuts[i], cuts[i + 1], [vertices[i], vertices[i + 1]]);
      const pieces = depth < DEEPEST ? this.piecesNeeded(segment) : 1;
      if (pieces === 1) this.first.push(segment);
      else this.sampleBetween(this.evenCuts(segment, pieces), segment.ends, depth + 1);
    }
  }

  /** The error falls with the fourth power of length, so it tells when thirds will do. */
  private piecesNeeded({ nodes, error }: Segment): number {
    const byError = Math.ceil((error / this.tolerance) ** 0.25);
    if (byError > 1) return byError === 3 ? 3 : 2;
    const chord = subtract(nodes[3], nodes[0]);
    const [near, far] = curveControls(nodes);
    const tangents = [subtract(near, nodes[0]), subtract(nodes[3], far)];
    const isSteep = tangents.some((tangent) => angleBetween(tangent, chord) > STEEPEST_END);
    return isSteep && norm(chord) > 10 * this.tolerance ? 2 : 1;
  }

  private evenCuts({ nodes, parameters, error }: Segment, pieces: number): number[] {
    const [from, , , to] = parameters;
    if (pieces === 3) return parameters;
    // The chord says nothing of a curve that winds about.
    const isWinding = error > 0.05 * distance3(nodes[0], nodes[3]);
    const middle = isWinding
      ? (from + to) / 2
      : this.parameterAlong(nodes[0], nodes[3], from, to, 0.5);
    return [from, middle, to];
  }

  /** Nodes stand over the thirds of the chord, however unevenly the curve is parametrised. */
  private fit(from: number, to: number, ends: [SampledVertex, SampledVertex]): Segment {
    const [a, b] = ends.map((end) => end.point);
    const [near, far] = [1 / 3, 2 / 3].map((share) => this.parameterAlong(a, b, from, to, share));
    const nodes: CurveNodes = [a, this.pointAt(near), this.pointAt(far), b];
    const chord = subtract(b, a);
    let error = 0;
    for (const t of checkPoints(this.source.curve, from, to)) {
      const point = this.pointAt(t);
      const share = clamp(dot3(subtract(point, a), chord) / dot3(chord, chord) || 0, 0, 1);
      error = Math.max(error, distance3(point, blend(nodes, curveWeights(share))));
    }
    return { edge: this, ends, parameters: [from, near, far, to], nodes, error };
  }

  /** Where the curve passes over a share of the chord from a to b: Newton, kept in a bracket. */
  private parameterAlong(a: Vector, b: Vector, from: number, to: number, share: number): number {
    const chord = subtract(b, a);
    const squared = dot3(chord, chord);
    let [low, high, t] = [from, to, from + share * (to - from)];
    for (let step = 0; step < 40; step++) {
      const { point, tangent } = this.evaluate(t);
      const excess = dot3(subtract(point, a), chord) - share * squared;
      if (Math.abs(excess) <= 1e-13 * squared + 1e-15 * norm(a) * norm(chord)) break;
      if (excess > 0) high = t;
      else low = t;
      t -= excess / dot3(tangent, chord);
      if (!(low < t && t < high)) t = (low + high) / 2;
    }
    return t;
  }

  /** The curve, displaced by a ramp that carries its ends onto their vertices. */
  private evaluate(t: number): { point: Vector; tangent: Vector } {
    const { point, tangent } = this.source.curve.evaluate(t);
    const [start, end] = this.source.curve.range;
    const share = (t - start) / (end - start);
    return { point: plusScaled(point, 1, blend(this.endGaps, [1 - share, share])), tangent };
  }

  private pointAt(t: number): Vector {
    return this.evaluate(t).point;
  }

  private hasKinkAt(t: number): boolean {
    const { curve } = this.source;
    const [start, end] = curve.range;
    const step = 1e-9 * (end - start);
    const [before, after] = [curve.evaluate(t - step), curve.evaluate(t + step)];
    const isAtEnd = this.ends.some(
      ({ point }) => distance3(point, after.point) < 10 * this.tolerance,
    );
    return !isAtEnd && angleBetween(before.tangent, after.tangent) > LEAST_KINK;
  }
}

function leavesOf(segment: Segment): Segment[] {
  return segment.halves ? segment.halves.flatMap(leavesOf) : [segment];
}

/** Parameters to measure a stretch of curve at: some in every piece, so that no bump is missed. */
export function checkPoints(curve: Curve, from: number, to: number): number[] {
  const knots = curve.knots.filter((t) => from < t && t < to);
  const inPieces = knots.length > 0 ? cutEach([from, ...knots, to], 3) : [];
  return [...cutEach([from, to], EVEN_CHECKS), ...inPieces];
}

/** The same list, with each interval cut into equal pieces. */
export function cutEach(cuts: readonly number[], pieces: number): number[] {
  const result = [cuts[0]];
  for (let i = 1; i < cuts.length; i++) {
    for (let k = 1; k < pieces; k++)
      result.push(cuts[i - 1] + ((cuts[i] - cuts[i - 1]) * k) / pieces);
    result.push(cuts[i]);
  }
  return result;
}
