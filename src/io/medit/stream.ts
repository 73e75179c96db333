// A .meshb and its .solb from a mesh in parts. Only its boundary is ever held whole.
import { counted } from '../../core/words.js';
import { IntList } from '../../math/int-list.js';
import { flagged, gatherRows } from '../../mesh/blocks.js';
import { cellBlocks, nodeCount } from '../../mesh/mesh.js';
import type { ElementBlock, ElementType, Mesh } from '../../mesh/mesh.js';
import { mergedInOrder, stretchOf, type MeshInParts } from '../../mesh/mesh-in-parts.js';
import type { Layout } from '../format.js';
import { BinaryEncoder, type MeditTable } from './encoder.js';
import { FLAGS, VERTICES, type Keyword } from './keywords.js';
import { noteLoneName, solutionTables } from './write-fields.js';
import { elementTables, integerTable, meshTables, vertexTable } from './write-mesh.js';

/** The cells of one type, in all the parts. */
interface CellSection {
  count: number;
  /** The parts that have any. */
  parts: number[];
  required: IntList;
}

interface Streams {
  chunks: AsyncIterable<Uint8Array>;
  solution: AsyncIterable<Uint8Array> | null;
}

/** The bytes are those of the whole mesh's file. `notes` is complete once they have been read. */
export async function streamMedit(
  divided: MeshInParts,
  layout: Layout,
  notes: string[],
): Promise<Streams> {
  const { points, tagNames, periodic, vertices } = divided;
  const { lower, sections } = await survey(divided);
  /** For a section of the nodes or of cells. Any other is held whole. */
  const sectionOf = (keyword: Keyword): Omit<CellSection, 'required'> | undefined => {
    if (keyword === VERTICES || (keyword.role === 'solution' && keyword.type === 'point'))
      return { count: vertices, parts: [...Array(divided.count).keys()] };
    if (keyword.role === 'elements' || keyword.role === 'solution')
      return sections.get(keyword.type);
  };

  async function* encode(
    { dimension, tables }: { dimension: number; tables: MeditTable[] },
    rowsOf: (stretch: Mesh, keyword: Keyword, firstVertex: number) => MeditTable,
  ): AsyncIterable<Uint8Array> {
    const sized = tables.map((table) => ({
      ...table,
      count: sectionOf(table.keyword)?.count ?? table.count,
    }));
    const encoder = new BinaryEncoder(dimension, sized, layout);
    for (const table of sized) {
      encoder.begin(table);
      const section = sectionOf(table.keyword);
      if (!section) encoder.rows(table);
      let firstVertex = 0;
      for (const part of section?.parts ?? []) {
        const stretch = stretchOf(await divided.read(part));
        encoder.rows(rowsOf(stretch, table.keyword, firstVertex));
        firstVertex += nodeCount(stretch);
        yield* encoder.take();
      }
    }
    encoder.end(notes);
    yield* encoder.take();
  }

  // One cell stands in for all of its type, so that the sections come in their usual order.
  const standIns = [...sections.keys()].map((type) => ({
    type,
    order: 1,
    nodes: new Uint32Array(0),
    tags: Int32Array.of(0),
  }));
  const { dimension, fields } = (await divided.read(0)).mesh;
  const elements = [...(points ? [points] : []), ...lower, ...standIns];
  const outline = mergedInOrder({ dimension, coordinates: new Float64Array(0), elements });
  const tables = meshTables({ ...outline, tagNames, periodic }, notes);
  const afterFlags = tables.length - (periodic?.length ? 1 : 0);
  tables.splice(afterFlags, 0, ...requiredTables(sections, notes));
  const chunks = encode({ dimension, tables }, (stretch, keyword, firstVertex) => {
    if (keyword.role === 'elements')
      return elementTables(stretch.elements.find(({ type }) => type === keyword.type)!)[0];
    const own = points
      ? [{ ...points, nodes: points.nodes.map((node) => node - firstVertex) }]
      : [];
    return vertexTable({ ...stretch, elements: own });
  });

  const solution = solutionTables({ ...outline, fields }, notes);
  if (solution.tables.length === 0) return { chunks, solution: null };
  noteLoneName({ ...outline, fields }, notes);
  const rowsOf = (stretch: Mesh, keyword: Keyword): MeditTable =>
    solutionTables(stretch, []).tables.find((table) => table.keyword === keyword)!;
  return { chunks, solution: encode(solution, rowsOf) };
}

/** Counts the cells, and collects the other elements. */
async function survey({ count, read }: MeshInParts): Promise<{
  lower: ElementBlock[];
  sections: Map<ElementType, CellSection>;
}> {
  const lower: ElementBlock[] = [];
  const sections = new Map<ElementType, CellSection>();
  for (let part = 0; part < count; part++) {
    const { mesh, global } = await read(part);
    const cells = cellBlocks(mesh);
    for (const block of mesh.elements.filter((one) => !cells.includes(one)))
      lower.push({ ...block, nodes: gatherRows(global, 1, block.nodes) });
    for (const { type, tags, required } of cells) {
      const section = sections.get(type) ?? { count: 0, parts: [], required: new IntList() };
      sections.set(type, section);
      if (required)
        for (const cell of flagged(required)) section.required.push(section.count + cell);
      section.count += tags.length;
      section.parts.push(part);
    }
  }
  return { lower, sections };
}

function requiredTables(sections: Map<ElementType, CellSection>, notes: string[]): MeditTable[] {
  return [...sections].flatMap(([type, { required }]) => {
    if (required.length === 0) return [];
    const keyword = FLAGS.find((entry) => entry.type === type && entry.flag === 'required');
    if (keyword) return [integerTable(keyword, required.view(), 1, 1)];
    notes.push(`left out the required marks of ${counted(required.length, type)}`);
    return [];
  });
}
