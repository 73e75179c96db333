import { CavitasError, type ErrorCode } from '../../core/error.js';
import { counted } from '../../core/words.js';
import { concatenate, flagged, gatherRows, joinBlocks } from '../../mesh/blocks.js';
import { assertWellFormed } from '../../mesh/mend/validate.js';
import { cellDimension, type ElementBlock, type ElementType, type Mesh } from '../../mesh/mesh.js';
import { pickColumns } from '../tables.js';
import { ELEMENTS, type FlagKeyword } from './keywords.js';
import { fromCustomary, ownOrdering } from './node-order.js';
import { fieldsOf } from './read-fields.js';
import { readMeditSections, type MeditSections } from './sections.js';

export function readMeditMesh(bytes: Uint8Array, name: string): { mesh: Mesh; notes: string[] } {
  const file = readMeditSections(bytes, name);
  try {
    const mesh = assemble(file, name);
    assertWellFormed(mesh);
    return { mesh, notes: file.notes };
  } catch (error) {
    if (!(error instanceof CavitasError)) throw error;
    const code = error.code === 'invalid-mesh' ? 'bad-file' : error.code;
    throw new CavitasError(code, `${name}: ${error.message}`);
  }
}

function fail(cause: string, code: ErrorCode = 'bad-file'): never {
  throw new CavitasError(code, cause);
}

function assemble(file: MeditSections, name: string): Mesh {
  const { dimension, vertices } = file;
  if (!dimension || !vertices) {
    const cause = file.solutions.length ? 'this is a solution, not a mesh' : 'the file is cut off';
    fail(`there is no Vertices section; ${cause}`);
  }
  const elements = ELEMENTS.flatMap(({ type, order }) => {
    const parts = file.blocks.filter((b) => b.type === type && b.order === order && b.tags.length);
    if (!parts.length) return [];
    const block = joinBlocks(parts);
    return [{ ...block, nodes: nodesInOwnOrder(block, file) }];
  });
  for (const { keyword, indices } of file.flags) {
    if (keyword.type === 'point' || !indices.length) continue;
    const block = flaggedBlock(elements, keyword.type);
    const flags = setFlags(keyword, indices, block?.[keyword.flag], block?.tags.length ?? 0);
    if (block) block[keyword.flag] = flags;
  }
  const points = pointsOf(file, vertices.tags);
  if (points.tags.length) elements.unshift(points);

  const mesh: Mesh = { dimension, coordinates: vertices.coordinates, elements };
  // Cut off before its cells, a file would pass for a mesh of its boundary.
  if (!file.hasEnd && cellDimension(mesh) < dimension) {
    const cells = `${dimension}D cells`;
    fail(`the file seems cut off: it has no ${cells} and no End. If it is whole, add End to it`);
  }
  const fields = fieldsOf(file, name, cellDimension(mesh));
  if (Object.keys(fields).length) mesh.fields = fields;
  if (file.periodic.length) mesh.periodic = [concatenate(file.periodic)];
  return mesh;
}

/** The block whose elements Ridges and the Required keywords count: the one of lowest order. */
export function flaggedBlock(blocks: ElementBlock[], type: ElementType): ElementBlock | undefined {
  return blocks.filter((block) => block.type === type).sort((a, b) => a.order - b.order)[0];
}

function setFlags(
  { name, type }: FlagKeyword,
  indices: Uint32Array,
  earlier: Uint8Array | undefined,
  count: number,
): Uint8Array {
  const flags = earlier ?? new Uint8Array(count);
  const noun = type === 'point' ? 'vertex' : type === 'line' ? 'edge' : type;
  indices.forEach((index, entry) => {
    if (index >= count) {
      fail(
        `${name} entry ${entry + 1}: ${noun} ${index + 1} is out of range; the file has ${counted(count, noun)}`,
      );
    }
    flags[index] = 1;
  });
  return flags;
}

/** Corners and required vertices, each tagged with its vertex's reference. */
function pointsOf(file: MeditSections, vertexTags: Int32Array): ElementBlock {
  const count = vertexTags.length;
  const marks = { sharp: new Uint8Array(count), required: new Uint8Array(count) };
  for (const { keyword, indices } of file.flags) {
    if (keyword.type === 'point') setFlags(keyword, indices, marks[keyword.flag], count);
  }
  const isPoint = new Uint8Array(count);
  let lost = 0;
  for (let v = 0; v < count; v++) {
    isPoint[v] = marks.sharp[v] | marks.required[v];
    if (vertexTags[v] && !isPoint[v]) lost++;
  }
  if (lost) {
    file.notes.push(
      `left out the references of ${counted(lost, 'vertex')}: only corners and required vertices keep theirs`,
    );
  }
  const nodes = flagged(isPoint);
  const required = gatherRows(marks.required, 1, nodes);
  const sharp = gatherRows(marks.sharp, 1, nodes);
  return {
    type: 'point',
    order: 1,
    nodes,
    tags: gatherRows(vertexTags, 1, nodes),
    ...(required.includes(1) && { required }),
    ...(sharp.includes(0) && { sharp }),
  };
}

function nodesInOwnOrder(block: ElementBlock, { orderings, isBezier }: MeditSections): Uint32Array {
  const { type, order } = block;
  if (isBezier && order > 1) {
    fail('BezierBasis is set, but only nodes that are Lagrange points can be read', 'unsupported');
  }
  const given = orderings.find(({ keyword }) => keyword.type === type && keyword.order === order);
  if (!given) return fromCustomary(block);
  const own =
    ownOrdering(type, order) ?? fail(`${given.keyword.name} cannot be applied`, 'unsupported');
  const rows = given.table.map(String);
  const places = own.map((indices) => rows.indexOf(String(indices)));
  if (places.includes(-1)) {
    fail(`${given.keyword.name} lacks the indices ${own[places.indexOf(-1)].join(' ')}`);
  }
  return pickColumns(block.nodes, places.length, places);
}
