import { holderOf, simplicesIn } from '../../cpu/corner-lists.js';
import { NONE } from '../../cpu/topology.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { entityAt } from '../../kernel/surrogate/patches.js';
import { cellBlocks, DIMENSION_OF_TYPE, isCurved, type Mesh } from '../../mesh/mesh.js';
import { namedRegions } from '../../mesh/region-measures.js';
import type { Filling } from './fill/regions.js';
import type { GenerateReport } from './options.js';

/** The new cells come first, before any that were kept. A curved mesh has only new ones. */
export function describeRegions({ topology }: WorkMesh, mesh: Mesh): GenerateReport['regions'] {
  if (isCurved(mesh)) return namedRegions(mesh);
  const [block] = cellBlocks(mesh);
  const nodes = block.nodes.subarray(0, topology.width * topology.cellCount);
  const tags = block.tags.subarray(0, topology.cellCount);
  return namedRegions({ ...mesh, elements: [{ ...block, nodes, tags }] });
}

/** Without the names of what lies on no cell. */
export function withUsedNames({ tagNames = [], ...mesh }: Mesh): Mesh {
  const used = [0, 1, 2, 3].map(() => new Set<number>());
  for (const { type, tags } of mesh.elements)
    tags.forEach((tag) => used[DIMENSION_OF_TYPE[type]].add(tag));
  const kept = tagNames.filter(({ dimension, tag }) => used[dimension].has(tag));
  return kept.length > 0 ? { ...mesh, tagNames: kept } : mesh;
}

/** A solid whose walls all have one name, as an STL file's have, is called that. */
export function withRegionNames(mesh: Mesh, { surface, topology: cells }: Filling): Mesh {
  const { topology, patches } = surface;
  if (cells.width < 4) return mesh;
  const namesOfRegion = new Map<number, Set<string | undefined>>();
  for (const facet of simplicesIn(topology).filter((simplex) => topology.isCell(simplex))) {
    const corners = topology.cornersOf(facet);
    const cell = holderOf(cells, corners);
    if (cell === NONE || holderOf(cells, corners, cell) !== NONE) continue;
    const names = namesOfRegion.get(cells.tags[cell]) ?? new Set();
    names.add(entityAt(patches, patches.entityOfPatch[topology.patchIds[facet]]).name);
    namesOfRegion.set(cells.tags[cell], names);
  }
  const tagNames = [...(mesh.tagNames ?? [])];
  for (const [tag, [name, ...others]] of namesOfRegion) {
    const isNamed = tagNames.some((entry) => entry.dimension === 3 && entry.tag === tag);
    if (name && others.length === 0 && !isNamed) tagNames.push({ dimension: 3, tag, name });
  }
  return { ...mesh, tagNames };
}
