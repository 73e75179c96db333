import { qualityOf, type Gauge } from '../cpu/measure.js';
import type { WorkMesh } from '../cpu/work-mesh.js';
import { IntList } from '../math/int-list.js';
import { RESULTS } from './layout.js';
import { Mirror } from './mirror.js';
import type { Session } from './session.js';
import { viewOf, type View } from './view.js';

/** Measures a mesh with the kernels of `measure.wgsl`; the host takes the cells that f32 cannot. */
export async function measureOnDevice(
  session: Session,
  mesh: WorkMesh,
  gauge: Gauge,
): Promise<void> {
  const mirror = session.guarded(() => new Mirror(session, mesh));
  const all = new Int32Array(mesh.vertices.count).map((_, vertex) => vertex);
  for (let first = 0; first < all.length;) {
    const view = viewOf(mesh, all.subarray(first), mirror);
    await measureView(mirror, view, first, gauge);
    first += view.own;
  }
}

/** An edge or a cell is measured in the view that owns its first vertex. */
async function measureView(mirror: Mirror, view: View, first: number, gauge: Gauge): Promise<void> {
  const { session } = mirror;
  const { mesh, own, active } = view;
  const { nodes, width, simplexSlots: slots, poolEnd } = mesh.topology;
  const unchanged = { placed: new IntList(), touched: new IntList(), made: new IntList() };
  // No simplex brings more edges than it has, and an edge has two ends.
  const mostEdges = Math.ceil(poolEnd * mesh.dimension * 0.5);
  const room = Math.min(Math.max(slots, mostEdges), session.mostWords);
  const isOwn = (cell: number): boolean => {
    for (let at = width * cell; first > 0 && at < width * (cell + 1); at++) {
      if (view.hostVertex(nodes[at]) < first) return false;
    }
    for (let at = width * cell; at < width * (cell + 1); at++) if (nodes[at] < own) return true;
    return false;
  };

  const cells = mirror.begin(unchanged, new Int32Array(0), room);
  const { lists, tallies } = mirror.buffers;
  cells.run('measureCells', { count: slots });
  await cells.read(0, [{ buffer: lists, from: 0, words: slots }], (words) => {
    new Float32Array(words.buffer).forEach((quality, cell) => {
      if (quality !== 0 && isOwn(cell))
        gauge.addQuality(quality > 0 ? quality : qualityOf(mesh, cell));
    });
  });

  const edges = mirror.begin(unchanged, active, room);
  edges.run('activate', { count: active.length, stamp: 1 });
  edges.run('measureEdges', { count: own, stamp: 1 });
  const counter = { buffer: tallies, from: RESULTS, words: 1 };
  const count = await edges.read(0, [counter], (words) => words[0]);
  await session.fetch({ buffer: lists, from: 0, words: count }, (words) => {
    for (const length of new Float32Array(words.buffer)) gauge.addLength(length);
  });
}
