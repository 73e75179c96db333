import { CavitasError } from '../../core/error.js';
import { counted, plural } from '../../core/words.js';
import { concatenate, flagged, gatherRows, requiredFlags, sharpFlags } from '../../mesh/blocks.js';
import { nodeCount, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { nodesPerElement } from '../../mesh/shapes.js';
import type { MeditTable } from './encoder.js';
import { ELEMENTS, FLAGS, ORDERINGS, PERIODIC_VERTICES, VERTICES } from './keywords.js';
import type { Keyword } from './keywords.js';
import { ownOrdering, toCustomary } from './node-order.js';
import { flaggedBlock } from './read-mesh.js';

/** The sections for a mesh that has one block of each type and order. */
export function meshTables(mesh: Mesh, notes: string[]): MeditTable[] {
  const { elements, tagNames = [], periodic = [] } = mesh;
  const tables = [
    vertexTable(mesh),
    ...elements.filter(({ type }) => type !== 'point').flatMap(elementTables),
    ...elements.flatMap((block) => flagTables(block, elements, notes)),
  ];
  if (periodic.length) tables.push(integerTable(PERIODIC_VERTICES, concatenate(periodic), 2, 1));
  if (periodic.length > 1) notes.push(`${periodic.length} periodicities were written as one`);
  if (tagNames.length) notes.push(`left out the names of ${counted(tagNames.length, 'tag')}`);
  return tables;
}

export function vertexTable(mesh: Mesh): MeditTable {
  const { coordinates, dimension } = mesh;
  const count = nodeCount(mesh);
  const references = new Int32Array(count);
  for (const { type, nodes, tags } of mesh.elements) {
    if (type === 'point') nodes.forEach((node, k) => (references[node] = tags[k]));
  }
  return {
    keyword: VERTICES,
    count,
    integers: 1,
    reals: dimension,
    writeRows(out) {
      for (let v = 0; v < count; v++) {
        for (let k = 0; k < dimension; k++) out.real(coordinates[v * dimension + k], false);
        out.integer(references[v], true);
      }
    },
    packRows(view, from, to) {
      for (let v = from, at = 0; v < to; v++, at += 4) {
        for (let k = 0; k < dimension; k++, at += 8)
          view.setFloat64(at, coordinates[v * dimension + k], true);
        view.setInt32(at, references[v], true);
      }
    },
  };
}

export function elementTables(block: ElementBlock): MeditTable[] {
  const { type, order, tags } = block;
  const nodes = toCustomary(block);
  const matches = (entry: { type: string; order: number }): boolean =>
    entry.type === type && entry.order === order;
  const keyword = ELEMENTS.find(matches);
  if (!keyword) {
    throw new CavitasError('unsupported', `Medit files hold no ${plural(type)} of order ${order}`);
  }
  const size = nodesPerElement(type, order);
  const table: MeditTable = {
    keyword,
    count: tags.length,
    integers: size + 1,
    reals: 0,
    writeRows(out) {
      for (let element = 0; element < tags.length; element++) {
        for (let k = 0; k < size; k++) out.integer(nodes[element * size + k] + 1, false);
        out.integer(tags[element], true);
      }
    },
    packRows(view, from, to) {
      for (let element = from, at = 0; element < to; element++, at += 4) {
        for (let k = 0; k < size; k++, at += 4)
          view.setInt32(at, nodes[element * size + k] + 1, true);
        view.setInt32(at, tags[element], true);
      }
    },
  };
  // Readers differ on these, so the file says which order it has.
  const ordering = type === 'tetrahedron' && order > 2 && ORDERINGS.find(matches);
  if (!ordering) return [table];
  return [table, integerTable(ordering, ownOrdering(type, order)?.flat() ?? [], 4, 0)];
}

function flagTables(block: ElementBlock, all: ElementBlock[], notes: string[]): MeditTable[] {
  const { type, order } = block;
  const flags = { sharp: sharpFlags(block), required: requiredFlags(block) };
  if (type === 'point') {
    // A file has no other way to hold a point.
    const plain = flagged(flags.sharp.map((sharp, k) => Number(!sharp && !flags.required[k])));
    if (plain.length) notes.push(`wrote ${counted(plain.length, 'plain point')} under Corners`);
    flags.sharp = flags.sharp.map((sharp, k) => Number(sharp || !flags.required[k]));
  }
  return (['sharp', 'required'] as const).flatMap((flag) => {
    const places = flagged(flags[flag]);
    if (!places.length) return [];
    const keyword = FLAGS.find((entry) => entry.type === type && entry.flag === flag);
    if (keyword && (type === 'point' || flaggedBlock(all, type) === block)) {
      const indices = type === 'point' ? gatherRows(block.nodes, 1, places) : places;
      return [integerTable(keyword, indices, 1, 1)];
    }
    notes.push(`left out the ${flag} marks of ${counted(places.length, type)} of order ${order}`);
    return [];
  });
}

export function integerTable(
  keyword: Keyword,
  values: ArrayLike<number>,
  width: number,
  base: number,
): MeditTable {
  return {
    keyword,
    count: values.length / width,
    integers: width,
    reals: 0,
    writeRows(out) {
      for (let at = 0; at < values.length; at++) {
        out.integer(values[at] + base, at % width === width - 1);
      }
    },
  };
}
