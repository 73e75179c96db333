// How a loop adapts: what it takes from the first mesh, and the metric of each cycle.
import { pick, withDefaults } from '../../core/options.js';
import { ADAPT_OPTIONS, type AdaptOptions } from '../../engine/options.js';
import type { ProblemOptions } from '../../engine/problem.js';
import { surrogateOfMesh } from '../../kernel/surrogate/surrogate-mesh.js';
import { boxDiagonal, emptyBounds, growBox } from '../../math/bounds.js';
import { clamp } from '../../math/numbers.js';
import { BoundaryFacets } from '../../mesh/boundary-facets.js';
import type { Mesh } from '../../mesh/mesh.js';
import { mendedCells, type Cells } from '../../mesh/mixed-cells.js';
import { isMixed } from '../../mesh/simplices.js';
import { tagNumbers } from '../../mesh/tags.js';
import { derivedField, finderOf } from '../../metric/flow-fields.js';
import type { Metric, MetricRecipe } from '../../metric/metric.js';
import { DEFAULT_TOLERANCE } from '../../metric/options.js';
import { firstHeightsOf } from '../check/first-heights.js';
import { LOOP_OPTIONS, type LoopOptions } from './options.js';
import { periodMetricsFor } from './period-metric.js';
import { hasLayersToKeep } from './viscous-layers.js';

/**
 * In the plane, a wall's tolerance is this over the count of cells. Its chords then give no more
 * error than the cells do, and the entropy that a coarse nose makes is not taken for drag.
 */
const TOLERANCE_BY_CELLS = 3;
/**
 * The lift of an inviscid flow is decided at the trailing edge, where cells cost little. As a share
 * of the body's size, they are this over the square of the count, within these bounds.
 */
const [TRAILING_BY_CELLS, FINEST_TRAILING, WIDEST_TRAILING] = [100, 5e-7, 1e-2];

export type AdaptSettings = (solved: Mesh, cells: number) => AdaptOptions & ProblemOptions;

/** The first mesh gives the geometry and the walls' first heights, so that neither drifts. */
export function adaptSettingsFor(first: Mesh, options: LoopOptions): AdaptSettings {
  const { featureAngle, viscousWalls = [], focus, maxStretch, gamma } = options;
  const { geometry = surrogateOfMesh(first, { featureAngle }) } = options;
  const given = Object.entries(withDefaults(LOOP_OPTIONS, options));
  const shared = Object.fromEntries(given.filter(([name]) => name in ADAPT_OPTIONS));
  const { cells: firstCells } = mendedCells(first);
  // A force's error is one in L1, and in the plane a higher norm thins a shock in every cycle. A
  // solid has too few cells for that, and L1 leaves its nose coarse.
  const { norm = focus && firstCells.space === 'plane' ? 1 : undefined } = options;
  const isViscous = viscousWalls.length > 0;
  const adaptLayers = !options.simplices && hasLayersToKeep(firstCells, viscousWalls);
  const walls = isViscous && !adaptLayers ? wallRecipes(firstCells, viscousWalls) : [];
  const cutting = { adaptLayers, simplices: isMixed(first) && !adaptLayers };
  const bodySize = firstCells.space === 'plane' && !isViscous ? bodySizeOf(firstCells) : undefined;
  const periodMetricsOn = periodMetricsFor(first, options.periodic);
  return (solved, cells) => {
    const share = clamp(TRAILING_BY_CELLS / cells ** 2, FINEST_TRAILING, WIDEST_TRAILING);
    const budget = { cells, norm, maxStretch, gamma, trailingSize: bodySize && share * bodySize };
    const own: MetricRecipe = options.solveAdjoint
      ? { from: 'goal', ...budget, ...pick(options, 'viscosity', 'adjointKind') }
      : { from: 'solution', ...budget, focus, field: options.field ?? usualFieldOf(solved) };
    const usualTolerance = bodySize && Math.min(DEFAULT_TOLERANCE, TOLERANCE_BY_CELLS / cells);
    // An adapted mesh has its pairs already, unless it has been through a file that drops them.
    const periodic = solved.periodic === first.periodic ? options.periodic : undefined;
    const metric = [own, ...walls, ...periodMetricsOn(solved)];
    return { ...shared, ...cutting, periodic, geometry, usualTolerance, metric };
  };
}

/** Of the largest body that lies inside the mesh, or with none of the mesh itself. */
function bodySizeOf(cells: Cells): number {
  const boundary = new BoundaryFacets(cells);
  const boxes = new Map<number, Float64Array>();
  boundary.shells().forEach((shell, facet) => {
    if (shell < 0) return;
    if (!boxes.has(shell)) boxes.set(shell, emptyBounds(3));
    for (const node of boundary.facets[facet].nodes)
      growBox(boxes.get(shell)!, 0, cells.points, 3 * node);
  });
  const [outer, body = outer] = [...boxes.values()]
    .map((box) => boxDiagonal(box))
    .sort((a, b) => b - a);
  return body;
}

export function usualFieldOf({ fields = {} }: Mesh): string {
  const find = finderOf(fields);
  const known = ['Mach', 'Speed'].find((name) => find(name) ?? derivedField(find, name));
  return known ?? Object.keys(fields)[0];
}

/** Layers of simplices are no stacks, so a metric must keep them. */
function wallRecipes(cells: Cells, walls: readonly (number | string)[]): Metric[] {
  const { mesh } = cells;
  const tags = tagNumbers(mesh, walls, [cells.dimension - 1]);
  return firstHeightsOf(mesh, cells.points, cells.facets)
    .filter(({ tag }) => tags.includes(tag))
    .map(({ tag, name, median }) => ({ from: 'wall', tags: [name ?? tag], firstHeight: median }));
}
