// The zones of one base, as one mesh.
import { counted, listed, quoted } from '../../core/words.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { concatenate, gatherRows, mergeBlocks, selectNodes } from '../../mesh/blocks.js';
import { nodeCount, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { numberSurvivors } from '../coincident.js';
import { groupRemaining } from './group-remaining.js';
import { Groups } from './groups.js';
import { readBoundaries } from './read-boundaries.js';
import { pairsOf, readConnections, withoutRepeatedPairs } from './read-connections.js';
import { readSolutions } from './read-solutions.js';
import type { StoredNode } from './read-tree.js';
import { blocksOf, readZone, type Zone } from './zone.js';

export function readCgnsMesh(root: StoredNode): { mesh: Mesh; notes: string[] } {
  const notes: string[] = [];
  const base = chooseBase(root, notes);
  const dimension = base.integers(2)[1];
  if (dimension !== 2 && dimension !== 3)
    return base.fail(`the physical dimension is ${dimension}; it must be 2 or 3`, 'unsupported');
  const version = Math.round(1000 * (root.child('CGNSLibraryVersion')?.numbers()[0] ?? 0));
  const zones = chooseZones(
    base.children('Zone_t').map((node) => readZone(node, dimension, version)),
    notes,
  );
  const fields = readSolutions(zones, notes);
  const connections = readConnections(zones, notes);
  const joints = connections.filter(({ isPeriodic }) => !isPeriodic);

  const groups = new Groups();
  for (const zone of zones) readBoundaries(zone, base, groups, notes);
  groupRemaining(zones, joints, base, groups);
  const elements = zones.flatMap(renumberedBlocks);
  const tagNames = groups.assignTags(elements, zones[0].dimension);
  const periodic = connections.filter(({ isPeriodic }) => isPeriodic).map(pairsOf);

  const coordinates = concatenate(zones.map((zone) => zone.coordinates));
  const separate = mergeBlocks({
    dimension,
    coordinates,
    elements,
    ...(Object.keys(fields).length > 0 && { fields }),
    ...(tagNames.length > 0 && { tagNames }),
    ...(periodic.length > 0 && { periodic }),
  });
  const mesh = joints.length ? welded(separate, joints.map(pairsOf), notes) : separate;
  if (mesh.periodic) mesh.periodic = withoutRepeatedPairs(mesh.periodic);
  return { mesh, notes: [...new Set(notes)] };
}

/** The first whose cells have the highest dimension. Others hold surfaces, or further time steps. */
function chooseBase(root: StoredNode, notes: string[]): StoredNode {
  const all = root.children('CGNSBase_t');
  if (!all.length) root.fail('this HDF5 file is not a CGNS file: it has no base');
  const bases = all.filter((base) => base.children('Zone_t').length > 0);
  if (!bases.length) root.fail('the file has no zone');
  const [base, ...others] = bases.sort((a, b) => b.integers(2)[0] - a.integers(2)[0]);
  const names = listed(others.map(({ name }) => quoted(name)));
  if (others.length) notes.push(`read the base ${quoted(base.name)}, and passed over ${names}`);
  return base;
}

/** Those whose cells have the highest dimension, with their vertices numbered in turn. */
function chooseZones(all: Zone[], notes: string[]): Zone[] {
  const highest = all.reduce((most, { dimension }) => Math.max(most, dimension), -1);
  const lower = all.filter(({ dimension }) => dimension < highest);
  const names = listed(lower.map(({ node }) => quoted(node.name)));
  if (lower.length) notes.push(`passed over zones with no cells in ${highest}D: ${names}`);
  const zones = all.filter(({ dimension }) => dimension === highest);
  zones.reduce((first, zone) => (zone.firstVertex = first) + zone.vertexCount, 0);
  return zones;
}

function renumberedBlocks(zone: Zone): ElementBlock[] {
  const { firstVertex } = zone;
  return blocksOf(zone).map((block) =>
    firstVertex ? { ...block, nodes: block.nodes.map((node) => node + firstVertex) } : block,
  );
}

/** The mesh with one vertex for each set that the pairs join. */
function welded(mesh: Mesh, lists: Uint32Array[], notes: string[]): Mesh {
  const count = nodeCount(mesh);
  const sets = new DisjointSets(count);
  for (const pairs of lists)
    for (let at = 0; at < pairs.length; at += 2) sets.join(pairs[at], pairs[at + 1]);
  const { kept, newOfOld } = numberSurvivors(new Uint32Array(count).map((_, v) => sets.find(v)));
  notes.push(`merged ${counted(count - kept.length, 'vertex')} where zones are connected`);
  const periodic = mesh.periodic?.map((pairs) => gatherRows(newOfOld, 1, pairs));
  return { ...selectNodes(mesh, kept, newOfOld), ...(periodic && { periodic }) };
}
