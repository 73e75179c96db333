// What readers and writers both ask of a mesh's nodes. Apart, so that a reader loads no writer's code.
import { nodeCount, type Mesh } from '../mesh/mesh.js';

/** Whether the mesh is 2D, or saved in 3D at one `z`. */
export function isPlanar({ dimension, coordinates }: Mesh): boolean {
  return dimension === 2 || coordinates.every((x, at) => at % 3 < 2 || x === coordinates[2]);
}

/** 1 for each node that an element has. */
export function usedNodeFlags(mesh: Mesh): Uint8Array {
  const isUsed = new Uint8Array(nodeCount(mesh));
  for (const { nodes } of mesh.elements) {
    for (let at = 0; at < nodes.length; at++) isUsed[nodes[at]] = 1;
  }
  return isUsed;
}
