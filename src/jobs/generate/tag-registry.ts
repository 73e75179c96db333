import type { NetworkEntity } from '../../kernel/surrogate/network.js';
import { rangeOf } from '../../math/numbers.js';
import { blocksOfDimension, cellDimension, DIMENSION_OF_TYPE, type Mesh } from '../../mesh/mesh.js';
import type { Part } from './model.js';

/** Keeps the boundary tags of different inputs apart. */
export class TagRegistry {
  private readonly taken = [new Set<number>(), new Set<number>(), new Set<number>()];
  private largest = 0;

  constructor(private readonly notes: string[]) {}

  /** With no `owner`, its tags are not the user's, and follow all others without a word. */
  claimFor(part: Part, owner: string | null): Part {
    const { network } = part;
    const moved = <One extends NetworkEntity>(entities: One[], dimension: number): One[] => {
      const tags = entities.map(({ tag }) => tag);
      const tagOf = this.claim(dimension, tags, owner);
      return entities.map((entity) => ({ ...entity, tag: tagOf(entity.tag) }));
    };
    const faces = moved(network.faces, 2);
    return { ...part, network: { ...network, faces, curves: moved(network.curves, 1) } };
  }

  retagged(mesh: Mesh): Mesh {
    const maps = [0, 1, 2, 3].map((dimension) => {
      const blocks = blocksOfDimension(mesh.elements, dimension);
      const tags = blocks.flatMap((block) => [...new Set(block.tags)]);
      this.largest = tags.reduce((most, tag) => Math.max(most, tag), this.largest);
      return dimension > 0 && dimension < cellDimension(mesh)
        ? this.claim(dimension, tags, 'kept mesh')
        : (tag: number): number => tag;
    });
    return {
      ...mesh,
      elements: mesh.elements.map((block) => ({
        ...block,
        tags: block.tags.map(maps[DIMENSION_OF_TYPE[block.type]]),
      })),
      tagNames: mesh.tagNames?.map((entry) => ({
        ...entry,
        tag: maps[entry.dimension](entry.tag),
      })),
    };
  }

  /** One that follows all others of its dimension. */
  newTag(dimension: number): number {
    return this.claim(dimension, [1], null)(1);
  }

  spare(): number {
    return this.largest + 1;
  }

  /** Tag 0 marks what has none, and may be shared. */
  private claim(dimension: number, tags: number[], owner: string | null): (tag: number) => number {
    const taken = this.taken[dimension];
    const wanted = [...new Set(tags)].filter((tag) => tag !== 0).sort((a, b) => a - b);
    let [, next] = rangeOf([0, ...taken, ...(owner === null ? [] : wanted)]);
    const moves = new Map(
      wanted.filter((tag) => owner === null || taken.has(tag)).map((tag) => [tag, ++next]),
    );
    if (owner !== null && moves.size > 0) {
      const list = Array.from(moves, ([from, to]) => `${from} is now ${to}`).join(', ');
      const kind = dimension === 1 ? 'curve' : 'face';
      this.notes.push(`${kind} tags of the ${owner} were in use: ${list}`);
    }
    for (const tag of wanted) taken.add(moves.get(tag) ?? tag);
    this.largest = Math.max(this.largest, next);
    return (tag) => moves.get(tag) ?? tag;
  }
}
