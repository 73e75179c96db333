// The script of a thread that helps another to adapt the mesh in their shared memory.
import { parentEndpoint } from '#spawn';
import { CavitasError } from '../../core/error.js';
import { Arena } from '../../cpu/arena.js';
import { simdModule } from '../../cpu/simd.js';
import { Topology } from '../../cpu/topology.js';
import { Vertices } from '../../cpu/vertices.js';
import { WorkMesh } from '../../cpu/work-mesh.js';
import { Flats } from '../../mesh/features/flats.js';
import { take, taskAt } from './board.js';
import type { Answer, Batch, MeshSetting } from './protocol.js';
import { tasksFor } from './tasks-for.js';
import { runTask, type MeshTasks } from './mesh-tasks.js';

let mesh: WorkMesh;
let tasks: MeshTasks;

/** With no arrays yet. */
function viewOf({ module, memory, space, dimension, patches, flats }: MeshSetting): WorkMesh {
  simdModule(module);
  const arena = new Arena(memory);
  const [topology, vertices] = [
    new Topology(dimension + 1, 0, arena),
    new Vertices(dimension, arena),
  ];
  const view = new WorkMesh(space, topology, vertices, patches, new Uint32Array(0));
  view.flats = flats && new Flats(flats.dimensions, flats.tangents);
  return view;
}

function help(batch: Batch): [number, unknown][] {
  const { serial, name, settings, keys, board } = batch;
  if (batch.mesh) mesh = viewOf(batch.mesh);
  if (batch.metric) tasks = tasksFor(mesh, batch.metric);
  Object.assign(mesh.topology, batch.topology);
  Object.assign(mesh.vertices, batch.vertices);
  if ('records' in batch.vertices) mesh.vertices.arena.invalidate();
  const results: [number, unknown][] = [];
  for (let index; (index = take(board, serial)) >= 0;)
    results.push([index, runTask(tasks, name, settings, taskAt(board, index, keys))]);
  return results;
}

const endpoint = parentEndpoint();
const answer = (message: Answer): void => endpoint.postMessage(message);
endpoint.addEventListener('message', (event) => {
  try {
    const results = help((event as MessageEvent<Batch>).data);
    if (results.length > 0) answer({ results });
  } catch (error) {
    if (error instanceof CavitasError) answer({ error: error.message, code: error.code });
    else answer({ error: String((error as Error).stack ?? error) });
  }
});
answer({ results: [] });
