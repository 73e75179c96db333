import { boxDiagonal, emptyBox, growBox } from '../../math/bounds.js';
import { clamp } from '../../math/numbers.js';
import { addScaled, cross, dot } from '../../math/vector.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import { Expansion, innerKnots, isCurve, type Nurbs } from '../surrogate/nurbs.js';

const NEWTON_STEPS = 10;
/** A shape is cut into at least so many tiles each way, from whose middles Newton's method starts. */
const FEWEST_TILES = 8;
const MOST_TRIES = 40;

interface IndexedNurbs {
  nurbs: Nurbs;
  knots: Float64Array[];
  box: Float64Array;
  /** Where the last point was found, which is tried first. */
  u: number;
  v: number;
  tiles?: { tree: BoxTree; us: number[]; vs: number[] };
}

/** Takes points that are on a surrogate, and so all but on the CAD, to the CAD itself. */
export class ExactProjector {
  /** Of the last point: its shape and parameters, and its normal or tangent, of any length. */
  nurbs!: Nurbs;
  u = 0;
  v = 0;
  readonly direction = new Float64Array(3);
  private within = 0;
  /** Faces' and edges', each by tag and all together. */
  private readonly shapesByKind: { ofTag: Map<number, IndexedNurbs>; all: IndexedNurbs[] }[];
  private readonly expansion = new Expansion(1);
  private readonly foot = new Float64Array(3);
  private readonly gap = new Float64Array(3);
  private readonly du = new Float64Array(3);
  private readonly dv = new Float64Array(3);

  constructor(shapes: Nurbs[]) {
    this.shapesByKind = [false, true].map((curves) => {
      const all = shapes.filter((nurbs) => isCurve(nurbs) === curves).map(indexed);
      return { all, ofTag: new Map(all.map((shape) => [shape.nurbs.tag, shape])) };
    });
  }

  /**
   * Moves a point onto the face or the edge with a tag, or onto another that has been joined to it.
   * Returns false, and leaves the point, if none is `within` reach.
   */
  polish(point: Float64Array, isOnCurve: boolean, tag: number, within: number): boolean {
    this.within = within;
    const { ofTag, all } = this.shapesByKind[+isOnCurve];
    const own = ofTag.get(tag);
    const isFound =
      (own && this.findOn(own, point)) ||
      all.some((shape) => shape !== own && this.findOn(shape, point));
    if (!isFound) return false;
    point.set(this.foot);
    if (isOnCurve) this.direction.set(this.du);
    else cross(this.du, this.dv, this.direction);
    return true;
  }

  private findOn(shape: IndexedNurbs, point: Float64Array): boolean {
    const { within } = this;
    const { box } = shape;
    for (let k = 0; k < 3; k++)
      if (point[k] < box[k] - within || point[k] > box[3 + k] + within) return false;
    if (this.descend(shape, point, shape.u, shape.v)) return true;
    const { tree, us, vs } = (shape.tiles ??= this.tile(shape));
    let isFound = false;
    let tries = 0;
    const visit = (tile: number): number => {
      const [i, j] = [Math.floor(tile / (vs.length - 1)), tile % (vs.length - 1)];
      isFound = this.descend(shape, point, (us[i] + us[i + 1]) / 2, (vs[j] + vs[j + 1]) / 2);
      return isFound || ++tries === MOST_TRIES ? 0 : within;
    };
    tree.nearest(point, visit, within);
    return isFound;
  }

  /** By Gauss and Newton, which converges quadratically on a point that is on the shape. */
  private descend(shape: IndexedNurbs, point: Float64Array, u: number, v: number): boolean {
    const { foot, gap, du, dv } = this;
    const { nurbs } = shape;
    const [us, vs] = shape.knots;
    const settled = (1e-13 * boxDiagonal(shape.box)) ** 2;
    for (let step = 0; ; step++) {
      this.evaluate(nurbs, u, v);
      gap.set(point);
      addScaled(gap, 0, -1, foot, 0);
      // The small addition carries a step past a pole, where one tangent vanishes.
      const uu = dot(du, 0, du, 0) + settled;
      const vv = dot(dv, 0, dv, 0) + settled;
      const uv = dot(du, 0, dv, 0);
      const towardU = dot(gap, 0, du, 0);
      const towardV = dot(gap, 0, dv, 0);
      const nextU = clamped(u + (vv * towardU - uv * towardV) / (uu * vv - uv * uv), us);
      const nextV = clamped(v + (uu * towardV - uv * towardU) / (uu * vv - uv * uv), vs);
      const moved = uu * (nextU - u) ** 2 + vv * (nextV - v) ** 2;
      if (!(moved > settled) || step === NEWTON_STEPS) break;
      u = nextU;
      v = nextV;
    }
    if (!(dot(gap, 0, gap, 0) <= this.within ** 2)) return false;
    this.nurbs = nurbs;
    this.u = shape.u = u;
    this.v = shape.v = v;
    return true;
  }

  private evaluate(nurbs: Nurbs, u: number, v: number): void {
    this.expansion.about(nurbs, u, v);
    for (let k = 0; k < 3; k++) {
      const series = this.expansion.series[k];
      this.foot[k] = series[0];
      this.dv[k] = series[1];
      this.du[k] = series[2];
    }
  }

  private tile({ nurbs, knots: both }: IndexedNurbs): Required<IndexedNurbs>['tiles'] {
    const [us, vs] = both.map((knots, axis) => {
      const ends = [...new Set(knots)];
      const cuts = nurbs.degrees[axis] > 0 ? Math.ceil(FEWEST_TILES / (ends.length - 1)) : 1;
      return ends.flatMap((end, i) => {
        if (i === 0) return [end];
        const back = ends[i - 1] - end;
        return Array.from({ length: cuts }, (_, k) => end + back * (1 - (k + 1) / cuts));
      });
    });
    const boxes = new Float64Array(6 * (us.length - 1) * (vs.length - 1));
    for (let i = 1, at = 0; i < us.length; i++) {
      for (let j = 1; j < vs.length; j++, at += 6) {
        emptyBox(boxes, at);
        for (const u of [us[i - 1], (us[i - 1] + us[i]) / 2, us[i]]) {
          for (const v of [vs[j - 1], (vs[j - 1] + vs[j]) / 2, vs[j]]) {
            this.evaluate(nurbs, u, v);
            growBox(boxes, at, this.foot, 0);
          }
        }
        // The shape bulges between the samples.
        const margin = boxDiagonal(boxes, at) / 8;
        for (let k = 0; k < 6; k++) boxes[at + k] += k < 3 ? -margin : margin;
      }
    }
    const tiles = new Uint32Array(boxes.length / 6).map((_, tile) => tile);
    const tree = new BoxTree(tiles, (tile, box, at) => {
      for (const corner of [0, 3]) growBox(box, at, boxes, 6 * tile + corner);
    });
    return { tree, us, vs };
  }
}

function clamped(t: number, knots: Float64Array): number {
  return clamp(t, knots[0], knots[knots.length - 1]);
}

function indexed(nurbs: Nurbs): IndexedNurbs {
  const { poles } = nurbs;
  const knots = [0, 1].map((axis) => innerKnots(nurbs, axis));
  const box = emptyBox(new Float64Array(6));
  for (let at = 0; at < poles.length; at += 4) {
    const pole = poles.slice(at, at + 3).map((value) => value / poles[at + 3]);
    growBox(box, 0, pole, 0);
  }
  const [u, v] = knots.map((each) => (each[0] + each[each.length - 1]) / 2);
  return { nurbs, knots, box, u, v };
}
