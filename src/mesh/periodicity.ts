import { boxAround, boxDiagonal } from '../math/bounds.js';
import { enlarged } from '../math/int-list.js';
import { RigidMotion } from '../math/rigid-motion.js';

/** Matched nodes are this near to their images, as a share of the model: text files round them. */
export const MATCH = 1e-6;

/** One way across a periodic boundary. */
export interface PeriodicMap {
  /** Null where the pairs follow no rigid motion, so that they can only stay as they are. */
  motion: RigidMotion | null;
  /** Each vertex's image, plus 1. */
  images: Int32Array;
}

/** Which vertices are images of which. Maps come in pairs, each the inverse of the other. */
export class Periodicity {
  readonly crossings: PeriodicMap[] = [];
  /** For each of the input's lists of pairs, the map that stands for it, or -1. */
  private readonly wayOfList: number[];

  /** Lists that follow one motion, such as those of a face and of its edges, become one. */
  constructor(points: Float64Array, lists: Uint32Array[]) {
    const tolerance = MATCH * boxDiagonal(boxAround(points));
    this.wayOfList = lists.map(() => -1);
    for (const list of [...lists.keys()].sort((a, b) => lists[b].length - lists[a].length)) {
      const pairs = lists[list];
      if (pairs.length === 0) continue;
      let way = this.crossings.findIndex(
        (map) => map.motion?.takes(points, pairs, tolerance) && this.agrees(map, pairs),
      );
      if (way < 0) {
        const motion = RigidMotion.through(points, pairs, tolerance);
        way = this.wayOfList[list] = this.crossings.length;
        for (const one of [motion, motion?.inverse() ?? null])
          this.crossings.push({ motion: one, images: new Int32Array(points.length / 3) });
      }
      for (let at = 0; at < pairs.length; at += 2) this.match(way, pairs[at], pairs[at + 1]);
    }
  }

  copy(): Periodicity {
    const crossings = this.crossings.map((map) => ({ ...map, images: map.images.slice() }));
    return Object.assign(Object.create(Periodicity.prototype), this, { crossings });
  }

  imageOf(way: number, vertex: number): number {
    return (this.crossings[way].images[vertex] ?? 0) - 1;
  }

  has(vertex: number): boolean {
    return this.crossings.some(({ images }) => images[vertex] > 0);
  }

  match(way: number, vertex: number, image: number): void {
    const set = (map: PeriodicMap, from: number, to: number): void => {
      if (from >= map.images.length) map.images = enlarged(map.images, 2 * from);
      map.images[from] = to + 1;
    };
    set(this.crossings[way], vertex, image);
    set(this.crossings[way ^ 1], image, vertex);
  }

  /** Keeps the listed vertices, in that order. */
  keep(oldOfNew: Uint32Array | Int32Array, newOfOld: Int32Array): void {
    for (const map of this.crossings) {
      const { images } = map;
      map.images = Int32Array.from(oldOfNew, (old) =>
        images[old] > 0 ? newOfOld[images[old] - 1] + 1 : 0,
      );
    }
  }

  /** In the order of the input's lists. One that has become part of another is empty. */
  lists(): Uint32Array[] {
    return this.wayOfList.map((way) => {
      const images = way === -1 ? [] : [...this.crossings[way].images];
      return Uint32Array.from(
        images.flatMap((image, vertex) => (image > 0 ? [vertex, image - 1] : [])),
      );
    });
  }

  /** Nodes of two zones can lie in one place, and then their lists must stay apart. */
  private agrees({ images }: PeriodicMap, pairs: Uint32Array): boolean {
    return pairs.every((node, at) => at % 2 === 1 || [0, pairs[at + 1] + 1].includes(images[node]));
  }
}
