// Where curving a mesh's facets has pushed one wall through another.
import { D_U, D_V, PATCH_OFFSETS, POINT } from '../../../math/bezier.js';
import { boxesMeet, emptyBox } from '../../../math/bounds.js';
import { addScaled, between, copy, cross, dot, normalise, UP } from '../../../math/vector.js';
import { roundingOf } from '../../../mesh/precision.js';
import { Projector } from '../../project/projector.js';
import { enclosePatch, patchTreeOf, patchVertex, type Patches } from '../patches.js';

/** Parameters to sample at: where a patch bulges most, and near its corners for a cusp's sake. */
const ON_SEGMENT = [0.02, 0.15, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 0.98].map((u) => [u, 0]);
const ON_PATCH = [
  [1 / 3, 1 / 3],
  ...[
    [0.5, 0],
    [0.49, 0.02],
    [0.03, 0.94],
    [0.2, 0.6],
  ].flatMap(([twice, once]) => [
    [twice, twice],
    [twice, once],
    [once, twice],
  ]),
];
/** A wall that meets another more steeply is a side wall, whose thin facets lie within the other's sag. */
const FACING = 0.7;
const CORNERS = [0, 1, 2];

const point = new Float64Array(3);
const normal = new Float64Array(3);

/** The patches with a point that curving takes to the other side of another patch, and those others. */
export function crossedPatches(patches: Patches): Set<number> {
  const { triangleCount, patchCount, isCurved, bulges, network, entityOfPatch, directions } =
    patches;
  const crossed = new Set<number>();
  const isPlanar = triangleCount === 0;
  const walls = new Uint32Array(isPlanar ? patchCount : triangleCount).map((_, patch) => patch);
  const rounding = roundingOf(network.points);
  if (!walls.some((patch) => bulges[patch] > rounding)) return crossed;
  const boxes = new Float64Array(6 * walls.length);
  const planes = new Float64Array(3 * walls.length);
  const { offsets, anchors } = patches;
  for (const patch of walls) {
    enclosePatch(patches, patch, emptyBox(boxes, 6 * patch), 6 * patch);
    copy(offsets, PATCH_OFFSETS * patch, point, 0);
    copy(offsets, PATCH_OFFSETS * patch + 3, normal, 0);
    cross(point, isPlanar ? UP : normal, planes, 3 * patch);
    normalise(planes, 3 * patch);
  }
  const tree = patchTreeOf(patches);
  const projector = new Projector(patches);
  const [du, dv] = [D_U, D_V].map((at) => projector.jet.subarray(at, at + 3));
  const size = isPlanar ? 2 : 3;

  const heightOver = (patch: number, points: Float64Array, at: number): number => {
    copy(points, at, normal, 0);
    addScaled(normal, 0, -1, anchors, 3 * patch);
    return dot(normal, 0, planes, 3 * patch);
  };
  const isClearOf = (patch: number, other: number): boolean => {
    let low = Infinity;
    let high = -Infinity;
    for (let k = 0; k < size; k++) {
      const height = heightOver(patch, network.points, 3 * patchVertex(patches, other, k));
      low = Math.min(low, height);
      high = Math.max(high, height);
    }
    return Math.max(low, -high) > bulges[patch] + bulges[other];
  };
  const isFootInside = (): boolean =>
    projector.u > 0 && projector.u + projector.v < 1 - 1e-9 && (isPlanar || projector.v > 0);
  const hasVertex = (patch: number, vertex: number): boolean =>
    CORNERS.slice(0, size).some((k) => patchVertex(patches, patch, k) === vertex);
  const touches = (patch: number, other: number): boolean =>
    CORNERS.slice(0, size).some((k) => hasVertex(other, patchVertex(patches, patch, k)));
  /** Where two walls end side by side, a point of one lies just off the other's border. */
  const passesThrough = (patch: number, other: number, atBorder: boolean): boolean =>
    (isPlanar ? ON_SEGMENT : ON_PATCH).some(([u, v]) => {
      copy(anchors, 3 * patch, point, 0);
      addScaled(point, 0, u, offsets, PATCH_OFFSETS * patch);
      addScaled(point, 0, v, offsets, PATCH_OFFSETS * patch + 3);
      const before = heightOver(other, point, 0);
      if (Math.abs(before) <= rounding || Math.abs(before) > bulges[patch] + bulges[other])
        return false;
      const gap = projector.leastDistance(other, point) + bulges[other];
      if (atBorder ? gap > 2 * Math.abs(before) : !isFootInside()) return false;
      projector.evaluate(patch, u, v);
      copy(anchors, 3 * patch, point, 0);
      addScaled(point, 0, 1, projector.jet, POINT);
      projector.closestOn(other, point);
      cross(du, isPlanar ? UP : dv, normal);
      addScaled(point, 0, -1, projector.foot, 0);
      return (atBorder || isFootInside()) && before * dot(point, 0, normal, 0) <= 0;
    });

  for (const patch of walls) {
    if (!isCurved[patch] || bulges[patch] <= rounding) continue;
    tree.search(
      (at) => boxesMeet(boxes, 6 * patch, tree.boxes, at),
      (other) => {
        if (!boxesMeet(boxes, 6 * patch, boxes, 6 * other)) return;
        // The two sides of a thin wall in one face point opposite ways.
        const isAlongside =
          entityOfPatch[other] === entityOfPatch[patch] &&
          dot(directions, 3 * patch, directions, 3 * other) > 0;
        const isSteep = Math.abs(dot(planes, 3 * patch, planes, 3 * other)) < FACING;
        if (isAlongside || isSteep || isClearOf(patch, other) || isClearOf(other, patch)) return;
        const atBorder = !touches(patch, other);
        if (passesThrough(patch, other, atBorder) || passesThrough(other, patch, atBorder))
          crossed.add(patch).add(other);
      },
    );
  }
  return crossed;
}

const [side, apex] = [new Float64Array(3), new Float64Array(3)];

/** The patches with a border that bends over their third vertex, which is on a curve too: a ledge turned inside out. */
export function overrunPatches(patches: Patches): number[] {
  const { triangleCount, neighbours, bulges, anchors, network } = patches;
  if (triangleCount === 0) return [];
  const { points } = network;
  const isOnCurve = new Uint8Array(points.length / 3);
  for (const vertex of network.segmentVertices) isOnCurve[vertex] = 1;
  const projector = new Projector(patches);
  const isOverrun = (patch: number, corner: number): boolean => {
    const [tip, from, to] = CORNERS.map((k) => 3 * patchVertex(patches, patch, (corner + k) % 3));
    if (neighbours[3 * patch + corner] >= 0 || !isOnCurve[tip / 3]) return false;
    between(points, from, to, side);
    between(points, from, tip, apex);
    const share = dot(apex, 0, side, 0) / dot(side, 0, side, 0);
    if (!(share > 0 && share < 1)) return false;
    addScaled(apex, 0, -share, side, 0);
    const weights = [0, 1 - share, share];
    projector.evaluate(patch, weights[(4 - corner) % 3], weights[(5 - corner) % 3]);
    copy(anchors, 3 * patch, point, 0);
    addScaled(point, 0, -1, points, tip);
    addScaled(point, 0, 1, projector.jet, POINT);
    return dot(point, 0, apex, 0) > 0;
  };
  const rounding = roundingOf(points);
  return [...bulges.subarray(0, triangleCount).keys()].filter(
    (patch) => bulges[patch] > rounding && CORNERS.some((corner) => isOverrun(patch, corner)),
  );
}
