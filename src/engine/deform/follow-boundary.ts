import { BoundaryDisplacement } from '../../cpu/displacement.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { LeastSquares } from '../../math/least-squares.js';
import { addScaled, copy, dot } from '../../math/vector.js';
import { gatherRows } from '../../mesh/blocks.js';
import type { BoundaryFacets } from '../../mesh/boundary-facets.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { nodeRecipes, SHAPES } from '../../mesh/shapes.js';

export interface DeformationSettings {
  context: ComputeContext;
  /** The boundary goes in this many straight steps, and the nodes flow round it. */
  steps: number;
  /** From afar, the facets that move most count this many times as much as those that stay. */
  pull: number;
}

/** An affine map is taken out first if it leaves under this share of the shifts' squares. */
const UNEXPLAINED = 0.25;
const POINTS_BETWEEN_YIELDS = 4096;

/**
 * Fills in the shifts of the `followers` from those at the corners of `sources`, which are edges or
 * triangles. Arrays are by node.
 */
export async function spreadDisplacement(
  points: Float64Array,
  shifts: Float64Array,
  sources: number[][],
  followers: number[],
  deformation: DeformationSettings,
): Promise<void> {
  if (sources.length === 0 || followers.length === 0) return;
  const prescribed = Uint32Array.from(new Set(sources.flat()));
  const placeOfNode = new Map(Array.from(prescribed, (node, place) => [node, place]));
  const facets = sources.map((nodes) => nodes.map((node) => placeOfNode.get(node)!));
  const corners = gatherRows(points, 3, prescribed);
  const step = gatherRows(shifts, 3, prescribed).map((shift) => shift / deformation.steps);
  const places = gatherRows(points, 3, Uint32Array.from(followers));
  const totals = new Float64Array(places.length);
  for (let done = 0; done < deformation.steps && step.some(Boolean); done++) {
    const trend = trendOf(corners, step);
    const rest = trend(corners).map((shift, at) => step[at] - shift);
    const displacement = new BoundaryDisplacement(corners, rest, facets, deformation.pull);
    const spread = await shiftsAt(displacement, places, deformation);
    trend(places).forEach((shift, at) => {
      places[at] += shift + spread[at];
      totals[at] += shift + spread[at];
    });
    step.forEach((shift, at) => (corners[at] += shift));
  }
  followers.forEach((node, i) => copy(totals, 3 * i, shifts, 3 * node));
}

/** Fills in the shifts of all the nodes that are not prescribed, from the facets whose nodes are. */
export async function deformInterior(
  mesh: { cells: Cells; boundary: BoundaryFacets; isPrescribed: Uint8Array },
  shifts: Float64Array,
  deformation: DeformationSettings,
): Promise<void> {
  const { cells, boundary, isPrescribed } = mesh;
  const sources = boundary.facets
    .map(({ nodes }) => nodes)
    .filter((nodes) => nodes.every((node) => isPrescribed[node]));
  const followers = [...isPrescribed.keys()].filter(
    (node) => !isPrescribed[node] && cells.at(node).length > 0,
  );
  await spreadDisplacement(cells.points, shifts, sources, followers, deformation);
  blendInnerNodes(cells, shifts, (node) => !isPrescribed[node]);
}

/** Gives nodes between the corners of curved cells the vectors that a straight cell would have there. */
export function blendInnerNodes(
  cells: Cells,
  vectors: Float64Array,
  isFree: (node: number) => boolean,
): void {
  for (const { block, size } of cells.facets.runs.filter((run) => run.block.order > 1)) {
    const recipes = nodeRecipes(block.type, block.order);
    block.nodes.forEach((node, at) => {
      const own = at % size;
      if (own < SHAPES[block.type].corners || !isFree(node)) return;
      vectors.fill(0, 3 * node, 3 * node + 3);
      const share = 1 / recipes[own].length;
      for (const corner of recipes[own])
        addScaled(vectors, 3 * node, share, vectors, 3 * block.nodes[at - own + corner]);
    });
  }
}

async function shiftsAt(
  displacement: BoundaryDisplacement,
  points: Float64Array,
  { context }: DeformationSettings,
): Promise<Float64Array> {
  const shifts = await context.run(
    async (session) =>
      (await import('../../gpu/displacement.js')).displaceOnDevice(session, displacement, points),
    () => new Float64Array(points.length).fill(NaN),
  );
  for (let at = 0; at < points.length; at += 3) {
    if (at % (3 * POINTS_BETWEEN_YIELDS) === 0) await context.yield();
    if (!Number.isFinite(shifts[at] + shifts[at + 1] + shifts[at + 2]))
      displacement.shiftAt(points, at, shifts, at);
  }
  return shifts;
}

/** The shifts of the affine map that fits some, where one does. Weighting alone would bend it. */
function trendOf(
  corners: Float64Array,
  shifts: Float64Array,
): (points: Float64Array) => Float64Array {
  const mean = new Float64Array(3);
  for (let at = 0; at < corners.length; at += 3)
    addScaled(mean, 0, 3 / corners.length, corners, at);
  const size = corners.reduce((most, x, at) => Math.max(most, Math.abs(x - mean[at % 3])), 0);
  const rows = [0, 1, 2].map((axis) => {
    const fit = new LeastSquares(4);
    for (let at = 0; at < corners.length; at += 3) {
      fit.row[0] = 1;
      for (let k = 0; k < 3; k++) fit.row[1 + k] = (corners[at + k] - mean[k]) / size;
      fit.row[4] = shifts[at + axis];
      fit.add(1);
    }
    // Corners in one plane say nothing of the direction across it.
    fit.stiffen(1, 1e-12);
    fit.solve();
    return fit.row;
  });
  const offset = new Float64Array(3);
  const trend = (points: Float64Array): Float64Array =>
    points.map((_, at) => {
      const row = rows[at % 3];
      for (let k = 0; k < 3; k++) offset[k] = points[at - (at % 3) + k] - mean[k];
      return row[0] + dot(row, 1, offset, 0) / size;
    });
  const misfit = trend(corners).reduce((sum, shift, at) => sum + (shift - shifts[at]) ** 2, 0);
  const whole = shifts.reduce((sum, shift) => sum + shift ** 2, 0);
  return misfit < UNEXPLAINED * whole ? trend : (points) => new Float64Array(points.length);
}
