import { clamp } from '../../math/vector.js';
import { areApart, particleExtent, type ConvexBody } from './particle.js';

/** The particles placed so far, each listed in the cells of a grid that its box meets. */
export class Grid {
  private readonly cells = new Map<number, ConvexBody[]>();
  private readonly tested = new Set<ConvexBody>();
  /** Set by the first particle. */
  private side = 0;

  constructor(
    private readonly box: readonly number[],
    private readonly gap: number,
  ) {}

  add(shape: ConvexBody): void {
    // Finer cells would make a long or a large particle costly to list.
    this.side ||= Math.max(
      shape.diameter + this.gap,
      (shape.length ?? 0) / 3,
      Math.max(...this.box) / 32,
    );
    this.everyCell(shape, 0, (cell) => {
      if (!this.cells.has(cell)) this.cells.set(cell, []);
      return this.cells.get(cell)!.push(shape) > 0;
    });
  }

  isClear(shape: ConvexBody): boolean {
    const { cells, tested, gap } = this;
    tested.clear();
    const isApart = (other: ConvexBody): boolean =>
      tested.has(other) || (tested.add(other) && areApart(shape, other, gap));
    return (
      cells.size === 0 ||
      this.everyCell(shape, gap, (cell) => cells.get(cell)?.every(isApart) ?? true)
    );
  }

  private everyCell(shape: ConvexBody, margin: number, test: (cell: number) => boolean): boolean {
    const [low, high] = [-1, 1].map((sign) =>
      shape.centre.map((x, k) =>
        Math.floor(
          clamp(x + sign * (particleExtent(shape, k) + margin), 0, this.box[k]) / this.side,
        ),
      ),
    );
    for (let i = low[0]; i <= high[0]; i++) {
      for (let j = low[1]; j <= high[1]; j++) {
        for (let k = low[2]; k <= high[2]; k++) if (!test((i << 12) | (j << 6) | k)) return false;
      }
    }
    return true;
  }
}
