import { counted, figure, placeName } from '../../core/words.js';
import { largestOf, sumOf } from '../../math/numbers.js';
import { CAUSES, type Misfit } from './misfit.js';
import type { AdaptReport, Conformity } from './report.js';

/** Below this share of unit edges, or with an edge off by this factor, the metric is not met. */
const LEAST_UNIT_PERCENT = 80;
const WORST_MISFIT = 10;

/** What a job's status rests on. */
export interface Findings {
  conformity: Conformity;
  /** Called only if the metric is not met. */
  misfits(): Misfit[];
  cells: number;
  /** What the metric alone asks for, and where it is finest. */
  sampled: { cells: number; finest(): ArrayLike<number> | undefined };
  isFull: boolean;
  mostCells: number;
  /** The places of the vertices that could not be put on the geometry. */
  unsnapped: number[][];
  /** What is wrong with the shape or the count, in words. */
  faults: string[];
  axes: number;
}

export function isMet({ unit, lmax }: Pick<Conformity, 'unit' | 'lmax'>): boolean {
  return unit >= LEAST_UNIT_PERCENT && lmax < WORST_MISFIT;
}

export function unsnappedReasons(places: number[][], axes: number): string[] {
  if (places.length === 0) return [];
  const where = `${places.length > 1 ? 'the first ' : ''}at ${placeName(places[0], axes)}`;
  return [`${counted(places.length, 'vertex')} could not be put on the geometry, ${where}`];
}

export function statusOf(findings: Findings): { status: AdaptReport['status']; reasons: string[] } {
  const { conformity, cells, sampled, isFull, mostCells, axes } = findings;
  const reasons = unsnappedReasons(findings.unsnapped, axes);
  // A job that only touched the limit on its way has not been stopped by it.
  if (isFull && !(conformity.unit >= 97 && conformity.lmax < 2)) {
    reasons.push(`refinement stopped at the limit of ${mostCells} cells`);
    return { status: 'limited', reasons };
  }
  reasons.push(...findings.faults);
  const remarks: string[] = [];
  if (!isMet(conformity)) {
    const misfits = findings.misfits();
    const list = isMetBeyondLayers(conformity, misfits) ? remarks : reasons;
    list.push(describeMisfit(conformity, misfits, axes));
  }
  if (cells < sampled.cells / 2) {
    const finest = sampled.finest();
    const where = finest ? `, such as at ${placeName(finest, axes)}` : '';
    reasons.push(
      `the metric asks for about ${sampled.cells} cells: some of its fine regions lie between the vertices${where}`,
    );
  }
  return { status: reasons.length > 0 ? 'unmet' : 'converged', reasons: [...reasons, ...remarks] };
}

/** The heights of layers are asked for too, and their walls are judged by themselves. */
function isMetBeyondLayers({ unit }: Conformity, misfits: Misfit[]): boolean {
  const others = misfits.filter(({ cause }) => cause !== 'layers');
  const lmax = largestOf(others, ({ length }) => length);
  return others.length < misfits.length && isMet({ unit, lmax });
}

/** By the longest edge if that is at fault, and otherwise by the commonest cause. */
function describeMisfit({ unit, lmin, lmax }: Conformity, misfits: Misfit[], axes: number): string {
  const range = `${lmin.toPrecision(2)} to ${lmax.toPrecision(3)}`;
  const summary = `the metric is not met: ${unit.toFixed(1)}% of the edges have unit length, and they run from ${range}`;
  const alike = (one: Misfit): Misfit[] =>
    misfits.filter(({ cause, length }) => cause === one.cause && length > 1 === one.length > 1);
  const countOf = (one: Misfit): number => sumOf(alike(one), ({ count }) => count);
  const misfitOf = ({ length }: Misfit): number => Math.abs(Math.log(length));
  const [worst] = misfits.toSorted((one, other) => {
    if (lmax >= WORST_MISFIT) return other.length - one.length;
    return countOf(other) - countOf(one) || misfitOf(other) - misfitOf(one);
  });
  if (!worst) return summary;
  const edges = `${counted(countOf(worst), 'edge')} too ${worst.length > 1 ? 'long' : 'short'}`;
  return `${summary}. It leaves ${edges} because ${CAUSES[worst.cause]}; the worst has length ${figure(worst.length)}, at ${placeName(worst.point, axes)}`;
}
