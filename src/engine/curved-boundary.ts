import { networkWith } from '../kernel/surrogate/from-facets/network-from-facets.js';
import type { Network } from '../kernel/surrogate/network.js';
import { addScaled, copy, cosineBetween, dot, normalise } from '../math/vector.js';
import { incidence, type Incidence } from '../mesh/adjacency.js';
import type { CurvedCells } from '../mesh/curved-cells.js';
import { findCurves } from '../mesh/features/curves.js';
import { findFaces } from '../mesh/features/faces.js';
import { listedCorners, type Features } from '../mesh/features/features.js';
import type { SimplexList, Skeleton } from '../mesh/features/skeleton.js';
import { DEFAULT_FEATURE_ANGLE, featureCosineOf } from '../mesh/features/turns.js';
import { Lagrange } from '../mesh/lagrange.js';
import type { Simplices } from '../mesh/simplices.js';

/** The geometry that a curved mesh's own boundary gives, in place of a guess from its corners. */
export class CurvedBoundary {
  private readonly size: number;
  private readonly balls: Incidence;

  /** `corners` are the cells' vertices, numbered as in a skeleton. */
  constructor(
    private readonly cells: CurvedCells,
    private readonly corners: Uint32Array,
  ) {
    this.size = cells.element.dimension + 1;
    this.balls = incidence(corners, this.size, cells.points.length / 3);
  }

  /** Ridges and corners are where the true tangents turn, however coarse the mesh. */
  findFeatures(
    mesh: Simplices,
    skeleton: Skeleton,
    featureAngle: number = DEFAULT_FEATURE_ANGLE,
  ): Features {
    const { triangles, edges, points } = skeleton;
    const cosine = featureCosineOf(featureAngle);
    const isKink = (ways: Float64Array[]): boolean =>
      ways.length === 2 && -cosineBetween(ways[0], ways[1]) < cosine;
    const at = (list: SimplexList): ((vertex: number) => number[][]) => {
      const { start, items } = incidence(list.nodeArray(), list.size, points.length / 3);
      return (v) => Array.from(items.subarray(start[v], start[v + 1]), (e) => verticesOf(list, e));
    };
    const trianglesAt = at(triangles);
    const trianglesOn = (a: number, b: number): number[][] =>
      trianglesAt(a).filter((triangle) => triangle.includes(b));
    const faces = findFaces(skeleton, featureAngle, {
      faceOfTriangle: new Int32Array(triangles.count),
      isCrease: ([a, b]) =>
        isKink(trianglesOn(a, b).map((triangle) => this.inward([a, b], triangle))),
    });
    const edgesAt = at(edges);
    const isCorner = listedCorners(mesh).map(
      (is, v) => is | +isKink(edgesAt(v).map((edge) => this.inward([v], edge))),
    );
    const isKnown = isCorner.map((_, v) => +(edgesAt(v).length > 0));
    const curves = findCurves(skeleton, faces, isCorner, featureAngle, isKnown);
    return { ...skeleton, ...faces, ...curves };
  }

  /** Exact up to order 3; an element of a higher order is interpolated by a cubic. */
  networkOf(features: Features): Network {
    const { edges, triangles } = features;
    return networkWith(features, this.controlsOf(edges), this.controlsOf(triangles));
  }

  private controlsOf(list: SimplexList): Float64Array {
    const cubic = Lagrange.of(list.size - 1, 3);
    const rows = cubic.toControls().slice(list.size);
    const controls = new Float64Array(3 * rows.length * list.count);
    const [origin, offset] = [new Float64Array(3), new Float64Array(3)];
    for (let e = 0; e < list.count; e++) {
      const [vertices, first] = [verticesOf(list, e), 3 * rows.length * e];
      for (let node = 0; node < cubic.count; node++) {
        this.evaluate(vertices, cubic.weightsOf(node));
        if (node === 0) origin.set(this.cells.point);
        copy(this.cells.point, 0, offset, 0);
        addScaled(offset, 0, -1, origin, 0);
        rows.forEach((row, i) => addScaled(controls, first + 3 * i, row[node], offset, 0));
      }
      rows.forEach((_, i) => addScaled(controls, first + 3 * i, 1, origin, 0));
    }
    return controls;
  }

  /** The direction from the middle of a simplex's facet into the simplex, at right angles to it. */
  private inward(facet: number[], simplex: number[]): Float64Array {
    const { tangents } = this.cells;
    const vertices = [...facet, ...simplex.filter((vertex) => !facet.includes(vertex))];
    const middle = vertices.map((_, k) => (k < facet.length ? 1 / facet.length : 0));
    const [first, ...others] = this.evaluate(vertices, middle);
    const ways = others.map((corner) => {
      const way = new Float64Array(3);
      if (corner > 0) way.set(tangents[corner - 1]);
      if (first > 0) addScaled(way, 0, -1, tangents[first - 1], 0);
      normalise(way);
      return way;
    });
    if (ways.length > 1) addScaled(ways[1], 0, -dot(ways[0], 0, ways[1], 0), ways[0], 0);
    return ways[ways.length - 1];
  }

  /** Evaluates a cell that has these vertices, and returns which of its corners they are. */
  private evaluate(vertices: number[], weights: number[]): number[] {
    const { balls, corners, size } = this;
    for (let i = balls.start[vertices[0]]; ; i++) {
      const own = corners.subarray(size * balls.items[i], size * (balls.items[i] + 1));
      const places = vertices.map((vertex) => own.indexOf(vertex));
      if (places.includes(-1)) continue;
      const inCell = Array.from(own, (_, k) => weights[places.indexOf(k)] ?? 0);
      this.cells.evaluate(balls.items[i], inCell);
      return places;
    }
  }
}

function verticesOf(list: SimplexList, simplex: number): number[] {
  return Array.from({ length: list.size }, (_, k) => list.node(simplex, k));
}
