// OpenFOAM's dictionaries, once their macros and includes are resolved.
import type { FoamList } from '../../mesh/foam-settings.js';

/** The tokens and lists between a keyword and its semicolon. */
export type Value = (string | FoamList)[];

export type Dictionary = Map<string, Value | Dictionary>;

/** Numbers in a row, for each type of list that may be binary. */
export const WIDTH_OF_TYPE = new Map([
  ['label', 1],
  ['scalar', 1],
  ['sphericalTensor', 1],
  ['vector', 3],
  ['symmTensor', 6],
  ['tensor', 9],
]);

export function valueIn(dictionary: Dictionary, keyword: string): Value {
  const entry = dictionary.get(keyword);
  return Array.isArray(entry) ? entry : [];
}

export function tokensIn(dictionary: Dictionary, keyword: string): string[] {
  return valueIn(dictionary, keyword).filter((item) => typeof item === 'string');
}

/** The first token of an entry, with no quotes, or ''. */
export function wordIn(dictionary: Dictionary, keyword: string): string {
  return unquoted(tokensIn(dictionary, keyword)[0] ?? '');
}

export function unquoted(token: string): string {
  return token.replace(/^"([^]*)"$/, '$1');
}

/** Later entries replace earlier ones, but two dictionaries of one name become one. */
export function mergeEntry(into: Dictionary, keyword: string, entry: Value | Dictionary): void {
  const earlier = into.get(keyword);
  if (!(entry instanceof Map && earlier instanceof Map)) return void into.set(keyword, entry);
  // A copy, since a macro may have put the earlier one in other places too.
  const merged: Dictionary = new Map(earlier);
  for (const [inner, value] of entry) mergeEntry(merged, inner, value);
  into.set(keyword, merged);
}

/** Whether a token is a macro or a directive that is still to be evaluated. */
export function isUnresolved(item: Value[number]): item is string {
  return typeof item === 'string' && /^(\$|#(?!\{))/.test(item);
}

/** The entries as text, with the lists of numbers apart. */
export function partsOf(dictionary: Dictionary, indent: string): Value {
  return [...dictionary].flatMap(([keyword, entry]): Value => {
    if (entry instanceof Map) {
      const inner = partsOf(entry, `${indent}    `);
      return [`${indent}${keyword}\n${indent}{\n`, ...inner, `${indent}}\n`];
    }
    return [`${indent}${keyword.padEnd(15)} `, ...spaced(entry), ';\n'];
  });
}

export function spaced(value: Value): Value {
  return value.flatMap((item, k) => {
    const isTight = k === 0 || /^[([]$/.test(`${value[k - 1]}`) || item === ')' || item === ']';
    return isTight ? [item] : [' ', item];
  });
}

/** With each run of text as one string. */
export function joined(parts: Value): Value {
  const runs: Value = [];
  for (const part of parts) {
    if (typeof part === 'string' && typeof runs.at(-1) === 'string') runs[runs.length - 1] += part;
    else runs.push(part);
  }
  return runs;
}
