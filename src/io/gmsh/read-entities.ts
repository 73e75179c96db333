import type { Mesh } from '../../mesh/mesh.js';
import type { GmshReader } from './gmsh-reader.js';

/** What decides an element's tag: its entity in the model, and its physical groups. */
export interface GmshLabel {
  dimension: number;
  entity: number;
  groups: number[];
}

export type PhysicalName = NonNullable<Mesh['tagNames']>[number];

/** By `entityKey`. Null for what partitioning adds: ghosts, and the cuts between parts. */
export type Entities = Map<number, GmshLabel | null>;

/** One number for a tag and the dimension that scopes it. */
export function entityKey(dimension: number, tag: number): number {
  return 4 * tag + dimension;
}

export function readPhysicalNames(reader: GmshReader): PhysicalName[] {
  return Array.from({ length: reader.count('names', 2) }, () => ({
    dimension: reader.dimension(),
    tag: reader.word(),
    name: reader.quotedName(),
  }));
}

export function readEntities(reader: GmshReader, entities: Entities, arePartitions: boolean): void {
  reader.startNumbers();
  const ghosts = arePartitions ? readGhosts(reader) : [];
  const counts = Array.from({ length: 4 }, () => reader.count('entities', 5));
  counts.forEach((count, dimension) => {
    for (let k = 0; k < count; k++) {
      const tag = reader.word();
      const parentDimension = arePartitions ? reader.word() : dimension;
      const parent = arePartitions ? reader.word() : tag;
      if (arePartitions) reader.tagList('partitions');
      reader.skipReals(dimension ? 6 : 3);
      // A minus sign says that the group holds the entity reversed.
      const groups = [...new Set(reader.tagList('physical tags').map(Math.abs))];
      if (dimension) reader.tagList('bounding entities');
      const isCut = parentDimension > dimension;
      entities.set(entityKey(dimension, tag), isCut ? null : { dimension, entity: parent, groups });
    }
  });
  const highest = counts.findLastIndex((count) => count > 0);
  for (const tag of ghosts) entities.set(entityKey(highest, tag), null);
}

function readGhosts(reader: GmshReader): number[] {
  reader.integer();
  return Array.from({ length: reader.count('ghost entities', 2) }, () => {
    const tag = reader.word();
    reader.word();
    return tag;
  });
}
