import { availableParallelism } from 'node:os';
import { Option } from 'commander';
import { OPTIONS } from '../../frontend.js';
import { aliasOf, flagsOf, optionsFrom, refuseUsage } from '../flags.js';
import type { CommandDefinition } from '../invocation.js';
import { printError } from '../output.js';
const REDIS_HELP = 'the Redis server, such as redis://host:6379';

const REDIS = new Option('--redis <url>', REDIS_HELP).env('CAVITAS_REDIS');

export const WORKER: CommandDefinition = {
  usage: 'worker',
  description: 'adapt and refine parts of meshes for a cluster, until stopped',
  flags: [REDIS, aliasOf(REDIS, 'cluster'), flagsOf(OPTIONS.startWorker)],
  examples: ['worker --redis redis://queue.local --folder /mnt/shared'],
  async run({ flags }) {
    const url =
      flags.cluster ?? flags.redis ?? refuseUsage('worker needs --redis, or CAVITAS_REDIS');
    const { startWorker } = await import('../../cluster.node.js');
    const options = { workers: availableParallelism(), ...optionsFrom(OPTIONS.startWorker, flags) };
    const { stop } = await startWorker(url, { ...options, onLog: printError });
    await new Promise((resolve) =>
      ['SIGINT', 'SIGTERM'].forEach((name) => process.once(name, resolve)),
    );
    printError('stopping when the parts at hand are done');
    await stop();
  },
};
