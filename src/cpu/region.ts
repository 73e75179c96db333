import type { Cavity } from './cavity.js';
import { DONE, REFUSED, WHOLE_MESH } from './layout.js';
import { setGlobals } from './simd.js';
import type { WorkMesh } from './work-mesh.js';

/**
 * The blocks under one node of the tree, which one thread has to itself. It may read the ball of any
 * of its vertices, and change a cavity that has no others.
 */
export class Region {
  /** It may make vertices in the slots before this. */
  vertexLimit = 0;
  /** The outcome of the operation that it last refused to admit. */
  refusal = REFUSED;

  /**
   * Its blocks differ from the block `home` in their last `level` bits. It leaves `poolMargin`
   * entries of the balls' pool to the other threads. Until it is left, the mesh's routines keep to it.
   */
  constructor(
    private readonly mesh: WorkMesh,
    private readonly level: number,
    private readonly home: number,
    poolMargin: number = 0,
  ) {
    setGlobals(mesh.simd, { regionLevel: level, regionHome: home, poolMargin });
  }

  leave(): void {
    setGlobals(this.mesh.simd, { regionLevel: WHOLE_MESH, poolMargin: 0 });
  }

  /** The level of the least region that has a vertex too, or zero if this one has it. */
  levelOf(vertex: number): number {
    const differences = this.mesh.vertices.blocks[vertex] ^ this.home;
    return differences >> this.level === 0 ? 0 : 32 - Math.clz32(differences);
  }

  /** Whether it has all of a cavity, and the room to join that to a point. */
  admits(cavity: Cavity): boolean {
    cavity.handOver();
    const verdict = this.mesh.simd.verdict();
    this.refusal = verdict === DONE ? REFUSED : verdict;
    return verdict === DONE;
  }
}
