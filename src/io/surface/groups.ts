// STL's solids and OBJ's groups have a name and no number. A tag with no name is called `tag_7`.
import { DIMENSION_OF_TYPE, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { distinctTags, freeTags } from '../tag-notes.js';

function ownTag(label: string): number | undefined {
  const tag = /^tag_(0|-?[1-9]\d*)$/.test(label) ? Number(label.slice(4)) : NaN;
  return (tag | 0) === tag ? tag : undefined;
}

/** Labels with no number of their own take the lowest free ones from 1, in turn. */
export function tagsOfLabels(labels: string[]): number[] {
  const freeTag = freeTags(labels.flatMap((label) => ownTag(label) ?? []));
  return labels.map((label) => ownTag(label) ?? freeTag());
}

/** The groups that a reader meets. Its elements are tagged by `placeOf`, until `applyTo`. */
export class Groups {
  private readonly places = new Map<string, number>();

  placeOf(label: string): number {
    if (!this.places.has(label)) this.places.set(label, this.places.size);
    return this.places.get(label) as number;
  }

  /** A tag is scoped by its dimension, so each dimension numbers the groups that it uses. */
  applyTo(blocks: ElementBlock[]): Pick<Mesh, 'elements' | 'tagNames'> {
    const labels = [...this.places.keys()];
    const tagNames: Mesh['tagNames'] = [];
    const tagOfPlace = [0, 1, 2].map((dimension) => {
      const places = distinctTags(
        blocks.filter(({ type }) => DIMENSION_OF_TYPE[type] === dimension),
      );
      const lookup = new Int32Array(labels.length);
      tagsOfLabels(places.map((place) => labels[place])).forEach((tag, k) => {
        const name = labels[places[k]];
        lookup[places[k]] = tag;
        if (name && ownTag(name) === undefined) tagNames.push({ dimension, tag, name });
      });
      return lookup;
    });
    const elements = blocks.map((block) => {
      const lookup = tagOfPlace[DIMENSION_OF_TYPE[block.type]];
      return { ...block, tags: block.tags.map((place) => lookup[place]) };
    });
    return { elements, ...(tagNames.length > 0 && { tagNames }) };
  }
}

/** A name as one line that a reader takes whole, and that no other group has. */
export function labelOf(tag: number, name: string | undefined, taken: Set<string>): string {
  let label = name
    ?.replace(/[\p{Cc}\p{Cs}]/gu, ' ')
    .trim()
    .replace(/(?<=^|\s)#|\\$/g, '_');
  if (!label) return `tag_${tag}`;
  while (taken.has(label) || ownTag(label) !== undefined) label += `_${tag}`;
  taken.add(label);
  return label;
}
