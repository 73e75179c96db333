import { whyUnrelated, type Comparison } from './compare.js';
import type { Matching } from './matching.js';
import type { Placement } from './motion.js';

/**
 * What became of the faces, the edges or the vertices, by their numbers. One that was split or
 * merged is in `modified` once for each piece.
 *
 * @example
 * const newNumber = [...faces.same, ...faces.modified].find(({ old }) => old === 3)?.new;
 */
export interface Changes {
  same: { old: number; new: number }[];
  modified: { old: number; new: number }[];
  /** In the new model. */
  added: number[];
  /** In the old model. */
  removed: number[];
}

/**
 * How two models differ.
 *
 * @example
 * const { faces, related } = await diffCad(old, revised);
 */
export interface CadDiff {
  /** False if neither model is a version of the other. */
  related: boolean;
  /** From 0 to 1: how much of one model lies on the other, or of both is connected alike. */
  likeness: number;
  /** What takes the old model to where the new one lies; null if it has not moved. */
  placement: Placement | null;
  faces: Changes;
  edges: Changes;
  vertices: Changes;
  notes: string[];
}

export function diffOf(comparison: Comparison, vertexNumbers: number[][]): CadDiff {
  const { given, fresh, likeness, placement } = comparison;
  const numbers = (part: 'faces' | 'edges'): number[][] =>
    [given, fresh].map((brep) => brep[part].map(({ number }) => number));
  const unrelated = whyUnrelated(comparison);
  return {
    related: !unrelated,
    likeness,
    placement,
    faces: changesOf(comparison.faces, numbers('faces')),
    edges: changesOf(comparison.edges, numbers('edges')),
    vertices: changesOf(comparison.vertices, vertexNumbers),
    notes: unrelated ? [unrelated] : [],
  };
}

/** A face that is creased inside has several pieces with one number, and is the same only if all are. */
function changesOf({ matches, added, removed }: Matching, [before, after]: number[][]): Changes {
  const pairs = new Map<string, { old: number; new: number }>();
  const changedOld = new Set(removed.map((i) => before[i]));
  const changedNew = new Set(added.map((j) => after[j]));
  for (const { old, fresh, isSame } of matches) {
    pairs.set(`${before[old]} ${after[fresh]}`, { old: before[old], new: after[fresh] });
    if (isSame) continue;
    changedOld.add(before[old]);
    changedNew.add(after[fresh]);
  }
  const sorted = [...pairs.values()].sort((a, b) => a.old - b.old || a.new - b.new);
  const isChanged = (pair: Changes['same'][number]): boolean =>
    changedOld.has(pair.old) || changedNew.has(pair.new);
  const unpaired = (changed: Set<number>, side: 'old' | 'new'): number[] => {
    const paired = new Set(sorted.map((pair) => pair[side]));
    return [...changed].filter((number) => !paired.has(number)).sort((a, b) => a - b);
  };
  return {
    same: sorted.filter((pair) => !isChanged(pair)),
    modified: sorted.filter(isChanged),
    added: unpaired(changedNew, 'new'),
    removed: unpaired(changedOld, 'old'),
  };
}
