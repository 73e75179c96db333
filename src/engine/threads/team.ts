import { CavitasError } from '../../core/error.js';
import { simdModule } from '../../cpu/simd.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { EngineJob } from '../backends/backend.js';
import { keysOf, post, take, wordsFor, type Task } from './board.js';
import { helpersOf, type Helper } from './helpers.js';
import { runTask, type MeshTasks, type Range, type TaskName } from './mesh-tasks.js';
import type { Answer, Batch, MeshSetting, MetricSetting } from './protocol.js';
import { inSharedMemory } from './shared-copies.js';
import { tasksFor } from './tasks-for.js';

type SettingsOf<Name extends TaskName> = Parameters<MeshTasks[Name]>[0];
type TaskOf<Name extends TaskName> = Parameters<MeshTasks[Name]>[1];
type ResultOf<Name extends TaskName> = ReturnType<MeshTasks[Name]>;

/** A task takes this many vertices at least, and a batch has this many tasks at most. */
const LEAST_RANGE = 512;
const MOST_RANGES = 256;

/**
 * The job's thread and its helpers, which carry out batches of tasks on one mesh. The job's thread
 * works too, and waits only for tasks that a helper has taken, so a helper that is late costs nothing.
 */
export class Team {
  private readonly mesh: WorkMesh;
  private metric!: MetricSetting;
  private own!: MeshTasks;
  private board: Int32Array = new Int32Array(0);
  private serial = 0;
  /** The helpers' results that have come in, and what waits for more. */
  private readonly answered: [number, unknown][] = [];
  private wake?: () => void;
  private failure?: Error;

  constructor(private readonly job: EngineJob) {
    this.mesh = job.operator.mesh;
    this.takeMetric();
  }

  /** Whether helpers can sample the metric. A function cannot cross to a thread. */
  get sharesMetric(): boolean {
    return this.metric.sampling !== null;
  }

  /** How many threads it has, once it has all that the mesh now repays. */
  size(): number {
    return 1 + this.helpers().length;
  }

  /** Call when the job's metric has changed. */
  takeMetric(): void {
    const { sizing, wallMap } = this.job;
    const sampling = this.job.sampling();
    const isData = sampling.origins.every(({ kind }) => kind !== 'function');
    this.metric = {
      sampling: isData ? sampling : null,
      walls: wallMap?.locator.boundary ?? null,
      bounds: { hmin: sizing.bounds.hmin, hmax: sizing.bounds.hmax },
      grading: sizing.grading && { ...sizing.grading, ...{ local: undefined } },
    };
    this.own = tasksFor(this.mesh, this.metric, { source: sizing.source, wallMap });
  }

  /** Gives the results in the order of the tasks. Unless it `isShared`, all is done on this thread. */
  async run<Name extends TaskName>(
    name: Name,
    settings: SettingsOf<Name>,
    tasks: TaskOf<Name>[],
    isShared: boolean = true,
  ): Promise<ResultOf<Name>[]> {
    const perform = (task: object): ResultOf<Name> =>
      runTask(this.own, name, settings, task) as ResultOf<Name>;
    if (!isShared || tasks.length < 2 || this.size() === 1) return tasks.map(perform);

    this.announce(name, settings, tasks as Task[]);
    const results = new Array<ResultOf<Name>>(tasks.length);
    let left = tasks.length;
    for (let index; (index = take(this.board, this.serial)) >= 0; left--)
      results[index] = perform(tasks[index]);
    while (this.answered.length < left && !this.failure)
      await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.failure) throw this.failure;
    for (const [index, result] of this.answered.splice(0))
      results[index] = result as ResultOf<Name>;
    return results;
  }

  private helpers(): Helper[] {
    return helpersOf(this.job.context, this.mesh.topology.cellCount);
  }

  private announce(name: TaskName, settings: object, tasks: Task[]): void {
    const { topology, vertices } = this.mesh;
    const keys = keysOf(tasks[0]);
    const words = wordsFor(tasks, keys);
    if (this.board.length < words) this.board = vertices.arena.allocate(Int32Array, 2 * words);
    post(this.board, ++this.serial, tasks, keys);
    for (const helper of this.helpers().slice(0, tasks.length - 1)) {
      const known = helper.known.team === this ? helper.known : {};
      const hasMoved = known.version !== vertices.arena.version;
      const batch: Batch = {
        ...{ serial: this.serial, name, settings, keys, board: this.board },
        ...(!known.team && { mesh: this.meshSetting() }),
        ...(known.metric !== this.metric && { metric: inSharedMemory(this.metric) }),
        topology: { ...fieldsOf(topology, hasMoved), simplexSlots: topology.simplexSlots },
        vertices: { ...fieldsOf(vertices, hasMoved), graded: vertices.graded },
      };
      helper.known = { team: this, metric: this.metric, version: vertices.arena.version };
      helper.onAnswer = this.receive;
      helper.send(batch);
    }
  }

  private meshSetting(): MeshSetting {
    const { vertices, space, dimension, patches, flats } = this.mesh;
    return {
      ...{ module: simdModule(), memory: vertices.arena.memory, space, dimension },
      patches: inSharedMemory(patches),
      flats: flats && { dimensions: flats.dimensions, tangents: flats.tangents },
    };
  }

  private readonly receive = (answer: Answer): void => {
    if ('results' in answer) this.answered.push(...answer.results);
    else
      this.failure ??= answer.code
        ? new CavitasError(answer.code, answer.error)
        : new Error(answer.error);
    this.wake?.();
  };
}

/** An object's numbers, and if wanted its arrays in shared memory. Each thread has its own counters. */
function fieldsOf(object: object, withArrays: boolean): object {
  const isShared = (value: unknown): boolean =>
    ArrayBuffer.isView(value) && value.buffer instanceof SharedArrayBuffer;
  const entries = Object.entries(object);
  return Object.fromEntries(
    entries.filter(
      ([name, value]) =>
        name !== 'counters' && (typeof value === 'number' || (withArrays && isShared(value))),
    ),
  );
}

/** A range in pieces whose number depends on its length alone. */
export function rangesOf(from: number, to: number, least: number = LEAST_RANGE): Range[] {
  const count = Math.min(MOST_RANGES, Math.ceil((to - from) / least));
  const boundOf = (k: number): number => from + Math.floor(((to - from) * k) / count);
  return Array.from({ length: count }, (_, k) => ({ from: boundOf(k), to: boundOf(k + 1) }));
}
