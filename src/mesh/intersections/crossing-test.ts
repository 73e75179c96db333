// Tells facets that pass through each other from those that only touch.
import { SimplexClipper } from '../../math/clip-simplex.js';
import { between, cross, distance, dot, normalise, triangleNormal } from '../../math/vector.js';
import { facetNeighbours } from '../adjacency.js';
import { Shells, type ShellFacets } from './shells.js';

/** Of the coordinates: files often keep only six digits, which moves faces in contact this far. */
const FILE_ROUNDING = 1e-5;
/** Of a facet's length. It bounds that allowance on a model far from the origin. */
const MOST_ROUNDING = 0.01;
const DOUBLE_ROUNDING = 16 * Number.EPSILON;
/** A sharper turn between neighbours is a ridge, and no sample of a curved face. */
const SHARPEST_TURN = 0.8;
/** In radians. Two meshes of one curved face cross each other at no more than this. */
const STEEPEST_CONTACT = 0.5;

const side = new Float64Array(3);

export class CrossingTest {
  private readonly normals: Float64Array;
  /** Of each facet: its longest edge, and its largest coordinate. */
  private readonly lengths: Float64Array;
  private readonly magnitudes: Float64Array;
  private readonly facetClipper: SimplexClipper;
  private readonly sideClipper: SimplexClipper;
  private neighbourTable?: Int32Array;
  private shells?: Shells;
  /** How far the other side of a curved contact may reach through a facet. */
  private readonly contactDepths = new Map<number, number>();
  /** For the pair at hand, the distance within which they touch. */
  private tolerance = 0;

  constructor(private readonly facets: ShellFacets) {
    const { points, nodes, size, planeNormal } = facets;
    const count = nodes.length / size;
    this.normals = new Float64Array(3 * count);
    this.lengths = new Float64Array(count);
    this.magnitudes = new Float64Array(count);
    for (let facet = 0; facet < count; facet++) {
      const a = this.cornerAt(facet, 0);
      const b = this.cornerAt(facet, 1);
      between(points, a, b, side);
      if (size === 2) cross(side, planeNormal, this.normals, 3 * facet);
      else triangleNormal(points, a, b, this.cornerAt(facet, 2), this.normals, 3 * facet);
      normalise(this.normals, 3 * facet);
      for (let k = 0; k < size; k++) {
        const at = this.cornerAt(facet, k);
        const length = distance(points, at, points, this.cornerAt(facet, k + 1));
        this.lengths[facet] = Math.max(this.lengths[facet], length);
        const magnitude = Math.sqrt(dot(points, at, points, at));
        this.magnitudes[facet] = Math.max(this.magnitudes[facet], magnitude);
      }
    }
    this.facetClipper = new SimplexClipper(size, size + 1);
    this.sideClipper = new SimplexClipper(size - 1, size);
  }

  crosses(a: number, b: number): boolean {
    const { size } = this.facets;
    const shared = this.sharedCorners(a, b);
    if (shared >= size - 1) return false;
    const exact = this.setTolerance(a, b);
    const above = this.reach(a, b, 1);
    const below = this.reach(a, b, -1);
    if (Math.min(above, below) < -this.tolerance) return false;
    if (Math.max(above, below) <= this.tolerance) {
      // Cells in contact lie on opposite sides of it. Beside a curved one, flush faces overlap too.
      const isFlush = Math.max(above, below) <= exact && shared === 0;
      return (
        isFlush && this.contactDepths.size === 0 && this.covers(a, b, 0) && this.faceAlike(a, b)
      );
    }
    const isThrough =
      Math.min(above, below) > this.tolerance && this.pierces(b, a) && this.pierces(a, b);
    if (isThrough) return !this.areTangent(a, b);
    return shared === 0 && (this.crossesAtSide(a, b) || this.crossesAtSide(b, a));
  }

  /**
   * Notes two facets that are chords of one curved face. From then on, what ends on that face may
   * pass through them by their sags, as a shaft's end does in a bore.
   */
  allowForContact(a: number, b: number): void {
    if (this.sharedCorners(a, b) > 0 || this.angle(a, b) > STEEPEST_CONTACT) return;
    this.setTolerance(a, b);
    if (!this.covers(a, b, 0) || !this.areTangent(a, b) || this.faceAlike(a, b)) return;
    const depth = this.sagOf(a) + this.sagOf(b);
    const gap = -Math.min(this.reach(a, b, 1), this.reach(a, b, -1));
    if (depth <= this.tolerance || gap > depth) return;
    for (const facet of [a, b])
      this.contactDepths.set(facet, Math.max(depth, this.contactDepths.get(facet) ?? 0));
  }

  /** How far a facet may lie from the curved face that it is a chord of. */
  sagOf(facet: number): number {
    return this.bendAround(facet).sag;
  }

  /** The middle of where a facet comes nearest to the plane of one that it crosses. */
  placeOf(a: number, b: number): number[] {
    const { points, size } = this.facets;
    const [small, large] = this.lengths[a] < this.lengths[b] ? [a, b] : [b, a];
    const corners = Array.from({ length: size }, (_, k) => this.cornerAt(small, k));
    const places = corners.flatMap((from, k) => {
      const to = corners[(k + 1) % size];
      const along = this.height(large, from) / (this.height(large, from) - this.height(large, to));
      if (along < 0 || along > 1) return [];
      return [
        [0, 1, 2].map((j) => points[from + j] + (along || 0) * (points[to + j] - points[from + j])),
      ];
    });
    if (places.length === 0) return [...points.subarray(corners[0], corners[0] + 3)];
    return [0, 1, 2].map((j) => places.reduce((sum, place) => sum + place[j], 0) / places.length);
  }

  private sharedCorners(a: number, b: number): number {
    const { nodes, size } = this.facets;
    let shared = 0;
    for (let i = size * a; i < size * (a + 1); i++) {
      for (let j = size * b; j < size * (b + 1); j++) if (nodes[i] === nodes[j]) shared++;
    }
    return shared;
  }

  /** Returns the part of it that double precision accounts for. */
  private setTolerance(a: number, b: number): number {
    const magnitude = Math.max(this.magnitudes[a], this.magnitudes[b]);
    const length = Math.min(this.lengths[a], this.lengths[b]);
    const exact = DOUBLE_ROUNDING * magnitude;
    this.tolerance = Math.max(exact, Math.min(FILE_ROUNDING * magnitude, MOST_ROUNDING * length));
    return exact;
  }

  /** An offset into the points. After the last corner, the first comes again. */
  private cornerAt(facet: number, corner: number): number {
    const { nodes, size } = this.facets;
    return 3 * nodes[size * facet + (corner < size ? corner : corner - size)];
  }

  private height(facet: number, at: number): number {
    const { points } = this.facets;
    const { normals } = this;
    const origin = this.cornerAt(facet, 0);
    return (
      normals[3 * facet] * (points[at] - points[origin]) +
      normals[3 * facet + 1] * (points[at + 1] - points[origin + 1]) +
      normals[3 * facet + 2] * (points[at + 2] - points[origin + 2])
    );
  }

  /** How far `a` reaches to one side of the plane of `b`. */
  private reach(a: number, b: number, sign: number): number {
    let most = -Infinity;
    for (let k = 0; k < this.facets.size; k++)
      most = Math.max(most, sign * this.height(b, this.cornerAt(a, k)));
    return most;
  }

  private cosine(a: number, b: number): number {
    return dot(this.normals, 3 * a, this.normals, 3 * b);
  }

  /** Whether two facets have their solids on the same side. A body may touch another from within. */
  private faceAlike(a: number, b: number): boolean {
    if (this.facets.isBoundary) return this.cosine(a, b) > 0;
    const shells = (this.shells ??= new Shells(this.facets, this.neighbours()));
    const sign = shells.outwardSign(a) * shells.outwardSign(b);
    return sign * this.cosine(a, b) > 0 && !shells.mayBeNested(a, b, this.tolerance);
  }

  private angle(a: number, b: number): number {
    return Math.acos(Math.min(1, Math.abs(this.cosine(a, b))));
  }

  /** How far a point lies, along a facet, inside its side opposite a corner. */
  private inset(facet: number, corner: number, at: number): number {
    const { points, size } = this.facets;
    const from = this.cornerAt(facet, corner + 1);
    between(points, from, this.cornerAt(facet, corner + 2), side);
    normalise(side);
    const x = points[at] - points[from];
    const y = points[at + 1] - points[from + 1];
    const z = points[at + 2] - points[from + 2];
    if (size === 2) return side[0] * x + side[1] * y + side[2] * z;
    const { normals } = this;
    return (
      normals[3 * facet] * (side[1] * z - side[2] * y) +
      normals[3 * facet + 1] * (side[2] * x - side[0] * z) +
      normals[3 * facet + 2] * (side[0] * y - side[1] * x)
    );
  }

  /** Whether some of `a` lies over the inside of `b`: clear of it on one side, or for 0 anywhere. */
  private covers(a: number, b: number, sign: number): boolean {
    const { size } = this.facets;
    const { values } = this.facetClipper;
    const depth = this.contactDepths.get(b) ?? this.tolerance;
    for (let j = 0; j < size; j++) {
      const margin = Math.min(this.tolerance, this.inset(b, j, this.cornerAt(b, j)) / 8);
      for (let k = 0; k < size; k++)
        values[(size + 1) * k + j] = this.inset(b, j, this.cornerAt(a, k)) - margin;
    }
    for (let k = 0; k < size; k++) {
      const clearance = sign * this.height(b, this.cornerAt(a, k)) - depth;
      values[(size + 1) * k + size] = sign === 0 ? 1 : clearance;
    }
    return this.facetClipper.share() > 0;
  }

  private pierces(a: number, b: number): boolean {
    const depth = Math.min(this.reach(a, b, 1), this.reach(a, b, -1));
    return depth > this.tolerance && this.covers(a, b, 1) && this.covers(a, b, -1);
  }

  private neighbours(): Int32Array {
    const { nodes, size, points } = this.facets;
    return (this.neighbourTable ??= facetNeighbours(nodes, size, points.length / 3));
  }

  /** The facet across the side opposite a corner. Negative at a border or a junction. */
  private neighbour(facet: number, corner: number): number {
    return this.neighbours()[this.facets.size * facet + corner];
  }

  /** The corner of a facet that its neighbour lacks. */
  private cornerOpposite(facet: number, next: number): number {
    let corner = 0;
    while (this.neighbour(facet, corner) !== next) corner++;
    return corner;
  }

  private apexAt(facet: number, next: number): number {
    return this.cornerAt(facet, this.cornerOpposite(facet, next));
  }

  /** Whether a neighbour turns back over a facet, as at the rim of a baffle. */
  private isFolded(facet: number, next: number): boolean {
    return this.inset(facet, this.cornerOpposite(facet, next), this.apexAt(next, facet)) > 0;
  }

  /** The neighbour across a side that is no ridge; or -1. */
  private smoothNeighbour(facet: number, corner: number): number {
    const next = this.neighbour(facet, corner);
    const isSmooth = next >= 0 && this.angle(facet, next) < SHARPEST_TURN;
    return isSmooth && !this.isFolded(facet, next) ? next : -1;
  }

  /** The most that the face turns between facets there, and how far it may then be from them. */
  private bendAround(middle: number): { turn: number; sag: number } {
    const bend = { turn: 0, sag: 0 };
    for (let j = -1; j < this.facets.size; j++) {
      const facet = j < 0 ? middle : this.smoothNeighbour(middle, j);
      for (let k = 0; facet >= 0 && k < this.facets.size; k++) {
        const next = this.smoothNeighbour(facet, k);
        const turn = next < 0 ? 0 : this.angle(facet, next);
        bend.turn = Math.max(bend.turn, turn);
        bend.sag = Math.max(bend.sag, (turn * this.inset(facet, k, this.cornerAt(facet, k))) / 3);
      }
    }
    return bend;
  }

  /** Whether two facets could be chords of one curved face, as at a sliding interface. */
  private areTangent(a: number, b: number): boolean {
    const angle = this.angle(a, b);
    return angle <= STEEPEST_CONTACT && angle <= this.bendAround(a).turn + this.bendAround(b).turn;
  }

  /** Whether a side of `a` lies on `b`, and the surface goes on through it there. */
  private crossesAtSide(a: number, b: number): boolean {
    const { size } = this.facets;
    const { tolerance, sideClipper: clipper } = this;
    let corner = -1;
    for (let k = 0; k < size; k++) {
      if (Math.abs(this.height(b, this.cornerAt(a, k))) <= tolerance) continue;
      if (corner >= 0) return false;
      corner = k;
    }
    if (corner < 0) return false;
    let alongSide = -1;
    for (let j = 0; j < size; j++) {
      let furthest = 0;
      for (let k = 0; k < size - 1; k++) {
        const inset = this.inset(b, j, this.cornerAt(a, corner + 1 + k));
        clipper.values[size * k + j] = inset - tolerance;
        furthest = Math.max(furthest, Math.abs(inset));
      }
      if (furthest > tolerance) continue;
      if (alongSide >= 0) return false;
      alongSide = j;
      for (let k = 0; k < size - 1; k++) clipper.values[size * k + j] = 1;
    }
    if (clipper.share() === 0) return false;
    const nextA = this.neighbour(a, corner);
    const nextB = alongSide < 0 ? b : this.neighbour(b, alongSide);
    if (nextA < 0 || nextB < 0) return false;
    if ([a, nextA, b, nextB].some((facet) => this.contactDepths.has(facet))) return false;
    const ends = [this.cornerAt(a, corner), this.apexAt(nextA, a)];
    const [first, second] = ends.map((at) => this.sideOfWedge(b, nextB, at));
    if (!(first * second < 0)) return false;
    return ![a, nextA].some((facet) => this.areTangent(facet, b) || this.areTangent(facet, nextB));
  }

  /** 1 or -1 for the two sides of a facet and its neighbour, and 0 on them. */
  private sideOfWedge(facet: number, next: number, at: number): number {
    const bend = next === facet ? 0 : this.height(facet, this.apexAt(next, facet));
    let depth = this.height(facet, at);
    if (Math.abs(bend) > this.tolerance) {
      const inward = Math.sign(this.height(next, this.apexAt(facet, next)));
      depth = Math.min(Math.sign(bend) * depth, inward * this.height(next, at));
    } else if (next !== facet && this.isFolded(facet, next)) return 0;
    return Math.abs(depth) > this.tolerance ? Math.sign(depth) : 0;
  }
}
