// Checks of plain data that people write, which name the place of a fault.
import { CavitasError } from './error.js';
import { quoted } from './words.js';

/** Throws unless the value will do. `path` is where it stands, such as `rules[2].size`. */
export type Check = (value: unknown, path: string) => void;

/** Deeper nesting is a cycle, or would overflow the stack. */
const LONGEST_PATH = 2000;

export function refuse(path: string, fault: string): never {
  throw new CavitasError('invalid-option', `${path} ${fault}.`);
}

export function wants(wanted: string, holds: (value: unknown) => boolean): Check {
  return (value, path) => {
    if (holds(value)) return;
    if (value === undefined) refuse(path, `is missing: it must be ${wanted}`);
    const shown = typeof value === 'string' ? quoted(value) : describe(value);
    refuse(path, `must be ${wanted}, not ${shown}`);
  };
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

export function above(least: number): Check {
  return wants(
    `a number above ${least}`,
    (value) => Number.isFinite(value) && Number(value) > least,
  );
}

export const POINT = wants('three numbers', (value) => isNumbers(value, 3));
export const DIRECTION = wants(
  'three numbers, not all 0',
  (value) => isNumbers(value, 3) && value.some(Boolean),
);
export const FLAG = wants('true or false', (value) => typeof value === 'boolean');
export const TEXT = wants('some text', (value) => typeof value === 'string' && value !== '');

export function optional(check: Check): Check {
  return (value, path) => value === undefined || check(value, path);
}

export function listOf(check: Check, least: number = 1): Check {
  const isList = wants(
    least > 0 ? `a list of at least ${least}` : 'a list',
    (value) => Array.isArray(value) && value.length >= least,
  );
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
