import { counted, plural } from '../../core/words.js';
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
import { NumberReader } from '../number-reader.js';
import { CELLS, HEADER_COUNTS, totalsOf, UGRID_FACES } from './layout.js';
import type { Family, Flavour } from './layout.js';
import { fittingRecords, recogniseFlavour } from './recognise.js';

/** Steps over the lengths around Fortran's records, which writers end after any table they like. */
class TableReader extends NumberReader {
  private readonly hasRecords: boolean;
  /** These overrule the marks, which meshio writes wrongly. */
  private readonly knownLengths: number[];
  private record: { mark: number; end: number } | null = null;

  constructor(bytes: Uint8Array, name: string, flavour: Flavour | null) {
    super(bytes, name, flavour);
    this.hasRecords = flavour?.hasRecords ?? false;
    this.knownLengths = (flavour && fittingRecords(bytes, flavour)) ?? [];
  }

  table(section: string, rows: number, readRow: (row: number) => void): void {
    if (!rows) return;
    this.section = section;
    // An empty table may have a record of its own.
    while (this.hasRecords && !this.record) {
      const mark = this.word();
      this.record = { mark, end: this.scanner.at + (this.knownLengths.shift() ?? mark) };
      this.endRecord();
    }
    for (let row = 0; row < rows; row++) readRow(row);
    this.endRecord();
  }

  hasMore(): boolean {
    return this.binary ? this.bytesLeft > 0 : this.scanner.hasToken();
  }

  private endRecord(): void {
    const { record, scanner } = this;
    if (!record || scanner.at < record.end) return;
    if (scanner.at > record.end || this.word() !== record.mark) {
      this.fail(`a record of ${record.mark} bytes does not fit ${this.section}`);
    }
    this.record = null;
  }
}

export function readUgridMesh(bytes: Uint8Array, name: string): { mesh: Mesh; notes: string[] } {
  const notes: string[] = [];
  const reader = new TableReader(bytes, name, recogniseFlavour(bytes, name, notes));
  const header: number[] = [];
  reader.table('the header', HEADER_COUNTS, () => {
    header.push(reader.checkCount(reader.integer(), 'nodes or elements', 3));
  });
  const [nodeCount, ...counts] = header;
  const totals = totalsOf(header);
  reader.checkCount(3 * nodeCount + totals.integers, 'numbers that the header calls for', 1);

  const coordinates = new Float64Array(3 * nodeCount);
  reader.table('the nodes', coordinates.length, (at) => (coordinates[at] = reader.coordinate()));
  const faces = UGRID_FACES.map((family, k) => readBlock(reader, family, counts[k], nodeCount));
  readTags(reader, 'the surface ids', faces);
  const cells = CELLS.map((family, k) =>
    readBlock(reader, family, counts[UGRID_FACES.length + k], nodeCount),
  );
  if (totals.cells && reader.hasMore()) {
    reader.table('the count of boundary-layer tetrahedra', 1, () => {
      const count = reader.integer();
      if (count < 0 || count > totals.cells) reader.fail(`${reader.section} is ${count}`);
      if (count) notes.push(`passed over ${reader.section}, ${count}`);
    });
    if (reader.hasMore()) readTags(reader, 'the volume ids', cells);
  }
  if (reader.hasMore()) notes.push('passed over the optional records for AFLR at the end');
  const elements = [...faces, ...cells].filter(({ tags }) => tags.length);
  return { mesh: { dimension: 3, coordinates, elements }, notes };
}

function readBlock(
  reader: TableReader,
  { type, corners }: Family,
  count: number,
  nodeCount: number,
): ElementBlock {
  const size = corners.length;
  const nodes = new Uint32Array(size * count);
  reader.table(`the ${plural(type)}`, count, (row) => {
    for (let k = 0; k < size; k++) {
      const node = reader.integer();
      if (node < 1 || node > nodeCount) {
        const range = `the file has ${counted(nodeCount, 'node')}`;
        reader.fail(`${type} ${row + 1}: node ${node} is out of range; ${range}`);
      }
      nodes[row * size + corners[k]] = node - 1;
    }
  });
  return { type, order: 1, nodes, tags: new Int32Array(count) };
}

function readTags(reader: TableReader, section: string, blocks: ElementBlock[]): void {
  for (const { tags } of blocks) {
    reader.table(section, tags.length, (row) => (tags[row] = reader.fitting(reader.integer())));
  }
}
