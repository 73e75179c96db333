import { Projector } from '../kernel/project/projector.js';
import type { Sag } from '../kernel/surrogate/curvature.js';
import { IntList } from '../math/int-list.js';
import { addScaled, copy, distance } from '../math/vector.js';
import { Cavity } from './cavity.js';
import { ChordGuard } from './chords.js';
import type { Region } from './region.js';
import { NONE } from './topology.js';
import { ALL_WORK, STRIDE } from './vertices.js';
import type { WorkMesh } from './work-mesh.js';

/** Gives vertices their metric. */
export interface Sizer {
  /** What straight edges on a curve are held to. */
  readonly sag?: Sag;
  /** For a new vertex on the edge `ab`, which already has the metric interpolated there. */
  sizeNew(vertex: number, a: number, b: number, share?: number): void;
  /** All of that but for sampling the user's metric. */
  inherit(vertex: number, a: number, b: number): void;
  sizeMoved(vertex: number): void;
}

/** For work in which metrics play no part. */
export const NO_SIZER: Sizer = { sizeNew() {}, inherit() {}, sizeMoved() {} };

/** A cavity that needs more cells than this to see its point is left for a later pass. */
const MOST_GROWTH = 24;
/** A cell that a curved split leaves flatter than this is grown past, like an inverted one. */
const GROW_PAST = 200;

/** Certifies a proposed operation with exact signs, and commits it. */
export class Operator {
  readonly cavity: Cavity;
  readonly projector: Projector;
  readonly chords: ChordGuard;
  readonly counts = { splits: 0, collapses: 0, swaps: 0, moves: 0 };
  /** The simplices that the last operation made or changed. */
  readonly made = new IntList();
  /** Set while other threads work on other regions of the mesh. */
  region: Region | null = null;
  mostCells = Infinity;
  /** Whether a split has been refused for `mostCells`. */
  isFull = false;
  /** Where a solid has only flat faces a cavity is refilled exactly, so valid cells cannot pinch. */
  private readonly canPinch: boolean;
  private readonly point: Float64Array;

  constructor(
    readonly mesh: WorkMesh,
    readonly sizer: Sizer,
  ) {
    this.canPinch = mesh.space === 'surface' || mesh.patches.isCurved.includes(1);
    this.cavity = new Cavity(mesh);
    this.projector = new Projector(mesh.patches);
    this.chords = new ChordGuard(mesh);
    this.point = new Float64Array(mesh.vertices.axes);
  }

  /** Joins the gathered cavity to one of its own vertices: a collapse or a swap. */
  joinTo(point: number, kind: keyof Operator['counts']): boolean {
    if (!this.canJoinTo(point)) return false;
    this.commit(point);
    this.counts[kind]++;
    return true;
  }

  canJoinTo(point: number): boolean {
    const { cavity } = this;
    if (cavity.isFrozen || !this.isSound(point) || this.wouldStray(point)) return false;
    const mayPinch = this.canPinch || this.mesh.vertices.isShared[point] > 0;
    return !(cavity.carrier !== NONE && mayPinch && cavity.wouldPinch(point));
  }

  /** Puts a trial vertex at the edge's middle in the metric, in the spare slot, and returns it. */
  propose(a: number, b: number): number {
    const { vertices, simd } = this.mesh;
    simd.propose(a, b, vertices.count);
    return vertices.count;
  }

  /**
   * Splits the edge whose shell is gathered, at the vertex that `propose` has put. That goes on the
   * geometry first, unless the caller has placed it.
   */
  split(a: number, b: number, isPlaced: boolean = false): boolean {
    const { cavity } = this;
    const vertex = this.mesh.vertices.count;
    if (cavity.isFrozen || !this.hasRoom()) return false;
    const isOffGeometry = cavity.carrier !== NONE && !isPlaced && !this.mesh.flats;
    if (isOffGeometry && !this.putOnGeometry(vertex, a, b)) return false;
    if (!this.isSound(vertex)) return false;
    this.commitSplit(a, b);
    return true;
  }

  /** Whether the gathered cavity may be split, for the number of cells. */
  hasRoom(): boolean {
    if (this.mesh.topology.cellCount + this.cavity.simplices.length <= this.mostCells) return true;
    this.isFull = true;
    return false;
  }

  /** Makes the proposed vertex one of the mesh's, and joins the gathered cavity to it, unchecked. */
  commitSplit(a: number, b: number): void {
    const { cavity } = this;
    const { topology, vertices } = this.mesh;
    const size = cavity.carrier === NONE ? topology.width : topology.sizeOf(cavity.carrier);
    this.addVertex(a, b, size - 1);
    this.commit(vertices.count - 1);
    this.counts.splits++;
  }

  /** Makes the vertex that is proposed on the edge `ab` one of the mesh's. */
  addVertex(a: number, b: number, freedom: number): void {
    const { topology, vertices } = this.mesh;
    const vertex = vertices.count;
    vertices.freedom[vertex] = freedom;
    vertices.isShared[vertex] = 0;
    vertices.blocks[vertex] = vertices.blocks[a];
    vertices.isPoor[vertex] = vertices.isPoor[a] & vertices.isPoor[b];
    vertices.pending[vertex] = ALL_WORK;
    // Not every metric can be sampled on every thread, so a region's new vertices get theirs afterwards.
    if (this.region) this.sizer.inherit(vertex, a, b);
    else this.sizer.sizeNew(vertex, a, b);
    vertices.reserve(++vertices.count);
    topology.reserveVertices(vertices.capacity);
  }

  /** Whether a simplex is valid, by exact signs, with `to` in the place of `from`. */
  isUpright(simplex: number, from: number, to: number): boolean {
    const { mesh } = this;
    const { nodes, patchIds } = mesh.topology;
    if (patchIds[simplex] !== NONE) return mesh.simd.alignment(simplex, from, to) > 0;
    return mesh.arithmetic.isPositive(mesh.vertices.records, nodes, simplex, from, to);
  }

  /** Finds the patch under a boundary simplex's middle. */
  updatePatch(simplex: number): void {
    const { topology, vertices, patches } = this.mesh;
    const patch = topology.patchIds[simplex];
    if (patch === NONE || this.mesh.flats || !patches.isCurved[patch]) return;
    const size = topology.sizeOf(simplex);
    this.point.fill(0);
    for (let k = 0; k < size; k++) {
      const vertex = topology.nodes[topology.width * simplex + k];
      addScaled(this.point, 0, 1 / size, vertices.records, STRIDE * vertex);
    }
    const before = this.mesh.simd.alignment(simplex, NONE, NONE);
    topology.patchIds[simplex] = this.projector.approach(this.point, patch);
    // A coarse simplex's middle can lie nearer to the far side of a thin edge than to its own.
    if (this.mesh.simd.alignment(simplex, NONE, NONE) <= Math.min(0, before))
      topology.patchIds[simplex] = patch;
  }

  /** Joins the gathered cavity to a point, unchecked. */
  commit(point: number): void {
    const { cavity, made } = this;
    made.length = 0;
    cavity.join(point, made, true);
    if (cavity.carrier === NONE) return;
    for (let i = 0; i < made.length; i++) this.updatePatch(made.items[i]);
  }

  /** Whether every simplex that joining would make is valid. */
  private isSound(point: number): boolean {
    const { simplices, corners } = this.cavity;
    const { topology } = this.mesh;
    for (let i = 0; i < simplices.length; i++) {
      const simplex = simplices.items[i];
      if (topology.cornerBit(simplex, point)) continue;
      for (let open = corners.items[i], at = topology.width * simplex; open; open >>= 1, at++) {
        if (open & 1 && !this.isUpright(simplex, topology.nodes[at], point)) return false;
      }
    }
    return true;
  }

  private wouldStray(point: number): boolean {
    const { simplices, corners, carrier } = this.cavity;
    const { topology } = this.mesh;
    if (carrier === NONE || topology.sizeOf(carrier) !== 2) return false;
    return simplices.view().some((simplex, i) => {
      if (topology.cornerBit(simplex, point)) return false;
      const from = topology.nodes[topology.width * simplex + (corners.items[i] >> 1 ? 1 : 0)];
      return this.chords.strays(simplex, from, point, this.sizer.sag);
    });
  }

  /** Projects a trial vertex on its curve or face, and grows the cavity until it sees the vertex. */
  private putOnGeometry(vertex: number, a: number, b: number): boolean {
    const { cavity, mesh, point } = this;
    const { topology, patches } = mesh;
    const r = mesh.vertices.records;
    const patch = topology.patchIds[cavity.carrier];
    copy(r, STRIDE * vertex, point, 0);
    this.projector.snap(point, patch);
    const shift = distance(point, 0, r, STRIDE * vertex);
    copy(point, 0, r, STRIDE * vertex);
    if (!patches.isCurved[patch]) return true;
    if (this.projector.isBeyond || shift > 0.5 * distance(r, STRIDE * a, r, STRIDE * b))
      return false;

    const most = cavity.simplices.length + MOST_GROWTH;
    for (let i = 0; i < cavity.simplices.length; i++) {
      const simplex = cavity.simplices.items[i];
      for (let corner = 0; corner < topology.width; corner++) {
        if (!(cavity.corners.items[i] & (1 << corner))) continue;
        const from = topology.nodes[topology.width * simplex + corner];
        if (topology.patchIds[simplex] !== NONE) {
          if (!mesh.simd.staysAligned(simplex, from, vertex)) return false;
          continue;
        }
        const after = mesh.simd.distortion(simplex, from, vertex);
        if (after < GROW_PAST) continue;
        if (after < 8 * mesh.simd.distortion(simplex, NONE, NONE)) continue;
        if (cavity.simplices.length === most || !cavity.growAcross(i, corner)) return false;
        if (this.region && !this.region.admits(cavity)) return false;
      }
    }
    return true;
  }
}
