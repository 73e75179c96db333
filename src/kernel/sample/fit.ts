import type { Chart } from './chart.js';
import { curveWeights, MIDDLE_WEIGHTS, triangleBasis, type Basis } from './cubic.js';
import {
  centroidOf,
  turn,
  type Rim,
  type Side,
  type Site,
  type Triangle,
} from './triangulation.js';
import {
  addScaled,
  blend,
  blendOffsets,
  blendPairs,
  cross,
  distance,
  dot,
  norm,
  radians,
  rangeOf,
  subtract,
  unit,
  type Pair,
  type Vector,
} from './vector.js';

/** A Lagrange node: on the surface, but for its shift. */
interface Node {
  point: Vector;
  xy: Pair;
  shift: Vector;
}

export interface SideFit {
  /** In the order of the side's ends, and without them. */
  nodes: Node[];
  /** The surface's normal at each. */
  normals: Vector[];
  error?: number;
}

export interface PatchFit {
  /** In Gmsh's order. */
  nodes: Node[];
  /** Whether it is regular, and faces the way of its straight triangle and of the surface. */
  isWellShaped: boolean;
  /** The greatest measured distance from the surface. */
  error?: number;
}

/** Between a patch's normal and its straight triangle's, where they are compared. */
const LEAST_NORMAL_COSINE = Math.cos(radians(20));
/** A patch's area element, as a share of its straight triangle's. */
const LEAST_JACOBIAN = 0.25;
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
    const middle = this.nodeNear(nodes, MIDDLE_WEIGHTS, centroidOf(triangle));
    nodes.push(middle.node);
    return (triangle.fit = { nodes, isWellShaped: isWellShaped(triangle, nodes, middle.normal) });
  }

  side(side: Side): SideFit {
    if (side.fit) return side.fit;
    const ends = side.ends.map(nodeOfSite);
    const fits = [1, 2].map((i) => {
      if (side.rim) return this.nodeOnRim(side.rim, i);
      const weights = [1 - i / 3, i / 3];
      return this.nodeNear(ends, weights, blendPairs([ends[0].xy, ends[1].xy], weights));
    });
    const [nodes, normals] = [fits.map((fit) => fit.node), fits.map((fit) => fit.normal)];
    return (side.fit = { nodes, normals, error: undefined });
  }

  sideError(side: Side): number {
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
    const rims = triangle.sides.filter((side) => side.rim);
    return Math.max(this.tolerance, ...gaps, ...rims.map((side) => 1.25 * this.sideError(side)));
  }

  private nodeNear(nodes: Node[], weights: number[], guess: Pair): { node: Node; normal: Vector } {
    const shift = blend(
      nodes.map((node) => node.shift),
      weights,
    );
    const target = subtract(
      blend(
        nodes.map((node) => node.point),
        weights,
      ),
      shift,
    );
    const foot = this.chart.project(
      target,
      this.chart.toParameters(guess),
      this.precisionFor(nodes),
    );
    const node = { point: addScaled(foot.point, 1, shift), xy: this.chart.toChart(foot.uv), shift };
    return { node, normal: foot.normal };
  }

  private nodeOnRim({ segment, coedge }: Rim, i: number): { node: Node; normal: Vector } {
    const point = segment.nodes[i];
    const foot = this.chart.project(point, coedge.trim(segment.parameters[i]), this.tolerance / 10);
    const node = { point, xy: this.chart.toChart(foot.uv), shift: subtract(point, foot.point) };
    return { node, normal: foot.normal };
  }

  private greatestDistance(nodes: Node[], checks: number[][]): number {
    const [points, places] = [nodes.map((node) => node.point), nodes.map((node) => node.xy)];
    const precision = this.precisionFor(nodes);
    return checks.reduce((greatest, weights) => {
      const point = blend(points, weights);
      const guess = this.chart.toParameters(blendPairs(places, weights));
      return Math.max(greatest, distance(point, this.chart.project(point, guess, precision).point));
    }, 0);
  }

  /** A projection's last step is taken in the tangent plane, so its error is this squared. */
  private precisionFor(nodes: Node[]): number {
    return Math.min(10 * this.tolerance, 1e-2 * distance(nodes[0].point, nodes[1].point));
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

function nodeOfSite({ vertex, xy, shift }: Site): Node {
  return { point: vertex.point, xy, shift };
}

/** Not normalised: its length is the area element. */
export function patchNormal(points: readonly Vector[], { alongS, alongT }: Basis): Vector {
  return cross(blendOffsets(points, alongS), blendOffsets(points, alongT));
}

function isWellShaped({ sides }: Triangle, nodes: Node[], surfaceNormal: Vector): boolean {
  const points = nodes.map((node) => node.point);
  const straight = cross(subtract(points[1], points[0]), subtract(points[2], points[0]));
  const [facing, area] = [unit(straight), norm(straight)];
  if (!(dot(facing, surfaceNormal) >= LEAST_NORMAL_COSINE)) return false;
  return SHAPE_CHECKS.every((basis, i) => {
    const normal = patchNormal(points, basis);
    const jacobian = dot(normal, facing);
    if (jacobian >= LEAST_JACOBIAN * area && jacobian >= LEAST_NORMAL_COSINE * norm(normal))
      return true;
    // Where two edges meet in a cusp, the face itself has no width, however finely it is cut.
    return i < 3 && !!sides[i].rim && !!sides[(i + 2) % 3].rim && isCusp(points, i);
  });
}

function isCusp(points: Vector[], corner: number): boolean {
  const { alongS, alongT } = SHAPE_CHECKS[corner];
  const [s, t] = [blendOffsets(points, alongS), blendOffsets(points, alongT)];
  const around = [s, subtract(t, s), addScaled([0, 0, 0], -1, t)];
  return dot(unit(around[corner]), unit(around[(corner + 2) % 3])) < -Math.cos(radians(3));
}
