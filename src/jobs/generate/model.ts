import { mergeNetworks } from '../../kernel/surrogate/merge-networks.js';
import type { Network, NetworkEntity, NetworkFace } from '../../kernel/surrogate/network.js';
import { entityAt, patchesOf, type Patches } from '../../kernel/surrogate/patches.js';
import { LISTED } from '../../mesh/features/skeleton.js';
import type { Space } from '../../mesh/simplices.js';

/**
 * What a part is for. A `body` encloses a solid, a `farfield` the flow, and a `keptBoundary` the kept cells.
 * A `kept` surface may enclose a region of its own, and an `embedded` one changes no region.
 */
export type Role = 'body' | 'farfield' | 'keptBoundary' | 'kept' | 'embedded';

/** In the plane the curves are the walls, and have a region on their left and one beyond. */
export type Sided = NetworkEntity & Partial<Pick<NetworkFace, 'body' | 'beyond'>> & OwnRole;

/** A half model's far field and symmetry plane are in one part with its bodies. */
type OwnRole = { role?: Role };

export interface Part {
  role: Role;
  network: Omit<Network, 'faces' | 'curves'> & {
    faces: (NetworkFace & OwnRole)[];
    curves: Sided[];
  };
  /** The role bits of each patch's simplex. Default: all are listed. */
  bits?: Uint8Array;
  /** Whether it is sampled from CAD, and so has no noise. */
  isExact?: boolean;
}

/** Everything that a new mesh must conform to, as one network. Its parts share no vertices. */
export interface Model {
  /** Of the result. */
  space: Space;
  patches: Patches;
  parts: { role: Role; patchIds: Int32Array; firstVertex: number }[];
  roleOfEntity: Role[];
  bits: Uint8Array;
  /** The patches from this patch on are curved from a mesh. */
  firstOwnPatch: number;
}

export function modelOf(space: Space, parts: Part[]): Model {
  const all = (): boolean => true;
  const { network, patchesOfOld } = mergeNetworks(
    parts.map((part) => ({ ...part, keepsPatch: all, keepsSegment: all, keepsCorner: all })),
  );
  const patches = patchesOf(network);
  const bits = new Uint8Array(patches.patchCount);
  const roleOfEntity: Role[] = [];
  let vertexCount = 0;
  const placed = parts.map(({ role, network, bits: own }, i) => {
    patchesOfOld[i].forEach((patch, old) => {
      bits[patch] = own?.[old] ?? LISTED;
      const entity = patches.entityOfPatch[patch];
      roleOfEntity[entity] = (entityAt(patches, entity) as Sided).role ?? role;
    });
    const firstVertex = vertexCount;
    vertexCount += network.points.length / 3;
    return { role, patchIds: patchesOfOld[i], firstVertex };
  });
  const { faces, faceOfPatch } = parts[0].network;
  const firstOwnPatch = parts[0].isExact
    ? faceOfPatch.filter((face) => !faces[face].role).length
    : 0;
  return { space, patches, parts: placed, roleOfEntity, bits, firstOwnPatch };
}
