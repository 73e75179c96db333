import type { Operator } from '../cpu/operator.js';
import type { Peak } from '../metric/counting/predict.js';

/** A peak this many times denser than all its cell's vertices would not be found from them. */
const HIDDEN = 16;

/**
 * The engine sees the metric at vertices only, so a fine spot between them gets a vertex of its
 * own. These stay where they are until the mesh has closed in on them. The mesh's cells must still
 * be numbered as the input's are.
 */
export function plantSeeds(operator: Operator, peaks: Map<number, Peak>): void {
  const { mesh, cavity } = operator;
  const { topology, vertices } = mesh;
  const seeds: number[] = [];
  for (const [cell, { point, density }] of peaks) {
    const corners = topology.nodes.slice(topology.width * cell, topology.width * (cell + 1));
    if (corners.some((v) => HIDDEN * vertices.densityOf(v) > density)) continue;
    const vertex = operator.propose(corners[0], corners[1]);
    vertices.setPoint(vertex, point);
    cavity.gatherCell(cell);
    if (!operator.split(corners[0], corners[1])) continue;
    vertices.freedom[vertex] = 0;
    seeds.push(vertex);
  }
  mesh.seeds = Uint32Array.from(seeds);
}
