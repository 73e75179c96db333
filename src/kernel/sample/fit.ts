import { radians, rangeOf } from '../../math/numbers.js';
import {
  angleBetween,
  areaVector,
  blend,
  blendOffsets,
  blendPairs,
  cross3,
  distance3,
  dot3,
  norm,
  plusScaled,
  scale,
  subtract,
  unit,
} from '../../math/vector.js';
import type { Pair, Vector } from '../../math/vector.js';
import type { Chart, Foot } from './chart.js';
import { curveWeights, MIDDLE_WEIGHTS, triangleBasis, type Basis } from './cubic.js';
import { centroidOf, turn } from './triangulation.js';
import type {
  FaceBorder,
  FittedNode,
  PatchFit,
  SideFit,
  Site,
  Triangle,
  TriangleSide,
} from './triangulation.js';

/** A point of a straight triangle, less its shift, and the nearest point of the surface. */
interface Projected {
  target: Vector;
  shift: Vector;
  foot: Foot;
  precision: number;
}

/** Between a patch's normal and its straight triangle's, where they are compared. */
const LEAST_NORMAL_COSINE = Math.cos(radians(20));
/** A patch's area element, as a share of its straight triangle's. */
const LEAST_JACOBIAN = 0.25;
const WIDEST_CUSP = radians(2);
/** Where the error of cubic interpolation peaks along a side. */
const SIDE_CHECKS = [0.127, 0.5, 0.873].map(curveWeights);
const INNER_CHECKS = [0.14, 0.44].flatMap((x) => [
  triangleBasis(x, x),
  triangleBasis(1 - 2 * x, x),
  triangleBasis(x, 1 - 2 * x),
]);
/** The corners first. */
export const SHAPE_CHECKS = [
  [0, 0],
  [1, 0],
  [0, 1],
  [0.5, 0],
  [0.5, 0.5],
  [0, 0.5],
  [1 / 3, 1 / 3],
].map(([s, t]) => triangleBasis(s, t));

/**
 * Fits cubic patches to one face. Nodes are projected from the straight triangle, never taken from
 * the parameters, so a pole or an uneven parametrisation leaves no mark on a patch.
 */
export class Fitter {
  constructor(
    private readonly chart: Chart,
    private readonly tolerance: number,
  ) {}

  patch(triangle: Triangle): PatchFit {
    if (triangle.fit) return triangle.fit;
    const nodes = triangle.sites.map(nodeOfSite);
    triangle.sides.forEach((side, i) => {
      const inner = this.side(side).nodes;
      nodes.push(...(side.ends[0] === triangle.sites[i] ? inner : inner.toReversed()));
    });
    const [a, b, c] = pointsOfNodes(nodes);
    const place = this.projected(nodes, MIDDLE_WEIGHTS, centroidOf(triangle));
    const straight = areaVector(a, b, c);
    nodes.push(this.nodeOver(place, straight));
    const points = pointsOfNodes(nodes);
    const direction = unit(straight);
    // Where two edges meet in a cusp, the face itself has no width, however finely it is cut.
    const cusp = cuspOf(triangle.sides, points);
    const normals = SHAPE_CHECKS.filter((_, i) => i !== cusp).map((at) => patchNormal(points, at));
    const cosines = normals.map((normal) => dot3(unit(normal), direction));
    const facing = Math.min(...cosines, dot3(direction, place.foot.normal));
    const leastArea = LEAST_JACOBIAN * norm(straight);
    const isEven = cusp >= 0 || normals.every((normal) => norm(normal) > leastArea);
    const isWellShaped = isEven && facing >= LEAST_NORMAL_COSINE;
    return (triangle.fit = { nodes, facing, isWellShaped });
  }

  side(side: TriangleSide): SideFit {
    if (side.fit) return side.fit;
    if (side.border) return (side.fit = this.alongBorder(side.border));
    const ends = side.ends.map(nodeOfSite);
    const thirds = [1 / 3, 2 / 3].map((share) => {
      const weights = [1 - share, share];
      return this.projected(ends, weights, blendPairs([ends[0].xy, ends[1].xy], weights));
    });
    const normals = thirds.map(({ foot }) => foot.normal);
    const nodes = thirds.map((place) =>
      this.nodeOver(place, plusScaled(normals[0], 1, normals[1])),
    );
    return (side.fit = { nodes, normals, error: undefined });
  }

  sideError(side: TriangleSide): number {
    const fit = this.side(side);
    const nodes = [nodeOfSite(side.ends[0]), ...fit.nodes, nodeOfSite(side.ends[1])];
    return (fit.error ??= this.greatestDistance(nodes, SIDE_CHECKS));
  }

  patchError(triangle: Triangle): number {
    const fit = this.patch(triangle);
    if (fit.error !== undefined) return fit.error;
    const checks = [...INNER_CHECKS, ...this.piecesUnder(triangle)].map(({ values }) => values);
    const sideErrors = triangle.sides.map((side) => this.sideError(side));
    return (fit.error = Math.max(this.greatestDistance(fit.nodes, checks), ...sideErrors));
  }

  /** The tolerance, or more beside a gap that the patch has to close. */
  allowedError(triangle: Triangle): number {
    const gaps = this.patch(triangle).nodes.map(({ shift }) => 2 * norm(shift));
    const borders = triangle.sides.filter((side) => side.border);
    return Math.max(this.tolerance, ...gaps, ...borders.map((side) => 1.25 * this.sideError(side)));
  }

  private projected(nodes: FittedNode[], weights: number[], guess: Pair): Projected {
    const shifts = nodes.map((node) => node.shift);
    const shift = blend(shifts, weights);
    const target = subtract(blend(pointsOfNodes(nodes), weights), shift);
    const precision = this.precisionFor(nodes);
    const foot = this.chart.project(target, this.chart.toParameters(guess), precision);
    return { target, shift, foot, precision };
  }

  /**
   * Where a line from the target meets the surface. A patch that is a graph over its triangle has a
   * third of the error of one through the nearest points, and agrees with the segments of edges.
   */
  private nodeOver({ target, shift, foot, precision }: Projected, direction: Vector): FittedNode {
    const facing = dot3(direction, foot.normal);
    let { point, uv } = foot;
    if (!this.chart.surface.isPlane && facing > LEAST_NORMAL_COSINE * norm(direction)) {
      const rise = dot3(subtract(foot.point, target), foot.normal) / facing;
      ({ point, uv } = this.chart.project(plusScaled(target, rise, direction), uv, precision));
    }
    return { point: plusScaled(point, 1, shift), xy: this.chart.toChart(uv), shift };
  }

  private alongBorder({ segment, coedge }: FaceBorder): SideFit {
    const points = segment.nodes.slice(1, 3);
    const places = points.map((point, i) =>
      this.chart.place(point, coedge.trim(segment.parameters[i + 1]), this.tolerance),
    );
    const nodes = places.map(({ uv, shift }, i) => ({
      point: points[i],
      xy: this.chart.toChart(uv),
      shift,
    }));
    return { nodes, normals: places.map(({ normal }) => normal), error: undefined };
  }

  private greatestDistance(nodes: FittedNode[], checks: number[][]): number {
    const [points, places] = [pointsOfNodes(nodes), nodes.map((node) => node.xy)];
    const precision = this.precisionFor(nodes);
    return checks.reduce((greatest, weights) => {
      const point = blend(points, weights);
      const guess = this.chart.toParameters(blendPairs(places, weights));
      const foot = this.chart.project(point, guess, precision);
      return Math.max(greatest, distance3(point, foot.point));
    }, 0);
  }

  /** A projection's last step is taken in the tangent plane, so its error is this squared. */
  private precisionFor(nodes: FittedNode[]): number {
    return Math.min(10 * this.tolerance, 1e-2 * distance3(nodes[0].point, nodes[1].point));
  }

  /** The middles of the surface's polynomial pieces, so that a small bump is not stepped over. */
  private piecesUnder({ sites }: Triangle): Basis[] {
    const [a, b, c] = sites.map((site) => site.xy);
    const corners = [a, b, c].map((xy) => this.chart.toParameters(xy));
    const [us, vs] = this.chart.surface.knots.map((knots, axis) => {
      const [least, most] = rangeOf(corners.map((uv) => uv[axis]));
      const middles: number[] = [];
      for (let i = 1; i < knots.length && knots[i - 1] < most; i++) {
        const middle = (knots[i - 1] + knots[i]) / 2;
        if (least < middle && middle < most) middles.push(middle);
      }
      return middles;
    });
    const area = turn(a, b, c);
    const found: Basis[] = [];
    for (const u of us) {
      for (const v of vs) {
        const xy = this.chart.toChart([u, v]);
        const [s, t] = [turn(a, xy, c) / area, turn(a, b, xy) / area];
        if (s >= 0 && t >= 0 && s + t <= 1) found.push(triangleBasis(s, t));
      }
    }
    return found;
  }
}

export function pointsOfNodes(nodes: FittedNode[]): Vector[] {
  return nodes.map((node) => node.point);
}

function nodeOfSite({ vertex, xy, shift }: Site): FittedNode {
  return { point: vertex.point, xy, shift };
}

/** Not normalised: its length is the area element. */
export function patchNormal(points: readonly Vector[], { alongS, alongT }: Basis): Vector {
  return cross3(blendOffsets(points, alongS), blendOffsets(points, alongT));
}

/** The corner from which two borders leave the same way, or -1. */
export function cuspOf(sides: readonly TriangleSide[], points: readonly Vector[]): number {
  return sides.findIndex((side, corner) => {
    if (!side.border || !sides[(corner + 2) % 3].border) return false;
    const { alongS, alongT } = SHAPE_CHECKS[corner];
    const [s, t] = [blendOffsets(points, alongS), blendOffsets(points, alongT)];
    const around = [s, subtract(t, s), scale(t, -1)];
    return angleBetween(around[corner], around[(corner + 2) % 3]) > Math.PI - WIDEST_CUSP;
  });
}
