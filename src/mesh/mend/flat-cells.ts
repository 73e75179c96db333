import { elementName, figure, vertexNames } from '../../core/words.js';
import { dotOf } from '../../math/vector.js';
import { DIMENSION_OF_TYPE, type ElementBlock, type Mesh } from '../mesh.js';
import { SHAPES } from '../shapes.js';
import type { Faults } from './faults.js';

/** Of the largest coordinate: what a few roundings leave of a height of zero. */
const ROUNDING = 4 * Number.EPSILON;

/** From the first corner of a cell to each other one. */
const edges = new Float64Array(8 * 4);

/** Linear cells whose height is lost in the rounding of the coordinates, though its sign is right. */
export function findFlatCells(mesh: Mesh, cells: ElementBlock[], faults: Faults): void {
  const { coordinates, dimension: axes } = mesh;
  let largest = 0;
  for (const { nodes } of cells) {
    for (let at = 0; at < nodes.length; at++) {
      for (let k = 0; k < axes; k++)
        largest = Math.max(largest, Math.abs(coordinates[axes * nodes[at] + k]));
    }
  }
  for (const block of cells.filter(({ order }) => order === 1)) {
    const { type, nodes } = block;
    const { corners } = SHAPES[type];
    for (let first = 0; first < nodes.length; first += corners) {
      for (let j = 1; j < corners; j++) {
        for (let k = 0; k < axes; k++)
          edges[axes * (j - 1) + k] =
            coordinates[axes * nodes[first + j] + k] - coordinates[axes * nodes[first] + k];
      }
      const height = leastHeight(corners - 1, axes, DIMENSION_OF_TYPE[type]);
      if (height > ROUNDING * largest) continue;
      faults.add(() => {
        const vertices = vertexNames(nodes.slice(first, first + corners).sort());
        const name = `${elementName(block, first / corners)} (${vertices})`;
        return `${name} is flat: its height, ${figure(height, 2)}, is within the rounding of the coordinates`;
      });
    }
  }
}

/** By Gram and Schmidt, longest edge first: the last extent of a cell is its least. */
function leastHeight(count: number, axes: number, dimension: number): number {
  for (let step = 1; ; step++) {
    let longest = 0;
    let squared = 0;
    for (let at = 0; at < axes * count; at += axes) {
      const own = dotOf(axes, edges, at, edges, at);
      if (own > squared) longest = at;
      squared = Math.max(squared, own);
    }
    if (step === dimension || squared === 0) return Math.sqrt(squared);
    for (let at = 0; at < axes * count; at += axes) {
      if (at === longest) continue;
      const along = dotOf(axes, edges, at, edges, longest) / squared;
      for (let k = 0; k < axes; k++) edges[at + k] -= along * edges[longest + k];
    }
    for (let k = 0; k < axes; k++) edges[longest + k] = 0;
  }
}
