import { CavitasError } from '../../core/error.js';
import { ProgressMeter } from '../../core/job-context.js';
import { counted } from '../../core/words.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import { regionsBetween, shapeFrom, swellingReasons } from '../../engine/measure/shape.js';
import type { AdaptOptions } from '../../engine/options.js';
import { validateOptions } from '../../engine/validate-options.js';
import { Compute } from '../../gpu/compute-context.js';
import { distance } from '../../math/vector.js';
import { mend } from '../../mesh/mend/mend.js';
import { cellBlocks, cellCount, cellDimension, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import { pointsInSpace } from '../../mesh/simplices.js';
import { cellsThatFit } from '../../metric/counting/predict.js';
import { skinOf } from './boundary.js';
import { carryInward, keepValid } from './deform.js';
import { Lattice } from './lattice.js';
import { evenOut, matchImages, refinedPairs } from './periodic.js';
import { skewnessOf, type Skewness } from './skewness.js';
import { splitMesh } from './split.js';
import { findWalls, measureWalls, projectWalls } from './walls.js';

/**
 * How far to refine, and what the boundary lies on.
 *
 * @example
 * await refine(mesh, { levels: 2, geometry });
 */
export interface RefineOptions extends Pick<
  AdaptOptions,
  'geometry' | 'featureAngle' | 'backend' | 'device' | 'signal' | 'onProgress'
> {
  /** How many times every edge is halved, from 1 to 5. Default 1. */
  levels?: number;
}

/**
 * What a refinement did.
 *
 * @example
 * console.log(report.skewness.before.worst, report.skewness.after.worst);
 */
export interface RefineReport extends Pick<
  AdaptReport,
  'backend' | 'adapter' | 'seconds' | 'vertices' | 'cells' | 'shape' | 'notes'
> {
  /** Nodes on curved faces and curves, and the furthest that one was moved. */
  projected: number;
  largestShift: number;
  /** Those of them that stop short of the geometry, since a cell would turn over. */
  heldBack: number;
  skewness: { before: Skewness; after: Skewness };
}

const MOST_LEVELS = 5;
/** A refined cell takes about a quarter of the memory of one being adapted. */
const THRIFT = 4;

export async function refineMesh(
  input: Mesh,
  options: RefineOptions,
): Promise<{ mesh: Mesh; report: RefineReport }> {
  const started = performance.now();
  validateOptions(options);
  const { levels = 1 } = options;
  const { mesh: coarse, notes } = mend(input);
  assertRefinable(coarse, levels);
  const meter = new ProgressMeter(options, 0);
  const pauseIn =
    (from: number, to: number) =>
    (share: number): Promise<void> => {
      meter.report('refine', from + (to - from) * share, cellCount(coarse));
      return meter.breathe();
    };
  return Compute.using(options, async (compute) => {
    const skin = await skinOf(coarse, options, compute);
    const lattice = new Lattice(coarse, levels);
    const mesh = await splitMesh(coarse, lattice, pauseIn(0, 0.4));
    if (coarse.periodic) mesh.periodic = refinedPairs(coarse, lattice);

    const { atlas } = skin.binding;
    const straight = pointsInSpace(mesh);
    const points = straight.slice();
    const walls = findWalls(coarse, mesh, skin, lattice);
    const projected = await projectWalls(points, walls.charts, atlas, compute);
    if (skin.isSolid) await carryInward(mesh, straight, points, walls, atlas, pauseIn(0.5, 0.8));
    const pairs = mesh.periodic ?? [];
    matchImages(pairs, straight, points);
    const isHeld = skin.isSolid
      ? keepValid(mesh, straight, points, (counts) => evenOut(pairs, counts))
      : [];
    const heldBack = projected.filter((node) => isHeld[node]).length;
    if (heldBack > 0)
      notes.push(
        `${counted(heldBack, 'vertex')} stopped short of the geometry, to keep every cell valid`,
      );
    const largestShift = projected.reduce(
      (most, node) => Math.max(most, distance(points, 3 * node, straight, 3 * node)),
      0,
    );
    mesh.coordinates = mesh.dimension === 3 ? points : points.filter((_, at) => at % 3 < 2);

    const readings = measureWalls(points, walls, atlas);
    if (options.geometry) readings.fromInput = largestShift;
    const shape = shapeFrom(readings, regionsBetween(regionMeasures(coarse), regionMeasures(mesh)));
    notes.push(...swellingReasons(atlas, skin.binding.firstOwnPatch, mesh.dimension));
    const skewness = { before: skewnessOf(coarse), after: skewnessOf(mesh) };
    const [vertices, cells] = [nodeCount(mesh), cellCount(mesh)];
    meter.report('done', 1, cells);
    const { backend, adapter } = compute;
    const figures = {
      vertices,
      cells,
      projected: projected.length,
      largestShift,
      heldBack,
      skewness,
      shape,
    };
    const seconds = (performance.now() - started) / 1000;
    return {
      mesh,
      report: { backend, adapter, seconds, ...figures, notes: [...notes, ...compute.notes] },
    };
  });
}

function assertRefinable(mesh: Mesh, levels: number): void {
  if (!(Number.isInteger(levels) && levels >= 1 && levels <= MOST_LEVELS))
    throw new CavitasError(
      'invalid-option',
      `levels must be a whole number from 1 to ${MOST_LEVELS}, not ${levels}.`,
    );
  const obstacle =
    mesh.dimension === 4
      ? 'four dimensions'
      : cellDimension(mesh) < 2
        ? 'only lines'
        : mesh.elements.some(({ order }) => order > 1)
          ? 'curved elements'
          : null;
  if (obstacle) throw new CavitasError('unsupported', `a mesh with ${obstacle} cannot be refined.`);
  // A pyramid gives tetrahedra too, and so up to twice as many pieces as other cells.
  const cells =
    cellBlocks(mesh).reduce(
      (sum, { type, tags }) => sum + (type === 'pyramid' ? 2 : 1) * tags.length,
      0,
    ) *
    2 ** (levels * cellDimension(mesh));
  const most = THRIFT * cellsThatFit();
  if (cells <= most) return;
  const message = `that would be about ${cells.toLocaleString('en')} cells, and memory holds ${most.toLocaleString('en')}. Take fewer levels.`;
  throw new CavitasError('too-large', message);
}
