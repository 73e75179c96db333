// Proves a mesh that the device has made, with exact predicates.
import { scramble } from '../mesh/adjacency.js';
import { INVALID } from './penalties.js';
import { NONE } from './topology.js';
import type { WorkMesh } from './work-mesh.js';

/** The cells that are inverted or flat. A surface's triangle has no sign, but must have an area. */
export function countInvalid({ topology, vertices, arithmetic, simd, space }: WorkMesh): number {
  const { nodes, simplexSlots } = topology;
  const { records } = vertices;
  const { isPositive } = arithmetic;
  let count = 0;
  for (let cell = 0; cell < simplexSlots; cell++) {
    if (!topology.isCell(cell)) continue;
    const isValid =
      space === 'surface'
        ? simd.distortion(cell, NONE, NONE) < INVALID
        : isPositive(records, nodes, cell, NONE, NONE);
    count += +!isValid;
  }
  return count;
}

/**
 * Whether the cells' facets pair up, but for those on the boundary and those that another part has.
 * With valid cells that leaves no gap and no overlap. It compares sums of hashes, and so takes no memory.
 */
export function isWatertight({ topology, vertices }: WorkMesh): boolean {
  const { nodes, width, simplexSlots, pool, ballStart, ballSize } = topology;
  const { isShared } = vertices;
  const hashes = new Int32Array(vertices.count).map((_, vertex) => scramble(vertex) | 1);
  const hashWithout = (simplex: number, corner: number): number => {
    let [product, isBorder] = [1, true];
    for (let k = 0; k < width; k++) {
      if (k === corner) continue;
      const vertex = nodes[width * simplex + k];
      product = Math.imul(product, hashes[vertex]);
      isBorder &&= isShared[vertex] !== 0;
    }
    return isBorder ? 0 : product;
  };
  const hasOddCells = (facet: number): boolean => {
    const first = nodes[width * facet];
    let cells = 0;
    for (let i = ballStart[first], end = i + ballSize[first]; i < end; i++) {
      let holds = topology.isCell(pool[i]);
      for (let k = 1; holds && k < width - 1; k++)
        holds = topology.cornerBit(pool[i], nodes[width * facet + k]) !== 0;
      cells += +holds;
    }
    return cells % 2 === 1;
  };
  let sum = 0;
  for (let simplex = 0; simplex < simplexSlots; simplex++) {
    if (topology.isCell(simplex)) for (let k = 0; k < width; k++) sum ^= hashWithout(simplex, k);
    else if (topology.sizeOf(simplex) === width - 1 && hasOddCells(simplex))
      sum ^= hashWithout(simplex, width - 1);
  }
  return sum === 0;
}
