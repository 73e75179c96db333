import { qualityOf, type Gauge } from '../cpu/measure.js';
import type { WorkMesh } from '../cpu/work-mesh.js';
import { IntList } from '../math/int-list.js';
import { RESULTS } from './batch.js';
import { Mirror } from './mirror.js';
import type { Session } from './session.js';

/** Measures a mesh with the kernels of `measure.wgsl`; the host takes the cells that f32 cannot. */
export async function measureOnDevice(
  session: Session,
  mesh: WorkMesh,
  gauge: Gauge,
): Promise<void> {
  const mirror = session.guarded(() => new Mirror(session, mesh));
  const { topology, vertices } = mesh;
  const unchanged = { placed: new IntList(), touched: new IntList(), made: new IntList() };
  const slots = topology.simplexSlots;
  // No cell brings more edges than it has.
  const mostEdges = (topology.cellCount * topology.width * mesh.dimension) / 2;
  const room = Math.max(slots, Math.min(mostEdges, session.mostWords));

  const cells = mirror.begin(unchanged, new Int32Array(0), room);
  const { lists, tallies } = mirror.buffers;
  cells.run('measureCells', { count: slots });
  await cells.read(0, [{ buffer: lists, from: 0, words: slots }], (words) => {
    new Float32Array(words.buffer).forEach((quality, cell) => {
      if (quality !== 0) gauge.addQuality(quality > 0 ? quality : qualityOf(mesh, cell));
    });
  });

  const edges = mirror.begin(unchanged, new Int32Array(0), room);
  edges.run('measureEdges', { count: vertices.count });
  const count = await edges.read(
    0,
    [{ buffer: tallies, from: RESULTS, words: 1 }],
    (words) => words[0],
  );
  await session.fetch({ buffer: lists, from: 0, words: count }, (words) => {
    for (const length of new Float32Array(words.buffer)) gauge.addLength(length);
  });
}
