import { copy } from '../../math/vector.js';
import type { ElementBlock } from '../../mesh/mesh.js';
import { PeriodicPairs } from '../../mesh/periodic-pairs.js';
import { Periodicity } from '../../mesh/periodicity.js';
import { SHAPES } from '../../mesh/shapes.js';
import type { Lattice } from './lattice.js';

/** Each list of pairs, with those of the nodes on the boundary elements that it matches. */
export function refinedPairs(
  lists: Uint32Array[],
  boundary: ElementBlock[],
  lattice: Lattice,
): Uint32Array[] {
  return lists.map((pairs) => {
    const images = new Map<number, number>();
    for (let at = 0; at < pairs.length; at += 2) images.set(pairs[at], pairs[at + 1]);
    for (const { type, nodes } of boundary) {
      const size = SHAPES[type].corners;
      const own = new Uint32Array(lattice.templateFor(type).weights.length);
      const other = new Uint32Array(own.length);
      for (let at = 0; at < nodes.length; at += size) {
        const corners = nodes.subarray(at, at + size);
        if (!corners.every((v) => images.has(v))) continue;
        const mirrored = corners.map((v) => images.get(v)!);
        if (!lattice.number(type, mirrored, 0, other)) continue;
        lattice.number(type, corners, 0, own);
        own.forEach((node, k) => images.set(node, other[k]));
      }
    }
    return Uint32Array.from([...images].flat());
  });
}

/** Puts the second node of each pair at the first one's image. Pairs that follow no rigid motion stay straight. */
export function matchImages(
  lists: Uint32Array[],
  straight: Float64Array,
  points: Float64Array,
): PeriodicPairs {
  const motions = lists.map((pairs) => new Periodicity(straight, [pairs]).crossings[0]?.motion);
  const periodic = new PeriodicPairs(lists, motions);
  const hasMoved = (node: number): boolean =>
    [0, 1, 2].some((k) => points[3 * node + k] !== straight[3 * node + k]);
  // A node on an edge of two periodicities may be the image of an image.
  for (let turn = 0; turn < Math.min(lists.length, 3); turn++) {
    periodic.forEach((source, image, imageIn) => {
      if (!imageIn) for (const node of [source, image]) copy(straight, 3 * node, points, 3 * node);
      else if (hasMoved(source) || hasMoved(image)) points.set(imageIn(points), 3 * image);
    });
  }
  return periodic;
}
