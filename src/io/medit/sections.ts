import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';
import type { ElementBlock, ElementType } from '../../mesh/mesh.js';
import { nodesPerElement } from '../../mesh/shapes.js';
import { openDecoder, type MeditDecoder } from './decoder.js';
import { componentsOfType, ELEMENTS } from './keywords.js';
import type { ElementKeyword, FlagKeyword, Keyword, SolutionKeyword } from './keywords.js';
import { indicesPerNode } from './node-order.js';

export interface MeditSolution {
  keyword: SolutionKeyword;
  fields: { type: number; components: number; values: Float64Array }[];
}

/** What a file holds, section by section. Indices count from 0. */
export interface MeditSections {
  dimension?: 2 | 3 | 4;
  vertices?: { coordinates: Float64Array; tags: Int32Array };
  blocks: ElementBlock[];
  orderings: { keyword: ElementKeyword; table: number[][] }[];
  flags: { keyword: FlagKeyword; indices: Uint32Array }[];
  periodic: Uint32Array[];
  solutions: MeditSolution[];
  isBezier: boolean;
  hasEnd: boolean;
  notes: string[];
}

const SPACE = 32;
const LARGEST_INDEX = 2 ** 32 - 1;
/** libMeshb's limit. */
const MOST_FIELDS = 1000;
const MOST_SKIPPED_NAMES = 8;

export function readMeditSections(bytes: Uint8Array, name: string): MeditSections {
  const decoder = openDecoder(bytes, name);
  const file: MeditSections = {
    blocks: [],
    orderings: [],
    flags: [],
    periodic: [],
    solutions: [],
    isBezier: false,
    hasEnd: false,
    notes: [],
  };
  const skipped = new Set<string>();
  let last: Keyword | undefined;
  for (let keyword = decoder.next(); keyword; keyword = decoder.next()) {
    last = keyword;
    if (keyword.role === 'end') break;
    if (readSection(decoder, keyword, file)) continue;
    decoder.skip(keyword);
    if (keyword.role !== 'version' && skipped.size <= MOST_SKIPPED_NAMES) skipped.add(keyword.name);
  }
  if (!file.dimension) {
    const cause = 'the file is cut off, or is not a Medit file';
    throw new CavitasError('bad-file', `${name}: there is no Dimension keyword; ${cause}`);
  }
  if (last?.role === 'skipped' && last.code === null) {
    decoder.fail(`the file is cut off: it stops in ${last.name}, with no End`);
  }
  if (skipped.size) {
    const names = [...skipped].map((word, k) => (k < MOST_SKIPPED_NAMES ? word : 'others'));
    file.notes.push(`passed over these sections: ${names.join(', ')}`);
  }
  file.hasEnd = last?.role === 'end';
  // Solvers often leave End out of a solution, which is whole if its last number is.
  if (!file.hasEnd && (file.vertices || bytes[bytes.length - 1] > SPACE)) {
    file.notes.push('the file has no End keyword, so it may have been cut off');
  }
  return file;
}

/** False for a section that holds nothing for us. */
function readSection(decoder: MeditDecoder, keyword: Keyword, file: MeditSections): boolean {
  const dimension = (): number =>
    file.dimension ?? decoder.fail(`${keyword.name} comes before any Dimension`);
  const vertexCount = file.vertices?.tags.length ?? LARGEST_INDEX;
  switch (keyword.role) {
    case 'dimension':
      file.dimension = readDimension(decoder, file.dimension);
      break;
    case 'vertices':
      if (file.vertices) decoder.fail('there is a second Vertices section');
      file.vertices = readVertices(decoder, dimension());
      break;
    case 'elements':
      file.blocks.push(readElements(decoder, keyword, vertexCount));
      break;
    case 'ordering':
      file.orderings.push({ keyword, table: readOrdering(decoder, keyword) });
      break;
    case 'flags':
      file.flags.push({ keyword, indices: readIndices(decoder, keyword, 1) });
      break;
    case 'periodic':
      file.periodic.push(readIndices(decoder, keyword, 2));
      break;
    case 'solution':
      file.solutions.push(readSolution(decoder, keyword, dimension()));
      break;
    case 'basis':
      file.isBezier = decoder.integer() !== 0;
      break;
    default:
      return false;
  }
  return true;
}

function readDimension(decoder: MeditDecoder, earlier: number | undefined): 2 | 3 | 4 {
  const value = decoder.word();
  if (value !== 2 && value !== 3 && value !== 4) {
    decoder.fail(`the dimension is ${value}; it must be 2, 3 or 4`);
  }
  if (earlier && earlier !== value)
    decoder.fail(`the dimension changes from ${earlier} to ${value}`);
  return value;
}

function readTag(decoder: MeditDecoder): number {
  const tag = decoder.integer();
  return (tag | 0) === tag ? tag : decoder.fail(`the reference ${tag} does not fit in 32 bits`);
}

function readVertices(decoder: MeditDecoder, dimension: number): MeditSections['vertices'] {
  const count = decoder.checkRows(decoder.integer(), 1, dimension);
  const coordinates = new Float64Array(count * dimension);
  const tags = new Int32Array(count);
  decoder.rowName = 'vertex';
  for (let row = 0; row < count; row++) {
    decoder.row = row;
    const end = (row + 1) * dimension;
    for (let at = decoder.plainReals(coordinates, end - dimension, end); at < end; at++) {
      coordinates[at] = decoder.coordinate();
    }
    tags[row] = readTag(decoder);
  }
  return { coordinates, tags };
}

function readElements(
  decoder: MeditDecoder,
  keyword: ElementKeyword,
  vertexCount: number,
): ElementBlock {
  const { type } = keyword;
  const count = decoder.checkRows(decoder.integer(), nodesPerElement(type, keyword.order) + 1, 0);
  const order = keyword.order > 1 ? keyword.order : orderOfRows(decoder, type, count);
  const size = nodesPerElement(type, order);
  const nodes = new Uint32Array(count * size);
  const tags = new Int32Array(count);
  decoder.rowName = type === 'line' ? 'edge' : type;
  for (let row = 0; row < count; row++) {
    decoder.row = row;
    const end = (row + 1) * size;
    for (let at = decoder.plainIndices(nodes, end - size, end, vertexCount); at < end; at++) {
      const vertex = decoder.integer();
      if (vertex < 1 || vertex > vertexCount) refuseVertex(decoder, vertex, vertexCount);
      nodes[at] = vertex - 1;
    }
    tags[row] = readTag(decoder);
  }
  return { type, order, nodes, tags };
}

/** Gmsh 4.8 lists all the nodes of a high-order element under the linear one's keyword. */
function orderOfRows(decoder: MeditDecoder, type: ElementType, count: number): number {
  const widthOf = (order: number): number => nodesPerElement(type, order) + 1;
  const width = decoder.widerRows(count, widthOf(1));
  return (
    ELEMENTS.find((known) => known.type === type && widthOf(known.order) === width)?.order ?? 1
  );
}

function refuseVertex(decoder: MeditDecoder, vertex: number, count: number): never {
  const held = count < LARGEST_INDEX ? `; the file has ${counted(count, 'vertex')}` : '';
  decoder.fail(`vertex ${vertex} is out of range${vertex < 1 ? '; vertices count from 1' : held}`);
}

function readIndices(decoder: MeditDecoder, { name }: Keyword, width: number): Uint32Array {
  const indices = new Uint32Array(width * decoder.checkRows(decoder.integer(), width, 0));
  decoder.rowName = `${name} entry`;
  for (let at = 0; at < indices.length; at++) {
    decoder.row = Math.floor(at / width);
    const index = decoder.integer();
    if (index < 1 || index > LARGEST_INDEX) decoder.fail(`the index ${index} is out of range`);
    indices[at] = index - 1;
  }
  return indices;
}

function readOrdering(decoder: MeditDecoder, { name, type, order }: ElementKeyword): number[][] {
  const count = decoder.integer();
  const size = nodesPerElement(type, order);
  if (count !== size) decoder.fail(`${name} has ${counted(count, 'entry')} for ${size} nodes`);
  const readRow = (): number[] =>
    Array.from({ length: indicesPerNode(type) }, () => decoder.integer());
  return Array.from({ length: count }, readRow);
}

function readSolution(
  decoder: MeditDecoder,
  keyword: SolutionKeyword,
  dimension: number,
): MeditSolution {
  const count = decoder.integer();
  const fieldCount = decoder.word();
  if (fieldCount < 1 || fieldCount > MOST_FIELDS) {
    decoder.fail(`${keyword.name} has ${fieldCount} fields; it must have 1 to ${MOST_FIELDS}`);
  }
  const layouts = Array.from({ length: fieldCount }, () => {
    const type = decoder.word();
    const components =
      componentsOfType(type, dimension) ??
      decoder.fail(`a field has type ${type}; it must be 1 (scalar), 2 (vector), 3 or 4 (matrix)`);
    return { type, components };
  });
  const width = layouts.reduce((sum, { components }) => sum + components, 0);
  decoder.checkRows(count, 0, width);
  const fields = layouts.map((layout) => ({
    ...layout,
    values: new Float64Array(count * layout.components),
  }));
  decoder.rowName = keyword.type === 'point' ? 'vertex' : keyword.type;
  for (let row = 0; row < count; row++) {
    decoder.row = row;
    for (let field = 0; field < fields.length; field++) {
      const { components, values } = fields[field];
      const end = (row + 1) * components;
      for (let at = decoder.plainReals(values, end - components, end); at < end; at++) {
        values[at] = decoder.real();
      }
    }
  }
  return { keyword, fields };
}
