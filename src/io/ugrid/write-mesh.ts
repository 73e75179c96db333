import { CavitasError } from '../../core/error.js';
import { nodeCount, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { NumberWriter } from '../number-writer.js';
import { bodyBytes, CELLS, HEADER_COUNTS, totalsOf, UGRID_FACES } from './layout.js';
import type { Family, Flavour } from './layout.js';

const LONGEST_RECORD_BYTES = 2 ** 31 - 1;

type Table = Family & Pick<ElementBlock, 'nodes' | 'tags'>;

/** For a linear mesh with one block of each type. `flavour` is null for text. */
export function writeUgrid(mesh: Mesh, flavour: Flavour | null): Uint8Array[] {
  const tableOf = (family: Family): Table => ({
    nodes: new Uint32Array(0),
    tags: new Int32Array(0),
    ...mesh.elements.find(({ type }) => type === family.type),
    ...family,
  });
  const [faces, cells] = [UGRID_FACES.map(tableOf), CELLS.map(tableOf)];
  const header = [nodeCount(mesh), ...[...faces, ...cells].map(({ tags }) => tags.length)];
  const out = new NumberWriter(flavour);
  const integerBytes = flavour?.integerBytes ?? 0;
  const record = (length: number, writeContents: () => void): void => {
    if (!flavour?.hasRecords) return writeContents();
    if (length > LONGEST_RECORD_BYTES) {
      throw new CavitasError('too-large', 'a Fortran record holds at most 2 GiB; use .lb8.ugrid');
    }
    out.word(length);
    writeContents();
    out.word(length);
  };

  record(HEADER_COUNTS * integerBytes, () => out.integers(...header));
  record(flavour ? bodyBytes(header, flavour) : 0, () => {
    for (let node = 0; node < header[0]; node++) out.point(mesh.coordinates, mesh.dimension, node);
    for (const table of faces) writeCorners(out, table);
    writeTags(out, faces);
    for (const table of cells) writeCorners(out, table);
  });
  if (cells.some(({ tags }) => tags.some((tag) => tag !== 0))) {
    // The volume ids come after the count of boundary-layer tetrahedra.
    record(integerBytes, () => out.integers(0));
    record(totalsOf(header).cells * integerBytes, () => writeTags(out, cells));
  }
  return out.sink.chunks();
}

function writeCorners(out: NumberWriter, { nodes, corners }: Table): void {
  const size = corners.length;
  for (let first = 0; first < nodes.length; first += size) {
    for (let k = 0; k < size; k++) out.integer(nodes[first + corners[k]] + 1, k === size - 1);
  }
}

function writeTags(out: NumberWriter, tables: Table[]): void {
  for (const { tags } of tables) for (let k = 0; k < tags.length; k++) out.integer(tags[k], true);
}
