// Where a surface, an outline or the boundary of a mesh passes through itself.
import { elementName, placeName } from '../../core/words.js';
import { IntList } from '../../math/int-list.js';
import { between, cross, distance, dot, normalise } from '../../math/vector.js';
import type { CellFacets } from '../cell-facets.js';
import { Lagrange } from '../lagrange.js';
import { cellBlocks, DIMENSION_OF_TYPE } from '../mesh.js';
import type { ElementBlock, ElementType, Mesh } from '../mesh.js';
import { facetType, isSimplex, nodesOfPart, nodesPerElement, SHAPES } from '../shapes.js';
import { pointsInSpace } from '../simplices.js';
import { CrossingTest } from './crossing-test.js';
import { findCrossings } from './crossings.js';

/** Of its size: an outline that leaves its plane by more is a curve in space, which has no sides. */
const PLANAR = 1e-5;

/** For a job that takes a surface as it is. */
export function crossingNotes(surface: Mesh): string[] {
  return describeCrossings(surface, cellBlocks(surface))
    .slice(0, 1)
    .map((describe) => describe());
}

/** A description for each pair of cells that cross. Given how they meet, only their boundary counts. */
export function describeCrossings(
  mesh: Mesh,
  cells: ElementBlock[],
  solid?: CellFacets,
): (() => string)[] {
  const size = DIMENSION_OF_TYPE[cells[0].type] + (solid ? 0 : 1);
  if (mesh.dimension > 3) return [];
  const points = pointsInSpace(mesh);
  const { nodes, cellOfFacet } = straightFacets(cells, solid);
  const planeNormal = size === 2 ? normalOfPlane(points, nodes) : new Float64Array(3);
  if (!planeNormal) return [];
  const test = new CrossingTest({ points, nodes, size, planeNormal, isBoundary: !!solid });
  const count = cellOfFacet.length;
  const table = { points, stride: 3, nodes, width: size, count, sizeOf: () => size };
  const suspects = findCrossings(table, (a, b) => test.crosses(a, b));
  if (suspects.length === 0) return [];
  // Most meshes have no suspects, and are spared this second search.
  findCrossings({ ...table, marginOf: (facet) => test.sagOf(facet) }, (a, b) => {
    test.allowForContact(a, b);
    return false;
  });
  const pairs = suspects.filter(([a, b]) => test.crosses(a, b));

  const what = solid ? 'boundary' : size === 2 ? 'outline' : 'surface';
  const nameOf = (facet: number): string => {
    let index = cellOfFacet[facet];
    const block = cells.find(({ tags }) => (index -= tags.length) < 0)!;
    return elementName(block, index + block.tags.length);
  };
  return pairs
    .map((pair) => pair.sort((a, b) => a - b))
    .sort((one, other) => one[0] - other[0] || one[1] - other[1])
    .map(([a, b]) => () => {
      const place = test.placeOf(a, b).slice(0, mesh.dimension);
      const near = placeName(place, place.length, 9);
      return `the ${what} crosses itself near ${near}, at ${nameOf(a)} and ${nameOf(b)}`;
    });
}

/** The cells, or their open facets, as edges or triangles. */
function straightFacets(
  cells: ElementBlock[],
  solid?: CellFacets,
): { nodes: Uint32Array; cellOfFacet: Int32Array } {
  const [nodes, cellOfFacet] = [new IntList(), new IntList()];
  let [cell, slot] = [0, 0];
  for (const { type, order, nodes: own } of cells) {
    // Only simplices have a known lattice of nodes at every order.
    const degree = isSimplex(type) ? order : 1;
    const parts = !solid
      ? [subdivision(type, degree)]
      : SHAPES[type].facets.map((corners, k) => {
          const part = facetType(type, k);
          const places = nodesOfPart(type, degree, part, corners);
          return subdivision(part, degree).map((piece) => piece.map((i) => places[i]));
        });
    const step = nodesPerElement(type, order);
    for (let first = 0; first < own.length; first += step, cell++) {
      for (let k = 0; k < parts.length; k++, slot++) {
        if (solid && solid.next[slot] !== slot) continue;
        for (const piece of parts[k]) {
          for (const place of piece) nodes.push(own[first + place]);
          cellOfFacet.push(cell);
        }
      }
    }
  }
  return { nodes: new Uint32Array(nodes.view()), cellOfFacet: cellOfFacet.view() };
}

/** The straight edges or triangles between the nodes of a line, a triangle or a quadrilateral. */
function subdivision(type: ElementType, order: number): number[][] {
  if (type === 'quadrilateral')
    return [
      [0, 1, 2],
      [0, 2, 3],
    ];
  const { powers, bernstein } = Lagrange.of(DIMENSION_OF_TYPE[type], order);
  const step = (from: number[], lower: number, raise: number): number =>
    bernstein.indexOf(from.map((power, k) => power - +(k === lower) + +(k === raise)));
  return powers
    .flatMap((from, node) =>
      type === 'line'
        ? [[node, step(from, 0, 1)]]
        : [
            [node, step(from, 0, 1), step(from, 0, 2)],
            [node, step(from, 1, 0), step(from, 2, 0)],
          ],
    )
    .filter((piece) => !piece.includes(-1));
}

/** Null unless the nodes span a plane. */
function normalOfPlane(points: Float64Array, nodes: Uint32Array): Float64Array | null {
  const [axis, spoke, normal] = [0, 1, 2].map(() => new Float64Array(3));
  const origin = 3 * nodes[0];
  const furthest = (measure: (at: number) => number): number =>
    3 * nodes.reduce((best, node) => (measure(3 * node) > measure(3 * best) ? node : best));
  const far = furthest((at) => distance(points, origin, points, at));
  between(points, origin, far, axis);
  const extent = normalise(axis);
  const offAxis = (at: number): number => {
    between(points, origin, at, spoke);
    cross(axis, spoke, normal);
    return normalise(normal);
  };
  if (offAxis(furthest(offAxis)) === 0) return null;
  const isInPlane = (node: number): boolean => {
    between(points, origin, 3 * node, spoke);
    return Math.abs(dot(spoke, 0, normal, 0)) <= PLANAR * extent;
  };
  return nodes.every(isInPlane) ? normal : null;
}
