import { boundaryOn, measureOf } from '../../cpu/corner-lists.js';
import { addSimplex, copySimplex, replaceCorner } from '../../cpu/editing.js';
import { apexOf, cellsOn } from '../../cpu/heights.js';
import { tagOfHeight } from '../../cpu/layer-tops.js';
import { NONE, Topology } from '../../cpu/topology.js';
import { STRIDE, Vertices } from '../../cpu/vertices.js';
import { WorkMesh } from '../../cpu/work-mesh.js';
import { enlarged } from '../../math/int-list.js';
import { largestOf, sumOf } from '../../math/numbers.js';
import { isPositive3, orientation2 } from '../../math/predicates.js';
import { copy, distance } from '../../math/vector.js';
import { FROZEN, KEPT_BEFORE, KEPT_BEHIND, ON_LAYERS } from '../../mesh/features/skeleton.js';
import { edgesOf } from '../../mesh/shapes.js';

/**
 * Layers, as a mesh of their wall with a column of nodes on each vertex. Each wall facet has a stack
 * of cells, whose top is a facet of the core: the simplices beyond. Where a column ends below its
 * neighbours, its last node stands for the rest. Prisms then become pyramids and tetrahedra, and
 * quadrilaterals triangles, so the tops always form the same mesh as the wall.
 */
export class Stacks {
  /** Triangles and their feature edges, or in the plane edges. It is never renumbered. */
  readonly wall: WorkMesh;
  /** The core's vertex that each of the wall's was made from. */
  feet: Int32Array;
  /** By the wall's vertex: its layers, and the core's vertex at its top. */
  counts: Int32Array;
  tops: Int32Array;
  /** x, y, z of every column's nodes, from the wall up. */
  points: Float64Array;

  /** Copies some facets of the core, whose columns are to have at most `depth` layers, and have none yet. */
  constructor(
    readonly core: WorkMesh,
    facets: number[],
    readonly depth: number,
  ) {
    const feet = new Set(facets.flatMap((facet) => core.topology.cornersOf(facet)));
    this.feet = Int32Array.from(feet).sort();
    this.tops = this.feet.slice();
    this.counts = new Int32Array(feet.size);
    this.points = new Float64Array(this.at(feet.size, 0));
    this.wall = wallOf(core, facets, this.feet);
    this.feet.forEach((foot, v) =>
      copy(core.vertices.records, STRIDE * foot, this.points, this.at(v, 0)),
    );
  }

  /** The corners of a wall facet. */
  get size(): number {
    return this.core.dimension;
  }

  /** Where a node is in `points`. */
  at(vertex: number, level: number): number {
    return 3 * ((this.depth + 1) * vertex + level);
  }

  nodeOf(vertex: number, level: number): Float64Array {
    return this.points.subarray(this.at(vertex, level), this.at(vertex, level + 1));
  }

  /** Makes room for the column of a vertex. */
  reserve(vertex: number): void {
    if (vertex < this.counts.length) return;
    const capacity = Math.ceil(1.5 * vertex) + 1;
    this.counts = enlarged(this.counts, capacity);
    this.tops = enlarged(this.tops, capacity);
    this.points = enlarged(this.points, this.at(capacity, 0));
  }

  /** Gives a facet a vertex of its own in one corner's place, with no layers yet. Returns that. */
  separate(facet: number, vertex: number): number {
    const { vertices, topology } = this.wall;
    const own = vertices.count;
    vertices.copyFrom(vertices, vertex, own);
    vertices.reserve(++vertices.count);
    topology.reserveVertices(vertices.capacity);
    replaceCorner(this.wall, facet, topology.cornersOf(facet).indexOf(vertex), own);
    this.feet = Int32Array.from([...this.feet, this.feet[vertex]]);
    this.reserve(own);
    return own;
  }

  /** The wall's vertices that have not been removed. */
  vertices(): number[] {
    const { vertices, topology } = this.wall;
    return [...Array(vertices.count).keys()].filter((v) => topology.ballSize[v] > 0);
  }

  /** All the wall's facets, or those at a vertex. */
  facets(vertex?: number): number[] {
    const { topology } = this.wall;
    const all =
      vertex === undefined ? [...Array(topology.simplexSlots).keys()] : topology.ballOf(vertex);
    return all.filter((simplex) => topology.sizeOf(simplex) === this.size);
  }

  /** In the order that has the stack on its positive side. */
  cornersOf(facet: number): number[] {
    const { topology } = this.wall;
    const corners = topology.cornersOf(facet);
    return topology.roles[facet] & KEPT_BEFORE ? corners : corners.reverse();
  }

  /** The number of cells in a facet's stack. */
  depthOf(facet: number): number {
    return largestOf(this.wall.topology.cornersOf(facet), (v) => this.counts[v]);
  }

  /** The distance between a node and the one below it. */
  heightOf(vertex: number, level: number): number {
    return distance(this.points, this.at(vertex, level), this.points, this.at(vertex, level - 1));
  }

  /** Whether the cells over a facet's corners are valid by exact signs, from a layer up, however they are cut into simplices. */
  isSound(corners: number[], from: number = 0): boolean {
    const { counts, points } = this;
    const nodeAt = (v: number, level: number): number => this.at(v, Math.min(level, counts[v]));
    for (let k = 0; k < corners.length; k++) {
      const [a, b, c] = [corners[k], corners[(k + 1) % corners.length], corners[(k + 2) % 3]];
      for (let level = from; level < counts[a]; level++) {
        const [low, high] = [this.at(a, level), this.at(a, level + 1)];
        for (let risen = 0; risen < 2 * corners.length - 2; risen++) {
          // A fan's first cells are triangles.
          if (level + risen === 0 && corners.length === 2 && this.isFanned(a, b)) continue;
          const second = nodeAt(b, level + (risen & 1));
          const isPositive =
            corners.length === 3
              ? isPositive3(points, low, second, nodeAt(c, level + (risen >> 1)), high)
              : orientation2(points, low, second, high) * (1 - 2 * k) > 0;
          if (!isPositive) return false;
        }
      }
    }
    return true;
  }

  private isFanned(a: number, b: number): boolean {
    return a < this.feet.length && this.feet[a] === this.feet[b];
  }

  /** The core's facet on a wall facet's stack. */
  topOf(facet: number): number {
    const tops = this.wall.topology.cornersOf(facet).map((v) => this.tops[v]);
    return boundaryOn(this.core.topology, tops);
  }

  /** Tells each top facet how high the layer under it is, for the core's sizes. */
  labelTops(): void {
    const { core, wall, counts } = this;
    for (const facet of this.facets()) {
      const risen = wall.topology.cornersOf(facet).filter((v) => counts[v] > 0);
      const height = sumOf(risen, (v) => this.heightOf(v, counts[v])) / risen.length;
      core.topology.tags[this.topOf(facet)] = tagOfHeight(height || Number.MAX_VALUE);
    }
  }

  /** Gives the core a frozen facet on each stack, in place of what it had there. */
  coverWithTops(): void {
    const { core, wall, tops } = this;
    for (const facet of this.facets()) {
      const corners = wall.topology.cornersOf(facet).map((v) => tops[v]);
      addFacetOnLayers(core, corners, wall.topology.patchIds[facet]);
    }
  }
}

/** It lies on no patch, but a simplex that is no cell must name one. Returns the facet. */
export function addFacetOnLayers(core: WorkMesh, corners: number[], patch: number): number {
  const { topology, vertices } = core;
  for (const simplex of boundaryWithin(core, corners)) core.simd.remove(simplex);
  const facet = addSimplex(core, corners);
  topology.roles[facet] = FROZEN | ON_LAYERS;
  topology.patchIds[facet] = patch;
  for (const vertex of corners) vertices.freedom[vertex] = vertices.heldFreedom[vertex] = 0;
  return facet;
}

/** The boundary facets and feature edges that have no other vertices than these. */
function boundaryWithin({ topology }: WorkMesh, corners: number[]): Set<number> {
  const isWithin = (simplex: number): boolean =>
    !topology.isCell(simplex) && topology.cornersOf(simplex).every((v) => corners.includes(v));
  return new Set(edgesOf(corners).flatMap(([a]) => topology.ballOf(a).filter(isWithin)));
}

function wallOf(core: WorkMesh, facets: number[], feet: Int32Array): WorkMesh {
  const vertices = new Vertices();
  vertices.reserve((vertices.count = feet.length));
  const topology = new Topology(3, 2 * facets.length, vertices.arena);
  topology.reserveVertices(vertices.capacity);
  const vertexOfFoot = new Int32Array(core.vertices.count).fill(NONE);
  feet.forEach((foot, v) => {
    vertexOfFoot[foot] = v;
    vertices.copyFrom(core.vertices, foot, v);
  });
  const space = core.space === 'plane' ? 'plane' : 'surface';
  const wall = new WorkMesh(space, topology, vertices, core.patches, new Uint32Array(0));
  const held = facets.flatMap((facet) => [...boundaryWithin(core, core.topology.cornersOf(facet))]);
  for (const simplex of new Set(held)) {
    const own = copySimplex(wall, core.topology, simplex, vertexOfFoot);
    const corners = core.topology.cornersOf(simplex);
    if (corners.length < core.dimension) continue;
    const apex = apexOf(core, cellsOn(core, simplex)[0], simplex);
    const isBefore = measureOf(core.vertices.records, [...corners, apex]) > 0;
    topology.roles[own] =
      (topology.roles[own] & ~ON_LAYERS) | (isBefore ? KEPT_BEFORE : KEPT_BEHIND);
  }
  return wall;
}
