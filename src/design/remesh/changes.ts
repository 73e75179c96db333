// Where two models part: the points of either that do not lie on the other.
import { NearestFinder } from '../../kernel/project/nearest.js';
import { enclosePatch } from '../../kernel/surrogate/patches.js';
import { emptyBox, growBox } from '../../math/bounds.js';
import { copy, distance } from '../../math/vector.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import type { Revision } from '../classification/revision.js';
import type { BrepTopology } from '../compare/brep-topology.js';
import type { Matching } from '../compare/matching.js';
import { directionAt, entityMiddle, vectorAt } from '../compare/moments.js';

/** No point of a cell is further from all its corners than this share of its longest span. */
const REACH = 0.62;

/** Whether something has changed within a distance of a point. */
type ChangeProbe = (point: Float64Array, reach: number) => boolean;

/** The nodes whose cells the change may touch. */
export function nodesNearChange({ cells, comparison, before }: Revision): number[] {
  const { fresh } = comparison;
  const sameOf = (matching: Matching, side: 'old' | 'fresh'): Set<number> =>
    before === comparison.old ? matching.unchanged(side) : new Set();
  const parts = cells.space === 'plane' ? (['edges'] as const) : (['edges', 'faces'] as const);
  const probes = [
    cornerProbe(before, sameOf(comparison.vertices, 'old')),
    cornerProbe(fresh, sameOf(comparison.vertices, 'fresh')),
    ...parts.flatMap((part) => [
      patchProbe(fresh, part, sameOf(comparison[part], 'fresh'), before),
      patchProbe(before, part, sameOf(comparison[part], 'old'), fresh),
    ]),
  ].filter((probe) => probe !== null);
  const box = emptyBox(new Float64Array(6));
  growAroundChange(box, before, fresh, (part) => sameOf(comparison[part], 'old'));
  growAroundChange(box, fresh, before, (part) => sameOf(comparison[part], 'fresh'));
  const point = new Float64Array(3);
  const near: number[] = [];
  for (let node = 0; node < cells.nodeCount; node++) {
    const reach = REACH * cells.spanAt(node);
    copy(cells.points, 3 * node, point, 0);
    let gap = 0;
    for (let k = 0; k < 3; k++) gap = Math.max(gap, box[k] - point[k], point[k] - box[3 + k]);
    if (gap <= reach && probes.some((probe) => probe(point, reach))) near.push(node);
  }
  return near;
}

/** What has changed of a face is patches that have left the other model, or lies between changed edges. */
function growAroundChange(
  box: Float64Array,
  own: BrepTopology,
  other: BrepTopology,
  sameOf: (part: 'faces' | 'edges') => Set<number>,
): void {
  for (const part of ['faces', 'edges'] as const) {
    const same = sameOf(part);
    for (const { patchIds, uncertainty } of own[part].filter((_, i) => !same.has(i))) {
      const hasLeft = (patch: number): boolean =>
        other.featureUnder(part, entityMiddle(own.projector, patch), uncertainty) < 0;
      for (const patch of patchIds)
        if (part === 'edges' || hasLeft(patch)) enclosePatch(own.patches, patch, box, 0);
    }
  }
}

function cornerProbe({ vertices }: BrepTopology, same: Set<number>): ChangeProbe | null {
  const points = Float64Array.from(vertices.flatMap(({ centre }) => centre));
  const changed = Uint32Array.from(vertices.keys()).filter((vertex) => !same.has(vertex));
  if (changed.length === 0) return null;
  const tree = new BoxTree(changed, (vertex, box, at) => growBox(box, at, points, 3 * vertex));
  return (point, reach) => {
    let isNear = false;
    const visit = (vertex: number): number => {
      isNear ||= distance(points, 3 * vertex, point, 0) <= reach;
      return isNear ? 0 : reach;
    };
    tree.nearest(point, visit, reach);
    return isNear;
  };
}

/**
 * A drilled face has changed only at its hole. So each feature in reach is judged by its nearest
 * point: where that has stayed and another part has not, a changed edge or corner lies between.
 */
function patchProbe(
  own: BrepTopology,
  part: 'faces' | 'edges',
  same: Set<number>,
  other: BrepTopology,
): ChangeProbe | null {
  const patchIds = own[part].flatMap((feature, i) => (same.has(i) ? [] : [...feature.patchIds]));
  if (patchIds.length === 0) return null;
  const { tree, projector } = new NearestFinder(own.patches, Uint32Array.from(patchIds));
  const nearest = new Map<number, { patch: number; gap: number }>();
  return (point, reach) => {
    const visit = (patch: number): number => {
      const feature = own.featureOfPatch[patch];
      const least = nearest.get(feature)?.gap ?? reach;
      if (!(projector.leastDistance(patch, point) < least)) return reach;
      const gap = projector.closestOn(patch, point);
      if (gap < least) nearest.set(feature, { patch, gap });
      return reach;
    };
    if (nearest.size > 0) nearest.clear();
    tree.nearest(point, visit, reach);
    for (const [feature, { patch }] of nearest) {
      projector.closestOn(patch, point);
      const sample = { point: vectorAt(projector.foot), direction: directionAt(projector, patch) };
      if (other.featureUnder(part, sample, own[part][feature].uncertainty) < 0) return true;
    }
    return false;
  };
}
