import { facetRings } from '../../mesh/adjacency.js';
import { CornerTable } from '../../mesh/corner-table.js';
import { cellBlocks, DIMENSION_OF_TYPE, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';

/** Rewrites each open facet of a mended mesh of simplices as its cell has it, which is outward. */
export function faceOutward(mesh: Mesh): Mesh {
  const [{ type, nodes }] = cellBlocks(mesh);
  const size = mesh.dimension + 1;
  const walls = mesh.elements.find((block) => DIMENSION_OF_TYPE[block.type] === size - 2)!;
  const table = new CornerTable(walls.tags.length);
  walls.tags.forEach((_, wall) =>
    table.add(walls.nodes, (size - 1) * wall, SHAPES[walls.type].mirror),
  );
  facetRings(nodes, size, nodeCount(mesh)).next.forEach((other, slot) => {
    if (other !== slot) return;
    const [first, corners] = [slot - (slot % size), SHAPES[type].facets[slot % size]];
    const outward = corners.map((k) => nodes[first + k]);
    walls.nodes.set(outward, (size - 1) * table.find(nodes, first, corners));
  });
  return mesh;
}
