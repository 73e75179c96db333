// Adapts the simplices beyond some stacks, and reports on both.
import { sagOf, type Adaptation } from '../../engine/adaptation.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import { strayingReasons } from '../../engine/measure/shape.js';
import type { ShapeReadings } from '../../engine/measure/shape-gauge.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import type { Mesh } from '../../mesh/mesh.js';
import { withCellFields } from './cell-fields.js';
import type { Account } from './report.js';
import { setAside, type StackFacts } from './set-aside.js';
import type { Stacks } from './stacks.js';

export type Adapted = { mesh: Mesh; report: AdaptReport };

/** Stacks that are done, with all that is known of them. */
export interface Layered extends StackFacts, Account {
  stacks: Stacks;
  /** Of their wall. */
  shapeReadings: ShapeReadings;
  seconds: number;
}

/** For the part of a job between two shares of its time. */
export function during(context: ComputeContext, from: number, to: number): ComputeContext {
  return context.withProgress((own) => ({ ...own, fraction: from + (to - from) * own.fraction }));
}

/** `input` is the whole mended mesh, if it may have fields on cells. */
export async function finishAround(
  layered: Layered,
  given: Adaptation,
  context: ComputeContext,
  input: Mesh | null,
  adaptCore: (adaptation: Adaptation) => Promise<Adapted>,
): Promise<Adapted> {
  const { stacks, shapeReadings: wall, seconds } = layered;
  const { adaptation, made } = setAside(given, stacks, layered, context);
  const { mesh, report } = await adaptCore(adaptation);
  const sag = sagOf(adaptation);
  const { shape } = report;
  const strays = sag
    ? strayingReasons(wall, shape.regions, stacks.core.patches, sag.tolerance, mesh.dimension)
    : [];
  const faults = [...layered.faults, ...strays];
  for (const key of ['fromGeometry', 'fromInput', 'angle'] as const)
    shape[key] = Math.max(shape[key], wall[key]);
  return {
    mesh: input ? withCellFields(mesh, input, made) : mesh,
    report: {
      ...report,
      status: faults.length > 0 && report.status === 'converged' ? 'unmet' : report.status,
      predictedCells: report.predictedCells + (adaptation.budget ? 0 : layered.layers.cells),
      layers: { ...layered.layers, seconds },
      notes: [...report.notes, ...layered.notes, ...faults],
    },
  };
}
