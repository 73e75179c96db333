// Where a wall ends in a thin wedge that points into the cells.
import { addScaled, between, cosineBetween, dot, normalise } from '../../math/vector.js';
import { facetNeighbours } from '../adjacency.js';

/** Of the wedge's angle: 60°. The corners of a blunt edge are blunter. */
const SHARP_COSINE = 0.5;

export interface TrailingEdge {
  /** One vertex in the plane, and two in space. */
  ridge: number[];
  /** The other vertex of the facet on each side. */
  flanks: [number, number];
}

/** Boundary facets of `size` vertices each, and for each the last vertex of its cell. */
export interface OuterFacets {
  size: number;
  nodes: Uint32Array;
  apexes: ArrayLike<number>;
}

const along = new Float64Array(3);
const [first, second, inward] = [0, 1, 2].map(() => new Float64Array(3));

/** Fills `out` with the way from a ridge to a vertex, at right angles, and returns the distance. */
export function offsetFromRidge(
  points: Float64Array,
  stride: number,
  [a, b = a]: number[],
  vertex: number,
  out: Float64Array,
): number {
  between(points, stride * a, stride * b, along);
  normalise(along);
  between(points, stride * a, stride * vertex, out);
  addScaled(out, 0, -dot(out, 0, along, 0), along, 0);
  return normalise(out);
}

export function trailingEdges(
  points: Float64Array,
  stride: number,
  { size, nodes, apexes }: OuterFacets,
): TrailingEdge[] {
  const edges: TrailingEdge[] = [];
  facetNeighbours(nodes, size, Math.floor(points.length / stride)).forEach((other, at) => {
    const facet = Math.floor(at / size);
    if (other <= facet) return;
    const ridge = [nodes[size * facet + ((at + 1) % size)]];
    if (size === 3) ridge.push(nodes[size * facet + ((at + 2) % size)]);
    let beyond = size * other;
    while (ridge.includes(nodes[beyond])) beyond++;
    offsetFromRidge(points, stride, ridge, nodes[at], first);
    offsetFromRidge(points, stride, ridge, nodes[beyond], second);
    if (!(cosineBetween(first, second) > SHARP_COSINE)) return;
    offsetFromRidge(points, stride, ridge, apexes[facet], inward);
    addScaled(inward, 0, -dot(inward, 0, first, 0), first, 0);
    if (dot(inward, 0, second, 0) <= 0) edges.push({ ridge, flanks: [nodes[at], nodes[beyond]] });
  });
  return edges;
}
