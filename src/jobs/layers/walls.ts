// Which walls are to have layers, and of what heights.
import { refuseOption } from '../../core/error.js';
import { simplicesIn } from '../../cpu/corner-lists.js';
import { cellsOn } from '../../cpu/heights.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Problem } from '../../engine/problem.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { clamp } from '../../math/numbers.js';
import { cornersOf, gatherRows } from '../../mesh/blocks.js';
import { LISTED, PERIODIC } from '../../mesh/features/skeleton.js';
import { areSolid } from '../../mesh/mend/orient.js';
import { blocksOfDimension, cellBlocks, cellDimension, type Mesh } from '../../mesh/mesh.js';
import { Cells } from '../../mesh/mixed-cells.js';
import { isSimplex } from '../../mesh/shapes.js';
import { isMixed } from '../../mesh/simplices.js';
import { namesOfTags, tagNumbers } from '../../mesh/tags.js';
import type { MetricFunction, WallRecipe } from '../../metric/metric.js';
import { DEFAULT_GRADATION, DEFAULT_GROWTH } from '../../metric/options.js';
import { checkRecipe, MOST_LAYERS } from '../../metric/recipe-options.js';
import { trailingEdgesOfInput } from '../../metric/solution/trailing-sizes.js';
import { firstHeightOf } from '../../metric/wall.js';

/** Of the walls' diagonal: the size at a trailing edge. */
const TRAILING_SHARE = 0.004;

export interface LayerLaw {
  firstHeight: number;
  growth: number;
  layers: number | 'auto';
}

/** On a wall whose facets have a width. */
export function layersFor({ firstHeight, growth, layers }: LayerLaw, width: number): number {
  if (layers !== 'auto') return layers;
  return clamp(Math.ceil(Math.log(width / firstHeight) / Math.log(growth)), 1, MOST_LAYERS);
}

/** By the tag of each of a mended mesh's walls. One that has layers already keeps those. */
export function lawsOf(recipes: WallRecipe[], mesh: Mesh, notes: string[]): Map<number, LayerLaw> {
  const laws = new Map<number, LayerLaw>();
  if (recipes.length === 0) return laws;
  const dimension = cellDimension(mesh);
  if (mesh.dimension > 3 || dimension < 2 || !areSolid(mesh, cellBlocks(mesh)))
    refuseOption('layers grow into an area or a volume, and this mesh is neither.');
  const layered = isMixed(mesh) ? layeredTags(new Cells(mesh)) : new Set();
  const facets = blocksOfDimension(mesh.elements, dimension - 1);
  for (const recipe of recipes) {
    notes.push(...checkRecipe(recipe));
    const { growth = DEFAULT_GROWTH, layers } = recipe;
    const law = { firstHeight: firstHeightOf(recipe), growth, layers: layers! };
    for (const tag of tagNumbers(mesh, recipe.tags, [dimension - 1])) {
      if (layered.has(tag))
        notes.push(`${wallNameIn(mesh, dimension, tag)} has layers already, and gets no more`);
      else if (facets.some(({ tags }) => tags.includes(tag))) laws.set(tag, law);
      else refuseOption(`no boundary element has the tag ${tag}, so it cannot be a wall.`);
    }
  }
  return laws;
}

/** Those of the boundaries that lie mostly on other cells than simplices. */
function layeredTags(cells: Cells): Set<number> {
  const votes = new Map<number, number>();
  for (const block of blocksOfDimension(cells.mesh.elements, cells.dimension - 1)) {
    block.tags.forEach((tag, e) => {
      const [cell] = cells.holdersOf(cornersOf(block, e));
      const isBare = cell === undefined || isSimplex(cells.facets.runOfCell(cell).block.type);
      votes.set(tag, (votes.get(tag) ?? 0) + (isBare ? -1 : 1));
    });
  }
  return new Set([...votes.keys()].filter((tag) => votes.get(tag)! > 0));
}

export function wallName(name: string | undefined, tag: number): string {
  return name ? `the wall "${name}"` : `the wall ${tag}`;
}

function wallNameIn(mesh: Mesh, dimension: number, tag: number): string {
  return wallName(namesOfTags(mesh, dimension - 1).get(tag), tag);
}

/** The facets that have some tags. It refuses those that no layers can grow on. */
export function wallFacets(work: WorkMesh, tags: Map<number, unknown>, named: Mesh): number[] {
  const { topology, dimension } = work;
  const facets = simplicesIn(topology).filter(
    (s) =>
      topology.sizeOf(s) === dimension && topology.roles[s] & LISTED && tags.has(topology.tags[s]),
  );
  for (const facet of facets) {
    const fault =
      topology.roles[facet] & PERIODIC
        ? 'is periodic'
        : cellsOn(work, facet).length > 1 && 'has cells on both its sides';
    const name = (): string => wallNameIn(named, dimension, topology.tags[facet]);
    if (fault)
      refuseOption(`${name()} ${fault}, and layers grow only on walls that bound the mesh.`);
  }
  return facets;
}

/** In the plane, curvature asks for nothing at a sharp trailing edge, where the layers fan out and the lift is decided. */
export function trailingSizes(
  { background }: Problem,
  walls: Map<number, unknown>,
): MetricFunction[] {
  const { space, points, blocks } = background.mesh;
  if (space !== 'plane') return [];
  const onWalls = blocks[1].nodes.filter((_, at) => walls.has(blocks[1].tags[at >> 1]));
  const size = TRAILING_SHARE * boxDiagonal(boxAround(gatherRows(points, 3, onWalls)));
  const places = trailingEdgesOfInput(background)
    .filter(({ ridge }) => onWalls.includes(ridge[0]))
    .map(({ ridge: [node] }) => points.subarray(3 * node, 3 * node + 2));
  const sizeAt = (x: number, y: number): number =>
    size +
    Math.log(DEFAULT_GRADATION) * Math.min(...places.map(([a, b]) => Math.hypot(x - a, y - b)));
  return places.length > 0 ? [sizeAt] : [];
}
