import { Operator } from '../../cpu/operator.js';
import { NONE } from '../../cpu/topology.js';
import { ALL_WORK, CUT } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { FLAG } from '../../gpu/resident/constants.js';
import type { DeviceMesh } from '../../gpu/resident/device-mesh.js';
import { WHOLE_BALL, type Excerpt, type Excerpts } from '../../gpu/resident/excerpts.js';
import { isSkewed } from '../../gpu/resident/row-codec.js';
import { IntList } from '../../math/int-list.js';
import type { Sizing } from '../../metric/grading/sizing.js';
import type { EngineJob } from './backend.js';
import type { Handover } from './handover.js';

const { DECLINED, IS_UNPOLISHED, IS_UNSAMPLED, IS_STALE, IS_TRUNCATED, COLOUR_SHIFT } = FLAG;
/** What a visit settles. */
const VISITED = (DECLINED * ALL_WORK) | IS_UNPOLISHED | IS_TRUNCATED;

/** An excerpt of the device's mesh in the host's form, for the host's own operator to work on. */
export class ExcerptMesh {
  readonly mesh: WorkMesh;
  readonly sizing: Sizing;
  readonly operator: Operator;
  /** A vertex that only needs its metric has a row, but is not in the mesh. */
  private readonly rowOfVertex = new IntList();
  private excerpt!: Excerpt;
  private vertexOfSlot = new Int32Array(0);
  /** Of the vertices, once they are polished. */
  private points = new Float64Array(0);
  private cellsBefore = 0;
  private readonly point: Float64Array;
  private readonly tensor: Float64Array;

  constructor(
    private readonly device: DeviceMesh,
    private readonly handover: Handover,
    { operator, sizing }: EngineJob,
  ) {
    this.mesh = operator.mesh.emptyLike(0, 0);
    this.sizing = sizing.continuedOn(this.mesh);
    this.operator = new Operator(this.mesh, this.sizing);
    this.point = new Float64Array(this.mesh.vertices.axes);
    this.tensor = new Float64Array(this.mesh.vertices.algebra.PACKED);
  }

  /** As the device had them; 0 for one that the host has added since. */
  flagsOf(vertex: number): number {
    return vertex < this.rowOfVertex.length ? this.device.codec.flagsOf(this.rowOf(vertex)) : 0;
  }

  rowOf(vertex: number): number {
    return this.rowOfVertex.items[vertex];
  }

  /** Takes an excerpt in, polishes its boundary, and samples the metric where the device could not. */
  open(excerpt: Excerpt): void {
    const { device, mesh, rowOfVertex, operator } = this;
    const { codec } = device;
    const { vertexSlots, simplexSlots, rows } = (this.excerpt = excerpt);
    codec.open(rows);
    if (this.vertexOfSlot.length < device.vertexCount)
      this.vertexOfSlot = new Int32Array(device.room.vertices);
    rowOfVertex.length = 0;
    vertexSlots.forEach((slot, row) => {
      this.vertexOfSlot[slot] = rowOfVertex.length;
      if (codec.depthOf(row) > 0) rowOfVertex.push(row);
    });
    const { vertices, topology } = mesh;
    vertices.reserve((vertices.count = rowOfVertex.length));
    vertices.graded?.fill(0);
    topology.clear();
    if (topology.tags.length < simplexSlots.length) topology.reserve(2 * simplexSlots.length);
    rowOfVertex.view().forEach((row, vertex) => {
      codec.takeVertex(row, mesh, vertex);
      if (isSkewed(vertices, vertex)) this.sizing.resample(vertex);
      if (codec.depthOf(row) >= WHOLE_BALL) return;
      vertices.isShared[vertex] = CUT;
      vertices.freedom[vertex] = 0;
    });
    codec.takeSimplices(simplexSlots.length, mesh, this.vertexOfSlot);
    topology.linkBalls(vertices.count);
    this.cellsBefore = topology.cellCount;
    operator.mostCells = device.commands.standing.mostCells - device.cellCount + topology.cellCount;
    for (const kind of Object.keys(operator.counts)) Reflect.set(operator.counts, kind, 0);

    if (this.points.length < vertices.axes * vertices.count)
      this.points = new Float64Array(vertices.axes * vertices.capacity);
    for (let vertex = 0; vertex < vertices.count; vertex++) {
      if (this.flagsOf(vertex) & IS_UNPOLISHED) {
        this.handover.polisher.polish(mesh, vertex);
        codec.putPoint(this.rowOf(vertex), vertices.records, vertices.stride * vertex);
      }
      vertices.readPoint(vertex, this.points, vertices.axes * vertex);
    }
    for (let row = 0; row < vertexSlots.length; row++) {
      if (!(codec.flagsOf(row) & IS_UNSAMPLED)) continue;
      const isInMesh = codec.depthOf(row) > 0;
      const vertex = this.vertexOfSlot[vertexSlots[row]];
      this.sample(row);
      if (isInMesh && !vertices.isLimited[vertex]) this.sizing.take(vertex, this.tensor);
    }
  }

  /** Writes what has become of the mesh into rows, which stay open. Returns them, and the device's new counts. */
  close(excerpts: Excerpts): { excerpt: Excerpt; counts: [number, number, number] } {
    const { device, mesh, rowOfVertex } = this;
    const { codec } = device;
    const { vertices, topology } = mesh;
    const old = this.excerpt;
    const known = rowOfVertex.length;
    const addedVertices = vertices.count - known;
    const addedSimplices = topology.simplexSlots - old.simplexSlots.length;
    // Polishing and sampling alone leave the simplices as they are.
    const isChanged = Object.values(this.operator.counts).some((count) => count > 0);
    const firstAdded = old.vertexSlots.length;
    const excerpt = excerpts.resized(
      firstAdded + addedVertices,
      isChanged ? topology.simplexSlots : 0,
    );
    const { vertexSlots, simplexSlots } = excerpt;
    codec.open(excerpt.rows);
    for (let vertex = 0; vertex < known; vertex++) this.update(vertex);
    for (let vertex = known, row = firstAdded; row < vertexSlots.length; row++) {
      rowOfVertex.push(row);
      codec.putVertex(row, mesh, vertex++);
      this.sample(row);
    }
    const slotOfVertex = rowOfVertex.view().map((row) => vertexSlots[row]);
    for (let simplex = 0; simplex < simplexSlots.length; simplex++)
      codec.putSimplex(simplex, mesh, simplex, slotOfVertex);
    const cells = device.cellCount + topology.cellCount - this.cellsBefore;
    return {
      excerpt,
      counts: [device.vertexCount + addedVertices, device.slotCount + addedSimplices, cells],
    };
  }

  /** NONE for a vertex that the host has never placed, or has only just added. */
  idOf(vertex: number): number {
    return vertex < this.rowOfVertex.length ? this.device.codec.idOf(this.rowOf(vertex)) : NONE;
  }

  private update(vertex: number): void {
    const { mesh, points } = this;
    const { codec } = this.device;
    const { records, stride, axes, pending, colours, isShared } = mesh.vertices;
    const row = this.rowOf(vertex);
    const kept = codec.flagsOf(row) & ~VISITED & (2 ** COLOUR_SHIFT - 1);
    codec.setFlags(row, kept | pending[vertex] | (colours[vertex] << COLOUR_SHIFT));
    if (isShared[vertex] === CUT) return;
    codec.putFacts(row, mesh, vertex);
    let hasMoved = false;
    for (let k = 0; k < axes; k++)
      hasMoved ||= records[stride * vertex + k] !== points[axes * vertex + k];
    if (!hasMoved) return;
    codec.putPoint(row, records, stride * vertex);
    this.sample(row);
  }

  private sample(row: number): void {
    const { point, tensor } = this;
    const { codec } = this.device;
    codec.readPoint(row, point);
    codec.putHostCell(row, this.sizing.source.atPoint(point, codec.hostCellOf(row), tensor));
    codec.putGiven(row, tensor);
    codec.setFlags(row, (codec.flagsOf(row) & ~IS_UNSAMPLED) | IS_STALE);
  }
}
