// The hierarchy of a space-time mesh's boundary, found from its tags and its shape.
import { DisjointSets } from '../../math/disjoint-sets.js';
import { columnExtent } from '../../math/numbers.js';
import { CornerTable } from '../corner-table.js';
import { SIMPLEX_OF_DIMENSION } from '../mesh.js';
import { SHAPES } from '../shapes.js';
import type { Simplices } from '../simplices.js';
import { extendBasis, Flats } from './flats.js';
import { assertFreezable, includeInterfaces, SimplexList } from './skeleton.js';

/** Neighbours that turn by less than this sine are in line: a file's rounding turns them as much. */
const IN_LINE = 1e-5;

/** The simplices of one dimension that give a mesh its shape, and the flat that each lies on. */
export interface Stratum {
  list: SimplexList;
  patchIds: Uint32Array;
}

export interface Strata {
  /** Tetrahedra, triangles and edges. */
  levels: Stratum[];
  isCorner: Uint8Array;
  flats: Flats;
}

/**
 * Each level is where the one above ends, branches, bends or changes its tag. So a tesseract's 8
 * cubes give 24 squares, 32 edges and 16 corners.
 */
export function findStrata(
  mesh: Simplices,
  neighbours: Int32Array,
  frozenTags: readonly number[] = [],
): Strata {
  const { blocks, points } = mesh;
  const vertexCount = points.length / 4;
  const lists = [3, 2, 1, 0].map((dimension) => {
    const frozen = new Set(dimension === 3 ? frozenTags : []);
    return new SimplexList(blocks[dimension], dimension + 1, vertexCount, frozen);
  });
  assertFreezable(frozenTags, [lists[0]]);
  includeInterfaces(mesh, neighbours, lists[0]);

  const scaled = withTimeScaled(points);
  const dimensions: number[] = [];
  const levels = lists.slice(0, 3).map((list, level) => {
    const { setOfItem, count } = divide(list, lists[level + 1], scaled).number();
    const patchIds = setOfItem.map((flat) => dimensions.length + flat);
    for (let k = 0; k < count; k++) dimensions.push(list.size - 1);
    return { list, patchIds };
  });

  const flats = new Flats(Uint8Array.from(dimensions));
  const verticesOfFlat = dimensions.map(() => new Set<number>());
  for (const { list, patchIds } of levels)
    list.nodes
      .view()
      .forEach((vertex, at) => verticesOfFlat[patchIds[Math.floor(at / list.size)]].add(vertex));
  verticesOfFlat.forEach((vertices, flat) => flats.fit(flat, points, vertices));

  const isCorner = new Uint8Array(vertexCount);
  for (const vertex of lists[3].nodes.view()) isCorner[vertex] = 1;
  // Where flats only touch, as an edge that pierces a facet, the lowest would lead off the others.
  const lowest = new Int32Array(vertexCount).fill(-1);
  for (let flat = dimensions.length - 1; flat >= 0; flat--) {
    for (const vertex of verticesOfFlat[flat]) {
      if (lowest[vertex] < 0) lowest[vertex] = flat;
      else if (
        dimensions[lowest[vertex]] === dimensions[flat] ||
        flats.departure(lowest[vertex], flat) > 100 * IN_LINE
      )
        isCorner[vertex] = 1;
    }
  }
  return { levels, isCorner, flats };
}

/** Joins simplices into flats, and adds the faces between flats to the level below. */
function divide(list: SimplexList, below: SimplexList, points: Float64Array): DisjointSets {
  const { size, count } = list;
  const nodes = list.nodeArray();
  const { facets } = SHAPES[SIMPLEX_OF_DIMENSION[size - 1]];
  const table = new CornerTable(size * count);
  /** For each face, the places in `nodes` of the corners opposite it. */
  const apexesOfFace: number[][] = [];
  for (let at = 0; at < nodes.length; at++)
    (apexesOfFace[table.add(nodes, at - (at % size), facets[at % size])] ??= []).push(at);

  const flats = new DisjointSets(count);
  const face = new Uint32Array(size - 1);
  apexesOfFace.forEach((apexes, index) => {
    table.cornersOf(index, face);
    const [one, other] = apexes.map((at) => Math.floor(at / size));
    const mayJoin = apexes.length === 2 && list.areAlike(one, other) && below.indexOf(face) < 0;
    const isSameFlat = mayJoin && areInLine(points, face, nodes[apexes[0]], nodes[apexes[1]]);
    if (isSameFlat) flats.join(one, other);
    else below.include(face);
  });
  return flats;
}

const basis = new Float64Array(12);
const [first, second] = [new Float64Array(4), new Float64Array(4)];

/** Whether two apexes lie in opposite directions from a face. */
function areInLine(points: Float64Array, face: Uint32Array, one: number, other: number): boolean {
  const raise = (vertex: number, count: number, out: Float64Array): void => {
    for (let k = 0; k < 4; k++) out[k] = points[4 * vertex + k] - points[4 * face[0] + k];
    extendBasis(basis, count, out);
  };
  for (let k = 1; k < face.length; k++) raise(face[k], k - 1, first);
  raise(one, face.length - 1, first);
  raise(other, face.length - 1, second);
  return Math.hypot(...first.map((x, k) => x + second[k])) <= IN_LINE;
}

/** With time as long as space is wide, so that its unit changes no angle. */
function withTimeScaled(points: Float64Array): Float64Array {
  const [x, y, z, t] = [0, 1, 2, 3].map((axis) => columnExtent(points, 4, axis));
  return points.map((value, at) => (at % 4 < 3 ? value : (value * Math.max(x, y, z)) / t));
}
