import { Lagrange } from '../../mesh/lagrange.js';
import { PeriodicPairs } from '../../mesh/periodic-pairs.js';
import type { PeriodicMap } from '../../mesh/periodicity.js';
import type { CurvedMesh } from './curved-mesh.js';

/** The nodes of a curved mesh that are images of each other, for each list of pairs that the input has. */
export function periodicNodesOf(mesh: CurvedMesh): PeriodicPairs {
  const maps = mesh.work.periodicity?.crossings.filter((_, way) => way % 2 === 0) ?? [];
  const lists = maps.map((map) => pairsUnder(map, mesh));
  const motions = maps.map(({ motion }) => motion);
  return new PeriodicPairs(lists, motions);
}

/** Gives each image its source's shift, and holds both. */
export function mirrorShifts({ points, straight, isHeld, isPlaced, periodic }: CurvedMesh): void {
  periodic.forEach((source, image, imageIn) => {
    isHeld[source] = isHeld[image] = 1;
    if (!imageIn) return;
    isPlaced[image] = isPlaced[source];
    const [moved, unmoved] = [imageIn(points), imageIn(straight)];
    for (let k = 0; k < 3; k++)
      points[3 * image + k] = straight[3 * image + k] + (moved[k] - unmoved[k]);
  });
}

function pairsUnder({ images }: PeriodicMap, mesh: CurvedMesh): Uint32Array {
  const { parts, work, order, patchIds } = mesh;
  const pairs = [...images].flatMap((image, vertex) => (image > 0 ? [vertex, image - 1] : []));
  parts.slice(0, work.dimension).forEach(({ table, first, inner }, d) => {
    const element = Lagrange.of(d, order);
    const corners = Array.from({ length: d + 1 }, (_, k) => k);
    const key = new Uint32Array(d + 1);
    for (let part = 0; part < table.count; part++) {
      table.cornersOf(part, key);
      if (patchIds[first + inner * part] < 0 || !key.every((v) => images[v] > 0)) continue;
      const image = key.map((v) => images[v] - 1);
      const found = table.find(image, 0, corners);
      if (found < 0) continue;
      const own = element.nodesOf(corners.toSorted((a, b) => image[a] - image[b]));
      for (let k = 0; k < inner; k++) {
        const node = own[element.firstInner + k] - element.firstInner;
        pairs.push(first + inner * part + node, first + inner * found + k);
      }
    }
  });
  return Uint32Array.from(pairs);
}
