import { orientation3 } from '../../math/predicates.js';
import { dot, triangleNormal } from '../../math/vector.js';
import { itemsAt } from '../../mesh/adjacency.js';
import { cornersOf, gatherRows, mapFields } from '../../mesh/blocks.js';
import { cellBlocks, DIMENSION_OF_TYPE, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { Nodes } from '../../mesh/nodes.js';
import { simplicesOf } from '../../mesh/simplices.js';
import { Pieces } from '../spacetime/simplex-mesh.js';
import { crossingsOf, type ZeroCrossing } from './crossings.js';
import type { UncutBoundary } from './walls.js';

/** A move may leave no cell with less than this share of its size. */
const LEAST_SHARE = 0.25;
/** A vertex goes to a crossing within this share of an edge, since a cut there would leave slivers. */
const SLIDING_SHARE = 0.3;
/** One that cannot go counts as on the contour, if that is this near. */
const SNAPPING_SHARE = 0.02;

/** A mesh whose cells each lie on one side of a contour. */
export interface Cut {
  /** With the tags that it had. */
  mesh: Mesh;
  /** 1 for each cell where the heights are positive. */
  isAbove: Uint8Array;
}

/** Cuts a mended mesh of simplices where `given`, the heights at its nodes, are zero. */
export function cutAlong(mesh: Mesh, given: Float64Array, walls: UncutBoundary): Cut {
  const simplices = simplicesOf(mesh);
  const nodes = new Nodes({ ...simplices, points: simplices.points.slice() });
  const heights = given.slice();
  const crossings = crossingsOf(nodes, heights);
  const places = Array.from(heights, (_, v): ZeroCrossing => ({ from: v, to: v, share: 0 }));
  const placeOf = ({ from, to, share }: ZeroCrossing): number[] =>
    [0, 1, 2].map((k) => between(simplices.points, 3 * from + k, 3 * to + k, share));

  const nearest = crossings
    .map((one) => (one.share > 0.5 ? { from: one.to, to: one.from, share: 1 - one.share } : one))
    .filter(({ share }) => share < SLIDING_SHARE)
    .sort((one, other) => one.share - other.share);
  const isCrossed = ({ from, to }: ZeroCrossing): boolean =>
    heights[from] !== 0 && heights[to] !== 0;
  for (const crossing of nearest) {
    const { from, to, share } = crossing;
    if (!isCrossed(crossing)) continue;
    const isNear = share < SNAPPING_SHARE;
    const maySlide = walls.letsSlide(from, to) && (isNear || !wouldFlatten(nodes, heights, from));
    if (maySlide && shift(nodes, from, placeOf(crossing))) places[from] = crossing;
    if (places[from] === crossing) heights[from] = 0;
  }
  for (const crossing of nearest)
    if (crossing.share < SNAPPING_SHARE && isCrossed(crossing)) heights[crossing.from] = 0;

  const cuts = crossings.filter(isCrossed);
  const vertexOfEdge = new Map(
    cuts.map((cut) => [cut.from * heights.length + cut.to, places.push(cut) - 1]),
  );
  const pieces = mesh.elements.map((block) => cutBlock(block, heights, vertexOfEdge));
  const cells = mesh.elements.indexOf(cellBlocks(mesh)[0]);
  const origins = pieces[cells].origins();
  const interpolated = (values: Float64Array, width: number): Float64Array =>
    new Float64Array(width * places.length).map((_, at) => {
      const { from, to, share } = places[Math.floor(at / width)];
      return between(values, width * from + (at % width), width * to + (at % width), share);
    });
  const points = interpolated(simplices.points, 3);
  const elements = pieces.map((some) => some.finish());
  const fresh = new Nodes({ ...simplicesOf({ ...mesh, elements }), points });
  places.forEach(({ from, to, share }, v) => {
    const onWall = share > 0 && walls.above(from, to, share);
    if (onWall) shift(fresh, v, onWall);
  });

  const coordinates = points.filter((_, at) => at % 3 < mesh.dimension);
  const atNodes = mapFields({ ...mesh, coordinates, elements }, 'nodes', (field) =>
    interpolated(field.values, field.components),
  );
  const isAbove = new Uint8Array(origins.length).map((_, cell) => {
    const corners = cornersOf(elements[cells], cell).filter((v) => v < heights.length);
    const sumOf = (values: Float64Array): number => corners.reduce((sum, v) => sum + values[v], 0);
    return +((sumOf(heights) || sumOf(given)) >= 0);
  });
  const cut = mapFields(atNodes, 'cells', ({ values, components }) =>
    gatherRows(values, components, origins),
  );
  return { mesh: cut, isAbove };
}

function between(values: Float64Array, from: number, to: number, share: number): number {
  return share === 0 ? values[from] : values[from] + share * (values[to] - values[from]);
}

/** Whether some cell would have every corner on the contour, and so no side. */
function wouldFlatten({ balls, cells, mesh }: Nodes, heights: Float64Array, v: number): boolean {
  const size = mesh.dimension + 1;
  return itemsAt(balls, v).some((cell) =>
    cells.subarray(size * cell, size * (cell + 1)).every((w) => w === v || heights[w] === 0),
  );
}

/** Every element splits its edges in the order of their new vertices, so the pieces conform. */
function cutBlock(
  block: ElementBlock,
  heights: Float64Array,
  vertexOfEdge: Map<number, number>,
): Pieces {
  const pieces = new Pieces(block, DIMENSION_OF_TYPE[block.type]);
  const split = (corners: number[], element: number): void => {
    let [first, ends] = [Infinity, [0, 0]];
    for (const below of corners) {
      if (!(heights[below] < 0)) continue;
      for (const above of corners) {
        const vertex = heights[above] > 0 && vertexOfEdge.get(below * heights.length + above);
        if (vertex && vertex < first) [first, ends] = [vertex, [below, above]];
      }
    }
    if (first === Infinity) pieces.add(corners, element);
    else for (const end of ends) split(corners.with(corners.indexOf(end), first), element);
  };
  block.tags.forEach((_, element) => split(cornersOf(block, element), element));
  return pieces;
}

const before = new Float64Array(3);
const after = new Float64Array(3);

/** Moves a vertex among the mesh's own points, unless that would crush one of its cells. */
function shift(nodes: Nodes, vertex: number, target: ArrayLike<number>): boolean {
  const { points, dimension } = nodes.mesh;
  const { start, items } = nodes.balls;
  const origin = points.slice(3 * vertex, 3 * vertex + 3);
  const measure = (cell: number, place: ArrayLike<number>, out: Float64Array): void => {
    points.set(place, 3 * vertex);
    const at = (k: number): number => 3 * nodes.cells[(dimension + 1) * cell + k];
    if (dimension === 2) triangleNormal(points, at(0), at(1), at(2), out);
    else out.set([orientation3(points, at(0), at(1), at(2), at(3)), 0, 0]);
  };
  const isSafe = items.subarray(start[vertex], start[vertex + 1]).every((cell) => {
    measure(cell, origin, before);
    measure(cell, target, after);
    return dot(before, 0, after, 0) > LEAST_SHARE * dot(before, 0, before, 0);
  });
  points.set(isSafe ? target : origin, 3 * vertex);
  return isSafe;
}
