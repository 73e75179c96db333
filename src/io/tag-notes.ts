// For formats that cannot hold every tag or name as it is.
import type { ElementBlock } from '../mesh/mesh.js';

/** Gives out the positive tags that are not `taken`, from the lowest. */
export function freeTags(taken: Iterable<number>): () => number {
  const used = new Set(taken);
  let tag = 0;
  return () => {
    do tag++;
    while (used.has(tag));
    return tag;
  };
}

/** Gives each name back as it is, or with `_2`, `_3` and so on if it has been given before. */
export function uniqueNames(): (name: string) => string {
  const lastSuffix = new Map<string, number>();
  return (name) => {
    let suffix = lastSuffix.get(name) ?? 1;
    let unique = name;
    while (lastSuffix.has(unique)) unique = `${name}_${++suffix}`;
    lastSuffix.set(unique, 1).set(name, suffix);
    return unique;
  };
}

/** The tags that the blocks' elements have, from the lowest. */
export function distinctTags(blocks: ElementBlock[]): number[] {
  const used = new Set<number>();
  for (const { tags } of blocks) tags.forEach((tag, k) => tag === tags[k - 1] || used.add(tag));
  return [...used].sort((a, b) => a - b);
}
