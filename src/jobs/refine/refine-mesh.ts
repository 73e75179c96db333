import { CavitasError } from '../../core/error.js';
import { withDefaults } from '../../core/options.js';
import { counted } from '../../core/words.js';
import { bulgeReasons, regionsBetween, shapeFrom } from '../../engine/measure/shape.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { largestOf, sumOf } from '../../math/numbers.js';
import { distance } from '../../math/vector.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import { cellBlocks, cellCount, cellDimension, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import { pointsInSpace, withPoints } from '../../mesh/simplices.js';
import { cellsThatFit } from '../../metric/counting/predict.js';
import { mixedBoundaryOf } from './boundary.js';
import { keepValid, moveInterior } from './deform.js';
import { Lattice } from './lattice.js';
import { REFINE_OPTIONS, type RefineOptions, type RefineReport } from './options.js';
import { matchImages, refinedPairs } from './periodic.js';
import { skewnessOf } from './skewness.js';
import { splitMesh } from './split.js';
import { findWalls, measureWalls, projectWalls } from './walls.js';

/** A refined cell takes about a quarter of the memory of one being adapted. */
const CAPACITY_FACTOR = 4;

export async function refineMesh(
  context: ComputeContext,
  input: Mesh,
  options: RefineOptions,
): Promise<{ mesh: Mesh; report: RefineReport }> {
  const { levels } = withDefaults(REFINE_OPTIONS, options);
  const { mesh: coarse, notes } = mendMesh(input);
  assertRefinable(coarse, levels);
  const pauseIn =
    (from: number, to: number) =>
    (share: number): Promise<void> =>
      context.step('refine', from + (to - from) * share, cellCount(coarse));
  const boundary = await mixedBoundaryOf(coarse, options, context);
  const lattice = new Lattice(coarse, levels);
  const mesh = await splitMesh(coarse, lattice, pauseIn(0, 0.4));
  if (coarse.periodic) mesh.periodic = refinedPairs(coarse, lattice);

  const { patches } = boundary.classification;
  const straight = pointsInSpace(mesh);
  const points = straight.slice();
  const walls = findWalls(coarse, mesh, boundary, lattice);
  const projected = await projectWalls(points, walls.patchIds, patches, context);
  if (boundary.isSolid)
    await moveInterior(mesh, straight, points, walls, patches, pauseIn(0.5, 0.8));
  const periodic = matchImages(mesh.periodic ?? [], straight, points);
  const isHeld = boundary.isSolid ? keepValid(mesh, straight, points, periodic) : [];
  const heldBack = projected.filter((node) => isHeld[node]).length;

  const largestShift = largestOf(projected, (node) =>
    distance(points, 3 * node, straight, 3 * node),
  );
  mesh.coordinates = withPoints(mesh, points).coordinates;

  const readings = measureWalls(points, walls, patches);
  if (options.geometry) readings.fromInput = largestShift;
  const shape = shapeFrom(readings, regionsBetween(regionMeasures(coarse), regionMeasures(mesh)));
  const faults = bulgeReasons(patches, boundary.classification.firstOwnPatch, mesh.dimension);
  if (heldBack > 0)
    faults.unshift(
      `${counted(heldBack, 'vertex')} stopped short of the geometry, to keep every cell valid`,
    );
  const skewness = { before: skewnessOf(coarse), after: skewnessOf(mesh) };
  const [vertices, cells] = [nodeCount(mesh), cellCount(mesh)];
  context.progress('done', 1, cells);
  const base = context.report(faults.length > 0 ? 'unmet' : 'converged', [...notes, ...faults]);
  const figures = { projected: projected.length, largestShift, heldBack, skewness, shape };
  return { mesh, report: { ...base, vertices, cells, ...figures } };
}

function assertRefinable(mesh: Mesh, levels: number): void {
  const refuseMesh = (obstacle: string): never => {
    throw new CavitasError('unsupported', `a mesh with ${obstacle} cannot be refined.`);
  };
  if (mesh.dimension === 4) refuseMesh('four dimensions');
  if (cellDimension(mesh) < 2) refuseMesh('only lines');
  if (mesh.elements.some(({ order }) => order > 1)) refuseMesh('curved elements');
  // A pyramid gives tetrahedra too, and so up to twice as many pieces as other cells.
  const blocks = cellBlocks(mesh);
  const weighted = sumOf(blocks, ({ type, tags }) => (type === 'pyramid' ? 2 : 1) * tags.length);
  const cells = weighted * 2 ** (levels * cellDimension(mesh));
  const most = CAPACITY_FACTOR * cellsThatFit();
  if (cells <= most) return;
  const message = `that would be about ${cells.toLocaleString('en')} cells, and memory holds ${most.toLocaleString('en')}. Take fewer levels.`;
  throw new CavitasError('too-large', message);
}
