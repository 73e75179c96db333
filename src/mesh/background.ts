import type { Mended } from './mend/mend.js';
import { nodeCount, type Mesh } from './mesh.js';
import { simplicesOf, type Simplices } from './simplices.js';

/** The mended input, and how its nodes were numbered when the user made the metric. */
export interface Background {
  mesh: Simplices;
  neighbours: Int32Array;
  oldNodeOfNew: Uint32Array | null;
  oldNodeCount: number;
}

export function backgroundOf(input: Mesh, { mesh, neighbours, oldNodeOfNew }: Mended): Background {
  const simplices = simplicesOf(mesh);
  // Linear simplices, which `simplicesOf` insists on, always have their neighbours.
  return { mesh: simplices, neighbours: neighbours!, oldNodeOfNew, oldNodeCount: nodeCount(input) };
}
