// CGNS names its boundaries and regions. Each name becomes a tag.
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
import { spelledTag } from '../su2/marker-tags.js';
import { distinctTags, freeTags } from '../tag-notes.js';
import { defaultName } from './names.js';
import { dimensionOf } from './read-sections.js';
import type { StoredNode } from './read-tree.js';

/** What the file says of some elements. */
export interface Group {
  name: string;
  condition?: string;
  /** The family's Ordinal. */
  tag?: number;
}

/** What programs write for a family or a condition that the user has not chosen. */
const PLACEHOLDER = /^(|Unspecified|ORPHAN|FamilySpecified|(BCType)?(Null|UserDefined))$/;

export function conditionOf(node?: StoredNode): string | undefined {
  const type = node?.text() ?? '';
  return PLACEHOLDER.test(type) ? undefined : type;
}

/** The family that a zone, a boundary condition or a subregion belongs to. */
export function familyOf(node: StoredNode, base: StoredNode): Group | undefined {
  const [reference] = node.children('FamilyName_t');
  // Early versions have the family in the node's name, and CGNS 4 allows a path from the root.
  const path = reference && (reference.text() || reference.name.replace(/^FamilyName$/, ''));
  if (PLACEHOLDER.test(path ?? '')) return undefined;
  const steps = path.replace(/^\/[^/]*\//, '').split('/');
  const family = steps.reduce<StoredNode | undefined>((above, step) => above?.child(step), base);
  const [type] = family?.children('FamilyBC_t') ?? [];
  // Gmsh has a family for each entity, which names its physical group.
  const physical = type ? undefined : family?.children('FamilyName_t')[0]?.text();
  const tag = family?.child('Ordinal')?.integers(1)[0];
  return { name: physical || steps.at(-1)!, condition: conditionOf(type), tag };
}

/** While a file is read, an element's tag is its group's number here, or 0 if it has none. */
export class Groups {
  private readonly groups: Group[] = [];
  private readonly numberOfKey = new Map<string, number>();

  /** Groups of one name are one, unless their conditions or their `scope` differ. */
  numberOf(group: Group, scope = ''): number {
    const key = `${scope}/${group.name}/${group.condition ?? ''}`;
    if (!this.numberOfKey.has(key)) this.numberOfKey.set(key, this.groups.push(group));
    return this.numberOfKey.get(key)!;
  }

  /** Replaces the groups' numbers in the blocks by tags, and gives the names of those. */
  assignTags(blocks: ElementBlock[], cellDimension: number): NonNullable<Mesh['tagNames']> {
    return [0, 1, 2, 3].flatMap((dimension) => {
      const own = blocks.filter((block) => dimensionOf(block) === dimension);
      const tagOfNumber = this.tagsOf(own);
      for (const { tags } of own) tags.forEach((number, k) => (tags[k] = tagOfNumber.get(number)!));
      return [...tagOfNumber].flatMap(([number, tag]) => {
        const { name, condition } = this.groups[number - 1];
        if (condition) return { dimension, tag, name, condition };
        const isNamed = name && name !== defaultName(tag, dimension === cellDimension);
        return isNamed ? { dimension, tag, name } : [];
      });
    });
  }

  /** A group keeps the tag that it asks for, if that is free. The others take the lowest ones. */
  private tagsOf(blocks: ElementBlock[]): Map<number, number> {
    const numbers = distinctTags(blocks);
    const numberOfTag = new Map<number, number>();
    for (const number of numbers) {
      const { name, tag = spelledTag(name) } = this.groups[number - 1];
      if (tag !== undefined && tag === (tag | 0) && !numberOfTag.has(tag))
        numberOfTag.set(tag, number);
    }
    const kept = new Map(Array.from(numberOfTag, ([tag, number]) => [number, tag]));
    const nextTag = freeTags(numberOfTag.keys());
    return new Map(numbers.map((number) => [number, kept.get(number) ?? nextTag()]));
  }
}
