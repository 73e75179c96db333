import type { ElementBlock, ElementType, Mesh } from '../../src/mesh/mesh.js';

/** A block from one row of nodes for each element. */
export function block(
  type: ElementType,
  rows: number[][],
  tags: number | number[] = 1,
  order = 1,
): ElementBlock {
  const tagOf = (k: number) => (typeof tags === 'number' ? tags : tags[k]);
  const nodes = Uint32Array.from(rows.flat());
  return { type, order, nodes, tags: Int32Array.from(rows, (_, k) => tagOf(k)) };
}

export function meshOf(points: number[][], ...elements: ElementBlock[]): Mesh {
  const dimension = points[0].length as Mesh['dimension'];
  return { dimension, coordinates: Float64Array.from(points.flat()), elements };
}

/** '0 0, 1 0' is [[0, 0], [1, 0]]. */
export function rows(text: string): number[][] {
  return text.split(',').map((row) => row.trim().split(/\s+/).map(Number));
}

export function blockOf(mesh: Mesh, type: ElementType): ElementBlock {
  const found = mesh.elements.find((candidate) => candidate.type === type);
  if (!found) throw new Error(`the mesh has no ${type} block`);
  return found;
}

export function rowsOf({ nodes, tags }: ElementBlock): number[][] {
  const size = nodes.length / tags.length;
  return Array.from(tags, (_, k) => [...nodes.subarray(k * size, (k + 1) * size)]);
}
