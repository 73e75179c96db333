import { cellDimension, DIMENSION_OF_TYPE, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { nodesPerElement, SHAPES } from '../../mesh/shapes.js';

/**
 * For each element of a mesh, the cell whose values it shows: itself, or a cell that it lies on.
 * VTK wants a value on every element, and a viewer draws the boundary over the cells. An element
 * on no cell takes the first cell, which leaves the field's range as it is.
 */
export function owningCells(mesh: Mesh): Uint32Array {
  const dimension = cellDimension(mesh);

  let count = 0;
  const runs = mesh.elements.map((block) => ({
    nodes: block.nodes,
    size: nodesPerElement(block.type, block.order),
    corners: SHAPES[block.type].corners,
    isCell: DIMENSION_OF_TYPE[block.type] === dimension,
    first: (count += block.tags.length) - block.tags.length,
    end: count,
  }));

  // The elements that wait for a cell, chained at their first corner.
  const waitingAt = new Int32Array(nodeCount(mesh)).fill(-1);
  const nextWaiting = new Int32Array(count);
  const runOf = new Uint32Array(count);
  runs.forEach(({ nodes, size, isCell, first, end }, run) => {
    for (let element = first; element < end && !isCell; element++) {
      const v = nodes[(element - first) * size];
      nextWaiting[element] = waitingAt[v];
      waitingAt[v] = element;
      runOf[element] = run;
    }
  });

  const owners = new Uint32Array(count);
  const lastCellAt = new Int32Array(nodeCount(mesh)).fill(-1);
  const liesOn = (element: number, cell: number): boolean => {
    const { nodes, size, corners, first } = runs[runOf[element]];
    let k = 1;
    while (k < corners && lastCellAt[nodes[(element - first) * size + k]] === cell) k++;
    return k === corners;
  };
  let cell = 0;
  for (const { nodes, size, corners, first, end } of runs.filter((run) => run.isCell)) {
    for (let element = first, at = 0; element < end; element++, at += size, cell++) {
      owners[element] = cell;
      for (let k = 0; k < corners; k++) lastCellAt[nodes[at + k]] = cell;
      for (let k = 0; k < corners; k++) {
        for (let other = waitingAt[nodes[at + k]]; other >= 0; other = nextWaiting[other]) {
          if (liesOn(other, cell)) owners[other] = cell;
        }
      }
    }
  }
  return owners;
}
