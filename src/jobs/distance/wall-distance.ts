import { refuseOption } from '../../core/error.js';
import type { JobReport } from '../../core/report.js';
import { ComputeContext } from '../../gpu/compute-context.js';
import { closestPointsOf } from '../../gpu/geometry-queries.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import { cellCount, cellDimension, type Field, type Mesh } from '../../mesh/mesh.js';
import { pointsInSpace } from '../../mesh/simplices.js';
import { tagNumbers } from '../../mesh/tags.js';
import { DISTANCE_OPTIONS, type DistanceOptions } from './options.js';

/**
 * The distance from each node to the nearest point of some walls' facets, as turbulence models take it.
 *
 * @example
 * const { distance } = await wallDistance(mesh, { walls: ['wing'] });
 */
export function wallDistance(
  input: Mesh,
  options: DistanceOptions,
): Promise<{ distance: Field; report: JobReport }> {
  return ComputeContext.using(DISTANCE_OPTIONS, options, async (context) => {
    const { finderOnFacets, refuseMissingWalls } = await import('../../metric/wall.js');
    const { mesh, notes, oldNodeOfNew } = mendMesh(input);
    const dimension = cellDimension(mesh) - 1;
    if (mesh.dimension > 3 || dimension < 1)
      refuseOption('wall distance needs a mesh in 2D or 3D.');
    context.expectCells(cellCount(mesh));
    const tags = new Set(tagNumbers(mesh, options.walls, [dimension]));
    const unseen = new Set(tags);
    const { finder, nodes } = finderOnFacets(mesh, dimension, tags, unseen);
    refuseMissingWalls(unseen);
    const { distances } = await closestPointsOf(finder!, pointsInSpace(input), context);
    // A search ends within rounding of a wall's own node.
    for (const node of nodes) distances[oldNodeOfNew?.[node] ?? node] = 0;
    context.progress('done', 1, cellCount(mesh));
    const distance: Field = { at: 'nodes', kind: 'scalar', components: 1, values: distances };
    return { distance, report: context.report('done', notes) };
  });
}
