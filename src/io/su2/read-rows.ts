// The rows of an SU2 mesh. Each has a line of its own, and may end with an index that nothing uses.
import { IntList } from '../../math/int-list.js';
import type { NumberReader } from '../number-reader.js';
import { SU2_KINDS, type Su2ElementKind } from './element-types.js';

/** The elements of one kind, from all zones. */
export interface RowBatch {
  nodes: IntList;
  /** A cell's zone from 1, or a boundary element's place in the list of markers. */
  owners: IntList;
}

/** The greatest node that a zone's elements name, and where. The points may come after them. */
export interface HighestNode {
  node: number;
  at: number;
}

const KIND_OF_CODE = new Map(SU2_KINDS.map((kind) => [kind.code, kind]));
/** The codes of the high-order solver add a hundred for each order above the first. */
const ORDER_STEP = 100;

function startRow(reader: NumberReader, row: number, count: number): void {
  const { scanner } = reader;
  if (scanner.hasToken() && (scanner.startsLikeNumber() || !/^\w/.test(scanner.token()))) return;
  const cause = reader.bytesLeft ? 'the count is wrong' : 'the file is cut off';
  reader.fail(`${reader.section} has ${row} of its ${count} rows: ${cause}`);
}

function needNumber(reader: NumberReader, wanted: string): void {
  if (!reader.scanner.hasTokenOnLine()) reader.refuse(wanted);
}

export function skipRows(reader: NumberReader, count: number): void {
  for (let row = 0; row < count; row++) {
    startRow(reader, row, count);
    reader.scanner.skipLine();
  }
}

function endRow({ scanner }: NumberReader): void {
  if (scanner.hasTokenOnLine()) scanner.skipLine();
}

export function readPoints(reader: NumberReader, count: number, dimension: number): Float64Array {
  const coordinates = new Float64Array(dimension * reader.checkCount(count, 'points', dimension));
  for (let row = 0; row < count; row++) {
    startRow(reader, row, count);
    for (let k = 0; k < dimension; k++) {
      needNumber(reader, 'a coordinate');
      coordinates[row * dimension + k] = reader.coordinate();
    }
    endRow(reader);
  }
  return coordinates;
}

interface ElementRows {
  count: number;
  /** That of the elements. */
  dimension: number;
  owner: number;
  /** How many nodes the zones before this one have. */
  firstNode: number;
  highest: HighestNode;
}

export function readElements(
  reader: NumberReader,
  batches: Map<Su2ElementKind, RowBatch>,
  { count, dimension, owner, firstNode, highest }: ElementRows,
): void {
  for (let row = 0; row < count; row++) {
    startRow(reader, row, count);
    const kind = readKind(reader, dimension);
    let batch = batches.get(kind);
    if (!batch) batches.set(kind, (batch = { nodes: new IntList(), owners: new IntList() }));
    const { nodes } = batch;
    const { corners } = kind;
    nodes.reserve(corners.length);
    for (let k = 0; k < corners.length; k++) {
      needNumber(reader, "a point's number");
      const node = reader.integer();
      if (node < 0) reader.fail(`point ${node} is out of range; they are numbered from 0`);
      if (node > highest.node) {
        highest.node = node;
        highest.at = reader.scanner.at - 1;
      }
      nodes.items[nodes.length + corners[k]] = firstNode + node;
    }
    nodes.length += corners.length;
    batch.owners.push(owner);
    endRow(reader);
  }
}

function readKind(reader: NumberReader, dimension: number): Su2ElementKind {
  const code = reader.integer();
  const kind = KIND_OF_CODE.get(code);
  if (kind?.dimension === dimension) return kind;
  if (kind) reader.fail(`${reader.section} holds a ${kind.type}, but needs ${dimension}D elements`);
  if (KIND_OF_CODE.has(code % ORDER_STEP)) {
    const cause = `element type ${code} is of the high-order solver, and cannot be read`;
    reader.fail(cause, 'unsupported');
  }
  return reader.fail(`element type ${code} is not one of SU2's`);
}
