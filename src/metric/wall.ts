import { refuseOption } from '../core/error.js';
import { NearestFinder } from '../kernel/project/nearest.js';
import { patchesOf, type Patches } from '../kernel/surrogate/patches.js';
import { straightNetwork } from '../kernel/surrogate/straight-network.js';
import { LISTED } from '../mesh/features/skeleton.js';
import { DIMENSION_OF_TYPE, type Mesh } from '../mesh/mesh.js';
import { nodesPerElement, SHAPES } from '../mesh/shapes.js';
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
  const covered = domain.layers
    ? facetPoints(domain.layers.mesh, facetDimension, tags, unseen)
    : [];
  for (const tag of unseen)
    refuseOption(`no boundary element has the tag ${tag}, so it cannot be a wall.`);
  const finders = [finderOn(patches, (entity) => entities.has(entity))];
  if (covered.length > 0) {
    const network = straightNetwork(Float64Array.from(covered), facetDimension + 1);
    finders.push(finderOn(patchesOf(network), () => true));
  }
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

/** x, y, z of the corners of the tagged facets, with each quadrilateral as two triangles. */
function facetPoints(
  mesh: Mesh,
  dimension: number,
  tags: Set<number>,
  unseen: Set<number>,
): number[] {
  const points: number[] = [];
  for (const { type, order, nodes, tags: held } of mesh.elements) {
    if (DIMENSION_OF_TYPE[type] !== dimension) continue;
    const corners = [0, 1, 2, 0, 2, 3].slice(0, SHAPES[type].corners > 3 ? 6 : dimension + 1);
    held.forEach((tag, facet) => {
      if (!tags.has(tag)) return;
      unseen.delete(tag);
      for (const corner of corners) {
        const at = mesh.dimension * nodes[nodesPerElement(type, order) * facet + corner];
        for (let k = 0; k < 3; k++) points.push(k < mesh.dimension ? mesh.coordinates[at + k] : 0);
      }
    });
  }
  return points;
}
