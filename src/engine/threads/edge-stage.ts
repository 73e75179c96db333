// A stage of collapses, splits or swaps, shared among a team.
import { countOf, EDGE_WORDS, EdgeWork } from '../../cpu/edge-work.js';
import { COLLAPSE, LACKS_POOL, MOST_POOL_ENTRIES, SPLIT, WHOLE_MESH } from '../../cpu/layout.js';
import type { Operator } from '../../cpu/operator.js';
import { markPending } from '../../cpu/pending.js';
import type { Rules } from '../../cpu/rules.js';
import { CELLS_PER_VERTEX } from '../../cpu/work-mesh.js';
import { IntList } from '../../math/int-list.js';
import { sumOf } from '../../math/numbers.js';
import { Agenda } from './agenda.js';
import { Grants, NO_GRANT } from './grants.js';
import type { EdgeSettings, Grant, RegionTask } from './mesh-tasks.js';
import { rangesOf, type Team } from './team.js';

/**
 * A grant has room for this share of a list's edges, and some more: most are refused. Until they
 * are marked, it goes by a share of the vertices.
 */
const SHARE_OF_EDGES = 1 / 4;
const SHARE_OF_VERTICES = 1 / 4;
const LEAST_GRANTED = 64;
/** So many regions split at a time, and the next are granted the slots that they have left. */
const MOST_SPLITTING = 32;

/** A region's task as it goes on. */
interface Progress extends RegionTask {
  grant: Grant;
  /** How often it has run out of slots with nothing done, as a wide shell can make it. */
  stalls: number;
  deferred: Int32Array[];
}

export class EdgeStage {
  private readonly grants: Grants;
  private readonly agenda: Agenda;
  /** The edges that may not fit under the limit on cells, which only one thread can keep exactly. */
  private readonly nearLimit = new IntList();
  private done = 0;

  constructor(
    private readonly team: Team,
    private readonly operator: Operator,
    depth: number,
    private readonly work: number,
    private readonly rules: Rules,
  ) {
    this.grants = new Grants(operator.mesh);
    this.agenda = new Agenda(depth, EDGE_WORDS);
  }

  /** Works on the edges between the vertices where the work is pending. Returns how many it changed. */
  async run(active: Int32Array): Promise<number> {
    const { team, operator, agenda, work, rules } = this;
    const { vertices } = operator.mesh;
    const firstNew = vertices.count;
    markPending(vertices, work, active);
    for (const level of agenda.levels.slice(0, -1)) {
      const tasks = level === 0 ? agenda.start(vertices.blocks, active) : agenda.tasksAt(level);
      const atOnce = work === SPLIT ? MOST_SPLITTING : tasks.length;
      while (tasks.length > 0) await this.runRegions(level, tasks.splice(0, atOnce));
    }
    vertices.marks.fill(0, 0, firstNew);
    await team.run('sampleNew', {}, rangesOf(firstNew, vertices.count), team.sharesMetric);
    operator.counts[countOf(work)] += this.done;

    const rest = new EdgeWork(operator);
    for (const { items } of agenda.tasksAt(WHOLE_MESH)) rest.add(items);
    rest.add(this.nearLimit.view());
    return this.done + rest.attemptAll(work, rules);
  }

  /** Runs some of a level's regions in rounds, each with new slots for those that have run out. */
  private async runRegions(level: number, given: RegionTask[]): Promise<void> {
    const all = given.map((task): Progress => ({
      ...task,
      grant: NO_GRANT,
      stalls: 0,
      deferred: [],
    }));
    for (let open = all, marks = level === 0; open.length > 0; marks = false) {
      const fits = this.grantTo(open, marks);
      if (fits || marks) await this.runRound({ level, marks }, open);
      for (const { grant } of open) this.grants.takeBack(grant);
      this.grants.closeGaps();
      open = open.filter(({ items }) => items.length > 0);
      if (fits) continue;
      for (const { items } of open) items.forEach((word) => this.nearLimit.push(word));
      break;
    }
    for (const { home, deferred } of all)
      for (const list of deferred) this.agenda.defer(home, list);
  }

  /** Returns false, and grants nothing, if the splits could then make too many cells. */
  private grantTo(tasks: Progress[], marks: boolean): boolean {
    const { work } = this;
    const { mesh, mostCells } = this.operator;
    const operations = tasks.map(({ items, stalls }) => {
      const count = items.length * (marks ? SHARE_OF_VERTICES : SHARE_OF_EDGES / EDGE_WORDS);
      return work === COLLAPSE ? 0 : (Math.ceil(count) + LEAST_GRANTED) << stalls;
    });
    // Swaps add about as many simplices as they remove, and a split as many as a vertex has.
    const each = work === SPLIT ? Math.ceil(1.1 * CELLS_PER_VERTEX[mesh.dimension]) : 1;
    const most = mesh.topology.cellCount + each * sumOf(operations, Number);
    const fits = work !== SPLIT || most <= mostCells;
    tasks.forEach((task, k) => {
      task.grant = fits
        ? this.grants.give(work === SPLIT ? operations[k] : 0, each * operations[k])
        : NO_GRANT;
    });
    return fits;
  }

  /** When the pool runs out depends on the threads, so a task that it has stopped goes on with the same grant. */
  private async runRound(
    { level, marks }: Pick<EdgeSettings, 'level' | 'marks'>,
    tasks: Progress[],
  ): Promise<void> {
    const { team, work, rules } = this;
    const { topology } = this.operator.mesh;
    const before = tasks.map(({ items }) => (marks ? Infinity : items.length));
    for (let open = tasks; open.length > 0; marks = false) {
      const poolMargin = MOST_POOL_ENTRIES * team.size();
      topology.reservePool(topology.poolEnd[0] + poolMargin + MOST_POOL_ENTRIES);
      const settings = { work, rules, level, marks, poolMargin };
      const sent = open.map(({ home, items, grant }) => ({ home, items, ...grant }));
      const results = await team.run('changeEdges', settings, sent);
      results.forEach(({ grant, done, addedCells, deferred, unfinished }, k) => {
        Object.assign(open[k], { grant, items: unfinished }).deferred.push(deferred);
        this.done += done;
        topology.cellCount += addedCells;
      });
      open = open.filter((_, k) => results[k].lacks === LACKS_POOL);
    }
    tasks.forEach((task, k) => (task.stalls += +(task.items.length === before[k])));
  }
}
