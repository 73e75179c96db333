// What passes between the coordinator and whoever refines a part. All of it is plain data.
import { mustGet, resultKey, type Store } from '../../../engine/parts/executor.js';
import type { Mesh } from '../../../mesh/mesh.js';
import type { RegionMeasure } from '../../../mesh/region-measures.js';
import type { Entities } from '../lattice.js';
import type { Skewness } from '../skewness.js';

/** Of a task and its results, as they are stored. */
export const TASK_VERSION = 1;

/** What a part does with a shared node: moves it with the walls, leaves it, or puts it where it is told. */
export const [FREE, STAYING, PLACED] = [0, 1, 2];

/** The bent facets that some nodes may follow, with the branches of the whole wall's tree that hold them. */
export interface WallExcerpt {
  facets: Uint32Array;
  /** For each of their vertices. */
  straight: Float64Array;
  bent: Float64Array;
  reaches: Float64Array;
  /** Of the whole wall. */
  widest: number;
  facetCount: number;
  /** Each facet's place among the tree's items. */
  places: Uint32Array;
  /** The tree's nodes, each after its parent, and their boxes. */
  branches: Uint32Array;
  boxes: Float64Array;
}

/** Steps back toward the straight mesh, in the order of their rounds. */
export interface Draws {
  rounds: Uint32Array;
  /** Places among the part's shared nodes. */
  places: Uint32Array;
}

/** One part. Its shared nodes are its shared vertices, and then the runs of nodes within its shared entities. */
export interface RefineTask {
  version: number;
  levels: number;
  /** Its cells with the elements on them, all in the order of the whole. Fields are named by their places. */
  mesh: Mesh;
  isSolid: boolean;
  sharedVertices: Uint32Array;
  entities: Entities[];
  /** For each shared node. */
  roles: Uint8Array;
  /** x, y, z of those that are placed. */
  placed: Float64Array;
  wall: WallExcerpt | null;
  /** Those that cells of other parts call for. */
  draws: Draws;
}

export interface RefineSummary {
  vertices: number;
  cells: number;
  /** The part's number for each shared node, and a checksum of its coordinates. */
  sharedNodes: Uint32Array;
  checksums: Uint32Array;
  /** Those that its own cells call for. */
  draws: Draws;
  skewness: Record<'before' | 'after', Skewness>;
  regions: Record<'before' | 'after', RegionMeasure[]>;
}

export interface RefineResult {
  finished: Mesh;
  summary: RefineSummary;
}

/** Fetches a task, and stores what `refine` makes of it. */
export async function runRefineTask(
  store: Store,
  key: string,
  stem: string,
  refine: (task: RefineTask) => Promise<RefineResult>,
): Promise<string> {
  const result = await refine(await mustGet<RefineTask>(store, key));
  for (const what of ['finished', 'summary'] as const)
    await store.put(resultKey(stem, what), result[what]);
  return stem;
}
