import { NO_SIZER, Operator } from '../../../cpu/operator.js';
import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { D_U, D_V } from '../../../math/bezier.js';
import { IntList } from '../../../math/int-list.js';
import { cross, distance, dot, normalise, triangleNormal } from '../../../math/vector.js';

/** A triangle whose height is under this share of its longest side has no side of its own. */
const FLAT = 1e-9;
/** Shape alone would flip a cylinder's long triangles to chords that cut ever deeper through it. */
const HARMLESS_TURN = Math.PI / 12;

/** The cavity operations on a surface, judged by shape alone, that spare some vertices and edges. */
export class SurfaceEditor {
  readonly operator: Operator;
  readonly fixed = new Set<number>();
  private readonly spared = new Set<string>();
  private readonly ring = new IntList();

  constructor(readonly surface: WorkMesh) {
    this.operator = new Operator(surface, NO_SIZER);
  }

  spare(a: number, b: number): void {
    this.spared.add(`${a} ${b}`).add(`${b} ${a}`);
  }

  /** The unit normal of a patch's face, under a vertex. */
  normalAt(vertex: number, patch: number): Float64Array {
    const { patches, vertices } = this.surface;
    const { projector } = this.operator;
    const normal = patches.directions.slice(3 * patch, 3 * patch + 3);
    if (!patches.isCurved[patch]) return normal;
    projector.walk(vertices.records.slice(STRIDE * vertex, STRIDE * vertex + 3), patch);
    cross(projector.jet.subarray(D_U), projector.jet.subarray(D_V), normal);
    normalise(normal);
    return normal;
  }

  /** Twice the area of a triangle's shadow along a normal. */
  shadow([a, b, c]: number[], normal: Float64Array): number {
    const own = new Float64Array(3);
    triangleNormal(this.surface.vertices.records, STRIDE * a, STRIDE * b, STRIDE * c, own);
    return dot(own, 0, normal, 0);
  }

  length(a: number, b: number): number {
    const { records } = this.surface.vertices;
    return distance(records, STRIDE * a, records, STRIDE * b);
  }

  /** The least height over longest side, of the triangles that joining the gathered cavity makes. */
  shapeWith(point: number): number {
    const { topology } = this.surface;
    const { simplices, corners, isFrozen } = this.operator.cavity;
    let worst = isFrozen ? -1 : 1;
    simplices.view().forEach((simplex, i) => {
      if (!topology.isCell(simplex) || topology.cornerBit(simplex, point)) return;
      const normal = this.normalAt(point, topology.patchIds[simplex]);
      for (let k = 0; k < 3; k++) {
        if (corners.items[i] & (1 << k))
          worst = Math.min(worst, this.shapeOf(topology.cornersOf(simplex).with(k, point), normal));
      }
    });
    return worst;
  }

  /** Joins the gathered cavity to a point, if that leaves a surface. */
  join(point: number): boolean {
    const { operator } = this;
    if (!(this.shapeWith(point) > FLAT) || operator.cavity.wouldPinch(point)) return false;
    operator.commit(point);
    return true;
  }

  /** `onlyIfBetter` asks that the worse of the two triangles gains. */
  flip(a: number, b: number, onlyIfBetter: boolean): boolean {
    const { topology } = this.surface;
    const { cavity } = this.operator;
    if (this.spared.has(`${a} ${b}`) || !cavity.gather(a, b) || cavity.simplices.length !== 2)
      return false;
    const pair = [...cavity.simplices.view()];
    if (!pair.every((simplex) => topology.isCell(simplex))) return false;
    const point = topology.cornersOf(pair[0]).find((v) => v !== a && v !== b)!;
    const normal = this.normalAt(point, topology.patchIds[pair[0]]);
    const before = Math.min(...pair.map((one) => this.shapeOf(topology.cornersOf(one), normal)));
    if (!onlyIfBetter) return this.join(point);
    const far = topology.cornersOf(pair[1]).find((v) => v !== a && v !== b)!;
    const patch = topology.patchIds[pair[0]];
    const staysNear =
      this.turnOf(point, far, patch) <= Math.max(this.turnOf(a, b, patch), HARMLESS_TURN);
    return staysNear && this.shapeWith(point) > 1.01 * before + FLAT && this.join(point);
  }

  /** Flips the edges opposite a vertex, for as long as that pays. */
  tidyAround(vertex: number): void {
    const { topology } = this.surface;
    const flipOne = (simplex: number): boolean => {
      const [a, b] = topology.cornersOf(simplex).filter((v) => v !== vertex);
      return b !== undefined && this.flip(a, b, true);
    };
    while (topology.ballOf(vertex).some(flipOne));
  }

  isLoose(vertex: number): boolean {
    return !this.fixed.has(vertex) && this.surface.vertices.freedom[vertex] > 0;
  }

  /** Removes a vertex, along its curve if it has one. */
  dissolve(vertex: number): boolean {
    const { cavity } = this.operator;
    if (!this.isLoose(vertex)) return false;
    for (;;) {
      const around = this.neighboursOf(vertex);
      cavity.gather(vertex);
      const ways = around
        .filter((onto) => cavity.admits(onto))
        .map((onto) => ({ onto, shape: this.shapeWith(onto) }))
        .sort((one, other) => other.shape - one.shape);
      if (ways.some(({ onto }) => this.join(onto))) return true;
      if (!around.some((other) => this.flip(vertex, other, false))) return false;
    }
  }

  /** Removes one vertex inside a face, of some that may be in the way. */
  clearOne(vertices: number[]): boolean {
    return vertices.some(
      (vertex) => this.surface.vertices.freedom[vertex] === 2 && this.dissolve(vertex),
    );
  }

  neighboursOf(vertex: number): number[] {
    this.surface.neighboursOf(vertex, this.ring);
    return [...this.ring.view()];
  }

  /** The curve's edge on two vertices, or NONE. */
  edgeOn(a: number, b: number): number {
    const { topology } = this.surface;
    const isEdge = (simplex: number): boolean =>
      !topology.isCell(simplex) && topology.cornerBit(simplex, b) !== 0;
    return topology.ballOf(a).find(isEdge) ?? NONE;
  }

  /** The angle between a face's normals at two vertices. */
  private turnOf(a: number, b: number, patch: number): number {
    return Math.acos(Math.min(1, dot(this.normalAt(a, patch), 0, this.normalAt(b, patch), 0)));
  }

  private shapeOf(corners: number[], normal: Float64Array): number {
    const longest = Math.max(...corners.map((v, k) => this.length(v, corners[(k + 1) % 3])));
    return this.shadow(corners, normal) / longest ** 2;
  }
}
