import type { IntList } from '../math/int-list.js';
import type { Rules } from './rules.js';
import type { WorkMesh } from './work-mesh.js';

/** What a schedule drives. Each stage works where work is pending, and returns how much it did. */
export interface Backend {
  /** The host has renumbered the mesh or changed its metrics. */
  reload(): void;
  collapse(rules: Rules): Promise<number>;
  split(rules: Rules): Promise<number>;
  swap(rules: Rules): Promise<number>;
  smooth(rules: Rules): Promise<number>;
}

/** Lists the living vertices where one kind of work is pending. */
export function listPending({ vertices, topology }: WorkMesh, work: number, out: IntList): void {
  out.length = 0;
  for (let v = 0; v < vertices.count; v++) {
    if (vertices.pending[v] & work && topology.ballSize[v] > 0) out.push(v);
  }
}
