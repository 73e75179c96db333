import { CavitasError } from '../../core/error.js';
import { Classifier } from '../../kernel/classify/classifier.js';
import { middlePoints } from '../../kernel/classify/matcher.js';
import { CHORD_SHARE } from '../../kernel/classify/nearness.js';
import { releaseFarField } from '../../kernel/classify/outer-facets.js';
import type { ClosestPoints } from '../../kernel/project/nearest.js';
import { addScaled, between, dot, triangleNormal } from '../../math/vector.js';
import type { BoundaryFacets } from '../../mesh/boundary-facets.js';
import { SimplexList } from '../../mesh/features/skeleton.js';
import { SIMPLEX_OF_DIMENSION } from '../../mesh/mesh.js';
import type { BrepTopology } from '../compare/brep-topology.js';

/** The classifier's answers for some facets of a mixed mesh, in terms of a model's faces and edges. */
export class FacetClassification extends Classifier {
  /** Of each facet asked about, or -1 for one that lies on nothing. */
  readonly patchOfFacet = new Map<number, number>();

  /** By node: on the faces, or in the plane on the edges. */
  readonly closest: ClosestPoints;

  private closestOnEdges?: ClosestPoints;

  constructor(
    readonly brep: BrepTopology,
    readonly points: Float64Array,
    readonly boundary: BoundaryFacets,
    facets: number[],
  ) {
    const isPlanar = boundary.size === 2;
    if (isPlanar && brep.edges.length === 0)
      throw new CavitasError('invalid-geometry', 'the model has no edges for a planar mesh.');
    const corners = Uint32Array.from(facets.flatMap((facet) => boundary.facets[facet].nodes));
    const [edges, triangles] = [2, 3].map((size) => {
      const nodes = size === boundary.size ? corners : new Uint32Array(0);
      const type = SIMPLEX_OF_DIMENSION[size - 1];
      const block = { type, order: 1, nodes, tags: new Int32Array(nodes.length / size) };
      return new SimplexList(block, size, points.length / 3, new Set());
    });
    const isOuter = Uint8Array.from(facets, (facet) => +(boundary.facets[facet].before < 0));
    super(brep.patches, { points, triangles, edges }, isOuter);
    const finder = brep.finderOn(isPlanar ? 'edges' : 'faces');
    this.closest = this.byVertex(finder.findAll(this.places));
    const ofMiddles = finder.findAll(middlePoints(points, this.facets));
    const { patchIds } = isPlanar
      ? this.matchEdges(this.closest, null, ofMiddles)
      : this.matchTriangles(this.closest, ofMiddles);
    facets.forEach((facet, i) => this.patchOfFacet.set(facet, patchIds[i]));
  }

  /** The face, or in the plane the edge; or -1. */
  featureOf(facet: number): number {
    const patch = this.patchOfFacet.get(facet) ?? -1;
    return patch < 0 ? -1 : this.brep.featureOfPatch[patch];
  }

  /** The distinct features under some facets. */
  featuresOf(facets: ArrayLike<number>): number[] {
    const features = Array.from(facets, (facet) => this.featureOf(facet));
    return [...new Set(features)].filter((feature) => feature >= 0);
  }

  /** By node. The model must have edges. */
  get onEdges(): ClosestPoints {
    if (this.boundary.size === 2) return this.closest;
    return (this.closestOnEdges ??= this.byVertex(
      this.brep.finderOn('edges').findAll(this.places),
    ));
  }

  /** The segment that a node lies on, or -1. All its facets must have been asked about. */
  segmentUnder(node: number): number {
    const { brep, boundary, nearness } = this;
    const features = this.featuresOf(boundary.at(node));
    if (features.length === 0 || brep.edges.length === 0) return -1;
    const patch = this.onEdges.patchIds[node];
    if (boundary.size === 2) return patch;
    const { faces } = brep.edges[brep.featureOfPatch[patch]];
    // A node of a thin layer can be very near an edge, so the faces under its facets decide first.
    const isThere =
      faces.length === 1
        ? this.isOnCurve(node, this.onEdges, this.closest)
        : features.length > 1 && this.onEdges.distances[node] <= 2 * nearness.reach(node, patch);
    return isThere ? patch : -1;
  }

  /** Whether an edge of the boundary follows an edge of the model, and does not cut across a face. */
  isAlongEdge(ends: number[]): boolean {
    const { brep, boundary, nearness } = this;
    if (ends.some((node) => this.segmentUnder(node) < 0)) return false;
    if (boundary.size === 2 || this.featuresOf(boundary.holdersOf(ends)).length > 1) return true;
    const { edge, gap } = this.edgeNearMiddle(ends);
    const { faces } = brep.edges[edge];
    const isBorder = boundary.holdersOf(ends).length === 1;
    return faces.length === 1 && (isBorder || gap < CHORD_SHARE * nearness.shortest[ends[0]]);
  }

  /** The edge of the model that is nearest to the middle of two nodes. */
  edgeNearMiddle(ends: number[]): { edge: number; gap: number } {
    const middle = new Float64Array(3);
    for (const node of ends) addScaled(middle, 0, 1 / 2, this.points, 3 * node);
    const finder = this.brep.finderOn('edges');
    return { edge: this.brep.featureOfPatch[finder.find(middle, 0)], gap: finder.distance };
  }

  /** The facet's measure, negative if it faces against its patch. */
  agreementOf(facet: number): number {
    const [a, b, c] = this.boundary.facets[facet].nodes;
    const own = new Float64Array(3);
    if (c === undefined) between(this.points, 3 * a, 3 * b, own);
    else triangleNormal(this.points, 3 * a, 3 * b, 3 * c, own);
    return dot(own, 0, this.brep.patches.directions, 3 * this.patchOfFacet.get(facet)!);
  }

  /**
   * Each shell of the boundary lies on the model, or else wholly off it, as a far field does.
   * Returns whether any is off. If `mayBeHalf`, a symmetry plane may join the two kinds.
   */
  checkShells(mayBeHalf: boolean = false): boolean {
    const { boundary, closest, patchOfFacet } = this;
    const asked = [...patchOfFacet.keys()];
    const isOnModel = Uint8Array.from(asked, (facet) => +(boundary.facets[facet].before < 0));
    const symmetry = mayBeHalf ? releaseFarField(this, isOnModel, closest) : [];
    for (const i of symmetry) patchOfFacet.set(asked[i], -1);
    const shells = boundary.shells();
    const outer = asked.filter(
      (facet, i) => shells[facet] >= 0 && (isOnModel[i] || symmetry.length === 0),
    );
    const held = new Set(outer.filter((one) => this.featureOf(one) >= 0).map((one) => shells[one]));
    const off = outer.filter((facet) => this.featureOf(facet) < 0);
    const strays = off.filter((facet) => held.size === 0 || held.has(shells[facet]));
    const strayNodes = strays.flatMap((facet) => boundary.facets[facet].nodes);
    this.refuseStrays(strayNodes, closest);
    return off.length + symmetry.length > 0;
  }
}
