import { CavitasError } from '../core/error.js';
import { NONE, Topology } from '../cpu/topology.js';
import { Vertices } from '../cpu/vertices.js';
import { WorkMesh } from '../cpu/work-mesh.js';
import { enlarged, IntList, IntSet } from '../math/int-list.js';
import type { Mirror, MirrorChanges } from './mirror.js';

/** What the device sees of the host's mesh while it works on a list of vertices. */
export interface View {
  readonly mesh: WorkMesh;
  /** The listed vertices that it holds, as it numbers them. */
  readonly active: Int32Array;
  /** How many of those, from the first, can be worked on. */
  readonly own: number;
  /** The host's number of one of its vertices. */
  hostVertex(vertex: number): number;
  /** The host's changes in the view's terms. What `Mirror.begin` would empty is emptied. */
  follow(changes: MirrorChanges): MirrorChanges;
}

/** A window starts at this share of a binding, so that its lists fit and its splits have room. */
const WINDOW_SHARE = 1 / 6;

/**
 * Shows the mirror the whole mesh if it can hold that, or else a window on the list's start.
 * `outgrown` is how many views of this list have been outgrown: each halves the next.
 */
export function viewOf(
  mesh: WorkMesh,
  list: Int32Array,
  mirror: Mirror,
  outgrown: number = 0,
): View {
  let entries = (WINDOW_SHARE * mirror.session.mostWords) / 2 ** Math.max(0, outgrown - 1);
  let view = outgrown === 0 ? wholeView(mesh, list) : null;
  for (; !view || !mirror.canHold(view.mesh); entries /= 2) {
    if (entries < 1) {
      const cause = 'the cells around one vertex do not fit a buffer of this adapter';
      throw new CavitasError('device-error', `${cause}. Use the cpu backend.`);
    }
    view = new Window(mesh, list, entries);
  }
  if (view.mesh !== mirror.mesh) mirror.show(view.mesh);
  return view;
}

function wholeView(mesh: WorkMesh, active: Int32Array): View {
  const same = <Value>(value: Value): Value => value;
  return { mesh, active, own: active.length, hostVertex: same, follow: same };
}

/**
 * A copy of part of a mesh that is too large for the device: the balls of the first vertices of a
 * list, and of their neighbours. The host commits to the whole mesh, so windows leave no seams.
 */
class Window implements View {
  readonly mesh: WorkMesh;
  readonly active: Int32Array;
  readonly own: number;
  private readonly host: WorkMesh;
  private readonly hostOfVertex = new IntList();
  /** From 1, so that 0 is what it does not hold. */
  private vertexOfHost = new Int32Array(0);
  private simplexOfHost = new Int32Array(0);
  /** The host's vertices whose balls it holds. */
  private readonly centres = new IntSet();
  private readonly ball = new IntList();
  private readonly changes = { placed: new IntList(), touched: new IntList(), made: new IntList() };

  /** Takes listed vertices while their balls and their neighbours' sum to under `mostEntries`. */
  constructor(host: WorkMesh, list: Int32Array, mostEntries: number) {
    const { space, patches, topology } = (this.host = host);
    const copy = new Topology(topology.width, Math.ceil(mostEntries / topology.width));
    const vertices = new Vertices(host.dimension);
    this.mesh = new WorkMesh(space, copy, vertices, patches, new Uint32Array(0));
    this.reserve();
    const neighbours = new IntList();
    let own = 0;
    for (let entries = 0; own < list.length && entries < mostEntries; own++) {
      // They get the lowest numbers, since an edge is offered by its lower end.
      this.vertexOf(list[own]);
      host.neighboursOf(list[own], neighbours);
      neighbours.push(list[own]);
      for (const v of neighbours.view()) if (this.centres.add(v)) entries += topology.ballSize[v];
    }
    for (const centre of this.centres.view()) this.copyBall(centre);
    this.own = own;
    this.active = list.filter((v) => this.centres.has(v)).map((v) => this.vertexOf(v));
  }

  hostVertex(vertex: number): number {
    return vertex < 0 ? vertex : this.hostOfVertex.items[vertex];
  }

  follow({ placed, touched, made }: MirrorChanges): MirrorChanges {
    const { changes, centres } = this;
    this.reserve();
    changes.touched.length = 0;
    for (const v of placed.view()) if (this.vertexOfHost[v] > 0) this.copyVertex(v);
    for (const simplex of made.view()) if (this.simplexOfHost[simplex]) this.copySimplex(simplex);
    for (const v of touched.view()) if (centres.has(v)) this.copyBall(v);
    placed.length = made.length = 0;
    return changes;
  }

  private reserve(): void {
    const { vertices, topology } = this.host;
    if (this.vertexOfHost.length < vertices.count)
      this.vertexOfHost = enlarged(this.vertexOfHost, vertices.capacity);
    if (this.simplexOfHost.length < topology.simplexSlots)
      this.simplexOfHost = enlarged(this.simplexOfHost, topology.tags.length);
  }

  private vertexOf(hostVertex: number): number {
    if (this.vertexOfHost[hostVertex] === 0) {
      const { vertices, topology } = this.mesh;
      this.hostOfVertex.push(hostVertex);
      vertices.reserve((this.vertexOfHost[hostVertex] = ++vertices.count));
      topology.reserveVertices(vertices.capacity);
      this.copyVertex(hostVertex);
    }
    return this.vertexOfHost[hostVertex] - 1;
  }

  private copyVertex(hostVertex: number): void {
    const [from, to] = [this.host.vertices, this.mesh.vertices];
    const vertex = this.vertexOfHost[hostVertex] - 1;
    for (let k = 0; k < from.stride; k++)
      to.records[from.stride * vertex + k] = from.records[from.stride * hostVertex + k];
    to.freedom[vertex] = from.freedom[hostVertex];
    to.isPoor[vertex] = from.isPoor[hostVertex];
    this.changes.placed.push(vertex);
  }

  private copySimplex(hostSimplex: number): void {
    const [from, to] = [this.host.topology, this.mesh.topology];
    const { width } = from;
    const simplex = (this.simplexOfHost[hostSimplex] ||= to.append(from.nodes, 0, 0) + 1) - 1;
    for (let k = 0; k < width; k++) {
      const node = from.nodes[width * hostSimplex + k];
      to.nodes[width * simplex + k] = node === NONE ? NONE : this.vertexOf(node);
    }
    to.patchIds[simplex] = from.patchIds[hostSimplex];
    this.changes.made.push(simplex);
  }

  private copyBall(hostVertex: number): void {
    const { pool, ballStart, ballSize } = this.host.topology;
    const { ball, simplexOfHost } = this;
    ball.length = 0;
    for (let i = ballStart[hostVertex], end = i + ballSize[hostVertex]; i < end; i++) {
      if (simplexOfHost[pool[i]] === 0) this.copySimplex(pool[i]);
      ball.push(simplexOfHost[pool[i]] - 1);
    }
    const vertex = this.vertexOf(hostVertex);
    this.mesh.topology.setBall(vertex, ball);
    this.changes.touched.push(vertex);
  }
}
