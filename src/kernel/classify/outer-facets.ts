// The facets of a mesh that must lie on its CAD.
import { boxAround, boxDiagonal, emptyBox, growBox } from '../../math/bounds.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import type { Background } from '../../mesh/background.js';
import { flagged } from '../../mesh/blocks.js';
import type { Skeleton } from '../../mesh/features/skeleton.js';
import type { ClosestPoints } from '../project/nearest.js';
import type { Classifier } from './classifier.js';

/** Of a mesh's diagonal: a file's digits leave a symmetry plane's nodes nearer to it than this. */
const ROUNDING = 1e-12;

/** Marks the triangles, or in a plane the edges, that have the outside on one side. */
export function outerFacets(
  { mesh, neighbours }: Background,
  { triangles, edges }: Skeleton,
): Uint8Array {
  if (mesh.space === 'surface') return new Uint8Array(triangles.count).fill(1);
  const list = mesh.space === 'plane' ? edges : triangles;
  const { nodes } = mesh.blocks[mesh.dimension];
  const size = mesh.dimension + 1;
  const isOuter = new Uint8Array(list.count);
  neighbours.forEach((other, at) => {
    if (other >= 0) return;
    const first = at - (at % size);
    const facet = nodes.subarray(first, first + size).filter((_, k) => first + k !== at);
    isOuter[list.indexOf(facet)] = 1;
  });
  return isOuter;
}

/**
 * Unmarks a shell that goes round the CAD and touches it nowhere, unless that is all there is. A half
 * model's is closed by a symmetry plane, which may touch. Returns the facets of that, unmarked too.
 */
export function releaseFarField(
  classifier: Classifier,
  isOuter: Uint8Array,
  closest: ClosestPoints,
): number[] {
  const { facets: list, skeleton } = classifier;
  const facets = [...flagged(isOuter)];
  const verticesOf = (facet: number): number[] =>
    Array.from({ length: list.size }, (_, k) => list.node(facet, k));
  const touches = (v: number): boolean => classifier.touches(v, closest);
  if (facets.every((facet) => verticesOf(facet).every(touches))) return [];
  const box = boxAround(skeleton.points);
  const sides = list.size === 3 ? [0, 1, 2, 3, 4, 5] : [0, 1, 3, 4];
  for (const open of [-1, ...sides]) {
    const isInPlane = (v: number): boolean =>
      Math.abs(skeleton.points[3 * v + (open % 3)] - box[open]) <= ROUNDING * boxDiagonal(box);
    const plane = new Set(open < 0 ? [] : facets.filter((one) => verticesOf(one).every(isInPlane)));
    if (open >= 0 && plane.size === 0) continue;
    const rest = facets.filter((facet) => !plane.has(facet));
    const closed = sides.filter((side) => side !== open);
    const far = shellsAround(classifier, rest, closed, touches);
    for (const facet of far.length > 0 ? [...far, ...plane] : []) isOuter[facet] = 0;
    if (far.length > 0) return [...plane];
  }
  return [];
}

/** The facets of the shells that lie beyond some sides of the CAD's box, if another shell touches it. */
function shellsAround(
  { patches: cad, facets: list, skeleton: { points } }: Classifier,
  facets: number[],
  sides: number[],
  touches: (vertex: number) => boolean,
): number[] {
  const shells = new DisjointSets(points.length / 3);
  for (const facet of facets)
    for (let k = 1; k < list.size; k++) shells.join(list.node(facet, 0), list.node(facet, k));
  const boxes = new Map<number, Float64Array>();
  const touching = new Set<number>();
  for (const facet of facets) {
    for (let k = 0; k < list.size; k++) {
      const v = list.node(facet, k);
      const shell = shells.find(v);
      if (!boxes.has(shell)) boxes.set(shell, emptyBox(new Float64Array(6)));
      growBox(boxes.get(shell)!, 0, points, 3 * v);
      if (touches(v)) touching.add(shell);
    }
  }
  const model = boxAround(cad.network.points);
  const isAround = (box: Float64Array): boolean =>
    sides.every((k) => (k < 3 ? box[k] < model[k] : box[k] > model[k]));
  const isFar = (shell: number): boolean => !touching.has(shell) && isAround(boxes.get(shell)!);
  return facets.filter((facet) => touching.size > 0 && isFar(shells.find(list.node(facet, 0))));
}
