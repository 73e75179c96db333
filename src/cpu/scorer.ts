import { IntList } from '../math/int-list.js';
import type { Cavity } from './cavity.js';
import type { Operator } from './operator.js';
import { NONE } from './topology.js';
import { areaPenalty, staysAligned } from './wall-alignment.js';
import type { WorkMesh } from './work-mesh.js';

/** The distortions of a set of cells. Sums start as fractions, so that V8 keeps one layout. */
export class Tally {
  worst = 0.5;
  sum = 0.5;
  count = 0;
  /** Of the boundary triangles among them. */
  areaPenalty = 0.5;
}

/** Compares a gathered cavity's cells with those that would replace them, changing nothing. */
export class Scorer {
  readonly mesh: WorkMesh;
  readonly cavity: Cavity;
  readonly before = new Tally();
  readonly after = new Tally();
  readonly vertices = new IntList();

  constructor(readonly operator: Operator) {
    this.mesh = operator.mesh;
    this.cavity = operator.cavity;
  }

  tallyBefore(): Tally {
    const { simplices } = this.cavity;
    const { before } = this;
    const { records } = this.mesh.vertices;
    const { nodes } = this.mesh.topology;
    let worst = 0;
    let sum = 0;
    before.count = before.areaPenalty = 0;
    for (let i = 0; i < simplices.length; i++) {
      if (this.cavity.carrier !== NONE)
        before.areaPenalty += areaPenalty(this.mesh, simplices.items[i], NONE, NONE);
      if (!this.mesh.topology.isCell(simplices.items[i])) continue;
      const distortion = this.operator.distortion(records, nodes, simplices.items[i], NONE, NONE);
      if (distortion > worst) worst = distortion;
      sum += distortion;
      before.count++;
    }
    before.worst = worst;
    before.sum = sum;
    return before;
  }

  /** Whether the cells just tallied are tolerable, or at most `slack` times worse than the old. */
  isTolerable(tolerable: number, slack: number): boolean {
    return this.after.worst <= tolerable || this.after.worst <= slack * this.tallyBefore().worst;
  }

  /**
   * Tallies the cells that joining to a point would make. Returns false as soon as one is worse
   * than `cap`, their excess over 1 passes `budget`, or the boundary turns from the geometry.
   */
  tallyAfter(point: number, cap: number, budget: number): boolean {
    const { mesh, after } = this;
    const { simplices, corners } = this.cavity;
    const { topology } = mesh;
    const { nodes, width, patchIds } = topology;
    const { distortion } = this.operator;
    const r = mesh.vertices.records;
    let worst = 0;
    let sum = 0;
    let count = 0;
    after.areaPenalty = 0;
    for (let i = 0; i < simplices.length; i++) {
      const simplex = simplices.items[i];
      if (topology.cornerBit(simplex, point)) continue;
      for (let open = corners.items[i], at = width * simplex; open; open >>= 1, at++) {
        if (!(open & 1)) continue;
        if (patchIds[simplex] !== NONE) {
          if (!staysAligned(mesh, simplex, nodes[at], point)) return false;
          after.areaPenalty += areaPenalty(mesh, simplex, nodes[at], point);
        }
        if (!topology.isCell(simplex)) continue;
        const value = distortion(r, nodes, simplex, nodes[at], point);
        sum += value;
        if (value >= cap || sum - ++count > budget) return false;
        if (value > worst) worst = value;
      }
    }
    after.worst = worst;
    after.sum = sum;
    after.count = count;
    return count > 0;
  }
}
