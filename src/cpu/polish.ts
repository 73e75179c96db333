import { Projector } from '../kernel/project/projector.js';
import { NONE } from './topology.js';
import type { WorkMesh } from './work-mesh.js';

/** Puts boundary vertices that were placed in f32 on their curves and faces in f64. */
export class Polisher {
  private readonly projector: Projector;
  /** In space-time, a point of each flat. */
  private readonly anchors = new Map<number, Float64Array>();
  private readonly origin: Float64Array;
  private readonly point: Float64Array;

  /** For meshes with the geometry of one whose vertices are all on that. */
  constructor({ patches, flats, topology, vertices }: WorkMesh) {
    this.projector = new Projector(patches);
    this.origin = new Float64Array(vertices.axes);
    this.point = new Float64Array(vertices.axes);
    for (let simplex = 0; flats && simplex < topology.simplexSlots; simplex++) {
      const flat = topology.patchIds[simplex];
      if (flat === NONE || topology.sizeOf(simplex) === 0 || this.anchors.has(flat)) continue;
      vertices.readPoint(topology.nodes[topology.width * simplex], this.point);
      this.anchors.set(flat, this.point.slice());
    }
  }

  /** Leaves it where it is if exact signs refuse the move. */
  polish(mesh: WorkMesh, vertex: number): void {
    const { origin, point } = this;
    const { topology, vertices, flats } = mesh;
    const carrier = mesh.carrierOf(vertex);
    if (carrier === NONE) return;
    const patch = topology.patchIds[carrier];
    vertices.readPoint(vertex, origin);
    point.set(origin);
    if (flats) {
      const anchor = this.anchors.get(patch)!;
      for (let k = 0; k < 4; k++) point[k] -= anchor[k];
      flats.confine(patch, point);
      for (let k = 0; k < 4; k++) point[k] += anchor[k];
    } else this.projector.snap(point, patch);
    if (point.every((x, k) => x === origin[k])) return;
    vertices.setPoint(vertex, point);
    if (!isUprightAround(mesh, vertex)) vertices.setPoint(vertex, origin);
  }
}

function isUprightAround(mesh: WorkMesh, vertex: number): boolean {
  const { topology, vertices, arithmetic, space } = mesh;
  const { pool, ballStart, ballSize, nodes } = topology;
  for (let i = ballStart[vertex], end = i + ballSize[vertex]; i < end; i++) {
    if (!topology.isCell(pool[i])) continue;
    const isUpright =
      space === 'surface'
        ? mesh.simd.alignment(pool[i], NONE, NONE) > 0
        : arithmetic.isPositive(vertices.records, nodes, pool[i], NONE, NONE);
    if (!isUpright) return false;
  }
  return true;
}
