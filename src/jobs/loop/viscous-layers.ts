// What a loop can do with the layers on a mixed mesh's viscous walls.
import { largestOf, medianOf, sumOf } from '../../math/numbers.js';
import { blocksOfDimension, type Mesh } from '../../mesh/mesh.js';
import { mendedCells, type Cells } from '../../mesh/mixed-cells.js';
import { isMixed } from '../../mesh/simplices.js';
import { tagNumbers } from '../../mesh/tags.js';
import { derivedField, finderOf } from '../../metric/flow-fields.js';
import { isGrid, recogniseStacks } from '../layers/recognise.js';

/** A grid's cells that are beside its stacks, but in none, could never be refined. */
const LEAST_STACKED_SHARE = 0.75;
/**
 * Of the highest speed, across one layer. On a laminar plate, the drag is then within about 1%.
 * The turbulent layers of an RAE 2822 have 0.08.
 */
export const MOST_SPEED_STEP = 0.12;

/** False for a grid that has no layers on its walls, or whose layers run into one another. */
export function hasLayersToKeep(cells: Cells, walls: readonly (number | string)[]): boolean {
  if (walls.length === 0 || !isMixed(cells.mesh)) return false;
  if (!isGrid(cells)) return true;
  const tags = tagNumbers(cells.mesh, walls, [cells.dimension - 1]);
  const wallFacets = sumOf(blocksOfDimension(cells.mesh.elements, cells.dimension - 1), (block) =>
    sumOf(block.tags, (tag) => +tags.includes(tag)),
  );
  return recogniseStacks(cells).stacks.length >= LEAST_STACKED_SHARE * wallFacets;
}

/**
 * The largest change of speed across one layer, in the middling stack, as a share of the highest
 * speed. 0 if there are no stacks or no velocity.
 */
export function speedStepOf(solved: Mesh, lowestLayer: number): number {
  if (!isMixed(solved)) return 0;
  const { cells } = mendedCells(solved);
  const speed = derivedField(finderOf(cells.mesh.fields), 'Speed');
  if (speed?.at !== 'nodes') return 0;
  const { values } = speed;
  const steps = recogniseStacks(cells).stacks.map(({ columns: [column] }) =>
    largestOf(column, (node, level) =>
      level > lowestLayer ? Math.abs(values[node] - values[column[level - 1]]) : 0,
    ),
  );
  return medianOf(steps) / largestOf(values, Number) || 0;
}
