import type { Cavity } from './cavity.js';
import { NONE } from './layout.js';
import { USUAL_WIDEST_BALL } from './topology.js';
import type { WorkMesh } from './work-mesh.js';

/** Vertices lie in up to 2⁸ blocks, whose numbers are their paths in a binary tree of cuts. */
export const WHOLE_MESH = 8;

/** The most entries of the balls' pool that one operation in a region may take. */
export const MOST_POOL_ENTRIES = 2 ** 20;

/** What a region may have run out of. */
export const SLOTS = 1;
export const POOL = 2;

/**
 * The blocks under one node of the tree, which one thread has to itself. It may read the ball of any
 * of its vertices, and change a cavity that has no others.
 */
export class Region {
  /** Its blocks differ in this many of their last bits. */
  level = 0;
  /** One of its blocks. */
  home = 0;
  /** It may make vertices in the slots before this, and operations while the pool ends before this. */
  vertexLimit = 0;
  poolLimit = 0;
  /** Why it last refused something: the level of the region that can do that, or what it lacks. */
  levelNeeded = 0;
  lacks = 0;
  /** Among the vertices of the cavity last looked at. */
  private widestBall = 0;

  constructor(private readonly mesh: WorkMesh) {}

  has(vertex: number): boolean {
    return this.covers(this.mesh.vertices.blocks[vertex] ^ this.home);
  }

  /** Whether it has all the vertices of a cavity. */
  holds({ simplices }: Cavity): boolean {
    const { nodes, width, ballSize } = this.mesh.topology;
    const { blocks } = this.mesh.vertices;
    let differences = 0;
    let widest = 0;
    for (let i = 0; i < simplices.length; i++) {
      for (let at = width * simplices.items[i], end = at + width; at < end; at++) {
        if (nodes[at] === NONE) break;
        differences |= blocks[nodes[at]] ^ this.home;
        widest = Math.max(widest, ballSize[nodes[at]]);
      }
    }
    this.widestBall = widest;
    return this.covers(differences);
  }

  /** Whether it holds a cavity, and has the room to join that to a point. */
  admits(cavity: Cavity): boolean {
    if (!this.holds(cavity)) return false;
    const { simplices, corners, topology } = cavity;
    const { widestBall: widest } = this;
    const { width } = topology;
    let added = 0;
    for (let i = 0; i < simplices.length; i++)
      for (let open = corners.items[i]; open & (open - 1); open &= open - 1) added++;
    // A ball grows by half each time it moves, so its moves take under five times its last size.
    const entries = width * simplices.length;
    const isHuge =
      widest + entries > USUAL_WIDEST_BALL / 2 || entries * (5 * widest + 100) > MOST_POOL_ENTRIES;
    if (isHuge) this.levelNeeded = WHOLE_MESH;
    else if (added > topology.freeCount) this.lacks = SLOTS;
    else if (topology.poolEnd[0] > this.poolLimit) this.lacks = POOL;
    else return true;
    return false;
  }

  /**
   * Keeps a cavity that it has just left to a larger region from less urgent swaps, which would
   * otherwise go first. Its own vertices there note that level, above their mark's first bit.
   */
  reserve({ simplices }: Cavity): void {
    const { nodes, width } = this.mesh.topology;
    const { marks, blocks } = this.mesh.vertices;
    for (let i = 0; i < simplices.length; i++) {
      for (let at = width * simplices.items[i], end = at + width; at < end; at++) {
        const vertex = nodes[at];
        if (vertex === NONE || (blocks[vertex] ^ this.home) >> this.level !== 0) continue;
        marks[vertex] = Math.max(marks[vertex], (this.levelNeeded << 1) | (marks[vertex] & 1));
      }
    }
  }

  /** Whether an edge from one of its vertices must wait for a cavity that is reserved. */
  isReserved(a: number, b: number): boolean {
    const { marks } = this.mesh.vertices;
    if (marks[a] >> 1 <= this.level) return false;
    const level = Math.min(marks[a] >> 1, this.has(b) ? marks[b] >> 1 : WHOLE_MESH);
    this.levelNeeded = level > this.level ? level : 0;
    return level > this.level;
  }

  /**
   * Whether a vertex may move, whose neighbours are listed. Of two neighbours in different regions,
   * the one in the lower block waits, so neither sees the other move.
   */
  mayMove(neighbours: Int32Array, count: number): boolean {
    const { blocks } = this.mesh.vertices;
    let highest = this.home;
    for (let i = 0; i < count; i++) highest = Math.max(highest, blocks[neighbours[i]]);
    return this.covers(highest ^ this.home);
  }

  private covers(differences: number): boolean {
    if (differences >> this.level === 0) return true;
    this.levelNeeded = 32 - Math.clz32(differences);
    return false;
  }
}
