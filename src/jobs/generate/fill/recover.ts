import { Cavity } from '../../../cpu/cavity.js';
import { simplicesIn } from '../../../cpu/corner-lists.js';
import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import { IntList } from '../../../math/int-list.js';
import { addScaled, copy, distance, normalise, triangleNormal } from '../../../math/vector.js';
import { FROZEN } from '../../../mesh/features/skeleton.js';
import { edgesOf } from '../../../mesh/shapes.js';
import type { ConstrainedTriangulation } from './constrained-triangulation.js';
import { Flipper } from './flips.js';
import type { Star } from './star.js';

/** Each sweep over what is missing tries harder. */
const PATIENCE = [0, 0, 12];
const PATIENCE_BEFORE_SPLIT = 40;
const MOST_ROUNDS = 60;
/** A point nearer than this share of a height to a triangle's side splits that side. */
const BESIDE = 0.02;

/** A vertex that was put on the surface for the triangulation's sake. */
export interface SteinerPoint {
  vertex: number;
  /** A corner of the edge or the triangle that it split. Merged into that, it is undone. */
  parent: number;
  /** Whether it lies on what may not change. */
  isOnFrozen: boolean;
}

/** Makes the triangulation conform to its surface. */
export class Recovery {
  readonly steinerPoints: SteinerPoint[] = [];
  /** The surface's simplices that the triangulation lacks. */
  missing: number[];
  private readonly flipper: Flipper;
  private readonly cavity: Cavity;
  private readonly made = new IntList();
  private readonly onFrozen = new Set<number>();

  constructor(
    private readonly triangulation: ConstrainedTriangulation,
    private readonly star: Star,
  ) {
    this.flipper = new Flipper(triangulation, star);
    this.cavity = new Cavity(triangulation.surface);
    this.missing = simplicesIn(triangulation.surface.topology);
    this.dropFound();
    star.isConstrained = true;
  }

  /** Recovers what flips alone can. */
  async flip(pause: () => Promise<void>): Promise<void> {
    for (const patience of PATIENCE) {
      this.flipper.patience = patience;
      this.sweep();
      await pause();
    }
  }

  /** Splits what is still missing, until nothing is. The surface must not cross itself. */
  async split(pause: () => Promise<void>): Promise<void> {
    const most = this.triangulation.surface.vertices.count + 1000;
    this.flipper.patience = PATIENCE_BEFORE_SPLIT;
    for (let round = 0; round < MOST_ROUNDS && this.missing.length > 0; round++) {
      this.made.length = 0;
      for (const simplex of this.missing) {
        const corners = this.triangulation.surface.topology.cornersOf(simplex);
        if (this.steinerPoints.length <= most && this.recoverOrSplit(corners)) await pause();
        else return void (this.missing = [simplex]);
      }
      this.missing = [...new Set([...this.missing, ...this.made.view()])];
      this.dropFound();
    }
  }

  private dropFound(): void {
    const { nodes } = this.triangulation.surface.topology;
    this.missing = this.missing.filter((simplex) => {
      const [a, b, c] = [nodes[3 * simplex], nodes[3 * simplex + 1], nodes[3 * simplex + 2]];
      return a !== NONE && !this.triangulation.has(a, b, c === NONE ? b : c);
    });
  }

  /** Edges come first, since a triangle that is there stands in their way. */
  private sweep(): void {
    const { flipper, triangulation } = this;
    const { topology } = triangulation.surface;
    const simplices = this.missing.map((simplex) => topology.cornersOf(simplex));
    for (const corners of simplices)
      for (const [a, b] of edgesOf(corners)) flipper.recoverEdge(a, b);
    for (const corners of simplices) {
      const [a, b, c] = corners;
      if (c !== undefined && edgesOf(corners).every(([p, q]) => triangulation.has(p, q)))
        flipper.recoverTriangle(a, b, c);
    }
    this.dropFound();
  }

  /** Returns false if a point could not be inserted. */
  private recoverOrSplit(corners: number[]): boolean {
    const { flipper, triangulation } = this;
    const lost = edgesOf(corners).find(([a, b]) => !flipper.recoverEdge(a, b));
    if (lost) return this.splitEdge(lost[0], lost[1], 0.5);
    const [a, b, c] = corners;
    if (c === undefined || flipper.recoverTriangle(a, b, c)) return true;

    const { records } = triangulation;
    const edge = flipper.piercingEdge(a, b, c);
    if (edge.length === 0) return this.splitEdge(a, b, 0.5);
    const point = this.pointBetween(edge[0], edge[1], flipper.shareAlong(edge, corners));
    const spare = STRIDE * triangulation.surface.vertices.count;
    copy(point, 0, records, spare);
    const normal = new Float64Array(3);
    const areas = edgesOf(corners).map(([p, q]) => {
      triangleNormal(records, STRIDE * p, STRIDE * q, spare, normal);
      return normalise(normal);
    });
    const least = areas.indexOf(Math.min(...areas));
    if (areas[least] > BESIDE * (areas[0] + areas[1] + areas[2])) {
      this.cavity.gatherCell(triangulation.constraintOn(a, b, c));
      return this.insert(point, a);
    }
    const [p, q] = edgesOf(corners)[least];
    const [toP, toQ] = [p, q].map((end) => distance(records, spare, records, STRIDE * end));
    return this.splitEdge(p, q, Math.min(0.8, Math.max(0.2, toP / (toP + toQ))));
  }

  private pointBetween(a: number, b: number, share: number): Float64Array {
    const { records } = this.triangulation;
    const point = records.slice(STRIDE * b, STRIDE * b + 3);
    addScaled(point, 0, -1, records, STRIDE * a);
    return point.map((offset, k) => records[STRIDE * a + k] + share * offset);
  }

  private splitEdge(a: number, b: number, share: number): boolean {
    this.cavity.gather(a, b);
    return this.insert(this.pointBetween(a, b, share), a);
  }

  /** Splits the gathered simplices of the surface, and then the triangulation. */
  private insert(point: Float64Array, parent: number): boolean {
    const { triangulation, cavity, onFrozen } = this;
    const { topology } = triangulation.surface;
    const vertex = triangulation.addVertex(point);
    const isFixed = (simplex: number): boolean =>
      (topology.roles[simplex] & FROZEN) !== 0 ||
      topology.cornersOf(simplex).some((v) => onFrozen.has(v));
    const isOnFrozen = cavity.simplices.view().some(isFixed);
    if (isOnFrozen) onFrozen.add(vertex);
    this.steinerPoints.push({ vertex, parent, isOnFrozen });
    cavity.join(vertex, this.made);
    const cell = triangulation.locate(vertex, triangulation.firstCellAt(parent));
    return this.star.insert(vertex, cell);
  }
}
