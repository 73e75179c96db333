import type { ElementBlock, Field, Mesh } from 'cavitas';
import {
  cellDimension,
  DIMENSION_OF_TYPE,
  nodeCount,
  nodesPerElement,
  SHAPES,
  VisibleFaces,
} from 'cavitas/frontend';
import { boxOf } from './box.js';
import type { Cut, Exhibit, Point, Summary, Tag } from './scene.js';

export const tagKey = (dimension: number, tag: number): string => `${dimension}/${tag}`;

/** Some files give each element a tag of its own, and a page cannot list a million. */
const MOST_TAGS = 2000;
const NOUN_OF_DIMENSION = ['Point', 'Curve', 'Face', 'Region'];

/** An exhibit, with what it takes to cut and colour it again quickly. */
export class Model {
  readonly visible: VisibleFaces;
  /** Its fields are under the names of their colourings, and its measures are among them. */
  readonly mesh: Mesh;
  readonly summary: Summary;
  readonly cellTags: Int32Array;
  private readonly middles: Float64Array;

  constructor(readonly exhibit: Exhibit) {
    this.visible = new VisibleFaces({ ...exhibit.mesh, fields: colouringsOf(exhibit) });
    this.mesh = this.visible.mesh;
    const count = this.visible.cells.reduce((sum, { tags }) => sum + tags.length, 0);
    this.cellTags = new Int32Array(count);
    this.middles = new Float64Array(3 * count);
    this.locateCells();
    this.summary = {
      box: boxOf(this.mesh.coordinates, this.mesh.dimension),
      cellDimension: cellDimension(this.mesh),
      isClosed: isClosed(this.visible.cells, nodeCount(this.mesh)),
      tags: tagsOf(this.mesh),
      colourings: [...(exhibit.gaps ? ['gap'] : []), ...Object.keys(this.mesh.fields!)],
      worst: this.findWorst(),
    };
  }

  /** 1 for each cell that the cut keeps. */
  keptBy({ axis, position, side }: Cut): Uint8Array {
    const isKept = new Uint8Array(this.cellTags.length);
    for (let cell = 0; cell < isKept.length; cell++) {
      isKept[cell] = +(side * (this.middles[3 * cell + axis] - position) <= 0);
    }
    return isKept;
  }

  private locateCells(): void {
    const { coordinates, dimension } = this.mesh;
    let cell = 0;
    for (const { type, order, nodes, tags } of this.visible.cells) {
      const [size, { corners }] = [nodesPerElement(type, order), SHAPES[type]];
      this.cellTags.set(tags, cell);
      for (let first = 0; first < nodes.length; first += size, cell++) {
        for (let axis = 0; axis < dimension; axis++) {
          let sum = 0;
          for (let k = 0; k < corners; k++) sum += coordinates[dimension * nodes[first + k] + axis];
          this.middles[3 * cell + axis] = sum / corners;
        }
      }
    }
  }

  private findWorst(): Summary['worst'] {
    const { coordinates, dimension, fields = {} } = this.mesh;
    const measure = ['jacobian', 'quality'].find((name) => Object.hasOwn(fields, name));
    if (!measure) return undefined;
    const { values } = fields[measure];
    let [cell, value] = [-1, Infinity];
    for (let k = 0; k < values.length; k++) if (values[k] < value) [cell, value] = [k, values[k]];
    let inBlock = cell;
    for (const { type, order, nodes, tags } of cell < 0 ? [] : this.visible.cells) {
      if (inBlock < tags.length) {
        const size = nodesPerElement(type, order);
        const own = nodes.subarray(size * inBlock, size * (inBlock + 1));
        const middle = [...this.middles.subarray(3 * cell, 3 * cell + 3)] as Point;
        return { cell, measure, value, middle, box: boxOf(coordinates, dimension, own) };
      }
      inBlock -= tags.length;
    }
    return undefined;
  }
}

/** As fields, so that they follow the cells when blocks are merged. */
function colouringsOf({ mesh, measures = {} }: Exhibit): Record<string, Field> {
  const fields: Record<string, Field> = {};
  for (const [name, values] of Object.entries(measures)) {
    if (!values) continue;
    fields[name] = { at: 'cells', kind: 'scalar', components: 1, values: new Float64Array(values) };
  }
  for (const [name, field] of Object.entries(mesh.fields ?? {})) {
    fields[`field:${name}`] = { ...field, components: 1, kind: 'scalar', values: sizesOf(field) };
  }
  return fields;
}

/** Of a vector or a tensor, the magnitude. */
function sizesOf({ components, values }: Field): Float64Array {
  if (components === 1) return values;
  return new Float64Array(values.length / components).map((_, row) => {
    let sum = 0;
    for (let k = 0; k < components; k++) sum += values[components * row + k] ** 2;
    return Math.sqrt(sum);
  });
}

function isClosed(cells: ElementBlock[], vertexCount: number): boolean {
  if (cells.length !== 1 || cells[0].type !== 'triangle') return false;
  const { order, nodes, tags } = cells[0];
  const size = nodesPerElement('triangle', order);
  const sides = new Float64Array(3 * tags.length).map((_, side) => {
    const first = size * Math.floor(side / 3);
    const [a, b] = [nodes[first + (side % 3)], nodes[first + ((side + 1) % 3)]];
    return Math.min(a, b) * vertexCount + Math.max(a, b);
  });
  return sides.sort().every((side, k) => side === sides[k - 1] || side === sides[k + 1]);
}

function tagsOf({ elements, tagNames = [] }: Mesh): Tag[] {
  const nameOfKey = new Map(
    tagNames.map(({ dimension, tag, name }) => [tagKey(dimension, tag), name]),
  );
  const found = new Map<string, Tag>();
  for (const { type, tags } of elements) {
    const dimension = DIMENSION_OF_TYPE[type];
    for (const tag of [...new Set(tags)].slice(0, MOST_TAGS)) {
      const key = tagKey(dimension, tag);
      const label = nameOfKey.get(key) || `${NOUN_OF_DIMENSION[dimension]} ${tag}`;
      found.set(key, { key, dimension, tag, label });
    }
  }
  return [...found.values()].sort((a, b) => a.dimension - b.dimension || a.tag - b.tag);
}
