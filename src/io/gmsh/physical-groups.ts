import { listed, quoted } from '../../core/words.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { NumberWriter } from '../number-writer.js';
import { distinctTags, freeTags } from '../tag-notes.js';

/**
 * Gives a tag that cannot be a physical group a number that no dimension uses. A negative group
 * means a reversed one. In version 2.2, 0 means no group, and in any version it can have no name.
 */
export function withPhysicalTags(version: 2.2 | 4.1, mesh: Mesh, notes: string[]): Mesh {
  const { elements, tagNames = [] } = mesh;
  const used = new Set([...tagNames.map(({ tag }) => tag), ...distinctTags(elements)]);
  const least = version === 2.2 || tagNames.some(({ tag }) => tag === 0) ? 1 : 0;
  const low = [...used].filter((tag) => tag < least).sort((a, b) => b - a);
  if (!low.length) return mesh;
  const nextTag = freeTags(used);
  const renumbered = new Map(low.map((tag) => [tag, nextTag()]));
  const changes = listed([...renumbered].map(([from, to]) => `${from} as ${to}`));
  notes.push(`wrote tag ${changes}: Gmsh's physical tags are positive`);
  const renumber = (tag: number): number => renumbered.get(tag) ?? tag;
  return {
    ...mesh,
    elements: elements.map((block) => ({ ...block, tags: block.tags.map(renumber) })),
    tagNames: tagNames.map((entry) => ({ ...entry, tag: renumber(entry.tag) })),
  };
}

/** The format's limit. */
const LONGEST_NAME_BYTES = 127;

/** A name in quotes. The format has no escapes. */
export function inQuotes(name: string, notes: string[]): string {
  const plain = name.replaceAll('"', "'").replace(/\p{Cc}/gu, ' ');
  const { read } = new TextEncoder().encodeInto(plain, new Uint8Array(LONGEST_NAME_BYTES));
  const held = plain.slice(0, read);
  if (held !== name) notes.push(`wrote the name ${quoted(name)} as "${held}"`);
  return `"${held}"`;
}

export function writePhysicalNames(out: NumberWriter, mesh: Mesh, notes: string[]): void {
  const names = (mesh.tagNames ?? []).filter(({ dimension }) => dimension >= 0 && dimension <= 3);
  if (!names.length) return;
  out.line(`$PhysicalNames\n${names.length}`);
  for (const { dimension, tag, name } of names) {
    out.line(`${dimension} ${tag} ${inQuotes(name, notes)}`);
  }
  out.line('$EndPhysicalNames');
}
