import { IntList } from '../../math/int-list.js';
import { readKind, type GmshElementKind } from './element-types.js';
import type { GmshReader } from './gmsh-reader.js';
import { entityKey, type Entities, type GmshLabel } from './read-entities.js';
import type { GmshNodes } from './read-nodes.js';

/** The elements of one kind, as the file lists them. */
export interface GmshBatch {
  kind: GmshElementKind;
  nodes: IntList;
  /** Places in `Elements.labels`. */
  labels: IntList;
  numbers: number[];
}

/** The elements of a file, from any number of sections. */
export class Elements {
  readonly batches = new Map<GmshElementKind, GmshBatch>();
  readonly labels: GmshLabel[] = [];
  /** How many were ghosts, or on the cuts between partitions. */
  passedOver = 0;
  private readonly placeOfLabel = new Map<string, number>();
  /** Most rows of version 2 have the tags of the row before. */
  private last = { dimension: -1, entity: 0, group: 0, label: 0 };

  constructor(
    private readonly reader: GmshReader,
    private readonly nodes: GmshNodes,
  ) {}

  /** The label's place in `labels`. */
  intern(label: GmshLabel): number {
    const key = `${label.dimension} ${label.entity} ${label.groups.join()}`;
    const place = this.placeOfLabel.get(key) ?? this.labels.push(label) - 1;
    this.placeOfLabel.set(key, place);
    return place;
  }

  readVersion2(): void {
    const { reader } = this;
    let left = reader.count('elements', 2);
    reader.startNumbers();
    while (left > 0) {
      if (!reader.binary) {
        this.readTaggedRow(reader.integer(), readKind(reader), reader.count('tags', 1));
        left--;
        continue;
      }
      const kind = readKind(reader);
      const count = reader.count('elements', 1 + kind.size);
      const tags = reader.count('tags', 1);
      if ((left -= count) < 0) reader.fail('$Elements holds more than it declares');
      for (let k = 0; k < count; k++) this.readTaggedRow(reader.integer(), kind, tags);
    }
  }

  readVersion4(entities: Entities): void {
    const { reader } = this;
    reader.startNumbers();
    const blocks = reader.count('element blocks', 4);
    const total = reader.count('elements', 2);
    reader.integer();
    reader.integer();
    let held = 0;
    for (let block = 0; block < blocks; block++) {
      const entityDimension = reader.dimension();
      const entity = reader.word();
      const kind = readKind(reader);
      const count = reader.count('elements', 1 + kind.size);
      const known = entities.get(entityKey(entityDimension, entity));
      const { dimension } = kind;
      const label = known === null ? -1 : this.intern({ entity, groups: [], ...known, dimension });
      if (label >= 0) this.batchOf(kind).nodes.reserve(count * kind.size);
      for (let k = 0; k < count; k++) this.readRow(reader.integer(), kind, label);
      held += count;
    }
    if (held !== total) reader.fail(`$Elements declares ${total} elements, but holds ${held}`);
  }

  /** The tags are the physical group, the entity, and then the partitions. */
  private readTaggedRow(number: number, kind: GmshElementKind, tags: number): void {
    const { reader, last } = this;
    const { dimension } = kind;
    const group = tags > 0 ? reader.word() : 0;
    const entity = tags > 1 ? reader.word() : 0;
    for (let k = 2; k < tags; k++) reader.word();
    if (dimension !== last.dimension || entity !== last.entity || group !== last.group) {
      const label = this.intern({ dimension, entity, groups: group ? [group] : [] });
      this.last = { dimension, entity, group, label };
    }
    const isCut = tags > 2 && entity < 0;
    this.readRow(number, kind, isCut ? -1 : this.last.label);
  }

  /** An element with no label is passed over. */
  private readRow(number: number, kind: GmshElementKind, label: number): void {
    if (label < 0) {
      for (let k = 0; k < kind.size; k++) this.reader.integer();
      this.passedOver++;
      return;
    }
    const { nodes, labels, numbers } = this.batchOf(kind);
    for (let k = 0; k < kind.size; k++) nodes.push(this.nodes.readIndex());
    labels.push(label);
    numbers.push(number);
  }

  private batchOf(kind: GmshElementKind): GmshBatch {
    let batch = this.batches.get(kind);
    if (!batch) {
      batch = { kind, nodes: new IntList(), labels: new IntList(), numbers: [] };
      this.batches.set(kind, batch);
    }
    return batch;
  }
}
