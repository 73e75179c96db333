// The names of patches, zones and fields, and the tags that they stand for.
import { quoted } from '../../core/words.js';
import { tagsOfMarkers } from '../su2/marker-tags.js';
import { uniqueNames } from '../tag-notes.js';

export type Named = 'patch' | 'zone' | 'field';

/** In a time folder, OpenFOAM's own folders, and the endings of files that it takes for no field. */
const NOT_A_FIELD = /^(\.|(uniform|polyMesh|lagrangian)$)|(~|\.(gz|bak|BAK|old|orig|save))$/;
/** At four bytes each, these still make a file's name. */
const MOST_CHARACTERS = 60;

export function isFieldName(name: string): boolean {
  return !NOT_A_FIELD.test(name);
}

/** A tag with no name is written as `patch7` or `zone7`, and so comes back as 7. */
export function tagsOfNames(names: string[], kind: Named): number[] {
  const numbered = new RegExp(`^${kind}([1-9]\\d*)$`);
  const markers = names.map((name) => numbered.exec(name)?.[1] ?? `${kind} ${name}`);
  const tags = tagsOfMarkers(markers);
  return markers.map((marker) => tags.get(marker)!);
}

/** Gives each name back as a word that OpenFOAM reads and that has not been given, with a note if it differs. */
export function wordsFor(kind: Named, notes: string[]): (name: string) => string {
  const unique = uniqueNames();
  return (name) => {
    const word = unique(asWord(name, kind));
    if (word !== name) notes.push(`wrote the ${kind} ${quoted(name)} as ${quoted(word)}`);
    return word;
  };
}

function asWord(name: string, kind: Named): string {
  let word = [...name.replace(/[^\p{L}\p{M}\p{N}_.,:+|()-]/gu, '_')]
    .slice(0, MOST_CHARACTERS)
    .join('');
  if (!isBalanced(word)) word = word.replace(/[()]/g, '_');
  if (!/^[\p{L}_]/u.test(word) || word === 'FoamFile') word = kind + word;
  return kind === 'field' && !isFieldName(word) ? `${word}_` : word;
}

function isBalanced(word: string): boolean {
  let depth = 0;
  for (const character of word) {
    if (character === '(') depth++;
    if (character === ')' && --depth < 0) return false;
  }
  return depth === 0;
}
