import { measureOf } from '../../../cpu/corner-lists.js';
import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { Projector } from '../../../kernel/project/projector.js';
import { enclosePatch, entityAt, patchVertex } from '../../../kernel/surrogate/patches.js';
import type { Patches } from '../../../kernel/surrogate/patches.js';
import { D_U, D_V } from '../../../math/bezier.js';
import { boxDiagonal } from '../../../math/bounds.js';
import { addScaled, copy, cross, dot, normalise } from '../../../math/vector.js';
import { BoxTree } from '../../../mesh/locate/box-tree.js';

/** The way across a gap leaves and arrives within the angle of this sine, 20°, of square. */
const SQUARE = 0.35;
/** The way along a wall counts as inside, by this margin in a cell's own coordinates. */
const GRAZING = 0.1;

/** Measures how far a face or a curve is from whatever lies opposite. */
export class GapFinder {
  /** Of the last gap found, of unit length. */
  readonly direction = new Float64Array(3);
  private readonly tree: BoxTree;
  private readonly projector: Projector;
  /** The entities that have a vertex in common with each, itself too. */
  private readonly touching: Set<number>[];
  private readonly point = new Float64Array(3);
  private readonly ownAxis = new Float64Array(3);
  private readonly otherAxis = new Float64Array(3);
  private readonly way = new Float64Array(3);

  constructor(
    private readonly patches: Patches,
    patchIds: Uint32Array = Uint32Array.from(patches.entityOfPatch.keys()),
  ) {
    this.projector = new Projector(patches);
    this.tree = new BoxTree(patchIds, (patch, box, at) => enclosePatch(patches, patch, box, at));
    this.touching = touchingEntities(patches);
  }

  /**
   * The narrowest gap under `reach` from a vertex on a patch, or Infinity. `onlyWalls` counts just
   * faces, or in the plane curves. Otherwise what touches the patch's entity is left out, since no
   * size mends a wedge or a cusp.
   */
  measure(
    mesh: WorkMesh,
    vertex: number,
    patch: number,
    reach: number,
    onlyWalls: boolean,
  ): number {
    const { patches, projector, point, ownAxis, otherAxis, way, touching } = this;
    const { entityOfPatch, triangleCount, isCurved } = patches;
    const { boxes } = this.tree;
    const entity = entityOfPatch[patch];
    copy(mesh.vertices.records, STRIDE * vertex, point, 0);
    this.axisOf(isCurved[patch] ? projector.walk(point, patch) : patch, ownAxis);
    const uncertainty =
      10 * entityAt(patches, entity).tolerance + 1e-5 * boxDiagonal(patches.boxes, 6 * entity);
    let gap = reach;
    const mayHoldOne = (at: number): boolean => {
      for (let k = 0; k < 3; k++) way[k] = (boxes[at + k] + boxes[at + 3 + k]) / 2 - point[k];
      const radius = boxDiagonal(boxes, at) / 2;
      const length = Math.sqrt(dot(way, 0, way, 0));
      if (!(length - radius < gap)) return false;
      return this.aside(patch, ownAxis, length) - radius <= SQUARE * Math.min(gap, length + radius);
    };
    this.tree.search(mayHoldOne, (other) => {
      const facing = entityOfPatch[other];
      if (facing === entity ? !isCurved[patch] : !onlyWalls && touching[entity].has(facing)) return;
      if (onlyWalls && other < triangleCount !== patch < triangleCount) return;
      if (projector.leastDistance(other, point) >= gap) return;
      const width = projector.closestOn(other, point);
      if (width >= gap || width <= uncertainty) return;
      copy(projector.foot, 0, way, 0);
      addScaled(way, 0, -1, point, 0);
      if (this.aside(patch, ownAxis, width) > SQUARE * width) return;
      if (this.aside(other, this.axisOf(other, otherAxis), width) > SQUARE * width) return;
      const isStrip =
        patch >= triangleCount && other >= triangleCount && this.shareFace(entity, facing);
      if (mesh.space !== 'surface' && !isStrip && !leadsInside(mesh, vertex, projector.foot))
        return;
      gap = width;
      copy(way, 0, this.direction, 0);
    });
    normalise(this.direction);
    return gap < reach ? gap : Infinity;
  }

  /** A patch's normal or a segment's tangent, at the projector's foot. */
  private axisOf(patch: number, out: Float64Array): Float64Array {
    const { jet } = this.projector;
    const { isCurved, directions, triangleCount } = this.patches;
    if (!isCurved[patch]) copy(directions, 3 * patch, out, 0);
    else if (patch >= triangleCount) copy(jet, D_U, out, 0);
    else cross(jet.subarray(D_U), jet.subarray(D_V), out);
    normalise(out);
    return out;
  }

  /** How much of `way`, whose length is given, runs along a patch. */
  private aside(patch: number, axis: Float64Array, length: number): number {
    const along = Math.abs(dot(this.way, 0, axis, 0));
    return patch < this.patches.triangleCount
      ? Math.sqrt(Math.max(0, length ** 2 - along ** 2))
      : along;
  }

  private shareFace(one: number, other: number): boolean {
    const { touching, patches } = this;
    return [...touching[one]].some(
      (entity) => entity < patches.network.faces.length && touching[other].has(entity),
    );
  }
}

function touchingEntities(patches: Patches): Set<number>[] {
  const { network, entityOfPatch, triangleCount } = patches;
  const entitiesAt = new Map(
    [...network.segmentVertices, ...network.corners].map((v) => [v, new Set<number>()]),
  );
  entityOfPatch.forEach((entity, patch) => {
    for (let k = patch < triangleCount ? 2 : 1; k >= 0; k--)
      entitiesAt.get(patchVertex(patches, patch, k))?.add(entity);
  });
  const length = patches.boxes.length / 6;
  const touching = Array.from({ length }, (_, entity) => new Set([entity]));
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
    if (topology.patchIds[cell] !== NONE) return false;
    const corners = topology.cornersOf(cell);
    const weights = corners.flatMap((v, k) =>
      v === vertex ? [] : [measureOf(vertices.records, corners.with(k, spare))],
    );
    return Math.min(...weights) >= -GRAZING * Math.max(...weights) && Math.max(...weights) > 0;
  });
}
