import type { Rules } from '../cpu/rules.js';

/** What tells one dispatch from another. With `RULE_FIELDS`, it is `Settings` in `bindings.wgsl`. */
export interface Arguments extends Partial<Record<(typeof INTEGER_FIELDS)[number], number>> {
  rules?: Rules;
}

const INTEGER_FIELDS = [
  'first',
  'count',
  'stamp',
  // The stamp of the oldest round whose winners the host has not yet committed.
  'openSince',
  'epoch',
  'work',
  'edgeRoom',
  'proposalsAt',
  'resultsAt',
] as const;
const RULE_FIELDS = [
  'collapseBelow',
  'longestAfterCollapse',
  'splitAbove',
  'shortestAfterSplit',
  'tolerableDistortion',
  'swapAbove',
  'widestShell',
  'poorDistortion',
  'leastGain',
  'harmlessDistortion',
  'lengthPenaltyWeight',
  'usualDistortion',
  'lift',
  'areaPenaltyWeight',
  'isGreedy',
  'valenceWeight',
] as const;

/** WebGPU's default alignment of a uniform's offset, 256 bytes. */
export const SETTINGS_WORDS = 64;

export function encodeSettings(values: Arguments, words: Int32Array, at: number): void {
  const floats = new Float32Array(words.buffer, 4 * (at + INTEGER_FIELDS.length));
  INTEGER_FIELDS.forEach((field, k) => (words[at + k] = values[field] ?? 0));
  RULE_FIELDS.forEach((field, k) => (floats[k] = Number(values.rules?.[field] ?? 0)));
}
