// The boundaries that meet a wall, on which the columns at its rim slide.
import { facetNormal } from '../../cpu/heights.js';
import { ON_CURVE, ON_FACE } from '../../cpu/march.js';
import { NONE } from '../../cpu/topology.js';
import { STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Projector } from '../../kernel/project/projector.js';
import { entityAt } from '../../kernel/surrogate/patches.js';
import { D_U, D_V } from '../../math/bezier.js';
import { addScaled, between, copy, cross, dot, normalise } from '../../math/vector.js';
import { isOnLayers, KEPT_BEFORE } from '../../mesh/features/skeleton.js';
import type { Stacks } from './stacks.js';

/** A side that rises from the wall's plane by a lesser sine, 15°, goes on from the wall more than it bounds it. */
const LEAST_RISE = 0.25;
export const NO_WAY = -2;

const [normal, spoke, along] = [0, 1, 2].map(() => new Float64Array(3));

/** The core's boundary simplices that have some vertices, but for the tops of stacks. */
export function sidesAt({ topology }: WorkMesh, [first, ...others]: number[]): number[] {
  return topology
    .ballOf(first)
    .filter((simplex) => !topology.isCell(simplex) && !isOnLayers(topology.roles[simplex]))
    .filter((simplex) => others.every((vertex) => topology.cornerBit(simplex, vertex)));
}

/** A patch of the one curve, or else the one face, that leaves the wall there. NONE if nothing does, and NO_WAY if several do. */
export function sidePatchAt(core: WorkMesh, tops: number[]): number {
  const { topology, patches } = core;
  const sides = sidesAt(core, tops);
  const edges = sides.filter((side) => topology.sizeOf(side) === 2);
  const patchIds = (edges.length > 0 ? edges : sides).map((side) => topology.patchIds[side]);
  const entities = new Set(patchIds.map((patch) => patches.entityOfPatch[patch]));
  return edges.length > 1 || entities.size > 1 ? NO_WAY : (patchIds[0] ?? NONE);
}

/** Writes the four numbers of a `Front`'s guide, for a point on a patch's face or curve. */
export function findGuide(
  projector: Projector,
  patch: number,
  point: Float64Array,
  out: Float64Array,
): void {
  const { patches, jet } = projector;
  const isFace = patch < patches.triangleCount;
  if (patches.isCurved[patch]) {
    projector.walk(point, patch);
    if (isFace) cross(jet.subarray(D_U), jet.subarray(D_V), out);
    else copy(jet, D_U, out, 0);
  } else copy(patches.directions, 3 * patch, out, 0);
  normalise(out);
  out[3] = isFace ? ON_FACE : ON_CURVE;
}

/**
 * Puts a column on a patch's face or curve. One that is rebuilt from the layers' own thin facets is
 * too noisy for that, and the columns that the new one is made from lie nearer to the true side.
 */
export function putOnSide(
  stacks: Stacks,
  vertex: number,
  patch: number,
  projector: Projector,
): void {
  const { patches } = projector;
  if (patches.isCurved[patch] && entityAt(patches, patches.entityOfPatch[patch]).tolerance === 0)
    return;
  for (let level = 1; level <= stacks.counts[vertex]; level++)
    projector.snap(stacks.nodeOf(vertex, level), patch);
}

/** The vertices of a wall with no layers yet where a side does not rise from it, so that no column could slide there. */
export function flatRimOf(stacks: Stacks): number[] {
  const { core, wall, tops } = stacks;
  const { records } = core.vertices;
  return stacks.facets().flatMap((facet) => {
    const corners = wall.topology.cornersOf(facet);
    if (corners.every((v) => sidesAt(core, [tops[v]]).length === 0)) return [];
    facetNormal(wall, facet, normal);
    const isBefore = (wall.topology.roles[facet] & KEPT_BEFORE) > 0;
    // An edge's normal is on its right.
    const inward = isBefore === (corners.length === 3) ? 1 : -1;
    const ridges = corners.map((_, k) => corners.toSpliced(k, 1));
    const isFlat = (ridge: number[]): boolean => {
      const ends = ridge.map((v) => tops[v]);
      return sidesAt(core, ends).some((side) => {
        const apex = core.topology.cornersOf(side).find((v) => !ends.includes(v))!;
        between(records, STRIDE * ends[0], STRIDE * apex, spoke);
        between(records, STRIDE * ends[0], STRIDE * ends.at(-1)!, along);
        normalise(along);
        addScaled(spoke, 0, -dot(spoke, 0, along, 0), along, 0);
        normalise(spoke);
        return inward * dot(spoke, 0, normal, 0) < LEAST_RISE;
      });
    };
    return ridges.filter(isFlat).flat();
  });
}
