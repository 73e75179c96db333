import { NO_SIZER, Operator } from '../../cpu/operator.js';
import { NONE } from '../../cpu/topology.js';
import { ALL_WORK } from '../../cpu/vertices.js';
import { addScaled, between } from '../../math/vector.js';
import type { Sizing } from '../../metric/grading/sizing.js';
import type { CoreEditor } from './core-editor.js';
import type { GivenColumns, Share } from './given-columns.js';
import { NO_WAY, putOnSide, sidePatchAt } from './sides.js';
import type { Stacks } from './stacks.js';

/** An operation may leave the core's cells this many times worse, since the engine mends them next. */
const SLACK = 2.5;
/** Of the core's vertices that are collapsed to make way for one operation. */
const MOST_REMOVALS = 3;

/**
 * Makes an operation on a wall edge through its whole stack: the cavity operator makes it on the
 * wall and on the top, and the layers between follow. It is made on all of them, or on none.
 */
export class StackOperator {
  readonly onWall: Operator;
  /** The core's vertices whose cells have changed. */
  readonly changed = new Set<number>();
  private readonly top = new Float64Array(3);

  /** `shares` has each vertex's place among the input's columns. */
  constructor(
    private readonly stacks: Stacks,
    private readonly editor: CoreEditor,
    private readonly sizing: Sizing,
    private readonly given: GivenColumns,
    private readonly shares: Share[][],
    readonly isLocked: (vertex: number) => boolean,
  ) {
    this.onWall = new Operator(stacks.wall, { ...NO_SIZER, sag: sizing.sag });
  }

  collapse(from: number, onto: number): boolean {
    return this.join(from, NONE, [onto], 'collapses');
  }

  swap(a: number, b: number): boolean {
    const { onWall, stacks } = this;
    if (this.isBetweenLocked(a, b) || !onWall.cavity.gather(a, b)) return false;
    const corners = [...onWall.cavity.simplices.view()].flatMap((s) =>
      stacks.wall.topology.cornersOf(s),
    );
    return this.join(
      a,
      b,
      [...new Set(corners)].filter((v) => v !== a && v !== b),
      'swaps',
    );
  }

  split(a: number, b: number): boolean {
    const { onWall, stacks, editor, top } = this;
    const { wall, core } = stacks;
    if (this.isBetweenLocked(a, b) || !onWall.cavity.gather(a, b)) return false;
    const ends = [stacks.tops[a], stacks.tops[b]];
    const vertex = onWall.propose(a, b);
    const foot = new Float64Array(3);
    wall.vertices.readPoint(vertex, foot);
    if (!this.proposeColumn(foot, onWall.cavity.carrier, ends)) return false;
    const fits = this.makesWay(ends[0], ends[1], (limit) => {
      core.vertices.setPoint(editor.operator.propose(ends[0], ends[1]), top);
      return editor.distortionAfter(core.vertices.count, limit) < Infinity;
    });
    wall.vertices.setPoint(vertex, foot);
    if (!fits || !editor.operator.hasRoom() || !onWall.split(a, b, true)) return false;
    stacks.tops[vertex] = core.vertices.count;
    editor.operator.commitSplit(ends[0], ends[1]);
    core.vertices.freedom[stacks.tops[vertex]] = 0;
    this.sizing.inherit(vertex, a, b);
    wall.vertices.hostCells[vertex] = vertex;
    this.settle(vertex);
    return true;
  }

  /** To the point of the vertex's face or curve that is nearest to `foot`. */
  move(vertex: number, foot: Float64Array): boolean {
    const { onWall, stacks, editor } = this;
    const top = stacks.tops[vertex];
    if (stacks.wall.vertices.freedom[vertex] === 0 || !onWall.cavity.gather(vertex)) return false;
    if (!this.proposeColumn(foot, stacks.wall.carrierOf(vertex), [top])) return false;
    const limit = Math.max(SLACK * editor.poor, editor.gather(top));
    if (editor.isHeld() || editor.distortionAt(top, this.top, limit) === Infinity) return false;
    return this.takeProposed(vertex);
  }

  /** Shifts a whole column, to put its foot on a point. */
  shift(vertex: number, foot: Float64Array): boolean {
    const { onWall, stacks, editor } = this;
    const [top, spare] = [stacks.tops[vertex], stacks.wall.vertices.count];
    stacks.reserve(spare);
    stacks.counts[spare] = stacks.counts[vertex];
    this.shares[spare] = this.shares[vertex];
    for (let level = 0; level <= stacks.counts[vertex]; level++) {
      const node = stacks.nodeOf(spare, level);
      between(stacks.points, stacks.at(vertex, 0), stacks.at(vertex, level), node);
      addScaled(node, 0, 1, foot, 0);
    }
    onWall.cavity.gather(vertex);
    if (!this.finishColumn(sidePatchAt(stacks.core, [top]))) return false;
    const fits = (limit: number): boolean => editor.distortionAt(top, this.top, limit) < Infinity;
    return this.makesWay(top, NONE, fits) && this.takeProposed(vertex);
  }

  /** Gives a vertex, whose ball on the wall is gathered, the column in the spare slot. */
  private takeProposed(vertex: number): boolean {
    const { onWall, stacks, editor } = this;
    const { wall } = stacks;
    const spare = wall.vertices.count;
    wall.vertices.copyFrom(wall.vertices, vertex, spare);
    wall.vertices.setPoint(spare, stacks.nodeOf(spare, 0));
    const around = [...onWall.cavity.simplices.view()];
    if (!around.every((simplex) => onWall.isUpright(simplex, vertex, spare))) return false;
    editor.move(stacks.tops[vertex], this.top);
    wall.vertices.setPoint(vertex, stacks.nodeOf(spare, 0));
    stacks.points.copyWithin(stacks.at(vertex, 0), stacks.at(spare, 0), stacks.at(spare + 1, 0));
    stacks.counts[vertex] = stacks.counts[spare];
    this.shares[vertex] = this.shares[spare];
    for (const simplex of around) {
      onWall.updatePatch(simplex);
      for (const v of wall.topology.cornersOf(simplex)) wall.vertices.pending[v] = ALL_WORK;
    }
    editor.operator.counts.moves++;
    this.settle(vertex);
    return true;
  }

  /** Joins a pivot's cavities to the first of some points. The others give the same wall, and may suit the core better. */
  private join(a: number, b: number, points: number[], kind: 'collapses' | 'swaps'): boolean {
    const { onWall, editor } = this;
    const { tops } = this.stacks;
    const { cavity } = editor.operator;
    onWall.cavity.gather(a, b);
    if (!onWall.canJoinTo(points[0]) || !this.areStacksSound(points[0])) return false;
    let chosen: number | undefined;
    const fits = this.makesWay(tops[a], tops[b] ?? NONE, (limit) => {
      const suits = (v: number): boolean =>
        editor.distortionAfter(tops[v], limit) < Infinity && !cavity.wouldPinch(tops[v]);
      return (chosen = points.find(suits)) !== undefined;
    });
    if (!fits) return false;
    onWall.joinTo(points[0], kind);
    editor.operator.commit(tops[chosen!]);
    editor.operator.counts[kind]++;
    for (const v of points) this.changed.add(tops[v]);
    return true;
  }

  /** Whether the core's cavity round a pivot fits an operation, once a few vertices have made way. Leaves it gathered. */
  private makesWay(a: number, b: number, fits: (limit: number) => boolean): boolean {
    const { editor } = this;
    const limit = Math.max(editor.worst, SLACK * editor.gather(a, b));
    if (editor.isHeld()) return false;
    for (let removals = 0; !fits(limit); removals++) {
      this.changed.add(a);
      if (removals === MOST_REMOVALS || !editor.removeObstacle()) return false;
      editor.gather(a, b);
    }
    return true;
  }

  /** Puts `foot` on the geometry, and its column in the spare slot. Returns whether the gathered stacks are sound with that. */
  private proposeColumn(foot: Float64Array, carrier: number, tops: number[]): boolean {
    const { stacks, given } = this;
    const { projector } = this.onWall;
    const spare = stacks.wall.vertices.count;
    const side = sidePatchAt(stacks.core, tops);
    projector.snap(foot, stacks.wall.topology.patchIds[carrier]);
    if (projector.isBeyond || side === NO_WAY) return false;
    const shares = (this.shares[spare] = given.sharesAt(stacks, foot, carrier));
    if (shares.length === 0) return false;
    stacks.reserve(spare);
    given.raise(stacks, spare, foot, shares);
    return this.finishColumn(side);
  }

  private finishColumn(side: number): boolean {
    const { stacks } = this;
    const spare = stacks.wall.vertices.count;
    if (side !== NONE && side !== NO_WAY) putOnSide(stacks, spare, side, this.onWall.projector);
    this.top.set(stacks.nodeOf(spare, stacks.counts[spare]));
    return this.areStacksSound(spare);
  }

  /** Those that joining the wall's gathered cavity to a vertex would make. */
  private areStacksSound(point: number): boolean {
    const { stacks } = this;
    const { topology } = stacks.wall;
    const { simplices, corners: pivots } = this.onWall.cavity;
    return simplices.view().every((facet, i) => {
      if (topology.sizeOf(facet) !== stacks.size || topology.cornerBit(facet, point)) return true;
      const corners = stacks.cornersOf(facet);
      return corners.every(
        (v, k) =>
          !(pivots.items[i] & topology.cornerBit(facet, v)) ||
          stacks.isSound(corners.with(k, point)),
      );
    });
  }

  private isBetweenLocked(a: number, b: number): boolean {
    return this.isLocked(a) && this.isLocked(b);
  }

  private settle(vertex: number): void {
    this.sizing.resample(vertex);
    this.changed.add(this.stacks.tops[vertex]);
  }
}
