import { MORPH_OPTIONS, REMESH_OPTIONS, VELOCITY_OPTIONS } from '../design/options.js';
import { ADAPT_OPTIONS } from '../engine/options.js';
import { WRITE_OPTIONS } from '../io/options.js';
import { READ_OPTIONS } from '../io/read-options.js';
import { BENCHMARK_OPTIONS } from '../jobs/benchmark/options.js';
import { CHECK_OPTIONS } from '../jobs/check/options.js';
import { CURVE_OPTIONS } from '../jobs/curve/options.js';
import { DISTANCE_OPTIONS } from '../jobs/distance/options.js';
import { FARFIELD_OPTIONS, GENERATE_OPTIONS } from '../jobs/generate/options.js';
import { CURVATURE_OPTIONS, PROJECT_OPTIONS } from '../jobs/geometry/options.js';
import { LEVEL_SET_OPTIONS } from '../jobs/level-set/options.js';
import { LOOP_OPTIONS } from '../jobs/loop/options.js';
import { SU2_LOOP_OPTIONS } from '../jobs/loop/su2/options.js';
import { METRIC_OPTIONS } from '../jobs/metric/options.js';
import { REFINE_OPTIONS } from '../jobs/refine/options.js';
import { EXTRUDE_OPTIONS, SLICE_OPTIONS } from '../jobs/spacetime/options.js';
import { TRANSFER_OPTIONS } from '../jobs/transfer/options.js';
import {
  BUILD_CAD_OPTIONS,
  HEAL_OPTIONS,
  READ_CAD_OPTIONS,
  SURROGATE_OPTIONS,
} from '../kernel/occt/options.js';
import { MEND_OPTIONS } from '../mesh/mend/options.js';
import { RECIPE_OPTIONS } from '../metric/recipe-options.js';
import { LOFT_OPTIONS } from '../shapes/loft/options.js';
import { PACK_OPTIONS, PARTICLE_OPTIONS } from '../shapes/pack/options.js';
import { RECONSTRUCT_OPTIONS } from '../shapes/reconstruct/options.js';
import { CLUSTER_OPTIONS, CLUSTER_WORKER_OPTIONS } from './cluster/options.js';

/**
 * The declared options of each job, under its name. `recipes` has those of each kind of metric.
 *
 * @example
 * for (const [name, { help }] of Object.entries(OPTIONS.adapt)) console.log(name, help);
 */
export const OPTIONS = {
  adapt: ADAPT_OPTIONS,
  adaptToLevelSet: LEVEL_SET_OPTIONS,
  benchmarkKernels: BENCHMARK_OPTIONS,
  buildCad: BUILD_CAD_OPTIONS,
  buildMetric: METRIC_OPTIONS,
  buildSurrogate: SURROGATE_OPTIONS,
  check: CHECK_OPTIONS,
  cluster: CLUSTER_OPTIONS,
  curvatureMetric: CURVATURE_OPTIONS,
  curve: CURVE_OPTIONS,
  designVelocities: VELOCITY_OPTIONS,
  extrude: EXTRUDE_OPTIONS,
  farfield: FARFIELD_OPTIONS,
  generate: GENERATE_OPTIONS,
  healCad: HEAL_OPTIONS,
  loft: LOFT_OPTIONS,
  loop: LOOP_OPTIONS,
  loopSu2: SU2_LOOP_OPTIONS,
  mend: MEND_OPTIONS,
  morph: MORPH_OPTIONS,
  pack: PACK_OPTIONS,
  particles: PARTICLE_OPTIONS,
  project: PROJECT_OPTIONS,
  readCad: READ_CAD_OPTIONS,
  readMesh: READ_OPTIONS,
  recipes: RECIPE_OPTIONS,
  reconstruct: RECONSTRUCT_OPTIONS,
  refine: REFINE_OPTIONS,
  remesh: REMESH_OPTIONS,
  slice: SLICE_OPTIONS,
  startWorker: CLUSTER_WORKER_OPTIONS,
  transfer: TRANSFER_OPTIONS,
  wallDistance: DISTANCE_OPTIONS,
  writeMesh: WRITE_OPTIONS,
};
