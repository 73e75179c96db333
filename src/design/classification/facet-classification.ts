import { CavitasError } from '../../core/error.js';
import { classifyEdges, classifyTriangles, isOnCurve } from '../../kernel/classify/classify.js';
import { middlePoints } from '../../kernel/classify/matcher.js';
import { misplacement } from '../../kernel/classify/misplacement.js';
import { CHORD_SHARE, Nearness } from '../../kernel/classify/nearness.js';
import { emptyFeet, type Feet, type NearestFinder } from '../../kernel/project/nearest.js';
import { addScaled, between, dot, triangleNormal } from '../../math/vector.js';
import type { Hull } from '../../mesh/boundary-facets.js';
import { SimplexList, type Skeleton } from '../../mesh/features/skeleton.js';
import { SIMPLEX_OF_DIMENSION } from '../../mesh/mesh.js';
import type { Anatomy } from '../compare/brep-topology.js';

/** Where some facets of a mesh lie on a model. It goes by position alone, whatever their tags. */
export class Footing {
  /** Of each facet asked about, or -1 for one that lies on nothing. */
  readonly chartOfFacet = new Map<number, number>();
  readonly nearness: Nearness;
  /** By node: on the faces, or in the plane on the edges. */
  readonly feet: Feet;
  private readonly nodes: number[];
  private feetOnEdges?: Feet;

  constructor(
    readonly anatomy: Anatomy,
    readonly points: Float64Array,
    readonly hull: Hull,
    facets: number[],
  ) {
    const { atlas } = anatomy;
    const isPlanar = hull.size === 2;
    if (isPlanar && anatomy.edges.length === 0)
      throw new CavitasError('invalid-geometry', 'the model has no edges for a planar mesh.');
    const corners = Uint32Array.from(facets.flatMap((facet) => hull.facets[facet].nodes));
    const [edges, triangles] = [2, 3].map((size) => {
      const nodes = size === hull.size ? corners : new Uint32Array(0);
      const type = SIMPLEX_OF_DIMENSION[size - 1];
      const block = { type, order: 1, nodes, tags: new Int32Array(nodes.length / size) };
      return new SimplexList(block, size, points.length / 3, new Set());
    });
    const skeleton: Skeleton = { points, triangles, edges };
    const finder = anatomy.finderOn(isPlanar ? 'edges' : 'faces');
    const nearness = (this.nearness = new Nearness(atlas, skeleton));
    this.nodes = [...new Set(corners)];
    const feet = (this.feet = this.feetBy(finder));
    const ofMiddles = finder.findAll(middlePoints(points, isPlanar ? edges : triangles));
    const isOuter = Uint8Array.from(facets, (facet) => +(hull.facets[facet].before < 0));
    const { charts } = isPlanar
      ? classifyEdges(atlas, skeleton, { onCurves: feet, onFaces: null, ofMiddles }, nearness)
      : classifyTriangles(atlas, skeleton, isOuter, { ofVertices: feet, ofMiddles }, nearness);
    facets.forEach((facet, i) => this.chartOfFacet.set(facet, charts[i]));
  }

  /** The face, or in the plane the edge; or -1. */
  featureOf(facet: number): number {
    const chart = this.chartOfFacet.get(facet) ?? -1;
    return chart < 0 ? -1 : this.anatomy.featureOfChart[chart];
  }

  /** The distinct features under some facets. */
  featuresOf(facets: ArrayLike<number>): number[] {
    const features = Array.from(facets, (facet) => this.featureOf(facet));
    return [...new Set(features)].filter((feature) => feature >= 0);
  }

  /** By node. The model must have edges. */
  get onEdges(): Feet {
    return (this.feetOnEdges ??=
      this.hull.size === 2 ? this.feet : this.feetBy(this.anatomy.finderOn('edges')));
  }

  /** The segment that a node lies on, or -1. All its facets must have been asked about. */
  segmentUnder(node: number): number {
    const { anatomy, hull, nearness } = this;
    const features = this.featuresOf(hull.at(node));
    if (features.length === 0 || anatomy.edges.length === 0) return -1;
    const chart = this.onEdges.charts[node];
    if (hull.size === 2) return chart;
    const { faces } = anatomy.edges[anatomy.featureOfChart[chart]];
    // A node of a thin layer can be a hair from an edge, so its facets have the first word.
    const isThere =
      faces.length === 1
        ? isOnCurve(node, this.onEdges, this.feet, nearness)
        : features.length > 1 && this.onEdges.distances[node] <= 2 * nearness.reach(node, chart);
    return isThere ? chart : -1;
  }

  /** Whether an edge of the hull follows an edge of the model, and does not cut across a face. */
  isAlongEdge(ends: number[]): boolean {
    const { anatomy, hull, points, nearness } = this;
    if (ends.some((node) => this.segmentUnder(node) < 0)) return false;
    if (hull.size === 2 || this.featuresOf(hull.holdersOf(ends)).length > 1) return true;
    const middle = new Float64Array(3);
    for (const node of ends) addScaled(middle, 0, 1 / 2, points, 3 * node);
    const finder = anatomy.finderOn('edges');
    const { faces } = anatomy.edges[anatomy.featureOfChart[finder.find(middle, 0)]];
    const isBorder = hull.holdersOf(ends).length === 1;
    return (
      faces.length === 1 && (isBorder || finder.distance < CHORD_SHARE * nearness.shortest[ends[0]])
    );
  }

  /** The facet's measure, negative if it faces against its chart. */
  agreementOf(facet: number): number {
    const [a, b, c] = this.hull.facets[facet].nodes;
    const own = new Float64Array(3);
    if (c === undefined) between(this.points, 3 * a, 3 * b, own);
    else triangleNormal(this.points, 3 * a, 3 * b, 3 * c, own);
    return dot(own, 0, this.anatomy.atlas.directions, 3 * this.chartOfFacet.get(facet)!);
  }

  /**
   * Each shell of the boundary lies on the model, or else wholly off it, as a far field does.
   * Returns whether any is off.
   */
  checkShells(): boolean {
    const { hull, feet, chartOfFacet } = this;
    const shells = hull.shells();
    const outer = [...chartOfFacet.keys()].filter((facet) => shells[facet] >= 0);
    const held = new Set(outer.filter((one) => this.featureOf(one) >= 0).map((one) => shells[one]));
    const off = outer.filter((facet) => this.featureOf(facet) < 0);
    const strays = off.filter((facet) => held.size === 0 || held.has(shells[facet]));
    if (strays.length === 0) return off.length > 0;
    const worst = strays
      .flatMap((facet) => hull.facets[facet].nodes)
      .reduce((most, node) => (feet.distances[node] > feet.distances[most] ? node : most));
    throw misplacement(this.points, this.anatomy.network.points, worst, feet.distances[worst]);
  }

  private feetBy(finder: NearestFinder): Feet {
    const feet = emptyFeet(this.points.length / 3);
    for (const node of this.nodes) {
      feet.charts[node] = finder.find(this.points, 3 * node);
      feet.distances[node] = finder.distance;
      feet.parameters[2 * node] = finder.projector.u;
      feet.parameters[2 * node + 1] = finder.projector.v;
      feet.points.set(finder.projector.foot, 3 * node);
    }
    return feet;
  }
}
