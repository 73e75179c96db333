import { connectedGroups } from '../../math/disjoint-sets.js';
import type { Contour } from './contour.js';

/** Which contours follow which. Each faces the way of the flow, from those before to those after. */
export class Tree {
  private readonly links = new Map<Contour, { before: Contour[]; after: Contour[] }>();
  /** The first contours of side branches, which lie within another branch and are no ends. */
  readonly buried = new Set<Contour>();

  constructor(contours: Contour[] = []) {
    for (const contour of contours) this.add(contour);
  }

  get contours(): Contour[] {
    return [...this.links.keys()];
  }

  add(contour: Contour): void {
    if (!this.links.has(contour)) this.links.set(contour, { before: [], after: [] });
  }

  join(first: Contour, second: Contour): void {
    this.add(first);
    this.add(second);
    this.after(first).push(second);
    this.before(second).push(first);
  }

  /** Those before it then lead to those after it. */
  remove(contour: Contour): void {
    const [before, after] = [this.before(contour), this.after(contour)];
    for (const one of before) this.after(one).splice(this.after(one).indexOf(contour), 1, ...after);
    for (const one of after)
      this.before(one).splice(this.before(one).indexOf(contour), 1, ...before);
    this.links.delete(contour);
  }

  before(contour: Contour): Contour[] {
    return this.links.get(contour)!.before;
  }

  after(contour: Contour): Contour[] {
    return this.links.get(contour)!.after;
  }

  /** The stretches with no fork in them. */
  get branches(): Contour[][] {
    const sequelOf = (contour: Contour): Contour | undefined => {
      const [next, other] = this.after(contour);
      return next && !other && this.before(next).length === 1 ? next : undefined;
    };
    return this.contours
      .filter((contour) => !this.before(contour).some((earlier) => sequelOf(earlier) === contour))
      .map((first) => {
        const branch = [first];
        for (let next = sequelOf(first); next; next = sequelOf(next)) branch.push(next);
        return branch;
      });
  }

  /** The sets of contours that are joined. */
  get pieces(): Set<Contour>[] {
    const neighbours = (one: Contour): Contour[] => [...this.before(one), ...this.after(one)];
    return connectedGroups(this.contours, neighbours).map((piece) => new Set(piece));
  }
}
