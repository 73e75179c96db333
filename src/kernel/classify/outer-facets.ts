// The facets of a mesh that must lie on its CAD.
import { boxAround, emptyBox, growBox } from '../../math/bounds.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import type { Background } from '../../mesh/background.js';
import { flagged } from '../../mesh/blocks.js';
import type { Skeleton } from '../../mesh/features/skeleton.js';
import type { ClosestPoints } from '../project/nearest.js';
import type { Classifier } from './classifier.js';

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

/** Unmarks a shell that goes round the CAD and touches it nowhere, unless that is all there is. */
export function releaseFarField(
  classifier: Classifier,
  isOuter: Uint8Array,
  closest: ClosestPoints,
): void {
  const { patches: cad, facets: list } = classifier;
  const { points } = classifier.skeleton;
  const shells = new DisjointSets(points.length / 3);
  const facets = flagged(isOuter);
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
      if (classifier.touches(v, closest)) touching.add(shell);
    }
  }
  const model = boxAround(cad.network.points);
  const axes = list.size === 3 ? [0, 1, 2] : [0, 1];
  for (const [shell, box] of boxes) {
    const isAround = axes.every((k) => box[k] < model[k] && box[k + 3] > model[k + 3]);
    if (!isAround || touching.has(shell) || touching.size === 0) continue;
    for (const facet of facets) if (shells.find(list.node(facet, 0)) === shell) isOuter[facet] = 0;
  }
}
