// How a loop adapts: what it takes from the first mesh, and the metric of each cycle.
import { pick, withDefaults } from '../../core/options.js';
import { ADAPT_OPTIONS, type AdaptOptions } from '../../engine/options.js';
import { surrogateOfMesh } from '../../kernel/surrogate/surrogate-mesh.js';
import type { Mesh } from '../../mesh/mesh.js';
import { mendedCells } from '../../mesh/mixed-cells.js';
import { isMixed } from '../../mesh/simplices.js';
import { tagNumbers } from '../../mesh/tags.js';
import { derivedField, finderOf } from '../../metric/flow-fields.js';
import type { Metric, MetricRecipe } from '../../metric/metric.js';
import { firstHeightsOf } from '../check/first-heights.js';
import { LOOP_OPTIONS, type LoopOptions } from './options.js';

export type AdaptSettings = (solved: Mesh, cells: number) => AdaptOptions;

/** The first mesh gives the geometry and the walls' first heights, so that neither drifts. */
export function adaptSettingsFor(first: Mesh, options: LoopOptions): AdaptSettings {
  const { featureAngle, viscousWalls = [], norm, maxStretch, gamma } = options;
  const { geometry = surrogateOfMesh(first, { featureAngle }) } = options;
  const given = Object.entries(withDefaults(LOOP_OPTIONS, options));
  const shared = Object.fromEntries(given.filter(([name]) => name in ADAPT_OPTIONS));
  const isViscous = viscousWalls.length > 0;
  const walls = isViscous && !isMixed(first) ? wallRecipes(first, viscousWalls) : [];
  const cutting = isMixed(first) && { [isViscous ? 'adaptLayers' : 'simplices']: true };
  return (solved, cells) => {
    const budget = { cells, norm, maxStretch, gamma };
    const own: MetricRecipe = options.solveAdjoint
      ? { from: 'goal', ...budget, ...pick(options, 'viscosity', 'adjointKind') }
      : { from: 'solution', ...budget, field: options.field ?? usualFieldOf(solved) };
    // An adapted mesh has its pairs already, unless it has been through a file that drops them.
    const periodic = solved.periodic === first.periodic ? options.periodic : undefined;
    return { ...shared, ...cutting, periodic, geometry, metric: [own, ...walls] };
  };
}

export function usualFieldOf({ fields = {} }: Mesh): string {
  const find = finderOf(fields);
  const known = ['Mach', 'Speed'].find((name) => find(name) ?? derivedField(find, name));
  return known ?? Object.keys(fields)[0];
}

/** Layers of simplices are no stacks, so a metric must keep them. */
function wallRecipes(first: Mesh, walls: readonly (number | string)[]): Metric[] {
  const { mesh, cells } = mendedCells(first);
  const tags = tagNumbers(mesh, walls, [cells.dimension - 1]);
  return firstHeightsOf(mesh, cells.points, cells.facets)
    .filter(({ tag }) => tags.includes(tag))
    .map(({ tag, name, median }) => ({ from: 'wall', tags: [name ?? tag], firstHeight: median }));
}
