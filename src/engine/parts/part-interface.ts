import type { WorkMesh } from '../../cpu/work-mesh.js';
import { IntList } from '../../math/int-list.js';

/** The next round may change the vertices that are fewer edges than this from a fault. */
const DEPTH = 2;
/** A metric that no mesh meets would otherwise leave a whole part unfinished. */
const DEEPEST = 8;
/** The engine leaves edges beyond these only where something holds it back. */
const [SHORTEST, LONGEST] = [0.5, 1.7];

/** The vertices whose cells `labelInterface` is sure to leave unfinished. */
export function nearInterfaces(mesh: WorkMesh, interfaces: Uint32Array): Set<number> {
  const near = new Set(interfaces);
  const neighbours = new IntList();
  for (const v of interfaces) {
    mesh.neighboursOf(v, neighbours);
    for (const other of neighbours.view()) near.add(other);
  }
  return near;
}

/**
 * Labels with 1 the cells that need another round, and the rest with 0. Those are the cells near the
 * `interfaces`, and near the poor cells and ill-sized edges that spread from there.
 */
export function labelInterface(mesh: WorkMesh, interfaces: Uint32Array): Int32Array {
  const { topology, vertices, simd } = mesh;
  const { pool, ballStart, ballSize } = topology;
  const labels = new Int32Array(topology.simplexSlots);
  /** Edges still to go from each vertex. */
  const reach = new Uint8Array(vertices.count);
  const neighbours = new IntList();
  let front = Array.from(interfaces);
  for (const v of front) reach[v] = DEPTH;
  for (let depth = 0; front.length > 0 && depth < DEEPEST; depth++) {
    const next: number[] = [];
    for (const v of front) {
      for (let i = ballStart[v], end = i + ballSize[v]; i < end; i++) labels[pool[i]] = 1;
      mesh.neighboursOf(v, neighbours);
      for (const other of neighbours.view()) {
        const length = simd.edgeLength(v, other);
        const isFaulty = length < SHORTEST || length > LONGEST || vertices.isPoor[other] === 1;
        const left = isFaulty ? DEPTH : reach[v] - 1;
        if (left <= reach[other]) continue;
        reach[other] = left;
        next.push(other);
      }
    }
    front = [...new Set(next)];
  }
  return labels;
}
