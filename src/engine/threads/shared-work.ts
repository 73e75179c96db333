import { MOSTLY, Moves } from '../../cpu/moves.js';
import { listLiving, listPending } from '../../cpu/pending.js';
import type { Readings } from '../../cpu/measure.js';
import type { Rules } from '../../cpu/rules.js';
import { ALL_WORK, COLLAPSE, SMOOTH, SPLIT, SWAP } from '../../cpu/vertices.js';
import { CELLS_PER_VERTEX, type WorkMesh } from '../../cpu/work-mesh.js';
import { IntList } from '../../math/int-list.js';
import { sumOf } from '../../math/numbers.js';
import { concatenate } from '../../mesh/blocks.js';
import type { EngineJob } from '../backends/backend.js';
import type { HostWork } from '../backends/host-work.js';
import { Agenda } from './agenda.js';
import { byBlock, depthFor, divide } from './blocks.js';
import { EdgeStage } from './edge-stage.js';
import type { List, Range, RegionTask } from './mesh-tasks.js';
import { rangesOf, Team } from './team.js';

/** Work at fewer vertices than this is done sooner than it is shared out. */
const LEAST_SHARED = 300;
/** The blocks are drawn anew once the count of cells has changed by this share. */
const UNEVEN = 0.2;
/** Going by blocks costs about 0.001 of mean quality. Sweeps after exploring, where few vertices still move, win that back. */
const MORE_SWEEPS = 2;
/** Spare vertex slots lie this far apart, so that two threads' never share a cache line. */
const TRIAL_SPACING = 2;

/** The host's work on a mesh, in tasks that any number of threads may share with the same result. */
export class SharedWork implements HostWork {
  private readonly mesh: WorkMesh;
  private readonly team: Team;
  private readonly listed = new IntList();
  private depth = 0;
  private cellsWhenDivided = 0;

  /** `alone` is the same work on one thread. */
  constructor(
    private readonly job: EngineJob,
    private readonly alone: HostWork,
  ) {
    this.mesh = job.operator.mesh;
    this.team = new Team(job);
  }

  async collapse(rules: Rules): Promise<number> {
    return (await this.changeEdges(COLLAPSE, rules)) ?? this.alone.collapse(rules);
  }

  async split(rules: Rules): Promise<number> {
    return (await this.changeEdges(SPLIT, rules)) ?? this.alone.split(rules);
  }

  async swap(rules: Rules): Promise<number> {
    return (await this.changeEdges(SWAP, rules)) ?? this.alone.swap(rules);
  }

  async smooth(rules: Rules): Promise<number> {
    const { mesh, team, listed } = this;
    listPending(mesh, SMOOTH, listed);
    if (listed.length < LEAST_SHARED) return this.alone.smooth(rules);
    const { vertices, topology } = mesh;
    vertices.reserve(vertices.count + (TRIAL_SPACING << this.divided()));
    topology.reserveVertices(vertices.capacity);
    listLiving(mesh, listed);
    const moved: Int32Array[] = [];
    const sweeps = rules.sweeps + (rules.leastGain > 0 ? MORE_SWEEPS : 0);
    for (let sweep = 0; sweep < sweeps; sweep++) {
      await this.overRegions(listed.view(), async (level, tasks) => {
        const withTrials = tasks.map((task, k) => ({
          ...task,
          trial: vertices.count + TRIAL_SPACING * k,
        }));
        const results = await team.run('sweep', { rules, level }, withTrials);
        moved.push(...results.map((result) => result.moved));
        return results;
      });
    }
    const all = concatenate(moved);
    await this.settle(all, rules);
    return all.length;
  }

  async release(): Promise<void> {
    await this.team.run('resize', { step: 'release' }, this.vertexRanges(), this.team.sharesMetric);
  }

  async refresh(): Promise<void> {
    this.team.takeMetric();
    await this.team.run('resize', { step: 'reset' }, this.vertexRanges(), this.team.sharesMetric);
    await this.regrade();
  }

  async regrade(): Promise<void> {
    const { team } = this;
    const { grader } = this.job.sizing;
    if (!grader) return;
    await team.run('resize', { step: 'removeGraded' }, this.vertexRanges(), team.sharesMetric);
    await this.overRegions(grader.listSources(), (level, tasks) =>
      team.run('spread', { level }, tasks),
    );
    grader.finish();
    await team.run('resize', { step: 'applyGraded' }, this.vertexRanges());
  }

  async limit(finer: number, coarser: number): Promise<number> {
    return sumOf(await this.team.run('limit', { finer, coarser }, this.vertexRanges()), Number);
  }

  async renumber(): Promise<void> {
    const { mesh, listed } = this;
    listLiving(mesh, listed);
    const depth = this.divided();
    const blocks = byBlock(mesh.vertices.blocks, depth, listed.view());
    mesh.renumber(
      concatenate(
        await this.team.run(
          'sort',
          {},
          blocks.map((items) => ({ items })),
        ),
      ),
    );
  }

  measure(): Promise<Readings[]> {
    return this.team.run('measure', { count: this.mesh.vertices.count }, this.vertexRanges());
  }

  /** Null if there is too little to share. */
  private async changeEdges(work: number, rules: Rules): Promise<number | null> {
    const { listed, team, job } = this;
    listPending(this.mesh, work, listed);
    if (listed.length < LEAST_SHARED) return null;
    return new EdgeStage(team, job.operator, this.divided(), work, rules).run(listed.view());
  }

  /** The steps of `Moves.settle`. */
  private async settle(moved: Int32Array, rules: Rules): Promise<void> {
    const { team } = this;
    const { operator } = this.job;
    const { vertices, topology } = this.mesh;
    const lists = rangesOf(0, moved.length).map(({ from, to }): List => ({
      items: moved.subarray(from, to),
    }));
    const faults = await (moved.length > MOSTLY * vertices.count
      ? team.run('faultsIn', {}, rangesOf(0, topology.simplexSlots, 8192))
      : team.run('faultsAt', {}, lists));
    new Moves(operator).takeBack(faults.flat());
    const counts = await team.run('resampleMoved', rules, lists, team.sharesMetric);
    operator.counts.moves += sumOf(counts, ({ kept }) => kept);
    const isEverywhere = sumOf(counts, ({ restless }) => restless) > MOSTLY * vertices.count;
    if (isEverywhere) vertices.pending.fill(ALL_WORK, 0, vertices.count);
    await team.run('wake', { isEverywhere }, lists);
    vertices.marks.fill(0, 0, vertices.count);
  }

  /** Works through some vertices, level by level. */
  private async overRegions(
    vertices: Int32Array,
    run: (level: number, tasks: RegionTask[]) => Promise<{ deferred: Int32Array }[]>,
  ): Promise<void> {
    const agenda = new Agenda(this.divided(), 1);
    for (const level of agenda.levels) {
      const tasks =
        level === 0 ? agenda.start(this.mesh.vertices.blocks, vertices) : agenda.tasksAt(level);
      const results = await run(level, tasks);
      results.forEach(({ deferred }, k) => agenda.defer(tasks[k].home, deferred));
    }
  }

  /** Returns the depth of the blocks' tree. */
  private divided(): number {
    const { mesh } = this;
    const { cellCount } = mesh.topology;
    if (Math.abs(cellCount / this.cellsWhenDivided - 1) < UNEVEN) return this.depth;
    this.cellsWhenDivided = cellCount;
    divide(mesh, (this.depth = depthFor(cellCount / CELLS_PER_VERTEX[mesh.dimension])));
    return this.depth;
  }

  private vertexRanges(): Range[] {
    return rangesOf(0, this.mesh.vertices.count);
  }
}
