// What a worker demands of a part to refine.
import { runLengthsOf } from '../../jobs/refine/lattice.js';
import { REFINE_OPTIONS } from '../../jobs/refine/options.js';
import { PLACED, TASK_VERSION } from '../../jobs/refine/parts/messages.js';
import type { RefineTask, WallExcerpt } from '../../jobs/refine/parts/messages.js';
import { Faults } from '../../mesh/mend/faults.js';
import { findMalformations } from '../../mesh/mend/validate.js';
import { cellDimension, nodeCount } from '../../mesh/mesh.js';
import { demand, demandArray, refuseUnless } from './validate.js';

/** Each sizes an array or a loop, and is far past what a job needs. */
const MOST_FACETS = 2 ** 28;
const MOST_ROUNDS = 1e5;

export function validateRefineTask(task: RefineTask): void {
  refuseUnless(() => {
    const { version, levels, mesh, sharedVertices, entities, roles, wall, draws } = task;
    demand(version === TASK_VERSION, `this release reads only version ${TASK_VERSION} of a task`);
    demand(REFINE_OPTIONS.levels.type.holds(levels), 'its levels are out of range');
    const faults = new Faults();
    findMalformations(mesh, faults);
    demand(faults.count === 0, `in its mesh, ${faults.list()[0]}`);
    const size = cellDimension(mesh);
    const isLinear = mesh.elements.every(({ order }) => order === 1);
    demand(
      isLinear && size >= 2 && size <= mesh.dimension && mesh.dimension < 4,
      'its mesh cannot be refined',
    );

    const vertices = nodeCount(mesh);
    let shared = sharedVertices.length;
    demandArray('sharedVertices', sharedVertices, Uint32Array, shared, 0, vertices);
    demand(entities.length === 3, 'it lacks a list of shared entities');
    runLengthsOf(levels).forEach((length, k) => {
      const count = length > 0 ? Math.floor(entities[k].nodes.length / (k + 2)) : 0;
      demandArray(
        'a list of entities',
        entities[k].nodes,
        Uint32Array,
        (k + 2) * count,
        0,
        vertices,
      );
      demandArray('a list of ranks', entities[k].ranks, Uint8Array, (k + 2) * count);
      shared += length * count;
    });
    demandArray('roles', roles, Uint8Array, shared, 0, PLACED + 1);
    const placed = roles.filter((role) => role === PLACED).length;
    demandArray('placed', task.placed, Float64Array, 3 * placed);
    demandArray(
      'the rounds of draws',
      draws.rounds,
      Uint32Array,
      draws.places.length,
      0,
      MOST_ROUNDS,
    );
    demandArray('the nodes of draws', draws.places, Uint32Array, draws.rounds.length, 0, shared);
    const isInOrder = draws.rounds.every((round, k, all) => k === 0 || round >= all[k - 1]);
    demand(isInOrder, 'its draws are out of order');
    if (wall) validateWall(wall, size);
  });
}

function validateWall(wall: WallExcerpt, size: number): void {
  const { facetCount, widest, places, branches, reaches } = wall;
  const isSized = Number.isInteger(facetCount) && facetCount < MOST_FACETS;
  demand(isSized && widest >= 0 && widest < Infinity, 'its wall is out of range');
  demandArray("the wall's places", places, Uint32Array, Math.max(1, places.length), 0, facetCount);
  demandArray(
    "the wall's facets",
    wall.facets,
    Uint32Array,
    size * places.length,
    0,
    reaches.length,
  );
  demandArray("the wall's reaches", reaches, Float64Array, reaches.length, 0);
  demandArray('the straight wall', wall.straight, Float64Array, 3 * reaches.length);
  demandArray('the bent wall', wall.bent, Float64Array, 3 * reaches.length);
  const count = Math.max(1, branches.length);
  demandArray("the wall's branches", branches, Uint32Array, count, 1, facetCount + 1);
  demandArray("the wall's boxes", wall.boxes, Float64Array, 6 * count);
}
