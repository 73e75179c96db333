import { CavitasError } from '../../core/error.js';
import { counted, listed, quoted } from '../../core/words.js';
import { gatherRows, selectElements, selectNodes } from '../../mesh/blocks.js';
import { cellBlocks, cellDimension, DIMENSION_OF_TYPE, nodeCount } from '../../mesh/mesh.js';
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
import { nodesPerElement } from '../../mesh/shapes.js';
import { isPlanar } from '../node-queries.js';
import { linearPart, refuse4D, withoutThirds } from '../reductions.js';
import { pickColumns, placesByKey } from '../tables.js';
import { distinctTags } from '../tag-notes.js';

/** The mesh as SU2 holds it: linear cells that fill their space, their facets, and nodal fields. */
export function solverMesh(input: Mesh, notes: string[]): Mesh {
  refuse4D(input, 'SU2');
  const dimension = cellDimension(input);
  if (dimension !== 3 && !(dimension === 2 && isPlanar(input))) {
    const needs = 'SU2 needs a volume mesh, or a 2D one at a constant z';
    const has = ['no cells', 'only curves', 'only a surface'][Math.max(dimension, 0)];
    throw new CavitasError('unsupported', `${needs}; this mesh has ${has}`);
  }
  const fields = nodalFields(input, notes);
  const isHeld = ({ type }: ElementBlock): boolean => DIMENSION_OF_TYPE[type] >= dimension - 1;
  return inOwnDimension(linearPart({ ...input, fields }, isHeld, notes), notes);
}

/** A planar mesh that is saved in 3D, as Gmsh's are, is a 2D problem to SU2. */
export function inOwnDimension(mesh: Mesh, notes: string[]): Mesh {
  if (mesh.dimension === 2 || cellDimension(mesh) !== 2 || !isPlanar(mesh)) return mesh;
  notes.push(`wrote the mesh at z = ${mesh.coordinates[2]} in 2D`);
  return { ...mesh, dimension: 2, coordinates: withoutThirds(mesh.coordinates) };
}

export function nodalFields({ fields = {} }: Mesh, notes: string[]): Mesh['fields'] {
  const entries = Object.entries(fields);
  const lost = entries.filter(([, { at }]) => at === 'cells').map(([name]) => quoted(name));
  if (lost.length) notes.push(`left out ${listed(lost)}: a restart file has no fields on cells`);
  return Object.fromEntries(entries.filter(([, { at }]) => at === 'nodes'));
}

/** A region that shares no node with another. */
export interface Zone {
  /** With the fields at its nodes. */
  mesh: Mesh;
  /** Its nodes in the whole mesh. */
  nodes: Uint32Array;
}

/** A mesh for each zone, or the mesh alone, with notes on the regions that a reader will not get back. */
export function splitZones(mesh: Mesh, notes: string[]): Mesh[] {
  const regions = distinctTags(cellBlocks(mesh));
  const zones = zonesOf(mesh, regions);
  if (regions.length > 1 && !zones) {
    notes.push(`wrote ${counted(regions.length, 'region')} as one zone: they share nodes`);
    return [mesh];
  }
  // 0 is how other formats say that cells have no tag.
  const moves = regions.flatMap((tag, k) =>
    tag === k + 1 || (tag === 0 && !zones) ? [] : `${tag} as zone ${k + 1}`,
  );
  if (moves.length) notes.push(`wrote region ${listed(moves)}`);
  return zones?.map((zone) => withOwnFields(zone.mesh)) ?? [mesh];
}

/** Zones may have different solvers. A field is NaN all over a zone that lacks it. */
function withOwnFields(zone: Mesh): Mesh {
  const own = Object.entries(zone.fields ?? {}).filter(
    ([, { values }]) => !values.every(Number.isNaN),
  );
  return { ...zone, fields: Object.fromEntries(own) };
}

/** In the order of their tags. Null unless there are several regions, and no two share a node. */
export function zonesOf(mesh: Mesh, regions = distinctTags(cellBlocks(mesh))): Zone[] | null {
  const zoneOfNode = regions.length > 1 ? zonesOfNodes(mesh, regions) : null;
  if (!zoneOfNode) return null;

  const nodesOfZone = placesByKey(zoneOfNode);
  const newOfOld = new Uint32Array(zoneOfNode.length);
  for (const nodes of nodesOfZone.values()) nodes.forEach((old, node) => (newOfOld[old] = node));
  const splits = mesh.elements.map(({ type, order, nodes }) => {
    const firstNodes = pickColumns(nodes, nodesPerElement(type, order), [0]);
    return placesByKey(gatherRows(zoneOfNode, 1, firstNodes));
  });
  return regions.map((_, zone) => {
    const elements = mesh.elements.flatMap((block, k) => {
      const kept = splits[k].get(zone);
      return kept ? [selectElements(block, kept)] : [];
    });
    const nodes = nodesOfZone.get(zone) as Uint32Array;
    return { mesh: selectNodes({ ...mesh, elements }, nodes, newOfOld), nodes };
  });
}

/** Null if an element reaches into two regions. A node of no cell goes with the one before it. */
function zonesOfNodes(mesh: Mesh, regions: number[]): Int32Array | null {
  const zoneOfTag = new Map(regions.map((tag, zone) => [tag, zone]));
  const zoneOfNode = new Int32Array(nodeCount(mesh)).fill(-1);
  const dimension = cellDimension(mesh);
  for (const { nodes, tags } of cellBlocks(mesh)) {
    const size = nodes.length / tags.length;
    tags.forEach((tag, cell) => {
      const zone = zoneOfTag.get(tag) as number;
      for (let k = 0; k < size; k++) zoneOfNode[nodes[cell * size + k]] = zone;
    });
  }
  zoneOfNode.forEach((zone, node) => {
    if (zone < 0) zoneOfNode[node] = zoneOfNode[node - 1] ?? 0;
  });
  const areApart = mesh.elements.every(({ type, nodes, tags }) => {
    const size = nodes.length / tags.length;
    const isCell = DIMENSION_OF_TYPE[type] === dimension;
    return tags.every((tag, element) => {
      const zone = isCell ? zoneOfTag.get(tag) : zoneOfNode[nodes[element * size]];
      for (let k = 0; k < size; k++)
        if (zoneOfNode[nodes[element * size + k]] !== zone) return false;
      return true;
    });
  });
  return areApart ? zoneOfNode : null;
}
