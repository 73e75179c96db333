// `cavitas/cluster`: adapting or refining a mesh's parts on many machines. It needs bullmq, ioredis and Redis.

export { cluster } from './runtime/cluster/executor.node.js';
export type { ClusterOptions, ClusterWorkerOptions } from './runtime/cluster/options.js';
export { startWorker } from './runtime/cluster/worker.node.js';
