import { mergeNetworks } from '../../kernel/surrogate/merge-networks.js';
import type { Network, NetworkEntity, NetworkFace } from '../../kernel/surrogate/network.js';
import { atlasOf, type Atlas } from '../../kernel/surrogate/patches.js';
import { LISTED } from '../../mesh/features/skeleton.js';
import type { Space } from '../../mesh/simplices.js';

/**
 * What a part is for. A `body` encloses a solid, a `farfield` the flow, and a `skin` the kept cells.
 * A `kept` surface may enclose a region of its own, and an `embedded` one changes no region.
 */
export type Role = 'body' | 'farfield' | 'skin' | 'kept' | 'embedded';

/** In the plane the curves are the walls, and have a region on their left and one beyond. */
export type Sided = NetworkEntity & Partial<Pick<NetworkFace, 'body' | 'beyond'>>;

export interface Part {
  role: Role;
  network: Network & { curves: Sided[] };
  /** The role bits of each chart's simplex. Default: all are listed. */
  bits?: Uint8Array;
  /** Whether it is sampled from CAD, and so has no noise. */
  isExact?: boolean;
}

/** Everything that a new mesh must conform to, as one network. Its parts share no vertices. */
export interface Model {
  /** Of the result. */
  space: Space;
  atlas: Atlas;
  parts: { role: Role; charts: Int32Array; firstVertex: number }[];
  roleOfEntity: Role[];
  bits: Uint8Array;
  /** The charts from this patch on are curved from a mesh. */
  firstOwnPatch: number;
}

export function modelOf(space: Space, parts: Part[]): Model {
  const all = (): boolean => true;
  const { network, chartsOfOld } = mergeNetworks(
    parts.map((part) => ({ ...part, keepsPatch: all, keepsSegment: all, keepsCorner: all })),
  );
  const atlas = atlasOf(network);
  const bits = new Uint8Array(atlas.chartCount);
  const roleOfEntity: Role[] = [];
  let vertexCount = 0;
  const placed = parts.map(({ role, network, bits: own }, i) => {
    chartsOfOld[i].forEach((chart, old) => {
      bits[chart] = own?.[old] ?? LISTED;
      roleOfEntity[atlas.entityOfChart[chart]] = role;
    });
    const firstVertex = vertexCount;
    vertexCount += network.points.length / 3;
    return { role, charts: chartsOfOld[i], firstVertex };
  });
  const firstOwnPatch = parts[0].isExact ? parts[0].network.faceOfPatch.length : 0;
  return { space, atlas, parts: placed, roleOfEntity, bits, firstOwnPatch };
}
