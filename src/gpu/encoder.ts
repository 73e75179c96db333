import { NONE } from '../cpu/topology.js';
import type { WorkMesh } from '../cpu/work-mesh.js';
import { IntList } from '../math/int-list.js';
import type { Frame } from './frame.js';
import { layoutOf, type VertexLayout } from './layout.js';

/** High words alone serve while one of their steps is this small a part of the finest size. */
const NARROW_RESOLUTION = 1e-4;

/** Lays a mesh's vertices and simplices out as the shaders read them. */
export class Encoder {
  readonly words = new IntList();
  /** Whether any vertex so far has needed the low words of its position. */
  isWide = false;

  readonly layout: VertexLayout;

  private floats = new Float32Array(0);

  constructor(
    public mesh: WorkMesh,
    private readonly frame: Frame,
  ) {
    this.layout = layoutOf(mesh);
  }

  /** Lengthens the words, and returns where the new ones start. */
  take(count: number): number {
    const { words } = this;
    words.reserve(count);
    if (this.floats.length !== words.items.length)
      this.floats = new Float32Array(words.items.buffer);
    return (words.length += count) - count;
  }

  /** All but its stamp. The last word is that, or padding. */
  putVertex(vertex: number, at: number): void {
    const { floats, frame, mesh } = this;
    const { items } = this.words;
    const { records: r, stride, axes, factorAt } = mesh.vertices;
    const { densityAt, ballAt, lowAt } = this.layout;
    const from = stride * vertex;
    const isPlanar = mesh.space === 'plane';
    const { size } = frame;
    frame.encode(r, from, items, at, at + lowAt);
    floats[at + densityAt] =
      r[from + axes] * size * size * (isPlanar ? 1 : size) * (axes > 3 ? size : 1);
    let steepest = 0;
    for (let k = 0; k < (isPlanar ? 3 : stride - factorAt); k++) {
      floats[at + 4 + k] = r[from + factorAt + k] * size;
      steepest = Math.max(steepest, Math.abs(r[from + factorAt + k]));
    }
    if (isPlanar) {
      floats[at + 7] = floats[at + 8] = 0;
      floats[at + 9] = 1;
    }
    items[at + ballAt] = mesh.topology.ballStart[vertex];
    items[at + ballAt + 1] = this.factsOf(vertex);
    if (steepest * frame.step > NARROW_RESOLUTION) this.isWide = true;
  }

  putNodes(simplex: number, at: number): void {
    const { nodes, width } = this.mesh.topology;
    const { items } = this.words;
    for (let k = 0; k < this.layout.nodeWords; k++)
      items[at + k] = k < width ? nodes[width * simplex + k] : NONE;
  }

  // The three updates of `update.wgsl`.

  putPlaced(vertex: number, at: number): void {
    this.words.items[at] = vertex;
    this.putVertex(vertex, at + 1);
  }

  putMade(simplex: number, at: number): void {
    const { items } = this.words;
    items[at] = simplex;
    items[at + 1] = this.mesh.topology.patchIds[simplex];
    this.putNodes(simplex, at + 2);
  }

  /** The ball itself goes at the end of the words. */
  putTouched(vertex: number, at: number): void {
    const { pool, ballStart, ballSize } = this.mesh.topology;
    const start = ballStart[vertex];
    const size = ballSize[vertex];
    const ballAt = this.take(size);
    const { items } = this.words;
    items[at] = vertex;
    items[at + 1] = start;
    items[at + 2] = this.factsOf(vertex);
    items[at + 3] = ballAt;
    for (let k = 0; k < size; k++) items[ballAt + k] = pool[start + k];
  }

  private factsOf(vertex: number): number {
    const { vertices, topology } = this.mesh;
    return (
      (topology.ballSize[vertex] << 4) | (vertices.isPoor[vertex] << 3) | vertices.freedom[vertex]
    );
  }
}
