import { counted, listed } from '../../core/words.js';
import { freeTags } from '../tag-notes.js';
import { entityKey, type GmshLabel, type PhysicalName } from './read-entities.js';

/** The tag of each label, given how many elements have each. */
export function chooseTags(labels: GmshLabel[], uses: Uint32Array, notes: string[]): Int32Array {
  const sizeOfGroup = new Map<number, number>();
  labels.forEach(({ dimension, groups }, label) => {
    for (const group of uses[label] ? groups : []) {
      const key = entityKey(dimension, group);
      sizeOfGroup.set(key, (sizeOfGroup.get(key) ?? 0) + uses[label]);
    }
  });
  const nextTag = freeTags(
    labels.flatMap(({ entity, groups }) => (groups.length ? groups : entity)),
  );
  const overlaps = new Set<string>();
  const moves: string[] = [];
  let inSeveral = 0;

  const tags = Int32Array.from(labels, ({ dimension, entity, groups }, label) => {
    if (!uses[label]) return 0;
    const sizeOf = (group: number): number => sizeOfGroup.get(entityKey(dimension, group)) ?? 0;
    if (!groups.length) {
      if (!sizeOf(entity)) return entity;
      // Its own tag would put the entity in a group that it does not belong to.
      const tag = nextTag();
      moves.push(`${dimension}D entity ${entity} as ${tag}`);
      return tag;
    }
    // The smallest group says the most: "inlet" rather than "all walls".
    const tag = groups.reduce((best, group) => (sizeOf(group) < sizeOf(best) ? group : best));
    if (groups.length > 1) {
      inSeveral += uses[label];
      overlaps.add(`${tag} rather than ${groups.filter((group) => group !== tag).join(' or ')}`);
    }
    return tag;
  });

  if (inSeveral) {
    const elements = counted(inSeveral, 'element');
    notes.push(
      `tagged ${elements} in several physical groups by the smallest: ${listed([...overlaps])}`,
    );
  }
  if (moves.length) {
    notes.push(`tagged ${listed(moves)}: a physical group has the entity's own number`);
  }
  return tags;
}

/**
 * Each name once, but none that would fall to an entity. With Mesh.SaveAll, version 2 keeps the
 * groups' names and forgets their elements.
 */
export function groupNames(
  names: PhysicalName[],
  labels: GmshLabel[],
  tagOfLabel: Int32Array,
  notes: string[],
): PhysicalName[] {
  const held = new Map(names.map((entry) => [entityKey(entry.dimension, entry.tag), entry]));
  const count = held.size;
  labels.forEach(({ dimension, groups }, label) => {
    if (!groups.length) held.delete(entityKey(dimension, tagOfLabel[label]));
  });
  if (held.size < count) {
    const groups = counted(count - held.size, 'physical group');
    notes.push(`passed over the names of ${groups} with no elements, whose numbers entities have`);
  }
  return [...held.values()].filter(({ name }) => name);
}
