import { growBox } from '../../math/bounds.js';
import {
  distanceToPolygon,
  frameOf,
  heightAbove,
  holds,
  intoPlane,
  planeOf,
  spacedAround,
  type PlaneFrame,
} from '../../math/polygon.js';
import { cross3, distance3, dot3, lerp, subtract, type Vector } from '../../math/vector.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import type { Shell } from './iso-surface.js';

const OUTLINE_POINTS = 64;

/** A cut across the solid, whose frame is at the middle of its area. */
export interface CrossSection extends PlaneFrame {
  /** Evenly spaced, and anticlockwise about the normal. */
  outline: Vector[];
  area: number;
  /** Twice the distance to its furthest point. */
  width: number;
}

/** Cuts a surface with planes and rays. */
export class Slicer {
  private readonly tree: BoxTree;

  constructor(private readonly surface: Shell) {
    const flat = Float64Array.from(surface.points.flat());
    this.tree = new BoxTree(Uint32Array.from(surface.triangles.keys()), (t, box, at) => {
      for (const v of surface.triangles[t]) growBox(box, at, flat, 3 * v);
    });
  }

  /** The outer loop that holds a place, or else the nearest. */
  sectionAt(place: Vector, normal: Vector): CrossSection | undefined {
    const frame = frameOf(place, normal);
    const [nearest] = this.loopsIn(frame)
      .map((loop) => {
        const flat = loop.map((point) => intoPlane(frame, point));
        const gap = holds(flat, [0, 0]) ? 0 : distanceToPolygon(flat, [0, 0]);
        return { loop, plane: planeOf(loop), gap };
      })
      .filter(({ plane }) => plane.area > 0 && dot3(plane.normal, normal) > 0)
      .sort((one, other) => one.gap - other.gap || one.plane.area - other.plane.area);
    if (!nearest) return undefined;
    const { centre, area } = nearest.plane;
    const outline = spacedAround(nearest.loop, OUTLINE_POINTS);
    const width = 2 * Math.max(...outline.map((point) => distance3(point, centre)));
    return { ...frame, centre, outline, area, width };
  }

  /** How far a ray goes before it leaves the solid. */
  exitOf(from: Vector, way: Vector): number {
    const { points, triangles } = this.surface;
    let least = Infinity;
    this.across(frameOf(from, frameOf(from, way).axes[0]), (t) => {
      const [a, b, c] = triangles[t].map((v) => subtract(points[v], from));
      const weights = [cross3(b, c), cross3(c, a), cross3(a, b)].map((side) => dot3(side, way));
      const reach = dot3(a, cross3(b, c)) / (weights[0] + weights[1] + weights[2]);
      if (weights.every((weight) => weight >= 0) && reach >= 0) least = Math.min(least, reach);
    });
    return least;
  }

  /** Offers the triangles that a plane may meet. */
  private across({ centre, normal }: PlaneFrame, visit: (triangle: number) => void): void {
    const { boxes } = this.tree;
    this.tree.search((at) => {
      let [height, slack] = [0, 0];
      for (let k = 0; k < 3; k++) {
        height += normal[k] * (boxes[at + k] + boxes[at + 3 + k] - 2 * centre[k]);
        slack += Math.abs(normal[k]) * (boxes[at + 3 + k] - boxes[at + k]);
      }
      return Math.abs(height) <= slack * (1 + 1e-9);
    }, visit);
  }

  private loopsIn(frame: PlaneFrame): Vector[][] {
    const { points, triangles } = this.surface;
    // By the edge that it starts on, each segment's start and the edge that it ends on.
    const segments = new Map<number, { start: Vector; next: number }>();
    this.across(frame, (t) => {
      const corners = triangles[t];
      const heights = corners.map((v) => heightAbove(frame, points[v]));
      const falling = heights.findIndex((height, k) => height > 0 && !(heights[(k + 1) % 3] > 0));
      if (falling < 0) return;
      const rising = heights.findIndex((height, k) => !(height > 0) && heights[(k + 1) % 3] > 0);
      const [above, below] = [corners[falling], corners[(falling + 1) % 3]];
      const share = heights[falling] / (heights[falling] - heights[(falling + 1) % 3]);
      segments.set(above * points.length + below, {
        start: lerp(points[above], points[below], share),
        next: corners[(rising + 1) % 3] * points.length + corners[rising],
      });
    });
    const loops: Vector[][] = [];
    for (let [key] of segments) {
      const loop: Vector[] = [];
      for (let segment = segments.get(key); segment; segment = segments.get(key)) {
        segments.delete(key);
        loop.push(segment.start);
        key = segment.next;
      }
      if (loop.length > 2) loops.push(loop);
    }
    return loops;
  }
}
