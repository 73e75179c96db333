import { clamp } from '../../math/numbers.js';
import { meanOf } from '../../math/polygon.js';
import { distance3, lerp, subtract, unit, type Vector } from '../../math/vector.js';

/** An open polygon, by the distance along it. */
export class Path {
  readonly length: number;
  private readonly reaches = [0];

  constructor(readonly points: Vector[]) {
    for (let k = 1; k < points.length; k++)
      this.reaches.push(this.reaches[k - 1] + distance3(points[k - 1], points[k]));
    this.length = this.reaches.at(-1)!;
  }

  /** Each point becomes the mean of so many on either side. The ends stay. */
  static smoothly(points: Vector[], neighbours: number): Path {
    return new Path(
      points.map((_, k) => {
        const span = Math.min(neighbours, k, points.length - 1 - k);
        return meanOf(points.slice(k - span, k + span + 1));
      }),
    );
  }

  at(reach: number): Vector {
    const { points, reaches } = this;
    const passed = reaches.findLastIndex((own) => own <= reach);
    const k = clamp(passed, 0, points.length - 2);
    const share = clamp((reach - reaches[k]) / (reaches[k + 1] - reaches[k]) || 0, 0, 1);
    return lerp(points[k], points[k + 1], share);
  }

  /** The chord from so far before a place to so far after it. */
  wayAt(reach: number, span: number): Vector {
    return unit(subtract(this.at(reach + span), this.at(reach - span)));
  }

  cutAt(reach: number): [Path, Path] {
    const k = this.reaches.findIndex((own) => own > reach);
    const place = this.at(reach);
    const { points } = this;
    return [new Path([...points.slice(0, k), place]), new Path([place, ...points.slice(k)])];
  }
}
