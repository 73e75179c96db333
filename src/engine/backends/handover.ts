import { Polisher } from '../../cpu/polish.js';
import { countInvalid, isWatertight } from '../../cpu/soundness.js';
import { NONE } from '../../cpu/topology.js';
import { WorkMesh } from '../../cpu/work-mesh.js';
import { UnsoundResult } from '../../gpu/compute-context.js';
import { FLAG } from '../../gpu/resident/constants.js';
import type { DeviceMesh } from '../../gpu/resident/device-mesh.js';
import { isSkewed } from '../../gpu/resident/row-codec.js';
import { IntList } from '../../math/int-list.js';
import type { Periodicity } from '../../mesh/periodicity.js';
import type { EngineJob } from './backend.js';

export interface Downloaded {
  mesh: WorkMesh;
  /** Each vertex's id. Those of the uploaded mesh's vertices are their numbers. */
  ids: Int32Array;
  /** Whether the host has given some vertices better metrics than the device had. */
  isResampled: boolean;
}

/** Takes whole meshes to the device and back, and keeps what only the host knows of their vertices. */
export class Handover {
  readonly polisher: Polisher;
  /** By id. */
  periodicity: Periodicity | null = null;
  readonly heldFreedom = new Map<number, number>();

  constructor(
    private readonly device: DeviceMesh,
    private readonly job: EngineJob,
  ) {
    this.polisher = new Polisher(job.operator.mesh);
  }

  upload(mesh: WorkMesh): void {
    const { device, job } = this;
    const { codec } = device;
    const { vertices, periodicity } = mesh;
    const { PACKED } = vertices.algebra;
    const roles = new Int32Array(vertices.count);
    for (const seed of mesh.seeds) roles[seed] |= FLAG.IS_SEED;
    for (const vertex of job.interfaces?.() ?? []) roles[vertex] |= FLAG.IS_INTERFACE;
    this.periodicity = periodicity?.copy() ?? null;
    const [point, tensor] = [new Float64Array(vertices.axes), new Float64Array(PACKED)];
    device.done.fill(0);
    device.upload(mesh, (row, vertex) => {
      if (periodicity?.has(vertex)) {
        roles[vertex] |= FLAG.IS_PERIODIC;
        this.heldFreedom.set(vertex, vertices.heldFreedom[vertex]);
      }
      codec.setFlags(row, codec.flagsOf(row) | roles[vertex]);
      if (vertices.isLimited[vertex] || vertices.graded?.[PACKED * vertex]) {
        vertices.readPoint(vertex, point);
        job.sizing.source.atPoint(point, vertices.hostCells[vertex], tensor);
        codec.putGiven(row, tensor);
      } else codec.putOwnAsGiven(row, mesh, vertex);
    });
  }

  /** As it is, with no balls. `like` is the mesh that was uploaded. */
  download(
    like: WorkMesh,
    whenRead?: () => Promise<void>,
  ): Promise<Downloaded & { moved: IntList }> {
    const { device } = this;
    const { codec } = device;
    return device.download(async () => {
      await whenRead?.();
      const mesh = like.emptyLike(device.vertexCount, device.slotCount);
      const [moved, skewed] = [new IntList(), new IntList()];
      const ids = new Int32Array(device.vertexCount);
      for (let vertex = 0; vertex < ids.length; vertex++) {
        ids[vertex] = codec.idOf(vertex);
        codec.takeVertex(vertex, mesh, vertex);
        if (isSkewed(mesh.vertices, vertex)) skewed.push(vertex);
        if (codec.flagsOf(vertex) & FLAG.IS_MOVED) moved.push(vertex);
      }
      codec.takeSimplices(device.slotCount, mesh);
      const sizing = skewed.length > 0 ? this.job.sizing.continuedOn(mesh) : null;
      for (const vertex of skewed.view()) sizing?.resample(vertex);
      return { mesh, ids, moved, isResampled: skewed.length > 0 };
    });
  }

  /**
   * With its boundary on the geometry, and proven valid. Its operations then count as the job's.
   * `whenRead` is called once the device is no longer needed.
   */
  async downloadCertified(like: WorkMesh, whenRead?: () => Promise<void>): Promise<Downloaded> {
    const { device } = this;
    const { operator } = this.job;
    const { moved, ...found } = await this.download(like, whenRead);
    const { mesh } = found;
    mesh.topology.linkBalls(mesh.vertices.count);
    for (const vertex of moved.view()) this.polisher.polish(mesh, vertex);
    const sizing = this.job.keepsMetric ? this.job.sizing.continuedOn(mesh) : null;
    for (let vertex = 0; sizing && vertex < mesh.vertices.count; vertex++) sizing.resample(vertex);
    const invalid = countInvalid(mesh);
    if (invalid > 0 && invalid > countInvalid(like))
      throw new UnsoundResult(`exact predicates refused ${invalid} of the device's cells`);
    if (!isWatertight(mesh) && isWatertight(like))
      throw new UnsoundResult("the device's cells did not fit together");
    (['collapses', 'splits', 'swaps', 'moves'] as const).forEach(
      (kind, k) => (operator.counts[kind] += device.done[k]),
    );
    operator.isFull ||= device.isFull;
    return found;
  }

  /** The downloaded mesh with the pinned vertices and the periodic pairs of the one that was uploaded. */
  inPlaceOf(uploaded: WorkMesh, { mesh, ids }: Downloaded): WorkMesh {
    const { space, topology, vertices, patches } = mesh;
    const vertexOfId = new Int32Array(this.device.codec.idCount).fill(NONE);
    ids.forEach((id, vertex) => {
      if (id === NONE) return;
      vertexOfId[id] = vertex;
      vertices.heldFreedom[vertex] = this.heldFreedom.get(id) ?? 0;
    });
    const pinned = uploaded.pinned.map((vertex) => vertexOfId[vertex]);
    const whole = new WorkMesh(space, topology, vertices, patches, pinned);
    whole.periodicity = this.periodicity?.copy() ?? null;
    whole.periodicity?.keep(ids, vertexOfId);
    return whole;
  }
}
