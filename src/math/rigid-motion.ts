import {
  addScaled,
  between,
  copy,
  cross,
  distance,
  dot,
  frameAround,
  normalise,
} from './vector.js';

const IDENTITY_AXES = [1, 0, 0, 0, 1, 0, 0, 0, 1];

/** A rotation and a translation, as the frame that it starts from and the one that it ends in. */
export class RigidMotion {
  private readonly offset = new Float64Array(3);

  private constructor(
    /** Each is an origin and three unit axes. */
    private readonly frames: Float64Array[],
  ) {}

  /** The one that takes the first point of each pair to the second, if they are that regular. */
  static through(points: Float64Array, pairs: Uint32Array, tolerance: number): RigidMotion | null {
    const unrotatedFrame = (node: number): Float64Array =>
      Float64Array.of(...points.subarray(3 * node, 3 * node + 3), ...IDENTITY_AXES);
    const shift = new RigidMotion([unrotatedFrame(pairs[0]), unrotatedFrame(pairs[1])]);
    if (shift.takes(points, pairs, tolerance)) return shift;
    const [first, second, area] = [0, 1, 2].map(() => new Float64Array(3));
    const furthest = (reach: (point: number) => number): number => {
      let best = 0;
      for (let at = 2; at < pairs.length; at += 2)
        if (reach(3 * pairs[at]) > reach(3 * pairs[best])) best = at;
      return best;
    };
    const far = furthest((point) => distance(points, 3 * pairs[0], points, point));
    between(points, 3 * pairs[0], 3 * pairs[far], first);
    const wide = furthest((point) => {
      between(points, 3 * pairs[0], point, second);
      cross(first, second, area);
      return dot(area, 0, area, 0);
    });
    const triangles = [0, 1].map((end) => [0, far, wide].map((at) => 3 * pairs[at + end]));
    const turn = new RigidMotion(triangles.map((corners) => frameOn(points, corners, tolerance)));
    return turn.takes(points, pairs, tolerance) ? turn : null;
  }

  inverse(): RigidMotion {
    return new RigidMotion([this.frames[1], this.frames[0]]);
  }

  takes(points: Float64Array, pairs: Uint32Array, tolerance: number): boolean {
    const image = new Float64Array(3);
    for (let at = 0; at < pairs.length; at += 2) {
      copy(points, 3 * pairs[at], image, 0);
      this.apply(image);
      if (!(distance(image, 0, points, 3 * pairs[at + 1]) <= tolerance)) return false;
    }
    return true;
  }

  apply(point: Float64Array): void {
    const { offset } = this;
    const [from, to] = this.frames;
    copy(point, 0, offset, 0);
    addScaled(offset, 0, -1, from, 0);
    copy(to, 0, point, 0);
    for (let axis = 3; axis < 12; axis += 3)
      addScaled(point, 0, dot(offset, 0, from, axis), to, axis);
  }
}

/** Points in one line leave a turn about it open; then z stays up, as it does in a plane. */
function frameOn(
  points: Float64Array,
  [origin, far, wide]: number[],
  tolerance: number,
): Float64Array {
  const frame = new Float64Array(12);
  const [first, second, third] = [3, 6, 9].map((at) => frame.subarray(at, at + 3));
  copy(points, origin, frame, 0);
  between(points, origin, far, first);
  normalise(first);
  between(points, origin, wide, second);
  cross(first, second, third);
  if (normalise(third) <= tolerance) {
    third.set([0, 0, 1]);
    addScaled(third, 0, -first[2], first, 0);
    if (normalise(third) < 1e-6) frameAround(first, second, third);
  }
  cross(third, first, second);
  return frame;
}
