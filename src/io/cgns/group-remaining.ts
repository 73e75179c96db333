// Groups for the elements that no boundary condition or subregion has named.
import { DisjointSets } from '../../math/disjoint-sets.js';
import { elementsWhere } from '../../mesh/blocks.js';
import { blocksOfDimension } from '../../mesh/mesh.js';
import { familyOf, type Groups } from './groups.js';
import type { Connection } from './read-connections.js';
import { dimensionOf } from './read-sections.js';
import type { StoredNode } from './read-tree.js';
import { areAllIn, flagsOf, type Zone } from './zone.js';

/** Facets are named by their section, as SU2 names its markers, and cells by their zone. */
export function groupRemaining(
  zones: Zone[],
  joints: Connection[],
  base: StoredNode,
  groups: Groups,
): void {
  const placeOfZone = new Map(zones.map((zone, k) => [zone, k]));
  const joined = new DisjointSets(zones.length);
  for (const { zone, donor, vertices, donorVertices } of joints) {
    joined.join(placeOfZone.get(zone)!, placeOfZone.get(donor)!);
    dropJointFacets(zone, vertices);
    dropJointFacets(donor, donorVertices);
  }
  zones.forEach((zone, k) => {
    // Connected zones are one region unless their families differ. Others are never one.
    const first = joined.find(k);
    const name = zones.length > 1 ? zones[first].node.name : '';
    const region = { name, ...familyOf(zone.node, base), condition: undefined };
    const areRegions = areSectionsRegions(zone);
    for (const { name, blocks } of zone.sections) {
      for (const block of blocks.filter(({ tags }) => tags.includes(0))) {
        const isOfZone = dimensionOf(block) === zone.dimension && !areRegions;
        const number = isOfZone ? groups.numberOf(region, `${first}`) : groups.numberOf({ name });
        block.tags.forEach((tag, element) => (block.tags[element] = tag || number));
      }
    }
  });
}

/** Many programs write a section for each type of cell, which says nothing of regions. */
function areSectionsRegions({ sections, dimension }: Zone): boolean {
  const types = sections.flatMap(({ blocks }) =>
    blocksOfDimension(blocks, dimension).map(({ type }) => type),
  );
  return new Set(types).size < types.length;
}

/** Facets that only mark where a zone meets another would lie inside the mesh. */
function dropJointFacets(zone: Zone, vertices: Uint32Array): void {
  if (zone.isStructured) return;
  const isOnJoint = flagsOf(zone, vertices);
  for (const section of zone.sections) {
    section.blocks = section.blocks.map((block) =>
      dimensionOf(block) === zone.dimension - 1
        ? elementsWhere(block, (k) => block.tags[k] > 0 || !areAllIn(isOnJoint, block, k))
        : block,
    );
  }
}
