// How many unit simplices a mesh's volume in its vertices' metrics holds.
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { dotOf } from '../../math/vector.js';
import { exponentialMean } from '../../math/exponential-mean.js';
import { scramble } from '../../mesh/adjacency.js';
import { UNIT_VOLUME } from '../../mesh/simplices.js';

/** Of the cells. With so many the count is known to a few tenths of a percent. */
const SAMPLES = 100_000;

/** `densityOf` stands in for the vertices' own densities. */
export function idealCount(
  mesh: WorkMesh,
  densityOf: (vertex: number) => number = (vertex) => mesh.vertices.densityOf(vertex),
): number {
  const { topology, vertices, dimension } = mesh;
  const { nodes, width } = topology;
  const volumeIn = volumeGauge(mesh);
  const step = Math.ceil(topology.cellCount / SAMPLES);
  const logs = new Float64Array(width);
  let [sum, count] = [0, 0];
  for (let cell = 0; cell < topology.simplexSlots; cell++) {
    // Cells come in a pattern, which a fixed step could follow.
    if (!topology.isCell(cell) || (scramble(cell) >>> 8) % step > 0) continue;
    const first = nodes[width * cell];
    for (let k = 0; k < width; k++)
      logs[k] = Math.log(densityOf(nodes[width * cell + k]) / vertices.densityOf(first));
    sum += volumeIn(cell, first) * exponentialMean(logs, width);
    count++;
  }
  return (sum * topology.cellCount) / count / UNIT_VOLUME[dimension];
}

/** Gives a cell's volume in a vertex's metric, by Gram and Schmidt. */
export function volumeGauge(mesh: WorkMesh): (cell: number, vertex: number) => number {
  const { vertices, topology, dimension } = mesh;
  const { axes, records, stride, factorAt, algebra } = vertices;
  const spokes = Array.from({ length: dimension }, () => new Float64Array(axes));
  return (cell, vertex) => {
    let volume = 1;
    for (let j = 0, at = topology.width * cell; j < dimension; j++) {
      const spoke = spokes[j];
      vertices.readOffset(topology.nodes[at], topology.nodes[at + 1 + j], spoke);
      algebra.multiplyUpper(records, stride * vertex + factorAt, spoke);
      for (let i = 0; i < j; i++) {
        const along = dotOf(axes, spokes[i], 0, spoke, 0) / dotOf(axes, spokes[i], 0, spokes[i], 0);
        for (let k = 0; k < axes; k++) spoke[k] -= along * spokes[i][k];
      }
      volume *= Math.sqrt(dotOf(axes, spoke, 0, spoke, 0)) / (j + 1);
    }
    return volume || 0;
  };
}
