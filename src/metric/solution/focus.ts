// A wake keeps its strength to the far field, where it would take most of the cells and change no force.
import { refuseOption } from '../../core/error.js';
import { boxDiagonal, emptyBounds, growBox } from '../../math/bounds.js';
import { cornersOf } from '../../mesh/blocks.js';
import { blocksOfDimension, type Mesh } from '../../mesh/mesh.js';
import type { Nodes } from '../../mesh/nodes.js';
import { pointsInSpace } from '../../mesh/simplices.js';
import { tagNumbers } from '../../mesh/tags.js';

/**
 * How much the error counts at each node: fully in the box round some boundaries, and beyond that as
 * the slopes of a force's adjoint fade, with the distance to the power of the dimension.
 */
export function focusWeights(
  input: Mesh,
  focus: readonly (number | string)[],
  { mesh, count }: Nodes,
): Float64Array {
  const tags = tagNumbers(input, focus, [mesh.dimension - 1]);
  const [points, box] = [pointsInSpace(input), emptyBounds(3)];
  for (const block of blocksOfDimension(input.elements, mesh.dimension - 1)) {
    block.tags.forEach((tag, facet) => {
      if (tags.includes(tag))
        for (const node of cornersOf(block, facet)) growBox(box, 0, points, 3 * node);
    });
  }
  if (box[0] > box[3])
    refuseOption(`no boundary element has a tag of the focus, ${focus.join(', ')}.`, 'focus');
  const size = boxDiagonal(box);
  return new Float64Array(count).map((_, node) => {
    const gaps = [0, 1, 2].map((k) =>
      Math.max(0, box[k] - mesh.points[3 * node + k], mesh.points[3 * node + k] - box[3 + k]),
    );
    return (1 + Math.hypot(...gaps) / size) ** -mesh.dimension;
  });
}
