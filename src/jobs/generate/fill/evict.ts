import { Cavity } from '../../../cpu/cavity.js';
import { addSimplex, replaceCorner } from '../../../cpu/editing.js';
import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import { IntList } from '../../../math/int-list.js';
import { minimise } from '../../../math/minimise.js';
import { orientation3 } from '../../../math/predicates.js';
import { addScaled, copy, distance, dot, normalise, triangleNormal } from '../../../math/vector.js';
import { SHAPES } from '../../../mesh/shapes.js';
import type { ConstrainedTriangulation } from './constrained-triangulation.js';
import type { SteinerPoint } from './recover.js';

/** A cell's facet that the moved point must see: as three vertices that turn away from it. */
type CavityFacet = number[];

/**
 * Takes a Steiner point off the surface, which is then as it was before. On each side the point
 * steps into the volume, and new cells fill the gap behind it. Later points must have gone first,
 * and so must the cells outside. Returns false if there is no room for that.
 */
export function evict(
  triangulation: ConstrainedTriangulation,
  { vertex, parent }: SteinerPoint,
): boolean {
  const { topology, surface } = triangulation;
  const facetOf = (cell: number, corner: number): CavityFacet =>
    SHAPES.tetrahedron.facets[corner].map((k) => triangulation.node(cell, k));
  const cornerOf = (cell: number): number => Math.log2(topology.cornerBit(cell, vertex));
  for (const cells of sectorsAt(triangulation, vertex)) {
    const link = cells.map((cell) => facetOf(cell, cornerOf(cell)));
    const floors = cells.flatMap((cell) =>
      [0, 1, 2, 3]
        .filter((k) => k !== cornerOf(cell) && triangulation.wallAt(cell, k) !== NONE)
        .map((k) => ({ cell, facet: facetOf(cell, k) }))
        .filter(({ facet }) => !facet.includes(parent))
        .map(({ cell, facet }) => ({ cell, facet: facet.map((v) => (v === vertex ? parent : v)) })),
    );
    const all = [...link, ...floors.map(({ facet }) => facet)];
    const deepest = floors.length > 0 && deepestPoint(triangulation, all, vertex);
    const inner = deepest ? triangulation.addVertex(deepest) : parent;
    const isSeen = ([a, b, c]: CavityFacet): boolean =>
      orientation3(triangulation.records, STRIDE * a, STRIDE * c, STRIDE * b, STRIDE * inner) > 0;
    if (!all.every((facet) => facet.includes(inner) || isSeen(facet))) return false;
    for (const { cell, facet } of floors) {
      const made = addSimplex(triangulation.cells, [facet[0], facet[2], facet[1], inner]);
      topology.tags[made] = topology.tags[cell];
    }
    for (const cell of cells) {
      if (topology.cornerBit(cell, inner)) triangulation.cells.simd.remove(cell);
      else replaceCorner(triangulation.cells, cell, cornerOf(cell), inner);
    }
  }
  const cavity = new Cavity(surface);
  cavity.gather(vertex);
  cavity.join(parent, new IntList());
  return true;
}

/** The cells at a vertex, in the groups that the surface parts. */
function sectorsAt(triangulation: ConstrainedTriangulation, vertex: number): number[][] {
  const left = new Set(triangulation.cellsAt(vertex));
  const sectors: number[][] = [];
  for (const seed of left) {
    const sector = [seed];
    left.delete(seed);
    for (const cell of sector) {
      for (let k = 0; k < 4; k++) {
        const next = triangulation.beyond(cell, k);
        if (triangulation.wallAt(cell, k) === NONE && left.delete(next)) sector.push(next);
      }
    }
    sectors.push(sector);
  }
  return sectors;
}

/** Near a vertex, the point that is furthest behind all of some facets' planes. */
function deepestPoint(
  { records }: ConstrainedTriangulation,
  facets: CavityFacet[],
  vertex: number,
): Float64Array {
  const planes = facets.map(([a, b, c]) => {
    const normal = new Float64Array(3);
    triangleNormal(records, STRIDE * a, STRIDE * c, STRIDE * b, normal);
    normalise(normal);
    const offset = records.slice(STRIDE * vertex, STRIDE * vertex + 3);
    addScaled(offset, 0, -1, records, STRIDE * a);
    return { normal, depth: dot(normal, 0, offset, 0) };
  });
  const best = new Float64Array(3);
  const shift = new Float64Array(3);
  const leastDepth = (at: Float64Array): number =>
    Math.min(...planes.map(({ normal, depth }) => depth + dot(normal, 0, at, 0)));
  const reach = distance(records, STRIDE * vertex, records, STRIDE * facets[0][0]);
  // The deepest aim that can be met is searched for from above.
  for (let aim = reach / 2; aim > 1e-12 * reach && leastDepth(best) < aim / 2; aim /= 2) {
    const lack = (x: Float64Array, gradient: Float64Array): number => {
      gradient.fill(0);
      shift.set(x.map((entry) => aim * entry));
      return planes.reduce((sum, { normal, depth }) => {
        const short = Math.min(0, (depth + dot(normal, 0, shift, 0)) / aim - 1);
        addScaled(gradient, 0, 2 * short, normal, 0);
        return sum + short * short;
      }, 0);
    };
    minimise(3, lack, 60, () => false);
    if (leastDepth(shift) > leastDepth(best)) copy(shift, 0, best, 0);
  }
  addScaled(best, 0, 1, records, STRIDE * vertex);
  return best;
}
