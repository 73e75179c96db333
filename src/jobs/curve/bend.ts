import type { Operator } from '../../cpu/operator.js';
import { cellsWhere } from '../../engine/deform/untangle.js';
import { scaledJacobians } from '../../engine/measure/certify.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import { Curvature, smallestSize } from '../../kernel/surrogate/curvature.js';
import { boxDiagonal } from '../../math/bounds.js';
import { distance } from '../../math/vector.js';
import { CurvedMesh } from './curved-mesh.js';
import { DeviationGauge } from './deviation.js';
import { placeInterior, placeOnGeometry } from './place.js';
import { Repairer } from './repair.js';
import { BARELY_VALID, straighten, untangleCurved } from './untangle.js';

const MOST_REPAIRS = 4;
const MOST_REFINEMENTS = 4;
/** Edges are up to √2 long in the metric, so even a straight mesh is off by twice its tolerance. */
const LEEWAY = 2;

interface BendJob {
  operator: Operator;
  projector: GeometryProjector;
  order: number;
  /** If given, edges are split where elements are well over this many radii from the geometry. */
  tolerance?: number;
  context: ComputeContext;
}

export interface BendResult {
  mesh: CurvedMesh;
  /** Boundary elements that no split brought near the tolerance. */
  outOfTolerance: number;
  /** Cells that were invalid before any was optimised. */
  tangled: number;
  /** Cavity operations on the straight mesh. */
  repairs: number;
  /** 1 for each node that had to be drawn back toward the straight mesh. */
  isStraightened: Uint8Array;
}

/** Curves a work mesh to an order. Every cell of the result is valid. */
export async function bend(job: BendJob): Promise<BendResult> {
  const { operator, projector, order, context, tolerance } = job;
  const repairer = new Repairer(operator, projector);
  const outOfTolerance = tolerance ? await refineToTolerance(job, tolerance, repairer) : 0;
  let repairs = repairer.removeFlatCells();
  let tangled = 0;
  for (let round = 0, earlier: CurvedMesh | null = null; ; round++) {
    const mesh: CurvedMesh = new CurvedMesh(operator.mesh, order);
    if (earlier) mesh.inherit(earlier);
    placeOnGeometry(mesh, projector);
    await placeInterior(mesh, projector, context.yield);

    const scaled = await certifyAll(mesh, context);
    if (round === 0) tangled = scaled.filter((value) => value <= 0).length;
    await untangleCurved(mesh, projector, scaled, context.yield);
    const poor = cellsWhere(scaled, (value) => value < BARELY_VALID);
    const simplices = poor.map((cell) => mesh.cells.simplices[cell]);
    const made = round < MOST_REPAIRS ? repairer.repair(simplices) : 0;
    if (made === 0)
      return { mesh, outOfTolerance, tangled, repairs, isStraightened: straighten(mesh, scaled) };
    repairs += made;
    earlier = mesh;
  }
}

async function certifyAll(mesh: CurvedMesh, context: ComputeContext): Promise<Float64Array> {
  const { points, cells, work, certifier } = mesh;
  const { nodes, element } = cells;
  const isSurface = work.space === 'surface';
  const scaled = await scaledJacobians(context, { points, axes: 3, nodes, isSurface }, element);
  return scaled.map((value, cell) => {
    certifier.jacobian.load(points, 3, nodes, element.count * cell);
    return certifier.jacobian.straight() > 0 ? value : Math.min(value, 0);
  });
}

/**
 * Splits the walls' elements that deviate far past the tolerance. Their sizes came from derivatives
 * at a point, which say too little about a very large element. Returns how many still do.
 */
async function refineToTolerance(
  { operator, projector: exact, order, context }: BendJob,
  tolerance: number,
  repairer: Repairer,
): Promise<number> {
  const { mesh: work } = operator;
  // The patches alone are several times quicker to project on.
  const projector = new GeometryProjector(exact.patches);
  const { patches, onPatches } = projector;
  const gauge = new DeviationGauge(projector);
  const curvature = new Curvature();
  const isChecked = new Set<string>();
  for (let round = 0; ; round++) {
    const mesh = new CurvedMesh(work, order);
    const walls = mesh.blocks[2];
    const { straight } = mesh;
    placeOnGeometry(mesh, projector);
    const tooFar = Array.from(walls.simplices).filter((simplex, e) => {
      const patch = work.topology.patchIds[simplex];
      const nodes = mesh.nodesOf(walls, e);
      const key = nodes.subarray(0, 3).join();
      if (!projector.bends(patch) || isChecked.has(key)) return false;
      const entity = patches.entityOfPatch[patch];
      const sides = [0, 1, 2].map((k) =>
        distance(straight, 3 * nodes[k], straight, 3 * nodes[(k + 1) % 3]),
      );
      onPatches.evaluate(patch, 1 / 3, 1 / 3);
      curvature.ofSurface(onPatches.jet);
      const radius = Math.min(1 / curvature.greater, boxDiagonal(patches.boxes, 6 * entity));
      const allowed = Math.max(LEEWAY * tolerance * radius, exact.error);
      const isTooFar =
        Math.max(...sides) > 4 * smallestSize(patches, entity, { tolerance }) &&
        gauge.add(walls.element, mesh.points, nodes, patch) > allowed;
      if (!isTooFar) isChecked.add(key);
      return isTooFar;
    });
    if (round === MOST_REFINEMENTS || repairer.refine(tooFar) === 0) return tooFar.length;
    await context.yield();
  }
}
