import { IntList } from '../math/int-list.js';
import {
  addScaled,
  between,
  copy,
  cosineBetween,
  distance,
  dot,
  normalise,
} from '../math/vector.js';
import { FROZEN } from '../mesh/features/skeleton.js';
import { facetNormal, heightOver } from './heights.js';
import { INVALID } from './penalties.js';
import type { Operator } from './operator.js';
import { NONE } from './topology.js';
import { CUT, STRIDE } from './vertices.js';

/** A sag under this share of the cell's height does not hinder an ordinary split. */
const HARMLESS_SAG = 0.25;
/** Layers are cleared up to this many sags, which leaves room for the wall's next halving too. */
const CLEARED_SAGS = 2;
/** Removing a layer doubles a cell's height or more, and so its distortion. */
const SLACK = 30;

/** Of the angle between the normals of a wall and its side wall. */
const STEEP = 0.8;

const middle = new Float64Array(3);
const lift = new Float64Array(3);
const spoke = new Float64Array(3);

/**
 * Splits the long edges of curved walls whose cells are thinner than their sag. The new vertex would
 * land beyond those cells, so the layers under the sag are first collapsed; the metric makes them
 * again on the finer wall. On a thin wall there is none to collapse, and both sides are split alike.
 */
export class WallSplitter {
  /** In an excerpt, the ends of the edges whose layers reach past its border. */
  readonly truncated = new Set<number>();
  private hasMetBorder = false;
  private readonly ring = new IntList();
  private readonly targets = new IntList();
  /** Whether a side wall's vertices may go along their layer, and not only across. */
  private isInsistent = false;

  constructor(private readonly operator: Operator) {}

  /** Returns how many operations changed the mesh. */
  splitAbove(longest: number): number {
    const { counts } = this.operator;
    const before = counts.splits + counts.collapses;
    this.isInsistent = false;
    let refused = this.longEdges(longest).filter(([a, b]) => !this.split(a, b));
    this.isInsistent = true;
    // One side of a thin wall has room only once the other side has been split.
    for (let last = Infinity; refused.length < last;) {
      last = refused.length;
      refused = refused.filter(([a, b]) => !this.split(a, b));
    }
    return counts.splits + counts.collapses - before;
  }

  /** The longest first. */
  private longEdges(longest: number): number[][] {
    const { topology, vertices, patches, simd, space, dimension } = this.operator.mesh;
    const { nodes, width, patchIds, roles } = topology;
    const edges = new Map<number, number[]>();
    if (space === 'surface' || !patches.isCurved.includes(1)) return [];
    for (let facet = 0; facet < topology.simplexSlots; facet++) {
      if (patchIds[facet] === NONE || !patches.isCurved[patchIds[facet]]) continue;
      const size = topology.sizeOf(facet);
      if (size !== dimension || roles[facet] & FROZEN) continue;
      for (let k = size === 2 ? 1 : 0; k < size; k++) {
        const [a, b] = [nodes[width * facet + k], nodes[width * facet + ((k + 1) % size)]];
        const length = simd.edgeLength(a, b);
        if (length > longest && vertices.isShared[a] !== CUT && vertices.isShared[b] !== CUT)
          edges.set(Math.min(a, b) * vertices.count + Math.max(a, b), [a, b, length]);
      }
    }
    return [...edges.values()].sort((one, other) => other[2] - one[2]);
  }

  /** False if the edge needs this kind of split, and could not have it. */
  private split(a: number, b: number): boolean {
    const { operator } = this;
    const { cavity, mesh, projector } = operator;
    const { topology } = mesh;
    if (!cavity.gather(a, b) || cavity.isFrozen || cavity.carrier === NONE) return true;
    copy(mesh.vertices.records, STRIDE * operator.propose(a, b), middle, 0);
    lift.set(middle);
    projector.snap(lift, topology.patchIds[cavity.carrier]);
    addScaled(lift, 0, -1, middle, 0);
    const sag = normalise(lift);
    const facets = [...cavity.simplices.view()]
      .filter((simplex) => topology.sizeOf(simplex) === mesh.dimension)
      .filter((facet) => mesh.patches.isCurved[topology.patchIds[facet]]);
    const height = Math.min(...facets.map((facet) => heightOver(mesh, facet)));
    if (!(sag > HARMLESS_SAG * height)) return true;
    this.hasMetBorder = false;
    if (height < CLEARED_SAGS * sag) {
      for (const vertex of new Set(facets.flatMap((facet) => topology.cornersOf(facet))))
        while (this.removeLowNeighbour(vertex, CLEARED_SAGS * sag, topology.patchIds[facets[0]]));
    }
    if (this.hasMetBorder) this.truncated.add(a).add(b);
    if (this.hasMetBorder || !cavity.gather(a, b)) return true;
    operator.propose(a, b);
    return operator.split(a, b);
  }

  /** Removes a neighbour of a wall's vertex that is off the wall, and lower than `clearance`. */
  private removeLowNeighbour(onWall: number, clearance: number, wallPatch: number): boolean {
    const { mesh } = this.operator;
    const { records, freedom, isShared } = mesh.vertices;
    const { topology, patches, dimension } = mesh;
    const entityOf = (simplex: number): number => patches.entityOfPatch[topology.patchIds[simplex]];
    const met = topology.ballOf(onWall).map(entityOf);
    const isSideWall = (facet: number): boolean => {
      if (entityOf(facet) === patches.entityOfPatch[wallPatch]) return false;
      // A curved wall that only passes near would lose its shape.
      if (patches.isCurved[topology.patchIds[facet]] && !met.includes(entityOf(facet)))
        return false;
      facetNormal(mesh, facet, spoke);
      return Math.abs(dot(spoke, 0, lift, 0)) < STEEP;
    };
    // The layers go on a side wall too, but any other wall must stay as fine as it is.
    const isInLayer = (vertex: number): boolean =>
      topology.ballOf(vertex).every((s) => topology.sizeOf(s) !== dimension || isSideWall(s));
    mesh.neighboursOf(onWall, this.ring);
    return this.ring.view().some((vertex) => {
      between(records, STRIDE * onWall, STRIDE * vertex, spoke);
      if (Math.abs(dot(spoke, 0, lift, 0)) >= clearance) return false;
      this.hasMetBorder ||= isShared[vertex] === CUT && isInLayer(vertex);
      return freedom[vertex] > 0 && isInLayer(vertex) && this.remove(vertex);
    });
  }

  /** Onto the nearest neighbour that leaves no cell flat. Lengths do not count. */
  private remove(vertex: number): boolean {
    const { operator, targets } = this;
    const { cavity, mesh } = operator;
    const { records, freedom } = mesh.vertices;
    const gapTo = (other: number): number =>
      distance(records, STRIDE * vertex, records, STRIDE * other);
    const crossesLayers = (other: number): boolean => {
      between(records, STRIDE * vertex, STRIDE * other, spoke);
      return Math.abs(cosineBetween(spoke, lift)) > 0.5;
    };
    mesh.neighboursOf(vertex, targets);
    if (!cavity.gather(vertex) || cavity.isFrozen) return false;
    const cap = Math.min(INVALID, SLACK * mesh.simd.tallyBefore());
    for (const onto of targets.view().sort((one, other) => gapTo(one) - gapTo(other))) {
      const mayGo = cavity.carrier === NONE || this.isInsistent || crossesLayers(onto);
      if (freedom[onto] > freedom[vertex] || !mayGo || !cavity.admits(onto)) continue;
      if (mesh.simd.tallyAfter(onto, cap, Infinity) && operator.joinTo(onto, 'collapses'))
        return true;
    }
    return false;
  }
}
