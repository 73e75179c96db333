import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import { IntList, IntSet } from '../../../math/int-list.js';
import { isInSphere } from '../../../math/predicates.js';
import type { ConstrainedTriangulation } from './constrained-triangulation.js';

/**
 * A new cell's volume must be this share of the product of its edges at the point. Four points of
 * a plane or a circle are coplanar but for rounding, and would otherwise make a cell.
 */
const FLAT = 1e-10;
/** The same, for a vertex that is not needed. */
const THIN = 1e-5;
const MOST_GROWTH = 400;

/** Finds a cavity of the triangulation that a point sees whole, and joins it to the point. */
export class Star {
  /** Whether the surface's simplices must be kept. */
  isConstrained = false;
  /** The cells that the last join made. */
  readonly made = new IntList();
  private readonly cells = new IntSet();
  /** Four for each of `cells`. */
  private readonly neighbours = new IntList();
  private readonly border = new IntSet();
  private point = NONE;

  constructor(private readonly triangulation: ConstrainedTriangulation) {}

  /** Adds a vertex that lies in a cell. Returns false if it lies on another, or on a constraint. */
  insert(point: number, cell: number): boolean {
    const attempt = (isDelaunay: boolean, flat: number): boolean => {
      this.begin(point, [cell]);
      if (isDelaunay) this.takeConflicts();
      return this.finish(flat);
    };
    return attempt(true, FLAT) || attempt(false, FLAT) || attempt(true, 0) || attempt(false, 0);
  }

  /** Adds a vertex, if that makes no flat cell and it is clear of each vertex that it would meet. */
  insertIf(point: number, cell: number, isClearOf: (vertex: number) => boolean): boolean {
    this.begin(point, [cell]);
    return this.takeConflicts(isClearOf) && this.finish(THIN);
  }

  /** Joins some cells, and what else it takes, to one of their vertices. That is any kind of flip. */
  rejoin(point: number, cells: number[]): boolean {
    this.begin(point, cells);
    return this.finish(FLAT);
  }

  private begin(point: number, cells: number[]): void {
    this.point = point;
    this.cells.clear();
    this.neighbours.length = 0;
    for (const cell of cells) this.take(cell);
  }

  private take(cell: number): void {
    if (!this.cells.add(cell)) return;
    for (let k = 0; k < 4; k++) this.neighbours.push(this.triangulation.beyond(cell, k));
  }

  /** Bowyer and Watson's cavity: the cells whose circumspheres hold the point. */
  private takeConflicts(isClearOf?: (vertex: number) => boolean): boolean {
    const { triangulation, cells, neighbours, border: refused } = this;
    const { records } = triangulation;
    refused.clear();
    for (let at = 0; at < neighbours.length; at++) {
      if (isClearOf?.(triangulation.node(cells.items[at >> 2], at)) === false) return false;
      const next = neighbours.items[at];
      if (next === NONE || cells.has(next) || refused.has(next) || this.isWall(at)) continue;
      const node = (k: number): number => STRIDE * triangulation.node(next, k);
      if (isInSphere(records, node(0), node(1), node(2), node(3), STRIDE * this.point))
        this.take(next);
      else refused.add(next);
    }
    return true;
  }

  private finish(flat: number): boolean {
    const { cells, neighbours } = this;
    const most = cells.length + MOST_GROWTH;
    for (let at = 0; at < neighbours.length; at++) {
      if (!this.isJoined(at) || this.sees(at, flat)) continue;
      if (neighbours.items[at] === NONE || this.isWall(at) || cells.length === most) return false;
      this.take(neighbours.items[at]);
    }
    if (!this.keepsVertices() || (this.isConstrained && !this.keepsConstraints())) return false;
    this.join();
    return true;
  }

  private isWall(at: number): boolean {
    return (
      this.isConstrained && this.triangulation.wallAt(this.cells.items[at >> 2], at & 3) !== NONE
    );
  }

  private isOnBorder(at: number): boolean {
    const next = this.neighbours.items[at];
    return next === NONE || !this.cells.has(next);
  }

  /** Whether a facet is on the cavity's boundary and lacks the point, and so makes a cell. */
  private isJoined(at: number): boolean {
    const bit = this.triangulation.topology.cornerBit(this.cells.items[at >> 2], this.point);
    return (bit === 0 || bit === 1 << (at & 3)) && this.isOnBorder(at);
  }

  private sees(at: number, flat: number): boolean {
    const { triangulation, point } = this;
    const cell = this.cells.items[at >> 2];
    let least = flat;
    for (let turn = 1; turn < 4; turn++)
      least *= triangulation.distance(point, triangulation.node(cell, at + turn));
    if (triangulation.node(cell, at) === point) return true;
    return triangulation.volumeWith(cell, at & 3, point) > least;
  }

  private keepsVertices(): boolean {
    const { triangulation, cells, neighbours, border } = this;
    border.clear();
    border.add(this.point);
    for (let at = 0; at < neighbours.length; at++) {
      for (let turn = 1; turn < 4 && this.isOnBorder(at); turn++)
        border.add(triangulation.node(cells.items[at >> 2], at + turn));
    }
    for (let at = 0; at < neighbours.length; at++)
      if (!border.has(triangulation.node(cells.items[at >> 2], at))) return false;
    return true;
  }

  /** What stays of the cavity is its boundary, and that joined to the point. */
  private keepsConstraints(): boolean {
    const { triangulation, cells, neighbours, point } = this;
    const stays = (a: number, b: number): boolean => {
      for (let at = 0; at < neighbours.length; at++) {
        const cell = cells.items[at >> 2];
        const first = triangulation.topology.cornerBit(cell, a);
        const second = triangulation.topology.cornerBit(cell, b);
        if (first && second && !((first | second) & (1 << (at & 3))) && this.isOnBorder(at))
          return true;
      }
      return false;
    };
    for (let at = 0; at < neighbours.length; at++) {
      if (this.isOnBorder(at) || neighbours.items[at] < cells.items[at >> 2]) continue;
      const facet = [1, 2, 3].map((turn) => triangulation.node(cells.items[at >> 2], at + turn));
      if (!facet.includes(point) && this.isWall(at)) return false;
      for (let k = 0; k < 3; k++) {
        const [a, b] = [facet[k], facet[(k + 1) % 3]];
        if (a !== point && b !== point && triangulation.constraintOn(a, b) !== NONE && !stays(a, b))
          return false;
      }
    }
    return true;
  }

  private join(): void {
    const { triangulation, cells, made, point } = this;
    const { simplices, corners } = triangulation.cavity;
    simplices.length = corners.length = made.length = 0;
    for (let i = 0; i < cells.length; i++) {
      let open = 0;
      for (let k = 0; k < 4; k++) open |= +this.isJoined(4 * i + k) << k;
      // A cell that has the point and would be made again stays as it is.
      if (open && triangulation.topology.cornerBit(cells.items[i], point)) continue;
      simplices.push(cells.items[i]);
      corners.push(open);
    }
    triangulation.cavity.join(point, made);
  }
}
