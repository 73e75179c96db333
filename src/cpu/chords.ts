import { Projector } from '../kernel/project/projector.js';
import { smallestSize, type Sag } from '../kernel/surrogate/curvature.js';
import type { Patches } from '../kernel/surrogate/patches.js';
import { addScaled, distance } from '../math/vector.js';
import { NONE } from './topology.js';
import { STRIDE } from './vertices.js';
import type { WorkMesh } from './work-mesh.js';

/** An edge that keeps the tolerance t sags by 0.35 √t of its length. This is one 1.7 times as long. */
const MOST_SAG = 0.6;

/** The share of its length by which an edge may leave its curve. */
export function mostSagOf({ tolerance }: Sag): number {
  return MOST_SAG * Math.sqrt(tolerance);
}

/** A shorter edge may sag as it will. */
export function shortestHeld(patches: Patches, patch: number, sag: Sag): number {
  return 2 * smallestSize(patches, patches.entityOfPatch[patch], sag);
}

const middle = new Float64Array(3);

/**
 * Keeps a curve's edges near it. Where a hole nearly touches a border, a long chord makes far better
 * cells than the true neck, and once it is there no split can restore the hole.
 */
export class ChordGuard {
  private readonly projector: Projector;

  constructor(private readonly mesh: WorkMesh) {
    this.projector = new Projector(mesh.patches);
  }

  /** Whether a simplex is an edge that is too far from its curve, with `to` in the place of `from`. */
  strays(simplex: number, from: number, to: number, sag: Sag | undefined): boolean {
    const { topology, vertices, patches, flats } = this.mesh;
    const { nodes, width, patchIds } = topology;
    const patch = patchIds[simplex];
    if (!sag || flats || patch === NONE || topology.sizeOf(simplex) !== 2) return false;
    if (!patches.isCurved[patch]) return false;
    const [a, b] = [nodes[width * simplex], nodes[width * simplex + 1]].map(
      (node) => STRIDE * (node === from ? to : node),
    );
    const length = distance(vertices.records, a, vertices.records, b);
    if (length < shortestHeld(patches, patch, sag)) return false;
    middle.fill(0);
    for (const end of [a, b]) addScaled(middle, 0, 1 / 2, vertices.records, end);
    this.projector.walk(middle, patch);
    const gap = distance(middle, 0, this.projector.foot, 0);
    return gap > mostSagOf(sag) * length;
  }
}
