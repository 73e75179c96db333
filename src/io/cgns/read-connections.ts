// The vertices that a file matches one to one: across the joint of two zones, or periodically.
import { listed, quoted } from '../../core/words.js';
import { concatenate, flagged, gatherRows } from '../../mesh/blocks.js';
import { pointsInSpace } from '../../mesh/simplices.js';
import { firstAtSamePlace } from '../coincident.js';
import { forEachElement } from './read-sections.js';
import type { StoredNode } from './read-tree.js';
import type { Zone } from './zone.js';
import { indexSetOf, locationOf, verticesOf } from './zone-grid.js';

export interface Connection {
  zone: Zone;
  donor: Zone;
  /** Each is matched to the donor's vertex in the same place of its list. */
  vertices: Uint32Array;
  donorVertices: Uint32Array;
  isPeriodic: boolean;
}

export function readConnections(zones: Zone[], notes: string[]): Connection[] {
  const zoneOfName = new Map(zones.map((zone) => [zone.node.name, zone]));
  const passedOver: string[] = [];
  const connections = zones.flatMap((zone) =>
    (zone.node.children('ZoneGridConnectivity_t')[0]?.children() ?? [])
      .filter(({ label }) => /^GridConnectivity(1to1)?_t$/.test(label))
      .flatMap((node) => {
        // The donor's name may start with that of its base.
        const donor = zoneOfName.get(node.text().split('/').at(-1)!);
        const connection = donor && readConnection(node, zone, donor);
        if (!connection) passedOver.push(quoted(node.name));
        return connection ?? [];
      }),
  );
  if (passedOver.length)
    notes.push(
      `passed over connections that match no vertices: ${listed([...new Set(passedOver)])}`,
    );
  return connections;
}

function readConnection(node: StoredNode, zone: Zone, donor: Zone): Connection | undefined {
  const isOfRanges = node.label === 'GridConnectivity1to1_t';
  const set = indexSetOf(node);
  const isOneToOne = isOfRanges || node.child('GridConnectivityType')?.text() === 'Abutting1to1';
  if (!set || !isOneToOne) return undefined;
  const isPeriodic = Boolean(node.child('GridConnectivityProperty')?.child('Periodic'));
  const isOfVertices = locationOf(node) === 'Vertex';
  if (!isOfVertices && zone.isStructured) return undefined;
  const vertices = isOfVertices ? verticesOf(zone, set) : verticesOfFacets(zone, set);
  const donorSet = node.child('PointListDonor') ?? node.child('PointRangeDonor');
  if (!isOfVertices || !donorSet) {
    const found = isPeriodic || donor === zone ? undefined : atSamePlaces(zone, vertices, donor);
    return found && { zone, donor, vertices, donorVertices: found, isPeriodic };
  }
  const axes = isOfRanges ? donorAxes(node, donor) : undefined;
  const donorVertices = verticesOf(donor, donorSet, { axes });
  if (vertices.length !== donorVertices.length)
    node.fail(`it matches ${vertices.length} vertices to ${donorVertices.length}`);
  return { zone, donor, vertices, donorVertices, isPeriodic };
}

/** The donor's axis along each of the zone's. Its range already says which way that runs. */
function donorAxes(node: StoredNode, { sizes }: Zone): number[] | undefined {
  const transform = node.child('Transform')?.integers(sizes.length);
  if (!transform) return undefined;
  // The entry for the axis across the joint may be 0.
  const axes = Array.from(transform, (entry) => Math.abs(entry) - 1).filter((axis) => axis >= 0);
  if (new Set(axes).size < axes.length || axes.some((axis) => axis >= sizes.length))
    node.fail(`the Transform, ${transform.join(' ')}, is impossible`);
  return axes;
}

function verticesOfFacets({ sections, vertexCount }: Zone, set: StoredNode): Uint32Array {
  const isListed = new Uint8Array(vertexCount);
  forEachElement(sections, set, ({ nodes, tags }, element) => {
    const size = nodes.length / tags.length;
    for (let k = 0; k < size; k++) isListed[nodes[size * element + k]] = 1;
  });
  return flagged(isListed);
}

/** Pointwise lists only a joint's own facets. Nothing unless the donor has a vertex at each place. */
function atSamePlaces(zone: Zone, vertices: Uint32Array, donor: Zone): Uint32Array | undefined {
  const dimension = zone.physicalDimension;
  const own = gatherRows(zone.coordinates, dimension, vertices);
  const coordinates = concatenate([donor.coordinates, own]);
  const first = firstAtSamePlace(pointsInSpace({ dimension, coordinates, elements: [] }));
  const found = first.slice(donor.vertexCount);
  return found.every((vertex) => vertex < donor.vertexCount) ? found : undefined;
}

/** Pairs of vertices, numbered through all zones. */
export function pairsOf({ zone, donor, vertices, donorVertices }: Connection): Uint32Array {
  return new Uint32Array(2 * vertices.length).map((_, at) =>
    at % 2 ? donor.firstVertex + donorVertices[at >> 1] : zone.firstVertex + vertices[at >> 1],
  );
}

/** A file has each pair in both directions, and Gmsh repeats a face's pairs for its edges. */
export function withoutRepeatedPairs(lists: Uint32Array[]): Uint32Array[] {
  const seen = new Set<string>();
  const kept = new Map<Uint32Array, number[]>();
  for (const pairs of lists.toSorted((a, b) => b.length - a.length)) {
    const fresh: number[] = [];
    for (let at = 0; at < pairs.length; at += 2) {
      const [a, b] = [pairs[at], pairs[at + 1]];
      const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
      if (!seen.has(key)) fresh.push(a, b);
      seen.add(key);
    }
    kept.set(pairs, fresh);
  }
  return lists.map((pairs) => Uint32Array.from(kept.get(pairs)!)).filter(({ length }) => length);
}
