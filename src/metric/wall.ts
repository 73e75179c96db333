import { refuseOption } from '../core/error.js';
import { NearestFinder } from '../kernel/project/nearest.js';
import { patchesOf, type Patches } from '../kernel/surrogate/patches.js';
import { straightNetwork } from '../kernel/surrogate/straight-network.js';
import { gatherRows } from '../mesh/blocks.js';
import { LISTED } from '../mesh/features/skeleton.js';
import { DIMENSION_OF_TYPE, type Mesh } from '../mesh/mesh.js';
import { nodesPerElement, SHAPES } from '../mesh/shapes.js';
import { pointsInSpace } from '../mesh/simplices.js';
import { tagNumbers } from '../mesh/tags.js';
import { distanceSource } from './distance-source.js';
import type { MetricDomain } from './domain.js';
import type { WallRecipe } from './metric.js';
import { DEFAULT_GROWTH } from './options.js';
import type { Resolved } from './origin.js';

/** One source for the walls that the simplices touch, and one for those under frozen layers. */
export async function wallSources(
  domain: MetricDomain,
  recipe: WallRecipe,
  size: number,
): Promise<Resolved[]> {
  if (recipe.layers !== undefined)
    refuseOption(
      'only linear meshing and adaptation grow layers of prisms or quadrilaterals.',
      'layers',
    );
  const firstHeight = firstHeightOf(recipe);
  const facetDimension = domain.background.mesh.dimension - 1;
  const tags = new Set(tagNumbers(domain.mesh, recipe.tags, [facetDimension]));
  const unseen = new Set(tags);
  const { features, patches, patchOfEdge, patchOfTriangle } = await domain.classify();
  const [facets, patchIds] =
    facetDimension === 1 ? [features.edges, patchOfEdge] : [features.triangles, patchOfTriangle];
  const entities = new Set<number>();
  facets.tags.view().forEach((tag, facet) => {
    if (!tags.has(tag) || !(facets.roles.items[facet] & LISTED)) return;
    entities.add(patches.entityOfPatch[patchIds[facet]]);
    unseen.delete(tag);
  });
  const covered = domain.layers && finderOnFacets(domain.layers.mesh, facetDimension, tags, unseen);
  refuseMissingWalls(unseen);
  const finders = [finderOn(patches, (entity) => entities.has(entity)), covered?.finder];
  const { growth = DEFAULT_GROWTH } = recipe;
  const { curved, space } = domain.background.mesh;
  const followsWalls = curved !== undefined && space === 'plane';
  const law = { kind: 'wall', firstHeight, growth, size, followsWalls } as const;
  const sources = [];
  for (const finder of finders) if (finder) sources.push(await distanceSource(domain, finder, law));
  return sources;
}

/** From y+, it is that of a turbulent flat plate, whose skin friction is 0.026 / Re^(1/7). */
export function firstHeightOf(recipe: Omit<WallRecipe, 'from' | 'tags'>): number {
  const { firstHeight, yPlus, reynolds, reynoldsLength = 1 } = recipe;
  if (firstHeight !== undefined && yPlus === undefined && reynolds === undefined)
    return firstHeight;
  if (firstHeight !== undefined || yPlus === undefined || reynolds === undefined)
    refuseOption(
      'a wall needs either firstHeight, or yPlus and reynolds.',
      'firstHeight',
      'yPlus',
      'reynolds',
    );
  return (yPlus * reynoldsLength) / (reynolds * Math.sqrt(0.013 / reynolds ** (1 / 7)));
}

function finderOn(patches: Patches, isWall: (entity: number) => boolean): NearestFinder | null {
  const all = Uint32Array.from(patches.entityOfPatch.keys());
  const patchIds = all.filter((patch) => isWall(patches.entityOfPatch[patch]));
  return patchIds.length > 0 ? new NearestFinder(patches, patchIds) : null;
}

export function refuseMissingWalls(tags: Set<number>): void {
  for (const tag of tags)
    refuseOption(`no boundary element has the tag ${tag}, so it cannot be a wall.`);
}

/**
 * For the tagged facets as they are, with each quadrilateral as two triangles. `nodes` are their
 * corners, and the tags that are met leave `unseen`.
 */
export function finderOnFacets(
  mesh: Mesh,
  dimension: number,
  tags: Set<number>,
  unseen: Set<number>,
): { finder: NearestFinder | null; nodes: Uint32Array } {
  const list: number[] = [];
  for (const { type, order, nodes, tags: held } of mesh.elements) {
    if (DIMENSION_OF_TYPE[type] !== dimension) continue;
    const corners = [0, 1, 2, 0, 2, 3].slice(0, SHAPES[type].corners > 3 ? 6 : dimension + 1);
    held.forEach((tag, facet) => {
      if (!tags.has(tag)) return;
      unseen.delete(tag);
      for (const corner of corners) list.push(nodes[nodesPerElement(type, order) * facet + corner]);
    });
  }
  const nodes = Uint32Array.from(list);
  if (nodes.length === 0) return { finder: null, nodes };
  const network = straightNetwork(gatherRows(pointsInSpace(mesh), 3, nodes), dimension + 1);
  return { finder: finderOn(patchesOf(network), () => true), nodes };
}
