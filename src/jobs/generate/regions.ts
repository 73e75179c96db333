import { holderOf, simplicesIn } from '../../cpu/corner-lists.js';
import { NONE } from '../../cpu/topology.js';
import { entityAt } from '../../kernel/surrogate/patches.js';
import { DIMENSION_OF_TYPE, type Mesh } from '../../mesh/mesh.js';
import { namedRegions, regionMeasures } from '../../mesh/region-measures.js';
import type { Filling } from './fill/regions.js';
import type { GenerateReport } from './options.js';

/** Of the new cells alone. */
export function describeRegions(mesh: Mesh, kept?: Mesh): GenerateReport['regions'] {
  const old = new Map((kept ? regionMeasures(kept) : []).map((region) => [region.tag, region]));
  return namedRegions(mesh)
    .map((region) => {
      const { cells = 0, measure = 0 } = old.get(region.tag) ?? {};
      return { ...region, cells: region.cells - cells, measure: region.measure - measure };
    })
    .filter(({ cells }) => cells > 0);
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
