import { counted, quoted } from '../../core/words.js';
import { DIMENSION_OF_TYPE, type Mesh } from '../../mesh/mesh.js';
import { conditionIn } from '../conditions.js';
import type { Encoded } from '../format.js';
import { NumberReader } from '../number-reader.js';
import { NumberWriter } from '../number-writer.js';
import { distinctTags } from '../tag-notes.js';

/** For a surface whose condition is not known, since a guess would run without complaint. */
const NO_CONDITION = '0';

export const FILL_IN_NOTE = `the .mapbc file has the surfaces' names; fill in their conditions where they are ${NO_CONDITION}`;

/** By surface ids. */
export interface Mapbc {
  /** '' for a surface that has none. */
  names: Map<number, string>;
  /** FUN3D's codes, for the surfaces that have one. */
  conditions: Map<number, string>;
  notes: string[];
}

function defaultName(id: number): string {
  return `surface_${id}`;
}

export function readMapbc(bytes: Uint8Array, name: string): Mapbc {
  const file = new NumberReader(bytes, name);
  const count = file.checkCount(file.word(), 'surfaces', 2);
  file.restOfLine();
  file.section = 'the surfaces';
  const names = new Map<number, string>();
  const conditions = new Map<number, string>();
  for (let row = 0; row < count; row++) {
    const id = file.word();
    const condition = String(file.word());
    if (condition !== NO_CONDITION) conditions.set(id, condition);
    const text = file.restOfLine().replace(/(^|\s)[#!].*/s, '');
    const label = text.trim().replace(/^(["'])(.*)\1$/, '$2');
    names.set(id, label === defaultName(id) ? '' : label);
  }
  return { names, conditions, notes: file.notes };
}

/** A surface with a condition and no name is named by its id, as an SU2 marker would be. */
export function tagNamesOfMapbc({ names, conditions }: Mapbc): NonNullable<Mesh['tagNames']> {
  return [...names].flatMap(([tag, name]) => {
    const condition = conditions.get(tag);
    if (condition) return { dimension: 2, tag, name: name || String(tag), condition };
    return name ? { dimension: 2, tag, name } : [];
  });
}

/** FUN3D's table of surface ids, conditions and names, if any surface has a name. */
export function mapbcFiles(
  { elements, tagNames = [] }: Mesh,
  notes: string[],
): Encoded['sideFiles'] {
  const ids = new Set(distinctTags(elements.filter(({ type }) => DIMENSION_OF_TYPE[type] === 2)));
  const held = tagNames.filter(({ dimension, tag }) => dimension === 2 && ids.has(tag));
  const lost = tagNames.length - held.length;
  if (lost) notes.push(`left out the names of ${counted(lost, 'tag')}: only surfaces have names`);
  if (!held.length) return [];

  const entryOfId = new Map(held.map((entry) => [entry.tag, entry]));
  const out = new NumberWriter();
  out.integers(ids.size);
  let isComplete = true;
  for (const id of ids) {
    const { name: own, condition } = entryOfId.get(id) ?? {};
    const given = own && own !== String(id) ? own : defaultName(id);
    // Fortran's free format ends a name at any of these.
    const name = given.replace(/[\s,/\p{Cc}]/gu, '_');
    if (name !== given) notes.push(`wrote the name ${quoted(given)} as ${quoted(name)}`);
    const code = conditionIn('mapbc', condition) ?? NO_CONDITION;
    isComplete &&= code !== NO_CONDITION;
    out.line(`${id} ${code} ${name}`);
  }
  if (!isComplete) notes.push(FILL_IN_NOTE);
  return [{ suffix: '.mapbc', chunks: out.sink.chunks() }];
}
