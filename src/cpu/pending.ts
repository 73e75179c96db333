// Where work is pending between passes. The twin of `pending.wgsl`.
import { IntList } from '../math/int-list.js';
import { ALL_WORK, SMOOTH, type Vertices } from './vertices.js';
import type { WorkMesh } from './work-mesh.js';

/** Lists the living vertices where one kind of work is pending. */
export function listPending({ vertices, topology }: WorkMesh, work: number, out: IntList): void {
  out.length = 0;
  for (let v = 0; v < vertices.count; v++) {
    if (vertices.pending[v] & work && topology.ballSize[v] > 0) out.push(v);
  }
}

export function listLiving({ vertices, topology }: WorkMesh, out: IntList): void {
  out.length = 0;
  for (let v = 0; v < vertices.count; v++) if (topology.ballSize[v] > 0) out.push(v);
}

/** Clears the work at the listed vertices, and marks them as the ends of the edges to look at. */
export function markPending({ marks, pending }: Vertices, work: number, active: Int32Array): void {
  for (let k = 0; k < active.length; k++) {
    marks[active[k]] = 1;
    pending[active[k]] &= ~work;
  }
}

/** An edge is looked at only if both its ends have work pending. */
export function wakeNeighbours(mesh: WorkMesh): void {
  const [awake, neighbours] = [new IntList(), new IntList()];
  listPending(mesh, ALL_WORK, awake);
  for (const vertex of awake.view()) {
    mesh.neighboursOf(vertex, neighbours);
    for (let i = 0; i < neighbours.length; i++)
      mesh.vertices.pending[neighbours.items[i]] = ALL_WORK;
  }
}

/** Leaves smoothing pending only at poor cells; an operation wakes its own surroundings. */
export function restWhereGood({ vertices: { count, pending, isPoor } }: WorkMesh): void {
  for (let v = 0; v < count; v++) pending[v] = isPoor[v] ? ALL_WORK : pending[v] & ~SMOOTH;
}
