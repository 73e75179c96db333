import { passOf } from '../../../cpu/steps.js';
import { NONE } from '../../../cpu/topology.js';
import { ALL_WORK } from '../../../cpu/vertices.js';
import { inputLocatorOf, type Adaptation } from '../../../engine/adaptation.js';
import { hostCounterOf } from '../../../engine/backends/host-backend.js';
import { conclude } from '../../../engine/conclude.js';
import type { CurvedInput } from '../../../engine/curved-input.js';
import { evenCount } from '../../../engine/even-count.js';
import { ConformityGauge } from '../../../engine/measure/conformity.js';
import type { AdaptReport } from '../../../engine/measure/report.js';
import type { AdaptOptions } from '../../../engine/options.js';
import { findTarget } from '../../../engine/snap.js';
import { stagesFor } from '../../../engine/stages.js';
import { GeometryProjector } from '../../../kernel/project/geometry-projector.js';
import { copy } from '../../../math/vector.js';
import type { Mesh } from '../../../mesh/mesh.js';
import type { BendResult } from '../bend.js';
import { CurvedMesh } from '../curved-mesh.js';
import { curvedResultOf } from '../result.js';
import { CurvedMeasures } from './measures.js';
import { Operations } from './operations.js';
import { PlaneBackend } from './plane-backend.js';
import type { Shapes } from './shapes.js';

const PASSES = {
  normal: { explore: 2, polish: 2, repair: 2 },
  best: { explore: 10, polish: 6, repair: 4 },
};
const MOST_PASSES = 80;
/** The approach ends with a pass that changes the count of cells by under this share. */
const SETTLED = 0.005;
/** Bounds that leave as many cells as the metric's area asks for. */
const LENGTHS = { collapseBelow: 0.73, splitAbove: 1.48 };

/** Adapts curved triangles in a plane as they are: every operation leaves them curved and valid. */
export async function adaptPlane(
  adaptation: Adaptation,
  input: CurvedInput,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  const { operator, sizing, classification, budget } = adaptation;
  const { context, options } = input;
  const projector = new GeometryProjector(classification.patches, options.geometry);
  const measures = new CurvedMeasures(operator.mesh, sizing, input.cells);
  const { shapes } = measures;
  const backend = new PlaneBackend(new Operations(operator, measures, projector), context.yield);
  sizing.regrade();
  await budget?.fit(hostCounterOf(adaptation));
  backend.reload();
  if (classification.cornerOfVertex) snap(adaptation, backend, projector);
  adaptation.passes = await runPasses(adaptation, backend, measures, options.effort);
  if (adaptation.unsnapped.length > 0) snap(adaptation, backend, projector);

  shapes.renumber();
  const gauge = new ConformityGauge();
  measures.report(gauge);
  const locator = inputLocatorOf(adaptation);
  const curved = await curvedResultOf(input, bendResultOf(shapes), projector, locator);
  const { mesh, report } = conclude(adaptation, { ...curved, conformity: gauge.read() });
  if (report.backend === 'gpu')
    report.notes.push('curved triangles are adapted on the CPU; the device certified the result');
  return { mesh, report: { ...report, backend: 'cpu' } };
}

/** The straight schedule, but with no limit on the metric's step: that is judged by chords. */
async function runPasses(
  { operator: { mesh }, sizing, checkpoint, budget }: Adaptation,
  backend: PlaneBackend,
  measures: CurvedMeasures,
  effort: AdaptOptions['effort'] = 'normal',
): Promise<number> {
  const stages = stagesFor(2, { effort });
  stages.explore = { ...stages.explore, ...LENGTHS };
  const wanted = (): number => (budget?.isFeasible ? budget.wanted : measures.idealCount());
  let passes = 0;
  for (; passes < MOST_PASSES; passes++) {
    const before = mesh.topology.cellCount;
    await backend.run(passOf(stages.explore, true));
    const growth = Math.abs(mesh.topology.cellCount / before - 1);
    if (mesh.vertices.graded) {
      sizing.regrade();
      backend.reload();
    }
    checkpoint('approach', 1 - Math.min(1, growth), mesh.topology.cellCount);
    if (growth < SETTLED && (await backend.split({ ...stages.explore, splitAbove: 2.5 })) === 0)
      break;
  }
  for (const stage of ['explore', 'polish', 'repair'] as const) {
    const count = PASSES[effort][stage];
    if (stage === 'polish') await evenCount(backend, wanted, stages.explore);
    mesh.vertices.pending.fill(ALL_WORK);
    for (let pass = 0; pass < count; pass++, passes++) {
      await backend.run(passOf(stages[stage]));
      checkpoint(stage, (pass + 1) / count, mesh.topology.cellCount);
    }
  }
  return passes;
}

/** Puts the boundary on the geometry, and keeps the places of the vertices that could not be put there. */
function snap(adaptation: Adaptation, { mover }: PlaneBackend, projector: GeometryProjector): void {
  const { operator, classification } = adaptation;
  const { mesh } = operator;
  const target = new Float64Array(3);
  adaptation.unsnapped = [];
  for (let vertex = 0; vertex < mesh.vertices.count; vertex++) {
    if (!findTarget(operator, vertex, classification.cornerOfVertex![vertex] ?? NONE, target))
      continue;
    const carrier = mesh.carrierOf(vertex);
    if (carrier !== NONE) projector.project(target, mesh.topology.patchIds[carrier]);
    if (!mover.snap(vertex, target)) adaptation.unsnapped.push([...target]);
  }
}

function bendResultOf({ work, element, records, stride }: Shapes): BendResult {
  const mesh = new CurvedMesh(work, element.order);
  mesh.cells.simplices.forEach((simplex, cell) => {
    const nodes = mesh.nodesOf(mesh.cells, cell);
    nodes.forEach((node, k) => copy(records, stride * simplex + 3 * k, mesh.points, 3 * node));
  });
  const isStraightened = new Uint8Array(mesh.count);
  return { mesh, outOfTolerance: 0, tangled: 0, repairs: 0, isStraightened };
}
