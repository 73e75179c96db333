// Shares out the rows of a solution that lie in one place, so that its fields come out smooth.
import { columnExtent, sumOf } from '../../math/numbers.js';
import { cellBlocks, type Field, type Mesh } from '../mesh.js';

/** A sweep moves a misplaced row by a layer at least, and walls have fewer layers in one place. */
const MOST_SWEEPS = 100;

export interface Candidates {
  /** Negative for a node that has none yet. */
  rowOfNode: Int32Array;
  isTaken: Uint8Array;
  nearestFreeRows(node: number): number[];
  /** Whether two rows are equally near a node. */
  isAlike(node: number, row: number, other: number): boolean;
}

/** Gives each tied node a row. False if one is left with none. */
export function breakTies(
  mesh: Mesh,
  tied: number[],
  fields: Field[],
  candidates: Candidates,
): boolean {
  const { rowOfNode, isTaken, nearestFreeRows, isAlike } = candidates;
  const difference = differenceIn(fields);
  const rings = new Map(inwardFrom(mesh, tied, rowOfNode));
  const misfit = (node: number, row: number, partner: number = node): number =>
    rings
      .get(node)!
      .filter((other) => other !== node && other !== partner && rowOfNode[other] >= 0)
      .reduce((sum, other) => sum + difference(row, rowOfNode[other]), 0);
  for (const node of rings.keys()) {
    const rows = nearestFreeRows(node);
    if (rows.length === 0) return false;
    const misfits = rows.map((row) => misfit(node, row));
    const best = misfits.reduce((least, own, k) => (own < misfits[least] ? k : least), 0);
    isTaken[(rowOfNode[node] = rows[best])] = 1;
  }
  // The first choices saw only some neighbours.
  for (let sweep = 0, hasChanged = true; hasChanged && sweep < MOST_SWEEPS; sweep++) {
    hasChanged = false;
    for (const [a, ring] of rings) {
      for (const b of ring) {
        const [rowA, rowB] = [rowOfNode[a], rowOfNode[b]];
        if (b <= a || !rings.has(b) || !isAlike(a, rowA, rowB) || !isAlike(b, rowA, rowB)) continue;
        if (misfit(a, rowB, b) + misfit(b, rowA, a) >= misfit(a, rowA, b) + misfit(b, rowB, a))
          continue;
        [rowOfNode[a], rowOfNode[b], hasChanged] = [rowB, rowA, true];
      }
    }
  }
  return true;
}

/** The tied nodes with their neighbours: first those beside matched ones, then those beside these. */
function inwardFrom(mesh: Mesh, tied: number[], rowOfNode: Int32Array): [number, number[]][] {
  const rings = new Map(tied.map((node) => [node, new Set<number>()]));
  for (const { nodes, tags } of cellBlocks(mesh)) {
    const size = nodes.length / tags.length;
    nodes.forEach((node, at) => {
      for (let k = 0; rowOfNode[node] < 0 && k < size; k++)
        rings.get(node)!.add(nodes[at - (at % size) + k]);
    });
  }
  const order = new Set(
    tied.filter((node) => [...rings.get(node)!].some((other) => !rings.has(other))),
  );
  for (const node of order) {
    for (const other of rings.get(node)!) if (rings.has(other)) order.add(other);
  }
  return [...new Set([...order, ...tied])].map((node) => [node, [...rings.get(node)!]]);
}

/** Between two rows: squared, and summed over the nodal fields, each as a share of its range. */
function differenceIn(fields: Field[]): (row: number, other: number) => number {
  const columns = fields
    .filter(({ at }) => at === 'nodes')
    .flatMap(({ values, components }) =>
      Array.from({ length: components }, (_, k) => {
        const extent = columnExtent(values, components, k);
        return (row: number): number => values[components * row + k] / extent;
      }),
    );
  return (row, other) => sumOf(columns, (column) => (column(row) - column(other)) ** 2 || 0);
}
