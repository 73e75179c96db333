import { patchesFromFeatures } from '../../kernel/surrogate/from-facets/network-from-facets.js';
import { facetNeighbours } from '../../mesh/adjacency.js';
import { findMeshFeatures } from '../../mesh/features/features.js';
import { FROZEN, skeletonOf, type SimplexList } from '../../mesh/features/skeleton.js';
import type { Simplices } from '../../mesh/simplices.js';

const [CORNER, CURVE, FACE, FREE] = [0, 1, 2, 3];

/** The boundaries that a mesh has before it is cut: what its vertices may slide along, and how it curves. */
export class UncutBoundary {
  private readonly rankOfVertex: Uint8Array;
  /** By directed edge: what it lies on, and its cubic's control point beside its start. */
  private readonly sides = new Map<number, { rank: number; control: Float64Array }>();
  private readonly points: Float64Array;

  constructor(mesh: Simplices, featureAngle: number | undefined, frozenTags: number[]) {
    const { points, blocks, dimension } = mesh;
    const neighbours = facetNeighbours(blocks[dimension].nodes, dimension + 1, points.length / 3);
    const features = findMeshFeatures(mesh, skeletonOf(mesh, neighbours, frozenTags), featureAngle);
    const { patchControls, segmentControls } = patchesFromFeatures(features).network;
    this.points = points;
    this.rankOfVertex = new Uint8Array(points.length / 3).fill(FREE);
    this.add(features.triangles, FACE, patchControls, 21);
    this.add(features.edges, CURVE, segmentControls, 6);
    features.isCorner.forEach((is, v) => is && (this.rankOfVertex[v] = CORNER));
    for (const { nodes, required } of blocks) {
      const size = nodes.length / (required?.length ?? 1);
      nodes.forEach(
        (v, at) => required?.[Math.floor(at / size)] && (this.rankOfVertex[v] = CORNER),
      );
    }
  }

  /** Whether a vertex stays on its face or its curve as it goes toward a neighbour. */
  letsSlide(from: number, to: number): boolean {
    const rank = this.rankOfVertex[from];
    return rank === FREE || rank === this.sides.get(this.keyOf(from, to))?.rank;
  }

  /** The point of a curved wall above an edge. Nothing for an edge that is on none. */
  above(from: number, to: number, share: number): number[] | undefined {
    const near = this.sides.get(this.keyOf(from, to))?.control;
    const far = this.sides.get(this.keyOf(to, from))?.control;
    if (!near || !far) return undefined;
    const rest = 1 - share;
    // By offsets, so that a coordinate which a flat wall's points share comes out exact.
    return [0, 1, 2].map((k) => {
      const start = this.points[3 * from + k];
      const inner = rest * (near[k] - start) + share * (far[k] - start);
      return start + 3 * rest * share * inner + share ** 3 * (this.points[3 * to + k] - start);
    });
  }

  private add(list: SimplexList, rank: number, controls: Float64Array, width: number): void {
    for (let simplex = 0; simplex < list.count; simplex++) {
      const isFrozen = list.roles.items[simplex] & FROZEN;
      for (let side = 0; side < (list.size === 3 ? 3 : 1); side++) {
        const ends = [list.node(simplex, side), list.node(simplex, side + 1)];
        ends.forEach((v, end) => {
          const at = width * simplex + 6 * side + 3 * end;
          const control = controls.subarray(at, at + 3);
          this.sides.set(this.keyOf(v, ends[1 - end]), { rank, control });
          this.rankOfVertex[v] = Math.min(this.rankOfVertex[v], isFrozen ? CORNER : rank);
        });
      }
    }
  }

  private keyOf(from: number, to: number): number {
    return from * this.rankOfVertex.length + to;
  }
}
