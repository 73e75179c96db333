// `cavitas/cluster`: adapting a mesh's parts on many machines. It needs bullmq, ioredis and Redis.

export { cluster, type ClusterOptions } from './runtime/cluster/executor.node.js';
export { startWorker, type ClusterWorkerOptions } from './runtime/cluster/worker.node.js';
