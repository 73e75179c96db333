import { IntList } from '../../math/int-list.js';
import { gatherRows, mapFields, selectElements } from '../../mesh/blocks.js';
import { cellBlocks, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { Nodes } from '../../mesh/nodes.js';
import { simplicesOf } from '../../mesh/simplices.js';
import { cornersOf } from '../spacetime/simplex-mesh.js';
import { crossingsOf, type ZeroCrossing } from './crossings.js';
import { shift } from './shift.js';
import type { UncutBoundary } from './walls.js';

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
  const cells = pieces[mesh.elements.indexOf(cellBlocks(mesh)[0])];
  const interpolated = (values: Float64Array, width: number): Float64Array =>
    new Float64Array(width * places.length).map((_, at) => {
      const { from, to, share } = places[Math.floor(at / width)];
      return between(values, width * from + (at % width), width * to + (at % width), share);
    });
  const points = interpolated(simplices.points, 3);
  const elements = pieces.map(({ block }) => block);
  const fresh = new Nodes({ ...simplicesOf({ ...mesh, elements }), points });
  places.forEach(({ from, to, share }, v) => {
    const onWall = share > 0 && walls.above(from, to, share);
    if (onWall) shift(fresh, v, onWall);
  });

  const coordinates = points.filter((_, at) => at % 3 < mesh.dimension);
  const atNodes = mapFields({ ...mesh, coordinates, elements }, 'nodes', (field) =>
    interpolated(field.values, field.components),
  );
  const isAbove = new Uint8Array(cells.origins.length).map((_, cell) => {
    const corners = cornersOf(cells.block, cell).filter((v) => v < heights.length);
    const sumOf = (values: Float64Array): number => corners.reduce((sum, v) => sum + values[v], 0);
    return +((sumOf(heights) || sumOf(given)) >= 0);
  });
  return {
    mesh: mapFields(atNodes, 'cells', ({ values, components }) =>
      gatherRows(values, components, cells.origins),
    ),
    isAbove,
  };
}

function between(values: Float64Array, from: number, to: number, share: number): number {
  return share === 0 ? values[from] : values[from] + share * (values[to] - values[from]);
}

/** Whether some cell would have every corner on the contour, and so no side. */
function wouldFlatten({ balls, cells, mesh }: Nodes, heights: Float64Array, v: number): boolean {
  const size = mesh.dimension + 1;
  return balls.items
    .subarray(balls.start[v], balls.start[v + 1])
    .some((cell) =>
      cells.subarray(size * cell, size * (cell + 1)).every((w) => w === v || heights[w] === 0),
    );
}

/** Every element splits its edges in the order of their new vertices, so the pieces conform. */
function cutBlock(
  block: ElementBlock,
  heights: Float64Array,
  vertexOfEdge: Map<number, number>,
): { block: ElementBlock; origins: Uint32Array } {
  const [nodes, from] = [new IntList(), new IntList()];
  const split = (corners: number[], element: number): void => {
    let [first, ends] = [Infinity, [0, 0]];
    for (const below of corners) {
      if (!(heights[below] < 0)) continue;
      for (const above of corners) {
        const vertex = heights[above] > 0 && vertexOfEdge.get(below * heights.length + above);
        if (vertex && vertex < first) [first, ends] = [vertex, [below, above]];
      }
    }
    if (first < Infinity) {
      for (const end of ends) split(corners.with(corners.indexOf(end), first), element);
      return;
    }
    for (const corner of corners) nodes.push(corner);
    from.push(element);
  };
  block.tags.forEach((_, element) => split(cornersOf(block, element), element));
  const origins = Uint32Array.from(from.view());
  return {
    block: { ...selectElements(block, origins), nodes: Uint32Array.from(nodes.view()) },
    origins,
  };
}
