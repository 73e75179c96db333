// `cavitas/node`: reading and writing by path, and threads.

export { readBytes } from './io/disk.node.js';
export { readFieldsFile, readMeshFile } from './io/files.node.js';
export { writeFieldsFile, writeMeshFile, type WriteFileOptions } from './io/write-files.node.js';
export { adaptToFile } from './jobs/files/adapt-to-file.node.js';
export { findAdjointFile } from './jobs/files/adjoint-files.node.js';
export { assertWritable, writeBytes } from './jobs/files/outputs.node.js';
export { refuseToOverwriteInputs } from './jobs/files/protect-inputs.node.js';
export { readSnapshotFiles } from './jobs/files/snapshot-files.node.js';
export { readSolutionFiles } from './jobs/files/solutions.node.js';
export { loopSu2 } from './jobs/loop/su2/loop-su2.node.js';
export type { Su2Cycle, Su2LoopOptions } from './jobs/loop/su2/options.js';
export { refineToFile } from './runtime/refine-to-file.node.js';
export { readMetricFile } from './runtime/worker/metric-file.node.js';
export { threads } from './runtime/worker/threads.js';
