// Hands out the slots that regions fill. They go by the tasks' order, so no number depends on the threads.
import { NONE } from '../../cpu/topology.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { IntList } from '../../math/int-list.js';
import type { Grant } from './mesh-tasks.js';

export const NO_GRANT: Grant = { nextVertex: 0, vertexLimit: 0, firstFree: NONE, freeCount: 0 };

export class Grants {
  /** The slots of vertices that were granted and not filled. */
  private readonly gaps = new IntList();

  constructor(private readonly mesh: WorkMesh) {}

  give(vertexCount: number, simplexCount: number): Grant {
    const { topology, vertices } = this.mesh;
    const nextVertex = vertices.count;
    vertices.reserve(nextVertex + vertexCount);
    topology.reserveVertices(vertices.capacity);
    vertices.count += vertexCount;
    const firstFree = topology.detachFree(simplexCount);
    return { nextVertex, vertexLimit: vertices.count, firstFree, freeCount: simplexCount };
  }

  takeBack({ nextVertex, vertexLimit, firstFree, freeCount }: Grant): void {
    for (let vertex = nextVertex; vertex < vertexLimit; vertex++) this.gaps.push(vertex);
    this.mesh.topology.attachFree(firstFree, freeCount);
  }

  /** Moves the last vertices into the slots that were not filled. */
  closeGaps(): void {
    this.mesh.closeGaps(this.gaps.view().sort());
    this.gaps.length = 0;
  }
}
