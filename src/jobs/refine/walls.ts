// Finds what each node of a refined boundary lies on, and puts it there.
import { NONE } from '../../cpu/topology.js';
import { ShapeGauge, type ShapeReadings } from '../../engine/measure/shape-gauge.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { closestPointsOf } from '../../gpu/geometry-queries.js';
import { NearestFinder } from '../../kernel/project/nearest.js';
import { Projector } from '../../kernel/project/projector.js';
import type { Patches } from '../../kernel/surrogate/patches.js';
import { IntList } from '../../math/int-list.js';
import { copy, dot } from '../../math/vector.js';
import { flagged, gatherRows } from '../../mesh/blocks.js';
import { Lagrange } from '../../mesh/lagrange.js';
import { nodeCount, type ElementType, type Mesh } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import { QUADRILATERAL_HALVES, type MixedBoundary } from './boundary.js';
import type { Lattice } from './lattice.js';

/** In place of a patch: the node stays where it is. */
export const HELD = -2;

export interface RefinedWalls {
  /** For each node, a patch of the lowest thing that it lies on; NONE within the domain. */
  patchIds: Int32Array;
  /** The refined boundary's triangles, or in the plane its edges. */
  facets: Uint32Array;
  patchOfFacet: Int32Array;
}

/** `nodeOf` gives the number in `coarse` of a vertex of the boundary, where that mesh has fewer. */
export function findWalls(
  coarse: Mesh,
  fine: Mesh,
  { faces, classification }: MixedBoundary,
  lattice: Lattice,
  nodeOf: (vertex: number) => number = (vertex) => vertex,
): RefinedWalls {
  const { features, patchOfTriangle, patchOfEdge } = classification;
  const patchIds = new Int32Array(nodeCount(fine)).fill(NONE);
  const [facets, patchOfFacet] = [new IntList(), new IntList()];
  const cover = (
    type: ElementType,
    corners: Uint32Array,
    patch: number,
    isFacet: boolean,
  ): void => {
    const { weights, pieces } = lattice.templateFor(type);
    const numbers = new Uint32Array(weights.length);
    // A crease may run along a quadrilateral's diagonal, which is no edge of the mesh.
    if (!lattice.number(type, corners.map(nodeOf), 0, numbers)) return;
    for (const node of numbers) patchIds[node] = patch;
    const pattern = isFacet ? pieces.get(type)! : [];
    const order = type === 'quadrilateral' ? QUADRILATERAL_HALVES : [...corners.keys()];
    for (let first = 0; first < pattern.length; first += corners.length) {
      for (const k of order) facets.push(numbers[pattern[first + k]]);
      for (let half = 0; half < order.length; half += 3) patchOfFacet.push(patch);
    }
  };
  for (const { block, firstTriangle, step } of faces) {
    const size = SHAPES[block.type].corners;
    for (let e = 0; e < block.tags.length; e++) {
      const corners = block.nodes.subarray(size * e, size * (e + 1));
      cover(block.type, corners, patchOfTriangle[firstTriangle + step * e], true);
    }
  }
  const edges = features.edges.nodeArray();
  for (let e = 0; e < features.edges.count; e++)
    cover('line', edges.subarray(2 * e, 2 * e + 2), patchOfEdge[e], faces.length === 0);
  for (const v of flagged(features.isCorner)) patchIds[nodeOf(v)] = HELD;
  for (const { type, nodes, required } of fine.elements) {
    if (!required) continue;
    for (const node of gatherRows(nodes, SHAPES[type].corners, flagged(required)))
      patchIds[node] = HELD;
  }
  // Without CAD, the coarse mesh's own vertices define the geometry.
  if (!classification.cornerOfVertex)
    for (let v = 0; v < nodeCount(coarse); v++)
      if (patchIds[v] >= 0 && classification.patches.isCurved[patchIds[v]]) patchIds[v] = HELD;
  return { patchIds, facets: new Uint32Array(facets.view()), patchOfFacet: patchOfFacet.view() };
}

export function measureWalls(
  points: Float64Array,
  { facets, patchOfFacet }: RefinedWalls,
  patches: Patches,
): ShapeReadings {
  const gauge = new ShapeGauge(patches, null);
  const size = facets.length === 2 * patchOfFacet.length ? 2 : 3;
  const element = Lagrange.of(size - 1, 1);
  patchOfFacet.forEach((patch, facet) =>
    gauge.add(element, points, 3, facets.subarray(size * facet, size * (facet + 1)), patch),
  );
  return gauge.readings;
}

/** Moves the nodes on curved faces and curves onto them, and returns those nodes. */
export async function projectWalls(
  points: Float64Array,
  patchIds: Int32Array,
  patches: Patches,
  context: ComputeContext,
): Promise<Uint32Array> {
  const { isCurved, triangleCount, entityOfPatch, directions, supports } = patches;
  const curved = flagged(
    Uint8Array.from(patchIds, (patch) => +(patch >= 0 && isCurved[patch] === 1)),
  );
  const projector = new Projector(patches);
  const point = new Float64Array(3);
  for (const onCurves of [false, true]) {
    const isOfKind = (patch: number): boolean => patch >= triangleCount === onCurves;
    const nodes = curved.filter((node) => isOfKind(patchIds[node]));
    if (nodes.length === 0) continue;
    const finder = new NearestFinder(patches, flagged(isCurved).filter(isOfKind));
    const closest = await closestPointsOf(finder, gatherRows(points, 3, nodes), context);
    nodes.forEach((node, i) => {
      const [own, found] = [patchIds[node], closest.patchIds[i]];
      // The nearest point of all may be on another face, or on the far side of a thin edge.
      const isAlike = entityOfPatch[found] === entityOfPatch[own] && supports[own] < 0;
      const isOwn = isAlike && dot(directions, 3 * own, directions, 3 * found) > 0;
      if (isOwn) return copy(closest.points, 3 * i, points, 3 * node);
      copy(points, 3 * node, point, 0);
      projector.snap(point, own);
      copy(point, 0, points, 3 * node);
    });
  }
  return curved;
}
