import { CavitasError } from '../core/error.js';
import type { Mesh } from './mesh.js';

/** The numbers of some tags, which may be given by their names among those of `dimensions`. */
export function tagNumbers(
  { tagNames = [] }: Mesh,
  tags: readonly (number | string)[],
  dimensions: number[],
): number[] {
  const named = tagNames.filter(({ dimension }) => dimensions.includes(dimension));
  return tags.flatMap((wanted) => {
    if (typeof wanted === 'number') return [wanted];
    const found = named.filter(({ name }) => name === wanted).map(({ tag }) => tag);
    if (found.length > 0) return found;
    const held = named.length
      ? `It has ${named.map(({ name }) => `"${name}"`).join(', ')}.`
      : 'Its tags have no names.';
    throw new CavitasError('invalid-option', `the mesh has no boundary named "${wanted}". ${held}`);
  });
}

export function namesOfTags({ tagNames = [] }: Mesh, dimension: number): Map<number, string> {
  const named = tagNames.filter((entry) => entry.dimension === dimension);
  return new Map(named.map(({ tag, name }) => [tag, name]));
}
