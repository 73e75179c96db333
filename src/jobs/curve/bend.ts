import type { Operator } from '../../cpu/operator.js';
import { cellsWhere } from '../../engine/deform/untangle.js';
import { scaledJacobians } from '../../engine/measure/certify.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import type { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import type { PeriodicPairs } from '../../mesh/periodic-pairs.js';
import { CurvedMesh } from './curved-mesh.js';
import { placeInterior } from './deform.js';
import { periodicNodesOf } from './periodic-nodes.js';
import { placeOnGeometry } from './place.js';
import { refineStrays } from './refine-strays.js';
import { Repairer } from './repair.js';
import { BARELY_VALID, straighten, untangleCurved } from './untangle.js';

const MOST_REPAIRS = 4;

export interface BendJob {
  operator: Operator;
  projector: GeometryProjector;
  order: number;
  /** If given, edges are split where elements are well over this many radii from the geometry. */
  tolerance?: number;
  context: ComputeContext;
}

export interface Bent {
  mesh: CurvedMesh;
  periodic: PeriodicPairs;
  /** Boundary elements that no split brought near the tolerance. */
  strays: number;
  /** Cells that were invalid before any was optimised. */
  tangled: number;
  /** Cavity operations on the straight mesh. */
  repairs: number;
  /** 1 for each node that had to be drawn back toward the straight mesh. */
  isStraightened: Uint8Array;
}

/** Curves a work mesh to an order. Every cell of the result is valid. */
export async function bend(job: BendJob): Promise<Bent> {
  const { operator, projector, order, context, tolerance } = job;
  const pause = context.yield;
  const { mesh: work } = operator;
  const repairer = new Repairer(operator, projector);
  const strays = tolerance
    ? await refineStrays(work, projector, order, tolerance, repairer, pause)
    : 0;
  let repairs = repairer.partFlatCells();
  let tangled = 0;
  for (let round = 0, earlier: CurvedMesh | null = null; ; round++) {
    const mesh: CurvedMesh = new CurvedMesh(work, order);
    const periodic = periodicNodesOf(mesh);
    if (earlier) mesh.inherit(earlier);
    placeOnGeometry(mesh, projector);
    await placeInterior(mesh, projector, periodic, pause);

    const scaled = await certifyAll(mesh, context);
    if (round === 0) tangled = scaled.filter((value) => value <= 0).length;
    await untangleCurved(mesh, projector, scaled, pause);
    const stubborn = cellsWhere(scaled, (value) => value < BARELY_VALID).map(
      (cell) => mesh.cells.simplices[cell],
    );
    const made = round < MOST_REPAIRS ? repairer.repair(stubborn) : 0;
    if (made === 0) {
      const isStraightened = straighten(mesh, periodic, scaled);
      return { mesh, periodic, strays, tangled, repairs, isStraightened };
    }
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
