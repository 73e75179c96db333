import { refuseOption } from '../core/error.js';
import { COUNT } from '../core/schema.js';
import { simplexBlock } from './blocks.js';
import { SIMPLEX_OF_DIMENSION, type Mesh } from './mesh.js';
import { SHAPES } from './shapes.js';

/**
 * The unit square, cube or tesseract with `divisions[axis]` steps along each axis, in Kuhn's
 * triangulation. Cells have tag 1; the sides x = 0, x = 1, y = 0 ... have tags 1, 2, 3 ...
 *
 * @example
 * const square = box(10, 10);
 */
export function box(...divisions: number[]): Mesh {
  if (divisions.length < 2 || divisions.length > 4)
    refuseOption(`a box has 2, 3 or 4 axes, not ${divisions.length}.`);
  divisions.forEach((steps, axis) => COUNT(steps, `divisions[${axis}]`));
  const dimension = divisions.length as Mesh['dimension'];
  const strides = [1];
  for (const steps of divisions) strides.push(strides[strides.length - 1] * (steps + 1));
  const coordinates = new Float64Array(dimension * strides[dimension]).map((_, at) => {
    const axis = at % dimension;
    const step = Math.floor(at / dimension / strides[axis]) % (divisions[axis] + 1);
    return step / divisions[axis];
  });

  const paths = diagonalPaths(strides.slice(0, dimension));
  const { facets } = SHAPES[SIMPLEX_OF_DIMENSION[dimension]];
  const cells: number[] = [];
  const sides: number[] = [];
  const sideTags: number[] = [];
  for (let origin = 0; origin < strides[dimension]; origin++) {
    if (coordinates.subarray(origin * dimension, (origin + 1) * dimension).includes(1)) continue;
    for (const path of paths) {
      const cell = path.map((offset) => origin + offset);
      cells.push(...cell);
      for (const corners of facets) {
        for (let side = 0; side < 2 * dimension; side++) {
          if (corners.some((k) => coordinates[cell[k] * dimension + (side >> 1)] !== (side & 1)))
            continue;
          sides.push(...corners.map((k) => cell[k]));
          sideTags.push(side + 1);
        }
      }
    }
  }
  const cellTags = new Int32Array(cells.length / (dimension + 1)).fill(1);
  const boundary = simplexBlock(dimension - 1, sides, sideTags);
  const elements = [boundary, simplexBlock(dimension, cells, cellTags)];
  return { dimension, coordinates, elements };
}

/** Each way along the edges of a brick to its far corner, ordered as a positive simplex. */
function diagonalPaths(strides: number[], path = [0], swaps = 0): number[][] {
  if (!strides.length) return [swaps % 2 ? [path[1], path[0], ...path.slice(2)] : path];
  return strides.flatMap((stride, k) =>
    diagonalPaths(strides.toSpliced(k, 1), [...path, path[path.length - 1] + stride], swaps + k),
  );
}
