import { IntList, IntSet } from '../math/int-list.js';
import { copySimplex } from './editing.js';
import { NONE } from './topology.js';
import { CUT } from './vertices.js';
import type { WorkMesh } from './work-mesh.js';

/**
 * A copy of part of a mesh that is too large for the device: the balls of the first vertices of a
 * list, and of their neighbours. The vertices at its border are held still. Windows overlap, so
 * they leave no seams.
 */
export class Window {
  readonly mesh: WorkMesh;
  /** How many vertices of the list it is for. */
  readonly ownCount: number;
  /** In rising order, so that an edge has the same lower end in both meshes. */
  readonly hostOfVertex: Int32Array;
  private readonly own = new IntSet();
  private readonly simplices = new IntSet();

  /** Takes listed vertices while their balls and their neighbours' sum to under `mostEntries`. */
  constructor(
    private readonly host: WorkMesh,
    list: Int32Array,
    mostEntries: number,
  ) {
    const { own, simplices } = this;
    const { pool, ballStart, ballSize, nodes, width } = host.topology;
    const [centres, all, neighbours] = [new IntSet(), new IntSet(), new IntList()];
    for (let entries = 0; own.length < list.length && entries < mostEntries;) {
      const vertex = list[own.length];
      own.add(vertex);
      host.neighboursOf(vertex, neighbours);
      neighbours.push(vertex);
      for (const v of neighbours.view()) if (centres.add(v)) entries += ballSize[v];
    }
    for (const centre of centres.view())
      for (let i = 0; i < ballSize[centre]; i++) simplices.add(pool[ballStart[centre] + i]);
    for (const simplex of simplices.view())
      for (let at = width * simplex; at < width * (simplex + 1); at++)
        if (nodes[at] !== NONE) all.add(nodes[at]);

    this.ownCount = own.length;
    this.hostOfVertex = all.view().toSorted();
    this.mesh = host.emptyLike(all.length, simplices.length);
    const { vertices } = this.mesh;
    const vertexOfHost = new Int32Array(host.vertices.count);
    this.hostOfVertex.forEach((old, vertex) => {
      vertexOfHost[old] = vertex;
      vertices.copyFrom(host.vertices, old, vertex);
      if (centres.has(old)) return;
      vertices.isShared[vertex] = CUT;
      vertices.freedom[vertex] = vertices.pending[vertex] = 0;
    });
    for (const simplex of simplices.view())
      copySimplex(this.mesh, host.topology, simplex, vertexOfHost);
  }

  owns(vertex: number): boolean {
    return this.own.has(this.hostOfVertex[vertex]);
  }

  /** Puts what has become of it in its place. `oldOfNew` has its own number for each vertex that was in it. */
  paste(adapted: WorkMesh, oldOfNew: Int32Array): void {
    const { host, hostOfVertex } = this;
    const { vertices, topology } = host;
    for (const simplex of this.simplices.view()) host.simd.remove(simplex);
    vertices.reserve(vertices.count + oldOfNew.length);
    topology.reserveVertices(vertices.capacity);
    const hostOfNew = oldOfNew.map((old, vertex) => {
      const isNew = old === NONE || old >= hostOfVertex.length;
      const slot = isNew ? vertices.count++ : hostOfVertex[old];
      // A neighbour's other edges have not been looked at.
      const waiting = isNew || this.own.has(slot) ? 0 : vertices.pending[slot];
      const heldFreedom = isNew ? 0 : vertices.heldFreedom[slot];
      if (adapted.vertices.isShared[vertex] !== CUT)
        vertices.copyFrom(adapted.vertices, vertex, slot);
      vertices.heldFreedom[slot] = heldFreedom;
      vertices.pending[slot] = waiting | adapted.vertices.pending[vertex];
      return slot;
    });
    for (let simplex = 0; simplex < adapted.topology.simplexSlots; simplex++)
      copySimplex(host, adapted.topology, simplex, hostOfNew);
  }
}
