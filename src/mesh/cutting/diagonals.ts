import { CavitasError } from '../../core/error.js';
import { elementName, vertexNames } from '../../core/words.js';
import type { Periodicity } from '../periodicity.js';
import { ABOUT_CENTRE, UNCUT, type CutBlock } from './cut-block.js';

/** What a cut must meet: each simplex's least share of its cell, and whether a node may be added. */
interface Demand {
  share: number;
  mayAddNode: boolean;
}

/** In the order tried. The first passes over simplices that are positive only by rounding. */
const DEMANDS: Demand[] = [
  { share: 1e-7, mayAddNode: false },
  { share: 0, mayAddNode: false },
  { share: 0, mayAddNode: true },
];

/** One search may recut so many cells: a whole stack of thin warped hexahedra must agree. */
const MOST_RECUT = 1000;

/** A cell as it was before a search changed it. */
interface Change {
  cells: CutBlock;
  cell: number;
  mask: number;
  choice: number;
}

/** Chooses the diagonals of all quadrilaterals, so that neighbours and periodic images agree. */
export class Diagonals {
  private readonly changes: Change[] = [];
  /** The cells whose diagonals the search has settled on its way. */
  private readonly held: Change[] = [];
  private budget = 0;

  constructor(
    private readonly blocks: CutBlock[],
    private readonly periodicity: Periodicity | null,
  ) {}

  /** Whether a quadrilateral is cut from its first node to its third. */
  startsAtFirst(nodes: number[]): boolean {
    let starts = true;
    for (const cells of this.blocks)
      cells.eachHolder(nodes, (cell, face, bit) => {
        starts = ((cells.masks[cell] >> face) & 1) === bit;
      });
    return starts;
  }

  /** Gives the periodic images of some quadrilaterals, four nodes each, the same diagonals. */
  matchImages(quadrilaterals: Uint32Array): void {
    for (let at = 0; this.periodicity && at < quadrilaterals.length; at += 4) {
      if (!this.periodicity.has(quadrilaterals[at])) continue;
      const [a, b, c, d] = quadrilaterals.subarray(at, at + 4);
      this.impose(this.startsAtFirst([a, b, c, d]) ? [a, b, c, d] : [b, c, d, a]);
      this.changes.length = 0;
    }
  }

  /** Gives every cell a cut, and flips diagonals where one has none. */
  cutAll(): void {
    for (const cells of this.blocks) {
      const { choices, masks } = cells;
      for (let cell = 0; cell < choices.length; cell++)
        choices[cell] = cells.choose(cell, masks[cell], DEMANDS[0].share);
    }
    for (const demand of DEMANDS) for (const cells of this.blocks) this.cutRest(cells, demand);
    for (const cells of this.blocks) {
      const cell = cells.choices.indexOf(UNCUT);
      if (cell < 0) continue;
      const name = `${elementName(cells.block, cell)} (${vertexNames(cells.cornersOf(cell))})`;
      const message = `${name} is tangled or too twisted: no diagonals that suit its neighbours cut it into positive simplices.`;
      throw new CavitasError('invalid-mesh', message);
    }
  }

  private cutRest(cells: CutBlock, demand: Demand): void {
    const { choices } = cells;
    for (let cell = choices.indexOf(UNCUT); cell >= 0; cell = choices.indexOf(UNCUT, cell + 1)) {
      this.budget = MOST_RECUT;
      this.recut(cells, cell, demand);
      this.changes.length = 0;
    }
  }

  /** Flips as few of a cell's diagonals as it can, and recuts the cells beyond. A failure changes nothing. */
  private recut(cells: CutBlock, cell: number, demand: Demand): boolean {
    const { changes, held } = this;
    const before = { cells, cell, mask: cells.masks[cell], choice: cells.choices[cell] };
    const start = changes.length;
    const mayAddNode = demand.mayAddNode || before.choice === ABOUT_CENTRE;
    for (const flips of cells.patterns.flips) {
      const mask = before.mask ^ flips;
      let choice = cells.choose(cell, mask, demand.share);
      if (choice === UNCUT && mayAddNode && cells.findCentre(cell, mask)) choice = ABOUT_CENTRE;
      if (choice === UNCUT) continue;
      if (flips && this.budget-- <= 0) break;
      changes.push(before);
      this.imposeMask(cells, cell, mask);
      cells.choices[cell] = choice;
      held.push({ cells, cell, mask, choice });
      const isCut =
        held.every((one) => one.cells.masks[one.cell] === one.mask) &&
        changes.slice(start).every(
          // A cell that has no cut yet gets its own turn.
          (next) =>
            next.choice === UNCUT ||
            (next.cells === cells && next.cell === cell) ||
            this.recut(next.cells, next.cell, demand),
        );
      held.pop();
      if (isCut) return true;
      for (const old of changes.splice(start).reverse()) {
        old.cells.masks[old.cell] = old.mask;
        old.cells.choices[old.cell] = old.choice;
      }
    }
    return false;
  }

  private imposeMask(cells: CutBlock, cell: number, mask: number): void {
    const nodes = cells.cornersOf(cell);
    cells.patterns.quadrilaterals.forEach((corners, face) => {
      if (!(((cells.masks[cell] ^ mask) >> face) & 1)) return;
      const first = (mask >> face) & 1;
      this.impose(corners.map((_, k) => nodes[corners[(first + k) % 4]]));
    });
  }

  /** Cuts a quadrilateral and its images from the first node to the third, in all their cells. */
  private impose(quadrilateral: number[]): void {
    const { periodicity } = this;
    const family = [quadrilateral];
    for (const nodes of family) {
      for (const cells of this.blocks)
        cells.eachHolder(nodes, (cell, face, bit) => {
          const mask = cells.masks[cell];
          if (((mask >> face) & 1) === bit) return;
          this.changes.push({ cells, cell, mask, choice: cells.choices[cell] });
          cells.masks[cell] ^= 1 << face;
        });
      periodicity?.crossings.forEach((_, way) => {
        const image = nodes.map((node) => periodicity.imageOf(way, node));
        const isKnown = family.some((known) => known.every((node) => image.includes(node)));
        if (!image.includes(-1) && !isKnown) family.push(image);
      });
    }
  }
}
