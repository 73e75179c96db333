// The steps of a job that adapts the layers which its input has.
import { counted } from '../../core/words.js';
import { trailingEdgesOf } from '../../cpu/trailing-edges.js';
import { inputLocatorOf, sagOf, type Adaptation } from '../../engine/adaptation.js';
import { ShapeGauge } from '../../engine/measure/shape-gauge.js';
import { aimOf, seedAndSnap } from '../../engine/run.js';
import { sumOf } from '../../math/numbers.js';
import { cellCount } from '../../mesh/mesh.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { pointsInSpace } from '../../mesh/simplices.js';
import { graderFor } from '../../metric/grading/grader.js';
import { Sizing } from '../../metric/grading/sizing.js';
import { CoreEditor } from './core-editor.js';
import { fitWithLayers, idealFacets } from './counting.js';
import { during, finishAround, type Adapted, type Layered } from './finish.js';
import { GivenColumns, nearestColumn, type Share } from './given-columns.js';
import { IN_CORE, KEPT, type GivenStacks } from './recognise.js';
import { accountOfAdapting } from './report.js';
import { StackOperator } from './stack-operator.js';
import type { Stacks } from './stacks.js';
import { takeOut } from './take-out.js';
import { wallMetric } from './wall-metric.js';
import { WallSchedule } from './wall-schedule.js';

/** Of the job's time. */
const STACKS_SHARE = 0.4;

/** The adaptation's mesh is all the input's `cells`, cut into simplices. */
export async function adaptLayers(
  adaptation: Adaptation,
  cells: Cells,
  given: GivenStacks,
  parentOfCell: Uint32Array,
  adaptCore: (adaptation: Adaptation) => Promise<Adapted>,
): Promise<Adapted> {
  const started = performance.now();
  const { problem, operator, metric, wallMap, periodic } = adaptation;
  const { context } = problem;
  const work = operator.mesh;
  for (const cell of metric.peaks.keys())
    if (given.roleOfCell[parentOfCell[cell]] !== IN_CORE) metric.peaks.delete(cell);
  await seedAndSnap(adaptation);
  const trailing = work.dimension === 2 ? trailingEdgesOf(work).flatMap(({ ridge }) => ridge) : [];
  const hostCells = work.vertices.hostCells.slice(0, cells.nodeCount);
  const { stacks, base, isLocked } = takeOut(work, cells.mesh, given, parentOfCell);
  const { wall, feet } = stacks;

  const columns = new GivenColumns(given, pointsInSpace(base.mesh), wallMap.locator);
  const shares = Array.from(feet, (foot): Share[] => [
    { column: given.columns.get(foot)!, weight: 1 },
  ]);
  const sharesOf = (v: number): Share[] => shares[v];
  const sizing = wallSizing(adaptation, stacks, (v, level) => {
    const column = nearestColumn(shares[v]);
    return hostCells[column[Math.min(level, column.length - 1)]];
  });
  const layerCells = (facet: number): number =>
    idealFacets(wall, facet) * Math.max(...stacks.cornersOf(facet).map((v) => stacks.counts[v]));
  await fitWithLayers(
    adaptation,
    () => cellCount(base.mesh) + sumOf(stacks.facets(), layerCells),
    () => sizing.refresh(),
  );

  const editor = new CoreEditor(operator, periodic);
  const onStacks = new StackOperator(
    stacks,
    editor,
    sizing,
    columns,
    shares,
    (v) => isLocked[v] > 0,
  );
  const schedule = new WallSchedule(onStacks, editor, sizing);
  await schedule.run(aimOf(adaptation), (share) =>
    context.step('layers', STACKS_SHARE * share, work.topology.cellCount),
  );
  await schedule.evenFlanks(trailing.map((node) => feet.indexOf(node)).filter((v) => v >= 0));

  const account = accountOfAdapting(stacks);
  const kept = sumOf(given.roleOfCell, (role) => +(role === KEPT));
  if (kept > 0)
    account.notes.push(
      `${counted(kept, 'cell')} that form no stack on a wall's ${stacks.size === 2 ? 'edge' : 'triangle'} stay as they are`,
    );
  const readings = ShapeGauge.of(wall, inputLocatorOf(adaptation), sagOf(adaptation));
  const layered = {
    ...account,
    stacks,
    // The wall by itself cannot tell which region lies on which side.
    shapeReadings: { ...readings, gaps: {} },
    base,
    unpinned: base.shared,
    lockedNodes: (v: number) => (isLocked[v] ? given.columns.get(feet[v]) : undefined),
    originOf(facet: number) {
      const own = columns.cellsUnder(stacks, facet, sharesOf);
      return { region: cells.facets.tagOf(own[0]), cells: own };
    },
    fieldsAt: (nodes, fields) => columns.fieldsAt(nodes, fields, sharesOf),
    seconds: (performance.now() - started) / 1000,
  } satisfies Layered;
  return finishAround(layered, adaptation, during(context, STACKS_SHARE, 1), cells.mesh, adaptCore);
}

/** The job's metric along the wall, with the sizes that its curvature asks for. */
function wallSizing(
  { sizing, grading }: Adaptation,
  stacks: Stacks,
  hostCellOf: (vertex: number, level: number) => number,
): Sizing {
  const { wall } = stacks;
  for (let v = 0; v < wall.vertices.count; v++) wall.vertices.hostCells[v] = v;
  wall.vertices.graded = null;
  // A stack bends with its wall, so its edges may be long however thin it is. The tolerance may yet be loosened.
  const own = Object.assign(Object.create(grading), { layerChord: undefined });
  const source = wallMetric(stacks, sizing.source, hostCellOf);
  const onWall = new Sizing(wall, source, sizing.bounds, graderFor(own));
  onWall.regrade();
  return onWall;
}
