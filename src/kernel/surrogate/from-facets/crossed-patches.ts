// Where curving a mesh's facets has pushed one wall through another.
import { D_U, D_V, PATCH_OFFSETS, POINT } from '../../../math/bezier.js';
import {
  addScaled,
  between,
  boxesMeet,
  copy,
  cross,
  dot,
  emptyBox,
  normalise,
  UP,
} from '../../../math/vector.js';
import { roundingOf } from '../../../mesh/precision.js';
import { Projector } from '../../project/projector.js';
import { chartVertex, encloseChart, patchTreeOf, type Atlas } from '../patches.js';

/** Parameters to sample at: where a chart bulges most, and near its corners for a cusp's sake. */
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

/** The charts with a point that curving takes to the other side of another chart, and those others. */
export function crossedCharts(atlas: Atlas): Set<number> {
  const { patchCount, chartCount, isCurved, bulges, network, entityOfChart, directions } = atlas;
  const crossed = new Set<number>();
  const isPlanar = patchCount === 0;
  const walls = new Uint32Array(isPlanar ? chartCount : patchCount).map((_, chart) => chart);
  const rounding = roundingOf(network.points);
  if (!walls.some((chart) => bulges[chart] > rounding)) return crossed;
  const boxes = new Float64Array(6 * walls.length);
  const planes = new Float64Array(3 * walls.length);
  const { offsets, anchors } = atlas;
  for (const chart of walls) {
    encloseChart(atlas, chart, emptyBox(boxes, 6 * chart), 6 * chart);
    copy(offsets, PATCH_OFFSETS * chart, point, 0);
    copy(offsets, PATCH_OFFSETS * chart + 3, normal, 0);
    cross(point, isPlanar ? UP : normal, planes, 3 * chart);
    normalise(planes, 3 * chart);
  }
  const tree = patchTreeOf(atlas);
  const projector = new Projector(atlas);
  const [du, dv] = [D_U, D_V].map((at) => projector.jet.subarray(at, at + 3));
  const size = isPlanar ? 2 : 3;

  const heightOver = (chart: number, points: Float64Array, at: number): number => {
    copy(points, at, normal, 0);
    addScaled(normal, 0, -1, anchors, 3 * chart);
    return dot(normal, 0, planes, 3 * chart);
  };
  const isClearOf = (chart: number, other: number): boolean => {
    let [low, high] = [Infinity, -Infinity];
    for (let k = 0; k < size; k++) {
      const height = heightOver(chart, network.points, 3 * chartVertex(atlas, other, k));
      [low, high] = [Math.min(low, height), Math.max(high, height)];
    }
    return Math.max(low, -high) > bulges[chart] + bulges[other];
  };
  const isFootInside = (): boolean =>
    projector.u > 0 && projector.u + projector.v < 1 - 1e-9 && (isPlanar || projector.v > 0);
  const touches = (chart: number, other: number): boolean =>
    CORNERS.slice(0, size).some((k) =>
      CORNERS.slice(0, size).some(
        (j) => chartVertex(atlas, chart, k) === chartVertex(atlas, other, j),
      ),
    );
  /** Where two walls end side by side, a point of one lies just off the other's rim. */
  const passesThrough = (chart: number, other: number, atRim: boolean): boolean =>
    (isPlanar ? ON_SEGMENT : ON_PATCH).some(([u, v]) => {
      copy(anchors, 3 * chart, point, 0);
      addScaled(point, 0, u, offsets, PATCH_OFFSETS * chart);
      addScaled(point, 0, v, offsets, PATCH_OFFSETS * chart + 3);
      const before = heightOver(other, point, 0);
      if (Math.abs(before) <= rounding || Math.abs(before) > bulges[chart] + bulges[other])
        return false;
      const gap = projector.leastDistance(other, point) + bulges[other];
      if (atRim ? gap > 2 * Math.abs(before) : !isFootInside()) return false;
      projector.evaluate(chart, u, v);
      copy(anchors, 3 * chart, point, 0);
      addScaled(point, 0, 1, projector.jet, POINT);
      projector.closestOn(other, point);
      cross(du, isPlanar ? UP : dv, normal);
      addScaled(point, 0, -1, projector.foot, 0);
      return (atRim || isFootInside()) && before * dot(point, 0, normal, 0) <= 0;
    });

  for (const chart of walls) {
    if (!isCurved[chart] || bulges[chart] <= rounding) continue;
    tree.search(
      (at) => boxesMeet(boxes, 6 * chart, tree.boxes, at),
      (other) => {
        if (!boxesMeet(boxes, 6 * chart, boxes, 6 * other)) return;
        // The two sides of a thin wall in one face point opposite ways.
        const isAlongside =
          entityOfChart[other] === entityOfChart[chart] &&
          dot(directions, 3 * chart, directions, 3 * other) > 0;
        const isSteep = Math.abs(dot(planes, 3 * chart, planes, 3 * other)) < FACING;
        if (isAlongside || isSteep || isClearOf(chart, other) || isClearOf(other, chart)) return;
        const atRim = !touches(chart, other);
        if (passesThrough(chart, other, atRim) || passesThrough(other, chart, atRim))
          crossed.add(chart).add(other);
      },
    );
  }
  return crossed;
}

const [side, apex] = [new Float64Array(3), new Float64Array(3)];

/** The patches with a border that bends over their third vertex, which is on a curve too: a ledge turned inside out. */
export function overrunPatches(atlas: Atlas): number[] {
  const { patchCount, neighbours, bulges, anchors, network } = atlas;
  const { points } = network;
  const isOnCurve = new Uint8Array(points.length / 3);
  for (const vertex of network.segmentVertices) isOnCurve[vertex] = 1;
  const projector = new Projector(atlas);
  const isOverrun = (patch: number, corner: number): boolean => {
    const [tip, from, to] = CORNERS.map((k) => 3 * chartVertex(atlas, patch, (corner + k) % 3));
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
  return [...bulges.subarray(0, patchCount).keys()].filter(
    (patch) => bulges[patch] > rounding && CORNERS.some((corner) => isOverrun(patch, corner)),
  );
}
