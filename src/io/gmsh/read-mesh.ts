import { counted } from '../../core/words.js';
import { gatherRows } from '../../mesh/blocks.js';
import { cellCount, cellDimension, type Field, type Mesh } from '../../mesh/mesh.js';
import { splitName } from '../format.js';
import { isPlanar, usedNodeFlags } from '../node-queries.js';
import { uniqueNames } from '../tag-notes.js';
import { chooseTags, groupNames } from './choose-tags.js';
import { mergeCopies, sharedLabels } from './copies.js';
import { ascendingPlaces, Numbering } from './numbering.js';
import { fieldOf, type GmshPlaces } from './read-data.js';
import type { Elements, GmshBatch } from './read-elements.js';
import { distinctPairs } from './read-periodic.js';
import { GmshSections } from './read-sections.js';

/** The rows of a batch that become a block. */
interface ElementSelection {
  batch: GmshBatch;
  rows: Uint32Array;
  /** For each row of the batch, the one that stands for its element. */
  firstOfRow: Uint32Array;
}

export function readGmshMesh(bytes: Uint8Array, name: string): { mesh: Mesh; notes: string[] } {
  const file = new GmshSections(bytes, name);
  const { reader, nodes, elements } = file;
  const { notes } = reader;
  if (elements.passedOver) {
    notes.push(`passed over ${counted(elements.passedOver, 'element')} that partitioning added`);
  }

  const selections = selectRows(elements);
  const uses = new Uint32Array(elements.labels.length);
  for (const { batch, rows } of selections) rows.forEach((row) => uses[batch.labels.items[row]]++);
  const tagOfLabel = chooseTags(elements.labels, uses, notes);
  const mesh: Mesh = {
    dimension: 3,
    coordinates: nodes.coordinates,
    elements: selections.map(({ batch, rows }) => ({
      type: batch.kind.type,
      order: batch.kind.order,
      nodes: gatherRows(new Uint32Array(batch.nodes.items.buffer), batch.kind.size, rows),
      tags: new Int32Array(rows.length).map((_, k) => tagOfLabel[batch.labels.items[rows[k]]]),
    })),
  };

  const tagNames = groupNames(file.names, elements.labels, tagOfLabel, notes);
  if (tagNames.length) mesh.tagNames = tagNames;
  const periodic = [...file.periodicities.values()].map((all) => distinctPairs(all, nodes.count));
  if (periodic.length) mesh.periodic = periodic;
  const fields = fieldsOf(file, mesh, selections);
  if (fields.length) mesh.fields = Object.fromEntries(fields);
  return { mesh, notes };
}

/** Each element once, in the order of its number: version 4 lists them by entity instead. */
function selectRows(elements: Elements): ElementSelection[] {
  const isShared = sharedLabels(elements.labels);
  const batches = [...elements.batches.values()].filter(({ numbers }) => numbers.length);
  return batches.map((batch) => {
    const firstOfRow = mergeCopies(batch, elements, isShared);
    const ordered = ascendingPlaces(batch.numbers) ?? firstOfRow.map((_, row) => row);
    const hasCopies = firstOfRow.some((first, row) => first !== row);
    const rows = hasCopies ? ordered.filter((row) => firstOfRow[row] === row) : ordered;
    return { batch, rows, firstOfRow };
  });
}

function fieldsOf(
  file: GmshSections,
  mesh: Mesh,
  selections: ElementSelection[],
): [string, Field][] {
  const { reader, nodes, views } = file;
  if (!views.size) return [];
  const places = { nodes: nodePlaces(mesh, nodes.numbering), cells: cellPlaces(mesh, selections) };
  const isFlat = isPlanar(mesh);
  const unique = uniqueNames();
  return [...views.values()].flatMap((view): [string, Field][] => {
    const name = view.name || splitName(reader.name).stem;
    const field = fieldOf({ ...view, name }, places[view.at], isFlat, reader.notes);
    return field ? [[unique(name), field]] : [];
  });
}

function nodePlaces(mesh: Mesh, numbering: Numbering): GmshPlaces {
  const isNeeded = usedNodeFlags(mesh);
  if (!mesh.elements.length) isNeeded.fill(1);
  return { numbering, isNeeded, neededCount: isNeeded.reduce((sum, flag) => sum + flag, 0) };
}

function cellPlaces(mesh: Mesh, selections: ElementSelection[]): GmshPlaces {
  const neededCount = cellCount(mesh);
  const numbering = new Numbering(8 * neededCount);
  let firstCell = 0;
  for (const { batch, rows, firstOfRow } of selections) {
    if (batch.kind.dimension !== cellDimension(mesh)) continue;
    const cellOfRow = new Uint32Array(firstOfRow.length);
    rows.forEach((row, k) => (cellOfRow[row] = firstCell + k));
    batch.numbers.forEach((number, row) => numbering.set(number, cellOfRow[firstOfRow[row]]));
    firstCell += rows.length;
  }
  return { numbering, isNeeded: new Uint8Array(neededCount).fill(1), neededCount };
}
