import { copy } from '../../math/vector.js';
import { cellDimension, DIMENSION_OF_TYPE, type Mesh } from '../../mesh/mesh.js';
import { Periodicity } from '../../mesh/periodicity.js';
import { SHAPES } from '../../mesh/shapes.js';
import type { Lattice } from './lattice.js';

/** Each list of pairs, with those of the nodes on the boundary elements that it matches. */
export function refinedPairs(mesh: Mesh, lattice: Lattice): Uint32Array[] {
  return mesh.periodic!.map((pairs) => {
    const images = new Map<number, number>();
    for (let at = 0; at < pairs.length; at += 2) images.set(pairs[at], pairs[at + 1]);
    for (const { type, nodes } of mesh.elements.filter(
      (block) => DIMENSION_OF_TYPE[block.type] < cellDimension(mesh),
    )) {
      const size = SHAPES[type].corners;
      const [own, other] = [0, 1].map(
        () => new Uint32Array(lattice.templateFor(type).weights.length),
      );
      for (let at = 0; at < nodes.length; at += size) {
        const corners = nodes.subarray(at, at + size);
        if (
          !corners.every((v) => images.has(v)) ||
          !lattice.number(
            type,
            corners.map((v) => images.get(v)!),
            0,
            other,
          )
        )
          continue;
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
): void {
  const motions = lists.map((pairs) => new Periodicity(straight, [pairs]).crossings[0]?.motion);
  const point = new Float64Array(3);
  // A node on an edge of two periodicities may be the image of an image.
  for (let turn = 0; turn < Math.min(lists.length, 3); turn++) {
    lists.forEach((pairs, list) => {
      for (let at = 0; at < pairs.length; at += 2) {
        if (!motions[list])
          pairs.subarray(at, at + 2).forEach((node) => copy(straight, 3 * node, points, 3 * node));
        if (
          !motions[list] ||
          [0, 1, 2].every((k) =>
            [at, at + 1].every(
              (end) => points[3 * pairs[end] + k] === straight[3 * pairs[end] + k],
            ),
          )
        )
          continue;
        copy(points, 3 * pairs[at], point, 0);
        motions[list].apply(point);
        copy(point, 0, points, 3 * pairs[at + 1]);
      }
    });
  }
}

/** Gives both nodes of each pair the greater of their counts. */
export function evenOut(lists: Uint32Array[], counts: Uint8Array): void {
  for (let isUneven = true; isUneven;) {
    isUneven = false;
    for (const pairs of lists) {
      for (let at = 0; at < pairs.length; at += 2) {
        if (counts[pairs[at]] === counts[pairs[at + 1]]) continue;
        counts[pairs[at]] = counts[pairs[at + 1]] = Math.max(
          counts[pairs[at]],
          counts[pairs[at + 1]],
        );
        isUneven = true;
      }
    }
  }
}
