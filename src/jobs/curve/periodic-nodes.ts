import { DisjointSets } from '../../math/disjoint-sets.js';
import { copy } from '../../math/vector.js';
import { Lagrange } from '../../mesh/lagrange.js';
import type { PeriodicMap } from '../../mesh/periodicity.js';
import type { CurvedMesh } from './curved-mesh.js';

/** The nodes of a curved mesh that are images of each other across periodic boundaries. */
export class PeriodicNodes {
  /** For each crossing that the input has a list for: pairs of a node and its image. */
  private readonly pairs = new Map<PeriodicMap, number[]>();
  private readonly families = new Map<number, number[]>();

  constructor(private readonly mesh: CurvedMesh) {
    const crossings = mesh.work.periodicity?.crossings.filter((_, way) => way % 2 === 0) ?? [];
    const sets = new DisjointSets(crossings.length > 0 ? mesh.count : 0);
    for (const crossing of crossings) {
      const pairs = this.match(crossing);
      this.pairs.set(crossing, pairs);
      pairs.forEach((node, at) => sets.join(node, pairs[at ^ 1]));
    }
    for (const node of new Set([...this.pairs.values()].flat())) {
      const family = this.families.get(sets.find(node)) ?? [];
      family.push(node);
      this.families.set(sets.find(node), family).set(node, family);
    }
  }

  /** A node and all its images. */
  familyOf(node: number): number[] {
    return this.families.get(node) ?? [node];
  }

  /** Gives each image its source's shift, and holds both. */
  mirror(): void {
    const { points, straight, isHeld, isPlaced } = this.mesh;
    const [moved, unmoved] = [new Float64Array(3), new Float64Array(3)];
    for (const [{ motion }, pairs] of this.pairs) {
      for (let at = 0; at < pairs.length; at += 2) {
        const [source, image] = [pairs[at], pairs[at + 1]];
        isHeld[source] = isHeld[image] = 1;
        if (!motion) continue;
        isPlaced[image] = isPlaced[source];
        copy(points, 3 * source, moved, 0);
        copy(straight, 3 * source, unmoved, 0);
        motion.apply(moved);
        motion.apply(unmoved);
        for (let k = 0; k < 3; k++)
          points[3 * image + k] = straight[3 * image + k] + (moved[k] - unmoved[k]);
      }
    }
  }

  lists(): Uint32Array[] {
    return [...this.pairs.values()].map((pairs) => Uint32Array.from(pairs));
  }

  private match({ images }: PeriodicMap): number[] {
    const { parts, work, order, patchIds } = this.mesh;
    const pairs = [...images].flatMap((image, vertex) => (image > 0 ? [vertex, image - 1] : []));
    parts.slice(0, work.dimension).forEach(({ table, first, inner }, d) => {
      const element = Lagrange.of(d, order);
      const corners = Array.from({ length: d + 1 }, (_, k) => k);
      const key = new Uint32Array(d + 1);
      for (let part = 0; part < table.count; part++) {
        table.cornersOf(part, key);
        if (patchIds[first + inner * part] < 0 || !key.every((v) => images[v] > 0)) continue;
        const twin = key.map((v) => images[v] - 1);
        const found = table.find(twin, 0, corners);
        if (found < 0) continue;
        const own = element.nodesOf(corners.toSorted((a, b) => twin[a] - twin[b]));
        for (let k = 0; k < inner; k++) {
          const node = own[element.firstInner + k] - element.firstInner;
          pairs.push(first + inner * part + node, first + inner * found + k);
        }
      }
    });
    return pairs;
  }
}
