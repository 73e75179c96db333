import { measureOf } from '../../../cpu/corner-lists.js';
import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { Projector } from '../../../kernel/project/projector.js';
import {
  chartVertex,
  encloseChart,
  entityAt,
  type Atlas,
} from '../../../kernel/surrogate/patches.js';
import { D_U, D_V } from '../../../math/bezier.js';
import { addScaled, boxDiagonal, copy, cross, dot, normalise } from '../../../math/vector.js';
import { BoxTree } from '../../../mesh/locate/box-tree.js';

/** The way across a gap leaves and arrives within the angle of this sine, 20°, of square. */
const SQUARE = 0.35;
/** The way along a wall counts as inside, by this margin in a cell's own coordinates. */
const GRAZING = 0.1;

/** Measures how far a face or a curve is from whatever lies opposite. */
export class GapFinder {
  /** Of the last gap found, of unit length. */
  readonly direction = new Float64Array(3);
  private readonly atlas: Atlas;
  private readonly tree: BoxTree;
  private readonly projector: Projector;
  /** The entities that have a vertex in common with each, itself too. */
  private readonly touching: Set<number>[];
  private readonly point = new Float64Array(3);
  private readonly ownAxis = new Float64Array(3);
  private readonly otherAxis = new Float64Array(3);
  private readonly way = new Float64Array(3);

  constructor(atlas: Atlas, charts: Uint32Array = Uint32Array.from(atlas.entityOfChart.keys())) {
    this.atlas = atlas;
    this.projector = new Projector(atlas);
    this.tree = new BoxTree(charts, (chart, box, at) => encloseChart(atlas, chart, box, at));
    this.touching = touchingEntities(atlas);
  }

  /**
   * The narrowest gap under `reach` from a vertex on a chart, or Infinity. `onlyWalls` counts just
   * faces, or in the plane curves. Otherwise what touches the chart's entity is left out, since no
   * size mends a wedge or a cusp.
   */
  measure(
    mesh: WorkMesh,
    vertex: number,
    chart: number,
    reach: number,
    onlyWalls: boolean,
  ): number {
    const { atlas, projector, point, ownAxis, otherAxis, way, touching } = this;
    const { entityOfChart, patchCount, isCurved } = atlas;
    const { boxes } = this.tree;
    const entity = entityOfChart[chart];
    copy(mesh.vertices.records, STRIDE * vertex, point, 0);
    this.axisOf(isCurved[chart] ? projector.walk(point, chart) : chart, ownAxis);
    const blur =
      10 * entityAt(atlas, entity).tolerance + 1e-5 * boxDiagonal(atlas.boxes, 6 * entity);
    let gap = reach;
    const mayHoldOne = (at: number): boolean => {
      for (let k = 0; k < 3; k++) way[k] = (boxes[at + k] + boxes[at + 3 + k]) / 2 - point[k];
      const radius = boxDiagonal(boxes, at) / 2;
      const length = Math.sqrt(dot(way, 0, way, 0));
      return (
        length - radius < gap &&
        this.aside(chart, ownAxis, length) - radius <= SQUARE * Math.min(gap, length + radius)
      );
    };
    this.tree.search(mayHoldOne, (other) => {
      const facing = entityOfChart[other];
      if (facing === entity ? !isCurved[chart] : !onlyWalls && touching[entity].has(facing)) return;
      if (onlyWalls && other < patchCount !== chart < patchCount) return;
      if (projector.leastDistance(other, point) >= gap) return;
      const width = projector.closestOn(other, point);
      if (width >= gap || width <= blur) return;
      copy(projector.foot, 0, way, 0);
      addScaled(way, 0, -1, point, 0);
      if (this.aside(chart, ownAxis, width) > SQUARE * width) return;
      if (this.aside(other, this.axisOf(other, otherAxis), width) > SQUARE * width) return;
      const isStrip = chart >= patchCount && other >= patchCount && this.shareFace(entity, facing);
      if (mesh.space !== 'surface' && !isStrip && !leadsInside(mesh, vertex, projector.foot))
        return;
      gap = width;
      copy(way, 0, this.direction, 0);
    });
    normalise(this.direction);
    return gap < reach ? gap : Infinity;
  }

  /** A patch's normal or a segment's tangent, at the projector's foot. */
  private axisOf(chart: number, out: Float64Array): Float64Array {
    const { jet } = this.projector;
    const { isCurved, directions, patchCount } = this.atlas;
    if (!isCurved[chart]) copy(directions, 3 * chart, out, 0);
    else if (chart >= patchCount) copy(jet, D_U, out, 0);
    else cross(jet.subarray(D_U), jet.subarray(D_V), out);
    normalise(out);
    return out;
  }

  /** How much of `way`, whose length is given, runs along a chart. */
  private aside(chart: number, axis: Float64Array, length: number): number {
    const along = Math.abs(dot(this.way, 0, axis, 0));
    return chart < this.atlas.patchCount ? Math.sqrt(Math.max(0, length ** 2 - along ** 2)) : along;
  }

  private shareFace(one: number, other: number): boolean {
    const { touching, atlas } = this;
    return [...touching[one]].some(
      (entity) => entity < atlas.network.faces.length && touching[other].has(entity),
    );
  }
}

function touchingEntities(atlas: Atlas): Set<number>[] {
  const { network, entityOfChart, patchCount } = atlas;
  const entitiesAt = new Map(
    [...network.segmentVertices, ...network.corners].map((v) => [v, new Set<number>()]),
  );
  entityOfChart.forEach((entity, chart) => {
    for (let k = chart < patchCount ? 2 : 1; k >= 0; k--)
      entitiesAt.get(chartVertex(atlas, chart, k))?.add(entity);
  });
  const touching = Array.from({ length: atlas.boxes.length / 6 }, (_, entity) => new Set([entity]));
  for (const met of entitiesAt.values())
    for (const one of met) for (const other of met) touching[one].add(other);
  return touching;
}

/** Whether the way from a vertex to a point starts in a cell. */
function leadsInside(
  { topology, vertices }: WorkMesh,
  vertex: number,
  point: Float64Array,
): boolean {
  const spare = vertices.count;
  copy(point, 0, vertices.records, STRIDE * spare);
  return topology.ballOf(vertex).some((cell) => {
    if (topology.charts[cell] !== NONE) return false;
    const corners = topology.cornersOf(cell);
    const weights = corners.flatMap((v, k) =>
      v === vertex ? [] : [measureOf(vertices.records, corners.with(k, spare))],
    );
    return Math.min(...weights) >= -GRAZING * Math.max(...weights) && Math.max(...weights) > 0;
  });
}
