import { clamp, rangeOf, sumOf } from '../../math/numbers.js';
import {
  angleBetween,
  cross3,
  diagonalOf,
  dot3,
  norm,
  plusScaled,
  scale,
  subtract,
  unit,
} from '../../math/vector.js';
import type { Pair, Vector } from '../../math/vector.js';
import type { BrepFace, BrepSurface } from './brep.js';
import { cutEach } from './sampled-edge.js';

/** A symmetric tensor of the chart: xx, xy, yy. */
export type Tensor = [number, number, number];

/** The point of a surface nearest to another. */
export interface Foot {
  uv: Pair;
  point: Vector;
  /** Along du × dv; zero where the surface has none. */
  normal: Vector;
}

/** How much longer than wide the shape metric may make a triangle. */
const GREATEST_STRETCH = 200;
/** The step of the differences that give curvature, as a share of the face's parameter range. */
const CURVATURE_STEP = 1e-4;
/** How near to a side of the parameter box, as a share of it, a pole's trimming curve must be. */
const POLE_MARGIN = 1e-4;
/** As a share of the parameter box; the sides of a seam are a whole box apart. */
const SAME_PLACE = 1e-2;
/** In radians. Beside a pole, a slip as small as a gap would swing a point right round it. */
const WIDEST_SWING = 0.002;

/**
 * The plane that a face is triangulated in: its parameters, scaled to lengths, and pinched so that
 * a side which shrinks to a pole on the surface is one point here too.
 */
export class Chart {
  readonly surface: BrepSurface;
  /** The diagonal of the face. */
  readonly size: number;
  private readonly box: [Pair, Pair];
  private readonly bounds: [Pair, Pair];
  private readonly speeds: Pair;
  /** The parameter that is constant on the poles, and which ends of its range are poles. */
  private readonly poleAxis: number;
  private readonly hasPole: boolean[];
  /** The angle that the face fills at a pole; 0 if it has none. */
  private readonly poleAngle: number;

  constructor(face: BrepFace) {
    this.surface = face.surface;
    const coedges = face.loops.flat();
    const outline = coedges.flatMap(({ range, trim }) => cutEach(range, 8).map(trim));
    const box = [0, 1].map((axis) => rangeOf(outline.map((uv) => uv[axis]))) as [Pair, Pair];
    this.box = box;
    const grid = cutEach(box[0], 5).flatMap((u) =>
      cutEach(box[1], 5).map((v) => this.surface.evaluate(u, v)),
    );
    const border = outline.map(([u, v]) => this.surface.evaluate(u, v));
    const sampled = this.surface.isPlane ? border : [...border, ...grid];
    this.size = diagonalOf(sampled.map(({ point }) => point));
    this.speeds = (['du', 'dv'] as const).map(
      (key) => sumOf(grid, (at) => norm(at[key])) / grid.length || 1,
    ) as Pair;

    const poles = coedges.filter(({ edge }) => edge === undefined);
    const isAtPole = (axis: number, end: number, margin: number): boolean =>
      poles.some(({ range, trim }) => range.every((t) => Math.abs(trim(t)[axis] - end) <= margin));
    const poleEnds = box.map((ends, axis) =>
      ends.map((end) => isAtPole(axis, end, POLE_MARGIN * (ends[1] - ends[0]))),
    );
    this.poleAxis = poleEnds[1].includes(true) ? 1 : 0;
    this.hasPole = poleEnds[this.poleAxis];
    this.poleAngle = Math.max(...this.hasPole.map((has, end) => (has ? this.angleAtPole(end) : 0)));
    this.bounds = this.surface.bounds.map((ends, axis) =>
      ends.map((end, i) => (poleEnds[axis][i] ? box[axis][i] : end)),
    ) as [Pair, Pair];
  }

  isPole(uv: Pair): boolean {
    return this.pinch(uv[this.poleAxis]) === 0;
  }

  /** For two uses of one vertex, whose trimming curves may miss each other a little. */
  isSamePlace(one: Pair, other: Pair): boolean {
    const isNear = (axis: number): boolean =>
      Math.abs(one[axis] - other[axis]) < SAME_PLACE * (this.box[axis][1] - this.box[axis][0]);
    return isNear(this.poleAxis) && (isNear(1 - this.poleAxis) || this.isPole(one));
  }

  /** About how far round the poles a point is, in radians. None on a pole. */
  longitudeOf(uv: Pair): number | undefined {
    const [start, end] = this.box[1 - this.poleAxis];
    const share = (uv[1 - this.poleAxis] - start) / (end - start);
    return this.isPole(uv) ? undefined : share * this.poleAngle;
  }

  toChart(uv: Pair): Pair {
    const xy = uv.map((value, axis) => (value - this.middle(axis)) * this.speeds[axis]) as Pair;
    xy[1 - this.poleAxis] *= this.pinch(uv[this.poleAxis]);
    return xy;
  }

  toParameters(xy: Pair): Pair {
    const [along, around] = [this.poleAxis, 1 - this.poleAxis];
    const uv: Pair = [0, 0];
    uv[along] = xy[along] / this.speeds[along] + this.middle(along);
    const pinch = this.pinch(uv[along]);
    uv[around] = (pinch && xy[around] / this.speeds[around] / pinch) + this.middle(around);
    if (pinch < 1) uv[around] = clamp(uv[around], ...this.box[around]);
    return uv;
  }

  /**
   * The metric in which triangles should be round: lengths relative to the face, plus the turning
   * of the normal. It stretches them along rulings. A pole has none.
   */
  shapeMetric(uv: Pair): Tensor | undefined {
    if (this.surface.isPlane) return [1, 0, 1];
    if (this.isPole(uv)) return undefined;
    const { du, dv } = this.surface.evaluate(...uv);
    const normal = unit(cross3(du, dv));
    const steps = [0, 1].map((axis) => this.inwardStep(uv, axis));
    const nextU = this.surface.evaluate(uv[0] + steps[0], uv[1]);
    const nextV = this.surface.evaluate(uv[0], uv[1] + steps[1]);
    const turns = [nextU, nextV].map((next, axis) =>
      scale(subtract(unit(cross3(next.du, next.dv)), normal), this.size / steps[axis]),
    );
    const uBend = angleBetween(du, nextU.du) / Math.abs(steps[0] * norm(du));
    const vBend = angleBetween(dv, nextV.dv) / Math.abs(steps[1] * norm(dv));
    const stretch = gram(this.alongChart(uv, [du, dv]));
    const turn = gram(this.alongChart(uv, turns));
    const area = stretch[0] * stretch[2] - stretch[1] ** 2;
    if (!(area > 1e-12 * (stretch[0] + stretch[2]) ** 2)) return undefined;
    const bending = (turn[0] * stretch[2] - 2 * turn[1] * stretch[1] + turn[2] * stretch[0]) / area;
    const weight = Math.min(1, GREATEST_STRETCH ** 2 / bending);
    // Along a tube that bends, a long triangle's sag must stay well under its width.
    const gentlest = Math.max(
      this.size * Math.min(uBend, vBend) * Math.sqrt(bending),
      Math.sqrt(Math.abs(turn[0] * turn[2] - turn[1] ** 2) / area),
    );
    return stretch.map((entry, k) => entry + weight * (turn[k] + gentlest * entry)) as Tensor;
  }

  /** Gauss-Newton from a guess, so it stays on the guess's side of a thin wall. */
  project(target: Vector, guess: Pair, precision: number): Foot {
    let uv: Pair = [clamp(guess[0], ...this.bounds[0]), clamp(guess[1], ...this.bounds[1])];
    let at = this.surface.evaluate(...uv);
    for (let round = 0; round < 16; round++) {
      const miss = subtract(target, at.point);
      let step = this.stepToward(uv, at.du, at.dv, miss);
      const landing = plusScaled(plusScaled(at.point, step[0], at.du), step[1], at.dv);
      if (this.surface.isPlane || norm(subtract(landing, at.point)) <= precision) {
        const normal = unit(cross3(at.du, at.dv));
        return { uv: [uv[0] + step[0], uv[1] + step[1]], point: landing, normal };
      }
      let next = this.surface.evaluate(uv[0] + step[0], uv[1] + step[1]);
      for (let tries = 0; !(norm(subtract(target, next.point)) <= norm(miss)); tries++) {
        if (tries === 6) return { uv, point: at.point, normal: unit(cross3(at.du, at.dv)) };
        step = [step[0] / 3, step[1] / 3];
        next = this.surface.evaluate(uv[0] + step[0], uv[1] + step[1]);
      }
      uv = [uv[0] + step[0], uv[1] + step[1]];
      at = next;
    }
    return { uv, point: at.point, normal: unit(cross3(at.du, at.dv)) };
  }

  /**
   * Where a point of an edge belongs on the surface, and its shift from there. It stays where its
   * trimming curve puts it, which keeps seams straight, unless that curve has slipped.
   */
  place(
    point: Vector,
    trimmed: Pair,
    tolerance: number,
  ): { uv: Pair; shift: Vector; normal: Vector } {
    const foot = this.project(point, trimmed, tolerance / 10);
    const { point: start, du, dv } = this.surface.evaluate(...trimmed);
    const [fromFoot, fromStart] = [subtract(point, foot.point), subtract(point, start)];
    const swing = Math.abs(this.longitudeOf(foot.uv)! - this.longitudeOf(trimmed)!);
    if (!(swing < WIDEST_SWING))
      return { uv: trimmed, shift: fromStart, normal: unit(cross3(du, dv)) };
    const hasSlipped = norm(fromStart) > 2 * norm(fromFoot) + tolerance;
    return { uv: hasSlipped ? foot.uv : trimmed, shift: fromFoot, normal: foot.normal };
  }

  /** The least-squares step that stays in bounds, sliding along one that it meets. */
  private stepToward(uv: Pair, du: Vector, dv: Vector, miss: Vector): Pair {
    const [uu, mixed, vv] = gram([du, dv]);
    const pull = [dot3(du, miss), dot3(dv, miss)];
    const area = uu * vv - mixed * mixed;
    const limited = (axis: number, step: number): number => {
      const reach = this.surface.isPlane ? Infinity : (this.box[axis][1] - this.box[axis][0]) / 4;
      const [least, most] = this.bounds[axis];
      return clamp(step || 0, Math.max(least - uv[axis], -reach), Math.min(most - uv[axis], reach));
    };
    const freeU = area > 1e-14 * uu * vv ? (vv * pull[0] - mixed * pull[1]) / area : 0;
    const stepV = limited(1, (pull[1] - mixed * limited(0, freeU)) / vv);
    return [limited(0, (pull[0] - mixed * stepV) / uu), stepV];
  }

  private angleAtPole(end: number): number {
    const along = this.box[this.poleAxis];
    const near = along[end] + 0.01 * (along[1 - end] - along[end]);
    const meridians = cutEach(this.box[1 - this.poleAxis], 12).map((around) =>
      this.poleAxis === 0
        ? this.surface.evaluate(near, around).du
        : this.surface.evaluate(around, near).dv,
    );
    return meridians.slice(1).reduce((sum, next, i) => sum + angleBetween(meridians[i], next), 0);
  }

  /** Derivatives by u and v, as derivatives by x and y. */
  private alongChart(uv: Pair, derivatives: Vector[]): Vector[] {
    const [along, around] = [this.poleAxis, 1 - this.poleAxis];
    const pinch = this.pinch(uv[along]);
    const step = this.inwardStep(uv, along);
    const slope = (this.pinch(uv[along] + step) - pinch) / step;
    const shear = (-(uv[around] - this.middle(around)) * slope) / pinch;
    const result: Vector[] = [];
    result[around] = scale(derivatives[around], 1 / (this.speeds[around] * pinch));
    const sheared = plusScaled(derivatives[along], shear, derivatives[around]);
    result[along] = scale(sheared, 1 / this.speeds[along]);
    return result;
  }

  private inwardStep(uv: Pair, axis: number): number {
    const step = CURVATURE_STEP * (this.box[axis][1] - this.box[axis][0]);
    return uv[axis] > this.middle(axis) ? -step : step;
  }

  private middle(axis: number): number {
    return (this.box[axis][0] + this.box[axis][1]) / 2;
  }

  /** The chart's width, from 0 at a pole to 1. */
  private pinch(value: number): number {
    const [atStart, atEnd] = this.hasPole;
    if (!atStart && !atEnd) return 1;
    const [start, end] = this.box[this.poleAxis];
    const share = (value - start) / (end - start);
    const width = atStart && atEnd ? Math.sin(Math.PI * share) : atStart ? share : 1 - share;
    return width > 1e-12 ? width : 0;
  }
}

function gram([a, b]: Vector[]): Tensor {
  return [dot3(a, a), dot3(a, b), dot3(b, b)];
}
