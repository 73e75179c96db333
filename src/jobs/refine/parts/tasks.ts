import { CavitasError } from '../../../core/error.js';
import { IntList } from '../../../math/int-list.js';
import { placeIn } from '../../../math/numbers.js';
import { gatherRows } from '../../../mesh/blocks.js';
import { cellsThatFit } from '../../../metric/counting/predict.js';
import type { Refinement } from '../report.js';
import { boundaryVertices, placeBoundary, type BoundaryNodes } from './boundary-nodes.js';
import { FREE, PLACED, STAYING, TASK_VERSION, type Draws, type RefineTask } from './messages.js';
import { Partition } from './partition.js';
import { SharedEntities } from './shared-entities.js';

/** A node of the boundary takes about half the memory of a cell being adapted. */
const CAPACITY_FACTOR = 2;

/** All that the coordinator makes the parts' tasks from. */
export interface Division {
  refinement: Refinement;
  partition: Partition;
  shared: SharedEntities;
  nodes: BoundaryNodes;
}

export async function divide(refinement: Refinement, parts: number): Promise<Division> {
  const { context, coarse, levels, boundary } = refinement;
  const partition = new Partition(coarse, parts);
  await context.yield();
  const isOnBoundary = boundaryVertices(coarse, boundary);
  const isShared = isOnBoundary.map((flag, vertex) => flag | partition.isOnInterface[vertex]);
  const shared = new SharedEntities(coarse, levels, isShared);
  if (shared.idCount > CAPACITY_FACTOR * cellsThatFit()) {
    const message = `memory does not hold the ${shared.idCount.toLocaleString('en')} nodes on the boundary and between the parts. Take fewer levels.`;
    throw new CavitasError('too-large', message);
  }
  await context.yield();
  const nodes = await placeBoundary(refinement, shared.among(isOnBoundary));
  return { refinement, partition, shared, nodes };
}

/** With the ids of its shared nodes. */
export function taskFor(
  { refinement, partition, shared, nodes }: Division,
  part: number,
  draws: Draws,
): { task: RefineTask; ids: Uint32Array } {
  const coarse = partition.partAt(part);
  const { sharedVertices, entities, ids, isRequired } = shared.inPart(coarse);
  const placed = new IntList();
  const roles = isRequired.map((isStaying, place) => {
    const node = placeIn(nodes.ids, ids[place]);
    if (nodes.ids[node] !== ids[place] || !nodes.isSettled[node]) return isStaying ? STAYING : FREE;
    placed.push(node);
    return PLACED;
  });
  const task: RefineTask = {
    version: TASK_VERSION,
    levels: refinement.levels,
    mesh: coarse.mesh,
    isSolid: refinement.boundary.isSolid,
    sharedVertices,
    entities,
    roles,
    placed: gatherRows(nodes.points, 3, new Uint32Array(placed.view())),
    wall: nodes.index?.excerptFor(partition.cellsOf(part), partition.cellEncloser()) ?? null,
    draws,
  };
  return { task, ids };
}
