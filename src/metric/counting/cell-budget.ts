// Holds a job to the count of cells that was asked for, with all that adds to a solution's metric.
import { figure } from '../../core/words.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Tolerance } from '../grading/grading.js';
import type { SizeOptions } from '../options.js';
import type { Resolved, Share, TrailingLaw } from '../origin.js';
import type { MetricSource } from '../source.js';
import { idealCount } from './ideal-count.js';

/** A result this far from the count is not converged. */
const ALLOWED = 0.05;
const CLOSE_ENOUGH = 0.01;
const MOST_TRIES = 7;
/** The solution's part of the count lies between these multiples of the whole. */
const [LEAST_SHARE, MOST_SHARE] = [1e-3, 30];
/** The default tolerance is loosened if it alone takes more than the first share, to take the second. */
const [MOST_TAKEN, LEFT_TAKEN] = [0.55, 0.45];
/** Edges then turn by 52°. */
const LOOSEST_TOLERANCE = 0.1;
/** Loosening that saves less than this share of the count is taken back. */
const WORTHWHILE = 0.1;
/** As a last resort, trailing edges are coarsened by the least of these that leaves a fifth of the count. */
const WIDENINGS = [3, 10, 100];
const MOST_TAKEN_AT_LAST = 0.8;
/** By dimension, how many cells the engine makes for each unit simplex of the metric. */
const USUAL_YIELD = [1, 1, 1.02, 1.03, 1.15];

/** What holds the mesh as it stands. */
export interface Counter {
  readonly cellCount: number;
  /** Takes the metric anew at every vertex, after its source has changed. */
  refresh(): Promise<void>;
  /** The mesh's volume in the metric, in unit simplices. */
  idealCount(): Promise<number>;
}

export interface BudgetTerms {
  /** Only the result counts, and what kind of mesh it is. */
  mesh: WorkMesh;
  share: Share;
  /** Cells that the engine does not see. */
  keptCells: number;
  tolerance: Tolerance;
  /** The metric's other members. */
  others: Resolved[];
  options: SizeOptions;
}

export class CellBudget {
  /** For the engine's own cells. */
  wanted: number;
  /** What the metric is expected to give, as it stands. */
  expected = 0;
  private solutionCells: number;
  private yield: number;
  /** Of the count, against the solution's part of it. */
  private slope = 1;
  private refits = 0;
  /** Whether the walls are under layers, and no longer follow the tolerance. */
  private areWallsSet = false;
  private readonly trailing: TrailingLaw | undefined;
  private firstTolerance: number | null = null;
  private counter!: Counter;

  constructor(private readonly terms: BudgetTerms) {
    this.wanted = Math.max(1, terms.share.cells - terms.keptCells);
    [this.trailing] = terms.others.flatMap(({ origin }) =>
      origin.kind === 'distance' && origin.law.kind === 'trailing' ? origin.law : [],
    );
    this.solutionCells = terms.share.cells;
    this.yield = USUAL_YIELD[terms.mesh.dimension];
  }

  /** Sets aside the cells of layers that are done. */
  keep(cells: number): void {
    this.areWallsSet = true;
    this.terms.keptCells = cells;
    this.wanted = Math.max(1, this.terms.share.cells - cells);
  }

  get predictedCells(): number {
    return this.expected + this.terms.keptCells;
  }

  get isFeasible(): boolean {
    return Math.abs(this.expected / this.wanted - 1) < 2 * ALLOWED;
  }

  /** Scales the solution's metric so that the whole metric, measured on the mesh as it stands, gives the count. */
  async fit(counter: Counter): Promise<void> {
    this.counter = counter;
    this.expected = this.yield * (await counter.idealCount());
    await this.solve();
    const isOver = (): boolean => this.expected > (1 + ALLOWED / 2) * this.wanted;
    const isTight = this.areWallsSet
      ? isOver()
      : this.solutionCells < (1 - LEFT_TAKEN) * this.wanted;
    if (isTight && (await this.loosen())) await this.solve();
    if (isOver() && this.trailing) await this.widen(this.trailing);
  }

  /** The same, on a mesh that has been adapted to that metric and so shows what it yields. */
  async refit(): Promise<void> {
    const { counter } = this;
    const { tolerance } = this.terms;
    this.yield = counter.cellCount / (await counter.idealCount());
    // The input may have been too coarse to tell how much the tolerance takes.
    if (this.refits++ === 0 && this.firstTolerance !== null && !this.areWallsSet) {
      await tolerance.set!(this.firstTolerance);
      this.firstTolerance = null;
      await this.aim(this.solutionCells);
    }
    await this.fit(counter);
  }

  notes(): string[] {
    const { firstTolerance, terms } = this;
    const widening = this.trailing?.widening ?? 1;
    const { value, gradation } = terms.tolerance;
    const most = `would take most of the ${terms.share.cells} cells`;
    const notes: string[] = [];
    if (firstTolerance !== null) {
      const graded = gradation ? `, and its sizes grow by ${gradation}` : '';
      notes.push(
        `the default tolerance of ${firstTolerance} ${most}, so it was loosened to ${value}${graded}`,
      );
    }
    if (widening > 1)
      notes.push(
        `the input's sizes at its trailing edges ${most}, so they may be ${widening} times as large`,
      );
    return notes;
  }

  /** What keeps the result from the count, if it is too far off. */
  faults(cells: number): string[] {
    const { share, keptCells, options } = this.terms;
    const ratio = (cells + keptCells) / share.cells;
    if (Math.abs(ratio - 1) <= ALLOWED) return [];
    const off = `${figure(100 * Math.abs(ratio - 1))}% ${ratio > 1 ? 'more' : 'fewer'}`;
    const summary = `there are ${cells + keptCells} cells, ${off} than the ${share.cells} asked for`;
    const change = ratio > 1 ? 'collapsed' : 'split';
    if (this.isFeasible && keptCells < share.cells)
      return [`${summary}: no more edges can be ${change} and leave tolerable cells`];
    if (ratio > 1) return [`${summary}: ${this.demands().join(', and ')}`];
    const bound = options.hmin ? `hmin (--hmin) of ${options.hmin}` : 'the largest stretch';
    return [`${summary}: ${bound} allows no more`];
  }

  private async solve(): Promise<void> {
    const { wanted } = this;
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const [cells, expected] = [this.solutionCells, this.expected];
      if (Math.abs(expected / wanted - 1) < CLOSE_ENOUGH) return;
      const guess = cells + (wanted - expected) / this.slope;
      const next = Math.min(
        Math.max(guess, LEAST_SHARE * wanted),
        MOST_SHARE * this.terms.share.cells,
      );
      if (next === cells) return;
      await this.aim(next);
      this.slope = Math.max((this.expected - expected) / (next - cells), 0.05);
    }
  }

  private async aim(cells: number): Promise<void> {
    await this.terms.share.aimAt((this.solutionCells = cells));
    await this.counter.refresh();
    this.expected = this.yield * (await this.counter.idealCount());
  }

  /** Returns whether the metric has changed. */
  private async loosen(): Promise<boolean> {
    const { tolerance, mesh } = this.terms;
    const given = Number(tolerance.value);
    if (!tolerance.set || given >= LOOSEST_TOLERANCE) return false;
    const [cells, least] = [this.solutionCells, LEAST_SHARE * this.wanted];
    if (cells !== least) await this.aim(least);
    const taken = this.expected;
    // Sizes go as the tolerance's root: along the walls, and away from them too if their growth is free.
    const isGraded = this.terms.options.gradation !== undefined && mesh.space !== 'surface';
    const power = 2 / (mesh.dimension - +isGraded);
    for (let tries = 0; tries < 3 && this.expected > MOST_TAKEN * this.wanted; tries++) {
      const [last, before] = [Number(tolerance.value), this.expected];
      const ratio = (before / (LEFT_TAKEN * this.wanted)) ** power;
      await tolerance.set(Math.min(LOOSEST_TOLERANCE, Number((last * ratio).toPrecision(2))));
      await this.aim(least);
      if (this.expected < (1 - WORTHWHILE) * before) continue;
      await tolerance.set(last);
      this.expected = before;
      break;
    }
    if (this.expected < taken) this.firstTolerance ??= given;
    await this.aim(Math.max(cells, this.wanted - this.expected));
    return true;
  }

  private async widen(law: TrailingLaw): Promise<void> {
    const [given, least] = [law.widening, LEAST_SHARE * this.wanted];
    for (law.widening of WIDENINGS.filter((widening) => widening > given)) {
      await this.aim(least);
      this.slope = 1;
      if (this.expected < MOST_TAKEN_AT_LAST * this.wanted) return this.solve();
    }
    law.widening = given;
    await this.aim(least);
  }

  /** What each option takes by itself, the greatest first. */
  private demands(): string[] {
    const { mesh, others, options, keptCells, tolerance } = this.terms;
    const { hmax, gradation } = options;
    const cellsOf = (source: Resolved): number => this.yield * countOf(source, mesh);
    const demands = others.map((source): [string, number] => [nameOf(source), cellsOf(source)]);
    const filler = mesh.space === 'plane' ? 1 : 0;
    const bounded = hmax
      ? this.yield * idealCount(mesh, () => hmax ** (filler - mesh.vertices.axes))
      : 0;
    demands.push([`hmax (--hmax) of ${hmax}`, bounded]);
    const rest = this.expected - Math.max(0, ...demands.map(([, cells]) => cells));
    const sag = tolerance.value;
    const named = gradation === undefined ? 'the default gradation' : 'the gradation';
    const graded = [`${named} (--gradation)${gradation === undefined ? '' : ` of ${gradation}`}`];
    if (typeof sag === 'number' && mesh.patches.isCurved.includes(1))
      graded.push(`the tolerance (--tolerance) of ${figure(sag)}`);
    // The default tolerance has given way already, so one that the user set is the likelier cause.
    if (options.tolerance !== undefined) graded.reverse();
    demands.push([graded.join(' with '), rest]);
    demands.push(['keeping the cells that are no simplices', keptCells]);
    return demands
      .sort((one, other) => other[1] - one[1])
      .filter(([, cells], i) => i === 0 || cells > WORTHWHILE * this.wanted)
      .map(([name, cells]) => `${name} takes about ${Number(cells.toPrecision(2))}`);
  }
}

function nameOf({ origin }: Resolved): string {
  if (origin.kind === 'size') return `the size (--size) of ${origin.size}`;
  if (origin.kind !== 'distance') return `the metric given as a ${origin.kind}`;
  if (origin.law.kind === 'trailing') return "keeping the input's sizes at its trailing edges";
  return origin.law.kind === 'wall'
    ? `the wall's first height (--first-height) of ${origin.law.firstHeight}`
    : 'the front (--front)';
}

function countOf(source: MetricSource, mesh: WorkMesh): number {
  const { vertices } = mesh;
  const { algebra, hostCells } = vertices;
  const [point, tensor] = [new Float64Array(vertices.axes), new Float64Array(algebra.PACKED)];
  const densities = new Float64Array(vertices.count).map((_, vertex) => {
    vertices.readPoint(vertex, point);
    source.atPoint(point, hostCells[vertex], tensor);
    return algebra.cholesky(tensor, tensor)
      ? tensor[0] * tensor[2] * tensor[5] * (tensor[9] ?? 1)
      : 0;
  });
  return idealCount(mesh, (vertex) => densities[vertex]);
}
