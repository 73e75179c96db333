import { JOB_OPTIONS, JobContext } from '../../../core/job-context.js';
import { drawBack } from '../../../engine/deform/untangle.js';
import { localExecutor, type ExecutorFactory } from '../../../engine/parts/executor.js';
import type { TaskRunner } from '../../../engine/parts/executor.js';
import { crc32 } from '../../../io/checksums.js';
import { IntList, IntSet } from '../../../math/int-list.js';
import { placeIn } from '../../../math/numbers.js';
import { copy } from '../../../math/vector.js';
import { flagged, gatherRows } from '../../../mesh/blocks.js';
import { cellCount, nodeCount, type Mesh } from '../../../mesh/mesh.js';
import { PeriodicPairs } from '../../../mesh/periodic-pairs.js';
import { regionMeasures } from '../../../mesh/region-measures.js';
import { SHAPES } from '../../../mesh/shapes.js';
import { pointsInSpace, withPoints } from '../../../mesh/simplices.js';
import { faultFinder, SHARES } from '../deform.js';
import { Lattice } from '../lattice.js';
import { refuseIfPartTooLarge } from '../part-count.js';
import { skewnessOf } from '../skewness.js';
import { splitMesh } from '../split.js';
import { FREE, PLACED, runRefineTask } from './messages.js';
import type { Draws, RefineResult, RefineTask } from './messages.js';
import { followExcerpt } from './wall-excerpts.js';

/** Splits a part's elements, moves its nodes with the walls, keeps its cells valid, and measures them. */
export async function refinePart(
  task: RefineTask,
  { signal }: { signal?: AbortSignal } = {},
): Promise<RefineResult> {
  const { mesh: coarse, levels, roles, wall } = task;
  const pause = new JobContext(JOB_OPTIONS, { signal }).yield;
  refuseIfPartTooLarge(coarse, levels);
  const lattice = new Lattice(coarse, levels, task.entities);
  const split = await splitMesh(coarse, lattice, pause);
  const sharedNodes = lattice.sharedNodes(task.sharedVertices);

  const straight = pointsInSpace(split);
  const points = straight.slice();
  const isFree = new Uint8Array(nodeCount(split)).fill(1);
  for (const { type, nodes, required } of split.elements) {
    if (!required) continue;
    for (const node of gatherRows(nodes, SHAPES[type].corners, flagged(required))) isFree[node] = 0;
  }
  let placed = 0;
  sharedNodes.forEach((node, place) => {
    isFree[node] = +(roles[place] === FREE);
    if (roles[place] === PLACED) copy(task.placed, 3 * placed++, points, 3 * node);
  });
  if (wall) {
    const all = { from: 0, to: isFree.length, snap() {}, pause };
    await followExcerpt(wall, straight, points, { ...all, isFree: (node) => isFree[node] === 1 });
  }
  const draws = task.isSolid
    ? keepValidWith(task.draws, split, straight, points, sharedNodes)
    : task.draws;

  const finished = withPoints(split, points);
  const bytes = new Uint8Array(points.buffer);
  const summary = {
    vertices: nodeCount(finished),
    cells: cellCount(finished),
    sharedNodes,
    checksums: sharedNodes.map((node) => crc32(bytes.subarray(24 * node, 24 * (node + 1)))),
    draws,
    skewness: { before: skewnessOf(coarse), after: skewnessOf(finished) },
    regions: { before: regionMeasures(coarse), after: regionMeasures(finished) },
  };
  return { finished, summary };
}

/** Like `keepValid`, but it also makes the `given` draws in their rounds. Returns its own of shared nodes. */
function keepValidWith(
  given: Draws,
  mesh: Mesh,
  straight: Float64Array,
  points: Float64Array,
  sharedNodes: Uint32Array,
): Draws {
  const findFaults = faultFinder(mesh, straight, points);
  const [rounds, places, seen] = [new IntList(), new IntList(), new IntSet()];
  let [round, next] = [0, 0];
  const nodesAtFault = (drawn?: Int32Array): number[] => {
    const nodes = findFaults(drawn);
    seen.clear();
    for (const node of nodes) {
      const place = placeIn(sharedNodes, node);
      if (sharedNodes[place] !== node || !seen.add(place)) continue;
      rounds.push(round);
      places.push(place);
    }
    while (given.rounds[next] === round) nodes.push(sharedNodes[given.places[next++]]);
    round++;
    return nodes;
  };
  const moves = { points, straight, from: points.slice() };
  const leastRounds = (given.rounds.at(-1) ?? 0) + 1;
  drawBack(moves, SHARES, new PeriodicPairs([], []), nodesAtFault, leastRounds);
  return { rounds: new Uint32Array(rounds.view()), places: new Uint32Array(places.view()) };
}

/** Refines one part after another on this thread. */
export const IN_TURN: ExecutorFactory = {
  isRemote: false,
  leastParts: 1,
  async open({ signal, store }) {
    const worker: TaskRunner = (own, key) =>
      runRefineTask(own, key, key, (task) => refinePart(task, { signal }));
    return localExecutor([worker], () => {}, store);
  },
};
