// The steps of a job that adapts the layers which its input has.
import { counted } from '../../core/words.js';
import { trailingEdgesOf } from '../../cpu/trailing-edges.js';
import { inputLocatorOf, sagOf, type Adaptation } from '../../engine/adaptation.js';
import { ShapeGauge } from '../../engine/measure/shape-gauge.js';
import { unsnappedReasons } from '../../engine/measure/status.js';
import { aimOf, seed, snapToGeometry } from '../../engine/run.js';
import { sumOf } from '../../math/numbers.js';
import { cellCount } from '../../mesh/mesh.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { isSimplex } from '../../mesh/shapes.js';
import { refuseIfTooLarge } from '../../metric/counting/predict.js';
import type { Resolved } from '../../metric/origin.js';
import { CoreEditor } from './core-editor.js';
import { cellsOver, fitWithLayers } from './counting.js';
import { during, finishAround, type Adapted, type Layered } from './finish.js';
import { GivenColumns, type Share } from './given-columns.js';
import { IN_CORE, KEPT, type GivenStacks } from './recognise.js';
import { accountOfAdapting } from './report.js';
import { StackOperator } from './stack-operator.js';
import { takeOut } from './take-out.js';
import { WallSchedule } from './wall-schedule.js';
import { wallSizing } from './wall-sizing.js';

/** Of the job's time. */
const STACKS_SHARE = 0.4;

export interface StackedInput extends GivenStacks {
  cells: Cells;
  /** The input's cell for each of the simplices that it is cut into. */
  parentOfCell: Uint32Array;
  /** Of the metric, with their values inside the stacks. */
  sources: Resolved[];
}

/** The adaptation's mesh is the whole input, cut into simplices. */
export async function adaptLayers(
  adaptation: Adaptation,
  given: StackedInput,
  adaptCore: (adaptation: Adaptation) => Promise<Adapted>,
): Promise<Adapted> {
  const started = performance.now();
  const { problem, operator, metric, wallMap, periodic } = adaptation;
  const { cells, parentOfCell } = given;
  const { context } = problem;
  const work = operator.mesh;
  for (const cell of metric.peaks.keys())
    if (given.roleOfCell[parentOfCell[cell]] !== IN_CORE) metric.peaks.delete(cell);
  seed(adaptation);
  const trailing = work.dimension === 2 ? trailingEdgesOf(work).flatMap(({ ridge }) => ridge) : [];
  const { stacks, columns: own, base, isLocked } = takeOut(work, cells.mesh, given, parentOfCell);
  const { wall, feet } = stacks;
  await snapToGeometry(adaptation);

  const columns = new GivenColumns(given.stacks, cells.points, wallMap.locator);
  const shares = own.map((column): Share[] => [{ column, weight: 1 }]);
  const sharesOf = (v: number): Share[] => shares[v];
  const sizing = wallSizing(adaptation, given.sources, stacks, shares);
  const layerCells = (): number =>
    sumOf(stacks.facets(), (facet) => cellsOver(wall, facet, () => stacks.depthOf(facet))) +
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
  const corners = adaptation.classification.cornerOfVertex;
  const unsnapped = corners ? await schedule.snap((v) => corners[feet[v]]) : [];
  await schedule.run(aimOf(adaptation), (share) =>
    context.step('layers', STACKS_SHARE * share, work.topology.cellCount),
  );
  await schedule.evenFlanks(
    trailing.map((node) => [...feet.keys()].filter((v) => feet[v] === node)),
  );

  const account = accountOfAdapting(stacks, cells.mesh);
  account.faults.push(...unsnappedReasons(unsnapped, cells.mesh.dimension));
  account.notes.push(...notesOnOthers(given));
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

function notesOnOthers({ cells, roleOfCell }: StackedInput): string[] {
  const isCut = (cell: number): boolean =>
    roleOfCell[cell] === IN_CORE && !isSimplex(cells.facets.runOfCell(cell).block.type);
  const cut = sumOf(
    roleOfCell.map((_, cell) => +isCut(cell)),
    Number,
  );
  const kept = sumOf(roleOfCell, (role) => +(role === KEPT));
  return [
    ...(cut > 0 ? [`cut ${counted(cut, 'cell')} beyond the layers into simplices`] : []),
    ...(kept > 0
      ? [
          `kept ${counted(kept, 'cell')} unchanged: fans, and others that are in no stack between a wall and simplices`,
        ]
      : []),
  ];
}
