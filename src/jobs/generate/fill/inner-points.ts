import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import { IntList } from '../../../math/int-list.js';
import type { ConstrainedTriangulation } from './constrained-triangulation.js';
import type { Star } from './star.js';

/** Sizes grow by this share of the distance: twice as fast as they will in the end. */
const SLOPE = 0.55;
/** In sizes: an edge longer than this gets a point, unless that lies so near to another. */
const LONG = 2;
const NEAR = 0.8;
const BETWEEN_PAUSES = 512;

/**
 * Adds points from the surface inward, in shells that grow from its own sizes. The engine halves
 * edges, and would take many passes to get from a far field down to a sharp tip that way.
 */
export async function addInnerPoints(
  triangulation: ConstrainedTriangulation,
  star: Star,
  pause: () => Promise<void>,
): Promise<void> {
  const { surface, topology } = triangulation;
  const ends = new IntList();
  const sizes = Array.from({ length: surface.vertices.count }, (_, v) => {
    surface.neighboursOf(v, ends);
    let mean = 0;
    for (const end of ends.view()) mean += triangulation.distance(v, end) / ends.length;
    return mean || Infinity;
  });
  const point = new Float64Array(3);
  const insertOn = (a: number, b: number): number => {
    const share = (sizes[a] * (1 + SLOPE / 2)) / triangulation.distance(a, b);
    if (!(share * LONG < 1) || triangulation.constraintOn(a, b) !== NONE) return NONE;
    const cell = topology.holderOf(a, b);
    if (cell === NONE) return NONE;
    const { records } = triangulation;
    for (let k = 0; k < 3; k++)
      point[k] = (1 - share) * records[STRIDE * a + k] + share * records[STRIDE * b + k];
    const vertex = triangulation.addVertex(point);
    sizes[vertex] = Infinity;
    const isClearOf = (other: number): boolean => {
      const gap = triangulation.distance(vertex, other);
      sizes[vertex] = Math.min(sizes[vertex], sizes[other] + SLOPE * gap);
      return gap > NEAR * Math.min(sizes[other], sizes[vertex]);
    };
    if (star.insertIf(vertex, cell, isClearOf)) return vertex;
    surface.vertices.count--;
    return NONE;
  };

  let tries = 0;
  for (let shell = sizes.map((_, v) => v); shell.length > 0;) {
    const next: number[] = [];
    for (const a of shell.sort((one, other) => sizes[one] - sizes[other] || 0)) {
      triangulation.cells.neighboursOf(a, ends);
      for (const b of ends.view()) {
        const vertex = insertOn(a, b);
        if (vertex !== NONE) next.push(vertex);
      }
      if (++tries % BETWEEN_PAUSES === 0) await pause();
    }
    shell = next;
  }
}
