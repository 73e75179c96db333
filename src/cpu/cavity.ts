import { IntList } from '../math/int-list.js';
import { FROZEN } from '../mesh/features/skeleton.js';
import { CAVITY_CARRIER, CAVITY_IS_FROZEN, CAVITY_SIZE } from './layout.js';
import { NONE, type Topology } from './topology.js';
import { CUT } from './vertices.js';
import type { WorkMesh } from './work-mesh.js';

/**
 * The one operator: remove the simplices around a pivot, and join the hole's boundary to a point.
 *
 * | operation | pivot     | point                  |
 * | --------- | --------- | ---------------------- |
 * | collapse  | a vertex  | a neighbour            |
 * | split     | an edge   | a new vertex on it     |
 * | swap      | an edge   | a vertex of its shell  |
 * | move      | a vertex  | itself, somewhere else |
 *
 * Joining is substitution: each simplex that lacks the point gives one new simplex for each pivot
 * corner, with the point in that corner. That keeps orientation and tags, and is the same rule for
 * cells, boundary facets and feature edges, in any dimension.
 */
export class Cavity {
  readonly simplices = new IntList();
  /** For each simplex, the bits of the corners that face the hole's boundary. */
  readonly corners = new IntList();
  /** The simplex of fewest nodes, if any is on the geometry: the curve or face the pivot is on. */
  carrier = NONE;
  isFrozen = false;
  readonly topology: Topology;
  private readonly face = new Int32Array(8);

  constructor(private readonly mesh: WorkMesh) {
    this.topology = mesh.topology;
  }

  /** Takes the simplices around the vertex `a`, or the edge `ab`. Returns whether there are any. */
  gather(a: number, b: number = NONE): boolean {
    this.mesh.simd.gather(a, b);
    return this.takeGathered();
  }

  /** Takes what the mesh's routines have last gathered. Returns whether it has any simplices. */
  takeGathered(): boolean {
    const { cavityFacts, cavitySimplices, cavityCorners } = this.mesh.scratch;
    const count = cavityFacts[CAVITY_SIZE];
    this.simplices.assign(cavitySimplices, count);
    this.corners.assign(cavityCorners, count);
    this.carrier = cavityFacts[CAVITY_CARRIER];
    this.isFrozen = cavityFacts[CAVITY_IS_FROZEN] !== 0;
    return count > 0;
  }

  /** Takes one cell, with all its corners as the pivot. */
  gatherCell(cell: number): void {
    const { topology, simplices, corners } = this;
    simplices.length = corners.length = 0;
    simplices.push(cell);
    corners.push((1 << topology.width) - 1);
    this.carrier = topology.patchIds[cell] === NONE ? NONE : cell;
    this.isFrozen = (topology.roles[cell] & FROZEN) !== 0;
  }

  /** Whether a vertex lies on the curve or face of the pivot last gathered, so that joining to it keeps that. */
  admits(point: number): boolean {
    return this.mesh.simd.admits(point) !== 0;
  }

  /** Fills `out` with the vertices of the cavity last gathered, but for `a` and `b`. */
  listVertices(a: number, b: number, out: IntList): void {
    const count = this.mesh.simd.listCavityVertices(a, b);
    out.assign(this.mesh.scratch.listed, count);
  }

  /**
   * Whether joining to an existing vertex would make a face that is already outside the cavity, and
   * so pinch the mesh. Positive volumes rule that out inside a solid, but not on its boundary.
   */
  wouldPinch(point: number): boolean {
    const { topology, simplices, corners, face } = this;
    const { nodes, width, pool, ballStart, ballSize } = topology;
    const around = pool.subarray(ballStart[point], ballStart[point] + ballSize[point]);
    for (let i = 0; i < simplices.length; i++) {
      const simplex = simplices.items[i];
      if (topology.cornerBit(simplex, point)) continue;
      const size = topology.sizeOf(simplex);
      for (let subset = 1; subset < 1 << size; subset++) {
        // A face that holds the whole pivot goes; each of the others is joined to the point.
        if ((subset & corners.items[i]) === corners.items[i]) continue;
        let count = 0;
        for (let k = 0; k < size; k++)
          if (subset & (1 << k)) face[count++] = nodes[width * simplex + k];
        face[count++] = point;
        if (this.anyHolds(simplices.items, simplices.length, size, count)) continue;
        if (this.anyHolds(around, around.length, size, count) || this.isAllShared(count))
          return true;
      }
    }
    return false;
  }

  /**
   * Takes in the cell beyond the facet opposite a corner of the `i`th simplex. Returns false where
   * that would cross a boundary or an interface, or swallow a vertex or a feature.
   */
  growAcross(i: number, corner: number): boolean {
    const { topology, simplices, corners } = this;
    const { pool, ballStart, ballSize, width, nodes } = topology;
    const count = this.loadFacet(simplices.items[i], corner);
    if (!this.leadWithWholeBall(count)) return false;
    let beyond = NONE;
    for (let at = ballStart[this.face[0]], end = at + ballSize[this.face[0]]; at < end; at++) {
      if (pool[at] === simplices.items[i] || !this.holds(pool[at], count)) continue;
      if (!topology.isCell(pool[at]) || topology.roles[pool[at]] & FROZEN) return false;
      beyond = pool[at];
    }
    if (beyond === NONE) return false;

    let open = (1 << width) - 1;
    for (let j = 0; j < simplices.length; j++) {
      let mine = 0;
      let theirs = 0;
      for (let k = 0; k < width; k++) {
        const bit = topology.cornerBit(simplices.items[j], nodes[width * beyond + k]);
        theirs |= bit;
        mine |= bit ? 1 << k : 0;
      }
      const apex = ((1 << width) - 1) & ~mine;
      if (!topology.isCell(simplices.items[j]) || apex & (apex - 1)) continue;
      open &= ~apex;
      corners.items[j] &= theirs;
    }
    // The corners left open span what the cavity has just closed around.
    let size = 0;
    for (let k = 0; k < width; k++)
      if (open & (1 << k)) this.face[size++] = nodes[width * beyond + k];
    if (size < 2 || !this.leadWithWholeBall(size)) return false;
    for (let at = ballStart[this.face[0]], end = at + ballSize[this.face[0]]; at < end; at++) {
      if (!topology.isCell(pool[at]) && this.holds(pool[at], size)) return false;
    }
    simplices.push(beyond);
    corners.push(open);
    return true;
  }

  /** Gives the mesh's routines this cavity, in place of the one last gathered. */
  handOver(): void {
    const { mesh, simplices, corners } = this;
    mesh.topology.makeRoom(0, simplices.length, 0);
    mesh.bindIfMoved();
    const { cavityFacts, cavitySimplices, cavityCorners } = mesh.scratch;
    cavityFacts[CAVITY_SIZE] = simplices.length;
    for (let i = 0; i < simplices.length; i++) {
      cavitySimplices[i] = simplices.items[i];
      cavityCorners[i] = corners.items[i];
    }
  }

  /**
   * Rewrites the topology, and adds the simplices that it made or changed to `made`. If it `wakes`,
   * all work is then pending at the cavity's vertices.
   */
  join(point: number, made: IntList, wakes: boolean = false): void {
    const { mesh } = this;
    this.handOver();
    mesh.simd.survey();
    const { slotsNeeded, widestNeeded, poolNeeded } = mesh.simd;
    mesh.topology.makeRoom(slotsNeeded.value, widestNeeded.value, poolNeeded.value);
    const count = wakes ? mesh.simd.commit(point) : mesh.simd.join(point);
    for (let i = 0; i < count; i++) made.push(mesh.scratch.labels[i]);
  }

  /** Puts first in `face` a vertex whose ball is all there. Returns false if it has none. */
  private leadWithWholeBall(count: number): boolean {
    const { face } = this;
    const place = face.findIndex((v, k) => k < count && this.mesh.vertices.isShared[v] !== CUT);
    if (place > 0) [face[0], face[place]] = [face[place], face[0]];
    return place >= 0;
  }

  private loadFacet(cell: number, corner: number): number {
    const { nodes, width } = this.topology;
    for (let k = 1; k < width; k++) this.face[k - 1] = nodes[width * cell + ((corner + k) % width)];
    return width - 1;
  }

  /** Whether a simplex has the first `count` vertices of `face`. */
  private holds(simplex: number, count: number): boolean {
    for (let k = 0; k < count; k++)
      if (!this.topology.cornerBit(simplex, this.face[k])) return false;
    return true;
  }

  /** Such a face may be in another part. */
  private isAllShared(count: number): boolean {
    for (let k = 0; k < count; k++) if (!this.mesh.vertices.isShared[this.face[k]]) return false;
    return true;
  }

  private anyHolds(list: Int32Array, length: number, size: number, count: number): boolean {
    for (let i = 0; i < length; i++) {
      if (this.holds(list[i], count) && this.topology.sizeOf(list[i]) === size) return true;
    }
    return false;
  }
}
