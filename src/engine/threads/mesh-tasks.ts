import { EdgeWork } from '../../cpu/edge-work.js';
import { measure, type Readings } from '../../cpu/measure.js';
import { Moves } from '../../cpu/moves.js';
import { Operator } from '../../cpu/operator.js';
import { Region } from '../../cpu/region.js';
import type { Rules } from '../../cpu/rules.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { IntList } from '../../math/int-list.js';
import { sortSpatially } from '../../math/spatial-order.js';
import type { Sizing } from '../../metric/grading/sizing.js';
import { ConformityGauge } from '../measure/conformity.js';

export interface Range {
  from: number;
  to: number;
}

export interface List {
  items: Int32Array;
}

/** A list to work on in the region that has the block `home`. */
export interface RegionTask extends List {
  home: number;
}

/** The slots that a region may fill: a run of vertices, and a free list of simplices. */
export interface Grant {
  nextVertex: number;
  vertexLimit: number;
  firstFree: number;
  freeCount: number;
}

export interface EdgeSettings {
  work: number;
  rules: Rules;
  level: number;
  /** Whether the lists are of vertices, whose edges have yet to be marked. */
  marks: boolean;
  poolMargin: number;
}

export interface EdgeResult {
  /** What is left of the task's. */
  grant: Grant;
  done: number;
  addedCells: number;
  lacks: number;
  deferred: Int32Array;
  unfinished: Int32Array;
}

/**
 * One thread's means to work on a shared mesh. Each public method is a kind of task: it takes what
 * all the tasks of a batch share, then its own part. What it returns depends on nothing else.
 */
export class MeshTasks {
  private readonly operator: Operator;
  private readonly edgeWork: EdgeWork;
  private readonly moves: Moves;

  constructor(
    private readonly mesh: WorkMesh,
    private readonly sizing: Sizing,
  ) {
    this.operator = new Operator(mesh, sizing);
    this.edgeWork = new EdgeWork(this.operator);
    this.moves = new Moves(this.operator);
  }

  changeEdges(settings: EdgeSettings, task: RegionTask & Grant): EdgeResult {
    const { edgeWork, operator } = this;
    const { topology, vertices } = this.mesh;
    const { work, rules, level, marks, poolMargin } = settings;
    const { firstFree, freeCount, cellCount } = topology;
    const { count } = vertices;
    const region = (operator.region = new Region(this.mesh, level, task.home, poolMargin));
    region.vertexLimit = task.vertexLimit;
    vertices.count = task.nextVertex;
    topology.firstFree = task.firstFree;
    topology.freeCount = task.freeCount;
    topology.cellCount = 0;

    if (marks) edgeWork.mark(work, rules, task.items);
    else edgeWork.add(task.items);
    const done = edgeWork.attemptAll(work, rules);

    const result = {
      grant: {
        nextVertex: vertices.count,
        vertexLimit: task.vertexLimit,
        firstFree: topology.firstFree,
        freeCount: topology.freeCount,
      },
      done,
      addedCells: topology.cellCount,
      lacks: edgeWork.lacks,
      deferred: edgeWork.deferred.view().slice(),
      unfinished: edgeWork.unfinished.view().slice(),
    };
    region.leave();
    Object.assign(topology, { firstFree, freeCount, cellCount });
    vertices.count = count;
    return result;
  }

  /** `trial` is a spare vertex slot that is the task's own. */
  sweep(
    { rules, level }: { rules: Rules; level: number },
    { home, items, trial }: RegionTask & { trial: number },
  ): { moved: Int32Array; deferred: Int32Array } {
    const { moves } = this;
    const region = new Region(this.mesh, level, home);
    const deferred = new IntList();
    moves.begin();
    moves.sweep(items, rules, trial, deferred);
    region.leave();
    return { moved: moves.moved.view().slice(), deferred: deferred.view().slice() };
  }

  faultsIn(_: object, { from, to }: Range): number[] {
    return this.moves.faultsIn(from, to);
  }

  faultsAt(_: object, { items }: List): number[] {
    return this.moves.faultsAt(items);
  }

  resampleMoved({ restingMove }: Rules, { items }: List): ReturnType<Moves['resample']> {
    return this.moves.resample(items, restingMove);
  }

  wake({ isEverywhere }: { isEverywhere: boolean }, { items }: List): void {
    this.moves.wake(items, isEverywhere);
  }

  sampleNew(_: object, { from, to }: Range): void {
    for (let vertex = from; vertex < to; vertex++) this.sizing.resample(vertex);
  }

  resize(
    { step }: { step: 'release' | 'reset' | 'removeGraded' | 'applyGraded' },
    range: Range,
  ): void {
    this.sizing[step](range.from, range.to);
  }

  limit({ finer, coarser }: { finer: number; coarser: number }, { from, to }: Range): number {
    return this.sizing.limit(finer, coarser, from, to);
  }

  spread({ level }: { level: number }, { home, items }: RegionTask): { deferred: Int32Array } {
    const region = new Region(this.mesh, level, home);
    const deferred = this.sizing.grader!.spread(items, region).slice();
    region.leave();
    return { deferred };
  }

  sort(_: object, { items }: List): Uint32Array {
    const { records, stride, axes } = this.mesh.vertices;
    const sorted = new Uint32Array(items);
    sortSpatially(sorted, records, stride, axes);
    return sorted;
  }

  /** A range from 0 to `count` stands for that share of the vertices, and of the cells. */
  measure({ count }: { count: number }, { from, to }: Range): Readings {
    const gauge = new ConformityGauge();
    measure(this.mesh, gauge, from / count, to / count);
    return gauge.readings;
  }
}

export type TaskName = keyof MeshTasks;

export function runTask(tasks: MeshTasks, name: string, settings: object, task: object): unknown {
  return (tasks[name as TaskName] as (settings: object, task: object) => unknown)(settings, task);
}
