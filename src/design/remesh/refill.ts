// Replaces the cells at some nodes. Every other element stays as it is.
import { CavitasError } from '../../core/error.js';
import { counted, figure } from '../../core/words.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import { modelOf } from '../../jobs/generate/model.js';
import { concatenate, gatherRows } from '../../mesh/blocks.js';
import type { BoundaryFacets } from '../../mesh/boundary-facets.js';
import { DIMENSION_OF_TYPE, nodeCount, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { vectorAt } from '../compare/moments.js';
import { CavityBackground } from './background.js';
import { RemeshCavity } from './cavity.js';
import { cavityBoundaryOf } from './cavity-boundary.js';
import { CavityModels, type Versions } from './cavity-models.js';
import { enclose, type CavityBoundary } from './enclose.js';
import { fill, type RefillJob } from './fill.js';
import type { NewTag } from './labels.js';
import { retagged } from './retag.js';
import { stitch } from './stitch.js';
import { cavityWallsOf, partOfWalls, type CavityWalls } from './walls.js';

export interface RefillProblem extends RefillJob {
  cells: Cells;
  boundary: BoundaryFacets;
  /** Without a model, the boundary stays as it is. */
  versions?: Versions;
  /** Where the nodes were on the old model, if they have been moved since. */
  origins?: Float64Array;
}

export interface Refilled {
  mesh: Mesh;
  removedCells: number;
  /** Of the new cells, if there are any. */
  report?: AdaptReport;
  newTags: NewTag[];
  notes: string[];
}

/** The rings of cells that a cavity gains, each time that it cannot be filled. */
const GROWTHS = [1, 1, 2, 4, Infinity];

const NO_CAVITY_BOUNDARY: CavityBoundary = {
  contacts: new Map(),
  borders: [],
  isWanted: () => false,
  isMeshed: () => false,
};

export async function refill(site: RefillProblem, nodes: number[]): Promise<Refilled> {
  const cavity = new RemeshCavity(site.cells, site.boundary);
  cavity.engulf(nodes);
  for (let tries = 0; ; tries++) {
    try {
      return await refillOnce(site, cavity);
    } catch (error) {
      const before = cavity.removed.length;
      if (!(error instanceof CavitasError) || error.code !== 'invalid-geometry') throw error;
      for (let ring = 0, last = -1; ring < GROWTHS[tries] && cavity.removed.length > last; ring++) {
        last = cavity.removed.length;
        cavity.engulf(cavity.nodes);
      }
      if (cavity.removed.length === before) throw error;
    }
  }
}

async function refillOnce(site: RefillProblem, cavity: RemeshCavity): Promise<Refilled> {
  const { cells, boundary, versions } = site;
  const models = versions && new CavityModels(cavity, versions, site.origins);
  const engulfed = models ? cavity.islands().filter((one) => !models.regions.holds(one)) : [];
  if (engulfed.length > 0) {
    cavity.take(engulfed.flat());
    return refillOnce(site, cavity);
  }
  const isOnModel = (facet: number): boolean =>
    (models?.classification.featureOf(facet) ?? -1) >= 0;
  refuseWhatCannotChange(cavity, isOnModel);

  const tags = models?.regions.tags ?? [];
  const walls = cavityWallsOf(cavity, isOnModel);
  const { part, nodes } = partOfWalls(walls, (tag) => tags.indexOf(tag) + 1 || tags.push(tag));
  const model = modelOf(cells.space, models ? [models.part(), part] : [part]);
  const cavityBoundary = models && cavityBoundaryOf(models, walls.borders, model, nodes);
  const surface = enclose(model, cavityBoundary ?? NO_CAVITY_BOUNDARY);
  const background = new CavityBackground(cavity, site.origins);
  const filled = await fill(model, surface, background, site);

  const patch = filled?.mesh ?? { dimension: 3, coordinates: new Float64Array(0), elements: [] };
  const { blocks: lower = [], newTags = [] } = models ? retagged(patch, cavity, models) : {};
  const inner = patch.elements
    .filter(({ type }) => cells.space !== 'surface' && DIMENSION_OF_TYPE[type] === cells.dimension)
    .map((block) => ({ ...block, tags: block.tags.map((region) => tags[region - 1]) }));
  const { points, nodeOfVertex } = numberAfter(cells, walls, patch, nodes);
  const blocks = [...lower, ...inner].map((block) => ({
    ...block,
    nodes: gatherRows(nodeOfVertex, 1, block.nodes),
  }));
  const notes: string[] = [];
  if (walls.pyramids.length > 0) {
    blocks.push(pyramidsOf(walls));
    notes.push(`put ${counted(walls.pyramids.length, 'pyramid')} on the kept quadrilaterals`);
  }
  const isHeld = (corners: number[]): boolean =>
    boundary
      .holdersOf(corners.length > 3 ? [Math.min(...corners)] : corners)
      .some((f) => !isOnModel(f));
  const mesh = stitch(cavity, { points, blocks, isHeld }, background, notes);
  const names = [
    ...newTags.flatMap(({ dimension, tag, name }) => (name ? { dimension, tag, name } : [])),
    ...(models?.regions.names ?? []).map((entry) => ({ dimension: 3, ...entry })),
  ];
  if (names.length > 0) mesh.tagNames = [...(mesh.tagNames ?? []), ...names];
  return { mesh, removedCells: cavity.removed.length, report: filled?.report, newTags, notes };
}

function refuseWhatCannotChange(cavity: RemeshCavity, isOnModel: (facet: number) => boolean): void {
  const { boundary, cells } = cavity;
  const periodic = new Set((cells.mesh.periodic ?? []).flatMap((pairs) => [...pairs]));
  for (const facet of cavity.nearFacets().filter((one) => cavity.loses(one))) {
    const { nodes, before } = boundary.facets[facet];
    const obstacle = isOnModel(facet)
      ? nodes.every((node) => periodic.has(node)) && 'a periodic boundary'
      : (before >= 0 || cells.space === 'surface') && 'an inner surface that no model has';
    if (!obstacle) continue;
    const place = vectorAt(cells.points, 3 * nodes[0]).map((x) => figure(x, 6));
    const message = `the cells to replace reach ${obstacle} at (${place.join(', ')}), which cannot be meshed in part.`;
    throw new CavitasError('unsupported', message);
  }
}

/** The patch's vertices among the mesh's nodes: the walls' are there, and the others follow. */
function numberAfter(
  cells: Cells,
  walls: CavityWalls,
  patch: Mesh,
  nodesOfWalls: Uint32Array,
): { points: Float64Array; nodeOfVertex: Uint32Array } {
  const pinned = patch.elements.find(({ type }) => type === 'point')?.nodes ?? [];
  const nodeOfPinned = new Map(Array.from(pinned, (vertex, i) => [vertex, nodesOfWalls[i]]));
  const own: number[] = [];
  const nodeOfVertex = new Uint32Array(nodeCount(patch)).map(
    (_, vertex) => nodeOfPinned.get(vertex) ?? walls.points.length / 3 + own.push(vertex) - 1,
  );
  const apexes = walls.points.subarray(cells.points.length);
  const points = concatenate([apexes, gatherRows(patch.coordinates, 3, Uint32Array.from(own))]);
  return { points, nodeOfVertex };
}

function pyramidsOf({ pyramids }: CavityWalls): ElementBlock {
  return {
    type: 'pyramid',
    order: 1,
    nodes: Uint32Array.from(pyramids.flatMap(({ nodes }) => nodes)),
    tags: Int32Array.from(pyramids, ({ tag }) => tag),
  };
}
