import { counted, quoted } from '../../core/words.js';
import { DIMENSION_OF_TYPE, type Mesh } from '../../mesh/mesh.js';
import type { Encoded } from '../format.js';
import { NumberReader } from '../number-reader.js';
import { NumberWriter } from '../number-writer.js';
import { distinctTags } from '../tag-notes.js';

/** A mesh does not know its boundary conditions, and a guess would run without complaint. */
const NO_CONDITION = 0;

export const FILL_IN_NOTE = `the .mapbc file has the surfaces' names; fill in their conditions, now ${NO_CONDITION}`;

function defaultName(id: number): string {
  return `surface_${id}`;
}

/** The name of each surface id, or '' if it has none. */
export function readMapbc(
  bytes: Uint8Array,
  name: string,
): { names: Map<number, string>; notes: string[] } {
  const file = new NumberReader(bytes, name);
  const count = file.checkCount(file.word(), 'surfaces', 2);
  file.restOfLine();
  file.section = 'the surfaces';
  const names = new Map<number, string>();
  for (let row = 0; row < count; row++) {
    const id = file.word();
    // The boundary condition.
    file.word();
    const text = file.restOfLine().replace(/(^|\s)[#!].*/s, '');
    const label = text.trim().replace(/^(["'])(.*)\1$/, '$2');
    names.set(id, label === defaultName(id) ? '' : label);
  }
  return { names, notes: file.notes };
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

  const nameOfId = new Map(held.map(({ tag, name }) => [tag, name]));
  const out = new NumberWriter();
  out.integers(ids.size);
  for (const id of ids) {
    const given = nameOfId.get(id) || defaultName(id);
    // Fortran's free format ends a name at any of these.
    const name = given.replace(/[\s,/\p{Cc}]/gu, '_');
    if (name !== given) notes.push(`wrote the name ${quoted(given)} as ${quoted(name)}`);
    out.line(`${id} ${NO_CONDITION} ${name}`);
  }
  notes.push(FILL_IN_NOTE);
  return [{ suffix: '.mapbc', chunks: out.sink.chunks() }];
}
