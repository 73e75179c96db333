// A .meshb and its .solb from a mesh in parts. Only its boundary is ever held whole.
import { flagged } from '../../mesh/blocks.js';
import { cellBlocks, DIMENSION_OF_TYPE, nodeCount } from '../../mesh/mesh.js';
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
import { mergedInOrder, stretchOf, type MeshInParts } from '../../mesh/mesh-in-parts.js';
import type { Layout } from '../format.js';
import { BinaryEncoder, type MeditTable } from './encoder.js';
import { FLAGS, VERTICES, type Keyword } from './keywords.js';
import { noteLoneName, solutionTables } from './write-fields.js';
import { elementTables, integerTable, meshTables, vertexTable } from './write-mesh.js';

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
  /** The sections that have a count take their rows from each stretch in turn. */
  async function* encode(
    { dimension, tables }: { dimension: number; tables: MeditTable[] },
    countOf: (keyword: Keyword) => number | undefined,
    rowsOf: (stretch: Mesh, keyword: Keyword, firstVertex: number) => MeditTable,
  ): AsyncIterable<Uint8Array> {
    const sized = tables.map((table) => ({
      ...table,
      count: countOf(table.keyword) ?? table.count,
    }));
    const encoder = new BinaryEncoder(dimension, sized, layout);
    for (const table of sized) {
      encoder.begin(table);
      if (countOf(table.keyword) === undefined) {
        encoder.rows(table);
        continue;
      }
      let firstVertex = 0;
      for await (const stretch of stretches(divided)) {
        encoder.rows(rowsOf(stretch, table.keyword, firstVertex));
        firstVertex += nodeCount(stretch);
        yield* encoder.take();
      }
    }
    encoder.end(notes);
    yield* encoder.take();
  }

  const { points, tagNames, vertices, cells } = divided;
  const first = stretchOf(await divided.read(0));
  const { dimension } = first;
  const [{ type }] = cellBlocks(first);
  const lower: ElementBlock[] = points ? [points] : [];
  const requiredCells: number[] = [];
  let firstCell = 0;
  for await (const { elements } of stretches(divided)) {
    lower.push(
      ...elements.filter((block) => DIMENSION_OF_TYPE[block.type] < DIMENSION_OF_TYPE[type]),
    );
    const { required, tags } = elements.at(-1)!;
    if (required) for (const cell of flagged(required)) requiredCells.push(firstCell + cell);
    firstCell += tags.length;
  }

  // One cell stands in for them all, so that the sections come in their usual order.
  const standIn = { type, order: 1, nodes: new Uint32Array(0), tags: Int32Array.of(0) };
  const elements = [...mergedInOrder(dimension, lower), standIn];
  const outline = { dimension, coordinates: new Float64Array(0), elements, tagNames };
  const frame = meshTables(outline, notes);
  const cellKeyword = frame.findLast(({ keyword }) => keyword.role === 'elements')!.keyword;
  const requiredKeyword = FLAGS.find((entry) => entry.type === type && entry.flag === 'required');
  if (requiredKeyword && requiredCells.length > 0)
    frame.push(integerTable(requiredKeyword, requiredCells, 1, 1));
  const counts = new Map<Keyword, number>().set(VERTICES, vertices).set(cellKeyword, cells);
  const chunks = encode(
    { dimension, tables: frame },
    (keyword) => counts.get(keyword),
    (stretch, keyword, firstVertex) => {
      if (keyword === cellKeyword) return elementTables(stretch.elements.at(-1)!)[0];
      const own = points
        ? [{ ...points, nodes: points.nodes.map((node) => node - firstVertex) }]
        : [];
      return vertexTable({ ...stretch, elements: own });
    },
  );

  const solution = solutionTables(first, notes);
  if (solution.tables.length === 0) return { chunks, solution: null };
  noteLoneName(first, notes);
  const countOf = (keyword: Keyword): number =>
    'type' in keyword && keyword.type === 'point' ? vertices : cells;
  const rowsOf = (stretch: Mesh, keyword: Keyword): MeditTable =>
    solutionTables(stretch, []).tables.find((table) => table.keyword === keyword)!;
  return { chunks, solution: encode(solution, countOf, rowsOf) };
}

async function* stretches({ count, read }: MeshInParts): AsyncIterable<Mesh> {
  for (let part = 0; part < count; part++) yield stretchOf(await read(part));
}
