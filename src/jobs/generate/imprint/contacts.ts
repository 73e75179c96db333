import { STRIDE } from '../../../cpu/vertices.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { Projector } from '../../../kernel/project/projector.js';
import { enclosePatch, entityAt } from '../../../kernel/surrogate/patches.js';
import { boxDiagonal } from '../../../math/bounds.js';
import { between, distance, dot } from '../../../math/vector.js';
import { BoxTree } from '../../../mesh/locate/box-tree.js';
import { middleOfVertices } from '../faults.js';

/** A vertex further off than this share of its shortest edge is not meant to touch. */
const VERTEX_SHARE = 0.1;
/** The middle of an element that lies on a face is nearer to it than this share of its sides. */
const MIDDLE_SHARE = 0.12;

/** Where a vertex touches what was there before it. */
export interface Contact {
  /** A segment's, if any is near enough. */
  patch: number;
  /** How far off it may be. */
  reach: number;
}

/** Tells which vertices and elements of a part lie on the patches of earlier parts. */
export class ContactFinder {
  private readonly tree: BoxTree;
  private readonly projector: Projector;
  private readonly side = new Float64Array(3);

  constructor(
    private readonly surface: WorkMesh,
    hosts: number[],
    private readonly firstOwnPatch: number,
  ) {
    const { patches } = surface;
    this.projector = new Projector(patches);
    this.tree = new BoxTree(Uint32Array.from(hosts), (patch, box, at) =>
      enclosePatch(patches, patch, box, at),
    );
  }

  ofVertices(simplices: number[][]): Map<number, Contact> {
    const { patches } = this.surface;
    const shortest = new Map<number, number>();
    for (const corners of simplices)
      for (const v of corners)
        shortest.set(v, Math.min(shortest.get(v) ?? Infinity, ...this.sidesOf(corners)));
    const contacts = new Map<number, Contact>();
    for (const [vertex, length] of shortest) {
      const point = middleOfVertices(this.surface, [vertex]);
      let nearest = Infinity;
      const visit = (patch: number): number => {
        const entity = patches.entityOfPatch[patch];
        // A mesh's own patch is a guess, and the vertex may lie on its straight triangle instead.
        const guessed =
          patch >= this.firstOwnPatch && patch < patches.triangleCount ? patches.bulges[patch] : 0;
        const { tolerance } = entityAt(patches, entity);
        const uncertainty = 2 * tolerance + 1e-5 * boxDiagonal(patches.boxes, 6 * entity) + guessed;
        const reach = Math.min(uncertainty, VERTEX_SHARE * length);
        const gap = this.projector.closestOn(patch, point);
        const rank = patch < patches.triangleCount ? gap + length : gap;
        if (gap <= reach && rank < nearest) {
          nearest = rank;
          contacts.set(vertex, { patch, reach });
        }
        return VERTEX_SHARE * length;
      };
      this.tree.nearest(point, visit, VERTEX_SHARE * length);
    }
    return contacts;
  }

  /** The patch that an edge or a triangle lies on, or -1. Its vertices must touch. */
  patchUnder(corners: number[]): number {
    const { patches } = this.surface;
    const sides = this.sidesOf(corners);
    const middle = middleOfVertices(this.surface, corners);
    let [gap, under] = [MIDDLE_SHARE * Math.max(...sides), -1];
    const isPlanar = patches.triangleCount === 0;
    const visit = (patch: number): number => {
      if (patch >= patches.triangleCount && !isPlanar) return gap;
      const own = this.projector.closestOn(patch, middle);
      // Only a curved face bends away from what lies on it.
      const allowed = patches.isCurved[patch] ? gap : Math.min(gap, 1e-3 * Math.min(...sides));
      if (own < allowed && this.liesAlong(corners, patch)) [gap, under] = [own, patch];
      return gap;
    };
    this.tree.nearest(middle, visit, gap);
    return under;
  }

  /** Whether the sides of an element run along a patch, and not into it. */
  private liesAlong(corners: number[], patch: number): boolean {
    const { patches, vertices } = this.surface;
    const { records } = vertices;
    const { side } = this;
    return corners.every((v, k) => {
      const next = corners[(k + 1) % corners.length];
      between(records, STRIDE * v, STRIDE * next, side);
      const along = dot(side, 0, patches.directions, 3 * patch);
      const cosine = Math.abs(along) / distance(records, STRIDE * v, records, STRIDE * next);
      return patch < patches.triangleCount ? cosine < 0.5 : cosine > 0.8;
    });
  }

  private sidesOf(corners: number[]): number[] {
    const { records } = this.surface.vertices;
    return corners.map((v, k) =>
      distance(records, STRIDE * v, records, STRIDE * corners[(k + 1) % corners.length]),
    );
  }
}
