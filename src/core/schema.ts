// Checks of options and of plain data that people write, which name the place of a fault.
import { refuseOption } from './error.js';
import { quoted } from './words.js';

/** Throws unless the value will do. `path` is where it stands, such as `rules[2].size`. */
export type Check = (value: unknown, path: string) => void;

/** Deeper nesting is a cycle, or would overflow the stack. */
const LONGEST_PATH = 2000;

export function refuse(path: string, fault: string): never {
  refuseOption(`${path} ${fault}.`, ...path.split(/\W/, 1));
}

export interface NumberRange {
  above?: number;
  from?: number;
  below?: number;
  upTo?: number;
  isWhole?: boolean;
}

/** A check that also describes its values, so that a flag or a form's control can be made from it. */
export interface ValueType<Value = unknown> extends Check {
  /** Completes "It must be ...". */
  wanted: string;
  holds(value: unknown): value is Value;
  /** What stands for a value in a command's help, such as `length`. */
  noun?: string;
  /** Reads typed text, unchecked. A value that cannot be typed has no such reader. */
  parse?(text: string): unknown;
  /** Whether its flag may be given again, to add to a list. */
  isRepeatable?: boolean;
  choices?: readonly string[];
  range?: NumberRange;
}

export function wants<Value>(
  wanted: string,
  holds: (value: unknown) => boolean,
  facts: Pick<ValueType, 'noun' | 'parse' | 'isRepeatable' | 'choices' | 'range'> = {},
): ValueType<Value> {
  const check: Check = (value, path) => {
    if (holds(value)) return;
    if (value === undefined) refuse(path, `is missing: it must be ${wanted}`);
    const shown = typeof value === 'string' ? quoted(value) : describe(value);
    refuse(path, `must be ${wanted}, not ${shown}`);
  };
  return Object.assign(check, facts, { wanted, holds: holds as ValueType<Value>['holds'] });
}

export function parseNumber(text: string): number {
  if (/^inf/i.test(text)) return Infinity;
  return text.trim() ? Number(text) : NaN;
}

export function parseNumbers(text: string): number[] {
  return text.split(',').map(parseNumber);
}

/** Infinity holds only where it is the range's `upTo`. */
export function number(range: NumberRange = {}, noun: string = 'number'): ValueType<number> {
  const { above = -Infinity, from, below = Infinity, upTo, isWhole } = range;
  const bounds = [
    above > -Infinity && `above ${above}`,
    from !== undefined && `of at least ${from}`,
    below < Infinity && `below ${below}`,
    Number.isFinite(upTo) && `at most ${upTo}`,
  ].filter(Boolean);
  const span = Number.isFinite(from! + upTo!) ? `from ${from} to ${upTo}` : bounds.join(' and ');
  const holds = (value: unknown): boolean =>
    typeof value === 'number' &&
    (from === undefined ? value > above : value >= from) &&
    (upTo === undefined ? value < below : value <= upTo) &&
    (!isWhole || Number.isSafeInteger(value));
  const wanted = `a ${isWhole ? 'whole ' : ''}number ${span}`.trim();
  return wants(wanted, holds, { noun, parse: parseNumber, range });
}

export function choice<const Choice extends string>(
  choices: readonly Choice[],
  noun: string = 'name',
): ValueType<Choice> {
  const holds = (value: unknown): boolean => choices.includes(value as Choice);
  return wants(`one of ${choices.join(', ')}`, holds, { noun, parse: String, choices });
}

export function text(wanted: string, noun: string): ValueType<string> {
  return wants(wanted, (value) => typeof value === 'string', { noun, parse: String });
}

function describe(value: unknown): string {
  if (isRecord(value)) return 'an object';
  if (!Array.isArray(value)) return typeof value === 'function' ? 'a function' : String(value);
  return value.length <= 6 && value.every((item) => typeof item !== 'object')
    ? `[${value.join(', ')}]`
    : `a list of ${value.length}`;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isNumbers(value: unknown, count?: number): value is number[] {
  return (
    Array.isArray(value) && value.length === (count ?? value.length) && value.every(Number.isFinite)
  );
}

export const THREE_NUMBERS = wants<readonly [number, number, number]>('three numbers', (value) =>
  isNumbers(value, 3),
);
export const DIRECTION = wants(
  'three numbers, not all 0',
  (value) => isNumbers(value, 3) && value.some(Boolean),
);
export const FLAG = wants('true or false', (value) => typeof value === 'boolean');
export const TEXT = wants('some text', (value) => typeof value === 'string' && value !== '');

export const LENGTH = number({ above: 0 }, 'length');
export const COUNT = number({ above: 0, isWhole: true }, 'count');
export const RATIO = number({ above: 1 }, 'ratio');
export const FIELD_NAME = text("a field's name", 'field');
export const FUNCTION = wants('a function', (value) => typeof value === 'function');
export const TAGS = wants<readonly (number | string)[]>(
  'a list of tags: whole numbers or names',
  (tags) =>
    Array.isArray(tags) && tags.every((tag) => Number.isInteger(tag) || typeof tag === 'string'),
  { noun: 'tags', isRepeatable: true, parse: (typed) => typed.split(',').map(parseTag) },
);
export const SOME_TAGS = wants<readonly (number | string)[]>(
  TAGS.wanted,
  (tags) => TAGS.holds(tags) && tags.length > 0,
  { noun: 'tags', isRepeatable: true, parse: TAGS.parse },
);

/** A blank, or a number that no file can hold as a tag, gives NaN. */
function parseTag(word: string): number | string {
  if (word.trim() && Number.isNaN(Number(word))) return word.trim();
  return parseNumber(word) === (Number(word) | 0) ? Number(word) : NaN;
}

export function optional(check: Check): Check {
  return (value, path) => value === undefined || check(value, path);
}

export function listOf(check: Check, least: number = 1): Check {
  const wanted = least > 0 ? `a list of at least ${least}` : 'a list';
  const isList = wants(wanted, (value) => Array.isArray(value) && value.length >= least);
  return (value, path) => {
    isList(value, path);
    for (const [i, item] of (value as unknown[]).entries()) check(item, `${path}[${i}]`);
  };
}

export function oneOrMore(check: Check): Check {
  return (value, path) => (Array.isArray(value) ? listOf(check) : check)(value, path);
}

/** A key that is not among these is a fault, since it is most likely misspelt. */
export function record(checks: Record<string, Check>): Check {
  return (value, path) => {
    if (path.length > LONGEST_PATH) refuse(`${path.slice(0, 40)}...`, 'is nested too deeply');
    wants('an object', isRecord)(value, path);
    const stray = Object.keys(value as object).find((key) => !Object.hasOwn(checks, key));
    if (stray !== undefined)
      refuse(
        path,
        `has the key ${quoted(stray)}, which is none of ${Object.keys(checks).join(', ')}`,
      );
    for (const [key, check] of Object.entries(checks))
      check((value as Record<string, unknown>)[key], `${path}.${key}`);
  };
}

export function allOptional(checks: Record<string, Check>): Record<string, Check> {
  return Object.fromEntries(Object.entries(checks).map(([key, check]) => [key, optional(check)]));
}

/** Numbers that are typed with commas between them. A typed array will do for a list. */
export function numberList(
  wanted: string,
  noun: string,
  holds: (numbers: number[]) => boolean,
  parse: (typed: string) => number[] = parseNumbers,
): ValueType<readonly number[]> {
  const listOfNumbers = (value: unknown): unknown =>
    ArrayBuffer.isView(value) ? [...(value as Float64Array)] : value;
  const fits = (value: unknown): boolean =>
    isNumbers(listOfNumbers(value)) && holds(value as number[]);
  return wants(wanted, fits, { noun, parse });
}
