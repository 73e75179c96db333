// The steps of a job that adapts the layers which its input has.
import { counted } from '../../core/words.js';
import { trailingEdgesOf } from '../../cpu/trailing-edges.js';
import { inputLocatorOf, onTrueWalls, sagOf, type Adaptation } from '../../engine/adaptation.js';
import { ShapeGauge } from '../../engine/measure/shape-gauge.js';
import { aimOf, seedAndSnap } from '../../engine/run.js';
import { sumOf } from '../../math/numbers.js';
import { cellCount } from '../../mesh/mesh.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { isSimplex } from '../../mesh/shapes.js';
import { pointsInSpace } from '../../mesh/simplices.js';
import { refuseIfTooLarge } from '../../metric/counting/predict.js';
import { graderFor } from '../../metric/grading/grader.js';
import { Sizing } from '../../metric/grading/sizing.js';
import { isRecipe, membersOf } from '../../metric/metric.js';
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
  const { stacks, columns: own, base, isLocked } = takeOut(work, cells.mesh, given, parentOfCell);
  const { wall, feet } = stacks;

  const columns = new GivenColumns(given.stacks, pointsInSpace(base.mesh), wallMap.locator);
  const shares = own.map((column): Share[] => [{ column, weight: 1 }]);
  const sharesOf = (v: number): Share[] => shares[v];
  const sizing = wallSizing(adaptation, stacks, (v, level) => {
    const column = nearestColumn(shares[v]);
    return hostCells[column[Math.min(level, column.length - 1)]];
  });
  const layerCells = (): number =>
    sumOf(stacks.facets(), (facet) => idealFacets(wall, facet) * stacks.depthOf(facet)) +
    cellCount(base.mesh);
  await fitWithLayers(adaptation, layerCells, () => sizing.refresh());
  refuseIfTooLarge(Math.round(layerCells()), operator.mostCells);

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
  await schedule.evenFlanks(
    trailing.map((node) => [...feet.keys()].filter((v) => feet[v] === node)),
  );

  const account = accountOfAdapting(stacks);
  account.notes.push(...notesOnOthers(cells, given));
  const readings = ShapeGauge.of(wall, inputLocatorOf(adaptation), sagOf(adaptation));
  const layered = {
    ...account,
    stacks,
    // The wall by itself cannot tell which region lies on which side.
    shapeReadings: { ...readings, gaps: {} },
    base,
    unpinned: base.shared,
    lockedNodes: (v: number) => (isLocked[v] ? own[v] : undefined),
    originOf(facet: number) {
      const under = columns.cellsUnder(stacks, facet, sharesOf);
      return { region: cells.facets.tagOf(under[0]), cells: under };
    },
    fieldsAt: (nodes, fields) => columns.fieldsAt(nodes, fields, sharesOf),
    seconds: (performance.now() - started) / 1000,
  } satisfies Layered;
  return finishAround(layered, adaptation, during(context, STACKS_SHARE, 1), cells.mesh, adaptCore);
}

/** The job's metric along the wall, with the sizes that its curvature asks for. */
function wallSizing(
  { problem, metric, wallMap, sizing, grading }: Adaptation,
  stacks: Stacks,
  hostCellOf: (vertex: number, level: number) => number,
): Sizing {
  const { wall } = stacks;
  for (let v = 0; v < wall.vertices.count; v++) wall.vertices.hostCells[v] = v;
  wall.vertices.graded = null;
  // A stack bends with its wall, so its edges may be long however thin it is. The tolerance may yet be loosened.
  const own = Object.assign(Object.create(grading), { layerChord: undefined });
  const hasSolution = membersOf(metric.given).some(
    (one) => isRecipe(one) && one.from === 'solution',
  );
  const members = metric.sources.map((one) => ({
    source: onTrueWalls(one, problem, wallMap),
    isOfError: hasSolution && one.origin.kind === 'field',
  }));
  const source = wallMetric(stacks, members, hostCellOf);
  const onWall = new Sizing(wall, source, sizing.bounds, graderFor(own));
  onWall.regrade();
  return onWall;
}

function notesOnOthers(cells: Cells, { roleOfCell }: GivenStacks): string[] {
  const isCut = (cell: number): boolean =>
    roleOfCell[cell] === IN_CORE && !isSimplex(cells.facets.runOfCell(cell).block.type);
  const cut = sumOf(
    roleOfCell.map((_, cell) => +isCut(cell)),
    Number,
  );
  const kept = sumOf(roleOfCell, (role) => +(role === KEPT));
  return [
    ...(cut > 0 ? [`cut ${counted(cut, 'quadrilateral')} beyond the layers into triangles`] : []),
    ...(kept > 0
      ? [
          `kept ${counted(kept, 'cell')} unchanged, for being in no stack between a wall's ${cells.dimension === 2 ? 'edge' : 'triangle'} and simplices`,
        ]
      : []),
  ];
}
