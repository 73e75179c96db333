import { D_U, D_V, evaluatePatch, JET_LENGTH, PATCH_OFFSETS } from '../../math/bezier.js';
import {
  addScaled,
  boxDiagonal,
  copy,
  cross,
  dot,
  emptyBox,
  growBox,
  normalise,
} from '../../math/vector.js';
import { facetNeighbours, incidence } from '../../mesh/adjacency.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import { roundingOf } from '../../mesh/precision.js';
import type { Network, NetworkEntity } from './network.js';

/**
 * A network laid out for queries, on the host and on the device alike. A chart is a patch or a
 * segment, patches first; an entity is a face or a curve, faces first.
 */
export interface Atlas {
  network: Network;
  patchCount: number;
  chartCount: number;
  /** Each chart's first vertex. */
  anchors: Float64Array;
  /** Each chart's other controls, from its anchor, as `evaluatePatch` takes them. */
  offsets: Float64Array;
  /** The chart of the same entity beyond the side opposite each vertex, or -1. Three a chart. */
  neighbours: Int32Array;
  /** The unit normal at a patch's middle, or a segment's unit chord. */
  directions: Float64Array;
  /** How far a chart can be from its straight triangle or chord. */
  bulges: Float64Array;
  /** For a mesh's own segment on a face of CAD, a patch under it, which has the last word; or -1. */
  supports: Int32Array;
  entityOfChart: Uint32Array;
  /** 0 on a flat face or a straight curve, whose charts all have one direction. */
  isCurved: Uint8Array;
  /** Six numbers an entity. */
  boxes: Float64Array;
}

export function atlasOf(network: Network): Atlas {
  const patchCount = network.faceOfPatch.length;
  const chartCount = patchCount + network.curveOfSegment.length;
  const entityOfChart = new Uint32Array(chartCount);
  entityOfChart.set(network.faceOfPatch);
  entityOfChart.set(
    network.curveOfSegment.map((curve) => network.faces.length + curve),
    patchCount,
  );
  const atlas: Atlas = {
    network,
    patchCount,
    chartCount,
    anchors: new Float64Array(3 * chartCount),
    offsets: new Float64Array(PATCH_OFFSETS * chartCount),
    neighbours: new Int32Array(3 * chartCount).fill(-1),
    directions: new Float64Array(3 * chartCount),
    supports: new Int32Array(chartCount).fill(-1),
    bulges: new Float64Array(chartCount),
    entityOfChart,
    isCurved: new Uint8Array(chartCount),
    boxes: new Float64Array(6 * (network.faces.length + network.curves.length)),
  };
  layOutControls(atlas);
  linkCharts(atlas);
  findDirections(atlas);
  return atlas;
}

export function entityAt({ network }: Atlas, entity: number): NetworkEntity {
  return network.faces[entity] ?? network.curves[entity - network.faces.length];
}

/** The vertex at a chart's corner: one of three for a patch, one of two for a segment. */
export function chartVertex({ network, patchCount }: Atlas, chart: number, corner: number): number {
  if (chart < patchCount) return network.patchVertices[3 * chart + corner];
  return network.segmentVertices[2 * (chart - patchCount) + corner];
}

const control = new Float64Array(3);

/** Grows a box around a chart's controls, whose hull holds the chart. */
export function encloseChart(atlas: Atlas, chart: number, box: Float64Array, at: number): void {
  growBox(box, at, atlas.anchors, 3 * chart);
  for (let k = 0; k < PATCH_OFFSETS; k += 3) {
    copy(atlas.anchors, 3 * chart, control, 0);
    addScaled(control, 0, 1, atlas.offsets, PATCH_OFFSETS * chart + k);
    growBox(box, at, control, 0);
  }
}

const patchTrees = new WeakMap<Atlas, BoxTree>();

/** Of the patches, or in the plane of the segments. It is built when first needed. */
export function patchTreeOf(atlas: Atlas): BoxTree {
  if (!patchTrees.has(atlas)) {
    const charts = new Uint32Array(atlas.patchCount || atlas.chartCount).map((_, chart) => chart);
    patchTrees.set(
      atlas,
      new BoxTree(charts, (chart, box, at) => encloseChart(atlas, chart, box, at)),
    );
  }
  return patchTrees.get(atlas)!;
}

function layOutControls(atlas: Atlas): void {
  const { network, patchCount, anchors, offsets, boxes } = atlas;
  const { points, patchControls, segmentControls } = network;
  for (let at = 0; at < boxes.length; at += 6) emptyBox(boxes, at);
  for (let chart = 0; chart < atlas.chartCount; chart++) {
    copy(points, 3 * chartVertex(atlas, chart, 0), anchors, 3 * chart);
    const put = (slot: number, source: Float64Array, from: number): void => {
      copy(source, from, offsets, PATCH_OFFSETS * chart + 3 * slot);
      addScaled(offsets, PATCH_OFFSETS * chart + 3 * slot, -1, anchors, 3 * chart);
    };
    put(0, points, 3 * chartVertex(atlas, chart, 1));
    if (chart < patchCount) {
      put(1, points, 3 * chartVertex(atlas, chart, 2));
      for (let k = 0; k < 7; k++) put(2 + k, patchControls, 21 * chart + 3 * k);
    } else {
      for (let k = 0; k < 2; k++) put(2 + k, segmentControls, 6 * (chart - patchCount) + 3 * k);
    }
    encloseChart(atlas, chart, boxes, 6 * atlas.entityOfChart[chart]);
    atlas.bulges[chart] = bulgeOf(offsets, PATCH_OFFSETS * chart, chart < patchCount ? 7 : 2);
  }
}

/** The weights of B and C at each inner control of a straight patch, in thirds. */
const STRAIGHT_THIRDS = [1, 0, 2, 0, 2, 1, 1, 2, 0, 2, 0, 1, 1, 1];

/** The inner controls weigh 8/9 at most, so the chart strays less than the furthest of them. */
function bulgeOf(offsets: Float64Array, at: number, controls: number): number {
  let furthest = 0;
  for (let k = 0; k < controls; k++) {
    copy(offsets, at + 6 + 3 * k, control, 0);
    addScaled(control, 0, -STRAIGHT_THIRDS[2 * k] / 3, offsets, at);
    addScaled(control, 0, -STRAIGHT_THIRDS[2 * k + 1] / 3, offsets, at + 3);
    furthest = Math.max(furthest, normalise(control));
  }
  return (8 / 9) * furthest;
}

function linkCharts({ network, patchCount, neighbours, entityOfChart }: Atlas): void {
  const { patchVertices, segmentVertices, points, corners } = network;
  const vertexCount = points.length / 3;
  const { start, items } = incidence(segmentVertices, 2, vertexCount);
  const endOf = (segment: number, end: number): number => segmentVertices[2 * segment + end];
  const isSegment = (a: number, b: number): boolean => {
    for (let i = start[a]; i < start[a + 1]; i++) {
      if (endOf(items[i], 0) === b || endOf(items[i], 1) === b) return true;
    }
    return false;
  };
  facetNeighbours(patchVertices, 3, vertexCount).forEach((other, side) => {
    const patch = Math.floor(side / 3);
    if (other < 0 || entityOfChart[other] !== entityOfChart[patch]) return;
    const a = patchVertices[3 * patch + ((side + 1) % 3)];
    const b = patchVertices[3 * patch + ((side + 2) % 3)];
    if (!isSegment(a, b)) neighbours[side] = other;
  });

  const isCorner = new Uint8Array(vertexCount);
  for (const corner of corners) isCorner[corner] = 1;
  for (let v = 0; v < vertexCount; v++) {
    if (isCorner[v] || start[v + 1] - start[v] !== 2) continue;
    const pair = [items[start[v]], items[start[v] + 1]];
    if (entityOfChart[patchCount + pair[0]] !== entityOfChart[patchCount + pair[1]]) continue;
    pair.forEach((segment, k) => {
      const opposite = endOf(segment, 0) === v ? 1 : 0;
      neighbours[3 * (patchCount + segment) + opposite] = patchCount + pair[1 - k];
    });
  }
}

function findDirections(atlas: Atlas): void {
  const { patchCount, chartCount, offsets, anchors, directions, entityOfChart, boxes } = atlas;
  const jet = new Float64Array(JET_LENGTH);
  const [alongU, alongV] = [jet.subarray(D_U), jet.subarray(D_V)];
  const means = new Float64Array(boxes.length / 2);
  const firstChart = new Int32Array(boxes.length / 6);
  for (let chart = chartCount - 1; chart >= 0; chart--) {
    if (chart < patchCount) {
      evaluatePatch(offsets, PATCH_OFFSETS * chart, 1 / 3, 1 / 3, jet);
      cross(alongU, alongV, directions, 3 * chart);
    } else copy(offsets, PATCH_OFFSETS * chart, directions, 3 * chart);
    addScaled(means, 3 * entityOfChart[chart], 1, directions, 3 * chart);
    normalise(directions, 3 * chart);
    firstChart[entityOfChart[chart]] = chart;
  }

  const rounding = roundingOf(atlas.network.points);
  const isBent = Uint8Array.from(firstChart, (_, entity) => +!normalise(means, 3 * entity));
  for (let chart = 0; chart < chartCount; chart++) {
    const entity = entityOfChart[chart];
    const allowed = 4 * rounding + 1e-11 * boxDiagonal(boxes, 6 * entity);
    for (let k = 0; k < PATCH_OFFSETS && !isBent[entity]; k += 3) {
      copy(anchors, 3 * chart, control, 0);
      addScaled(control, 0, -1, anchors, 3 * firstChart[entity]);
      addScaled(control, 0, 1, offsets, PATCH_OFFSETS * chart + k);
      const along = dot(control, 0, means, 3 * entity);
      addScaled(control, 0, -along, means, 3 * entity);
      if ((chart < patchCount ? Math.abs(along) : normalise(control)) > allowed) isBent[entity] = 1;
    }
  }
  entityOfChart.forEach((entity, chart) => {
    atlas.isCurved[chart] = isBent[entity];
    if (!isBent[entity]) copy(means, 3 * entity, directions, 3 * chart);
  });
}
