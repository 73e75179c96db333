import { dot, normalise } from '../../math/vector.js';
import type { CellFacets } from '../../mesh/cell-facets.js';
import { ElementSets } from '../../mesh/corner-table.js';
import { blocksOfDimension, cellDimension, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { namesOfTags } from '../../mesh/tags.js';
import { FaceGeometry } from './control-volumes.js';

/** The heights of the cells on one marker, along its normals. */
export interface FirstHeights {
  tag: number;
  name?: string;
  facets: number;
  least: number;
  median: number;
  most: number;
}

/** A height runs from a boundary facet to the mean of its cell's other corners. In order of tags. */
export function firstHeightsOf(
  mesh: Mesh,
  points: Float64Array,
  { runs, next }: CellFacets,
): FirstHeights[] {
  const dimension = cellDimension(mesh) - 1;
  const listed = blocksOfDimension(mesh.elements, dimension);
  const { table, setOfElement } = new ElementSets(listed, nodeCount(mesh));
  const tagOfSet = new Int32Array(table.count);
  listed.forEach(({ tags }, k) => tags.forEach((tag, e) => (tagOfSet[setOfElement[k][e]] = tag)));

  const face = new FaceGeometry(points);
  const offset = new Float64Array(3);
  const heightsOfTag = new Map<number, number[]>();
  for (const { block, size, facets, firstSlot } of runs) {
    for (let first = 0, slot = firstSlot; first < block.nodes.length; first += size) {
      for (let k = 0; k < facets.length; k++, slot++) {
        if (next[slot] !== slot) continue;
        face.measure(block.nodes, first, facets[k]);
        normalise(face.area);
        // The facet's own corners add up to nothing.
        offset.fill(0);
        for (let at = first; at < first + size; at++)
          for (let axis = 0; axis < 3; axis++)
            offset[axis] += face.middle[axis] - points[3 * block.nodes[at] + axis];
        const tag = tagOfSet[table.find(block.nodes, first, facets[k])];
        if (!heightsOfTag.has(tag)) heightsOfTag.set(tag, []);
        heightsOfTag.get(tag)!.push(dot(face.area, 0, offset, 0) / (size - facets[k].length));
      }
    }
  }
  const nameOfTag = namesOfTags(mesh, dimension);
  return [...heightsOfTag]
    .sort(([a], [b]) => a - b)
    .map(([tag, list]) => {
      const heights = Float64Array.from(list).sort();
      const facets = heights.length;
      const median = (heights[(facets - 1) >> 1] + heights[facets >> 1]) / 2;
      const name = nameOfTag.get(tag);
      return {
        tag,
        ...(name && { name }),
        facets,
        least: heights[0],
        median,
        most: heights[facets - 1],
      };
    });
}
