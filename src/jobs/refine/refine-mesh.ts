import { CavitasError } from '../../core/error.js';
import { withDefaults } from '../../core/options.js';
import { regionsBetween } from '../../engine/measure/shape.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import { cellCount, cellDimension, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import { pointsInSpace, withPoints } from '../../mesh/simplices.js';
import { lowerBlocks, mixedBoundaryOf } from './boundary.js';
import { keepValid, moveInterior } from './deform.js';
import { Lattice } from './lattice.js';
import { REFINE_OPTIONS, type RefineOptions, type RefineReport } from './options.js';
import { partCountFor } from './part-count.js';
import type { PartsOutput } from './parts/refine-in-parts.js';
import { matchImages, refinedPairs } from './periodic.js';
import { reportOf, type Refinement } from './report.js';
import { skewnessOf } from './skewness.js';
import { splitMesh } from './split.js';
import { findWalls, projectWalls } from './walls.js';

/** A result that is made in parts goes to `output`, if that is given, and is then not returned. */
export async function refineMesh(
  context: ComputeContext,
  input: Mesh,
  options: RefineOptions,
  output?: PartsOutput,
): Promise<{ mesh?: Mesh; report: RefineReport }> {
  const { levels } = withDefaults(REFINE_OPTIONS, options);
  const { mesh: coarse, notes } = mendMesh(input);
  assertRefinable(coarse);
  const parts = partCountFor(coarse, levels, options, output);
  const boundary = await mixedBoundaryOf(coarse, options, context);
  const refinement = { context, coarse, notes, levels, boundary, isOnCad: !!options.geometry };
  if (parts === 0) return refineWhole(refinement);
  const { refineInParts } = await import('./parts/refine-in-parts.js');
  return refineInParts(refinement, parts, options.executor, output);
}

async function refineWhole(refinement: Refinement): Promise<{ mesh: Mesh; report: RefineReport }> {
  const { context, coarse, levels, boundary } = refinement;
  const pauseIn =
    (from: number, to: number) =>
    (share: number): Promise<void> =>
      context.step('refine', from + (to - from) * share, cellCount(coarse));
  const lattice = new Lattice(coarse, levels);
  const mesh = await splitMesh(coarse, lattice, pauseIn(0, 0.4));
  if (coarse.periodic) mesh.periodic = refinedPairs(coarse.periodic, lowerBlocks(coarse), lattice);

  const { patches } = boundary.classification;
  const straight = pointsInSpace(mesh);
  const points = straight.slice();
  const walls = findWalls(coarse, mesh, boundary, lattice);
  const projected = await projectWalls(points, walls.patchIds, patches, context);
  if (boundary.isSolid)
    await moveInterior(mesh, straight, points, walls, patches, pauseIn(0.5, 0.8));
  const periodic = matchImages(mesh.periodic ?? [], straight, points);
  const isHeld = boundary.isSolid ? keepValid(mesh, straight, points, periodic) : [];
  mesh.coordinates = withPoints(mesh, points).coordinates;

  const regions = regionsBetween(regionMeasures(coarse), regionMeasures(mesh));
  const report = reportOf(refinement, { walls, straight, points, projected }, regions, {
    vertices: nodeCount(mesh),
    cells: cellCount(mesh),
    heldBack: projected.filter((node) => isHeld[node]).length,
    skewness: { before: skewnessOf(coarse), after: skewnessOf(mesh) },
  });
  return { mesh, report };
}

function assertRefinable(mesh: Mesh): void {
  const refuseMesh = (obstacle: string): never => {
    throw new CavitasError('unsupported', `a mesh with ${obstacle} cannot be refined.`);
  };
  if (mesh.dimension === 4) refuseMesh('four dimensions');
  if (cellDimension(mesh) < 2) refuseMesh('only lines');
  if (mesh.elements.some(({ order }) => order > 1)) refuseMesh('curved elements');
}
