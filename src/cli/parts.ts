// The flags that say where a mesh's parts are adapted, and the command that adapts them for others.
import { availableParallelism } from 'node:os';
import { Option, type Command } from 'commander';
import type { Runner } from '../engine/parts/executor.js';
import { CavitasError, type AdaptOptions, type Executor } from '../index.js';
import { parseCount, parsePositive } from './options.js';
import { printError } from './output.js';

export interface PartFlags extends Pick<AdaptOptions, 'parts' | 'backend'> {
  workers?: number;
  cluster?: string;
  folder?: string;
  wait?: number;
}

export function addPartFlags(command: Command): Command {
  return command
    .option(
      '--parts <count>',
      'cut the mesh into parts (default: 1 up to four million cells)',
      parseCount,
    )
    .addOption(
      new Option('--workers <count>', 'threads for the parts (default: one a core, or 1 on gpu)')
        .argParser(parseCount)
        .conflicts('cluster'),
    )
    .option('--cluster <url>', 'have the workers on this Redis server adapt the parts')
    .option('--folder <path>', "a folder that the cluster's machines share (default: use Redis)")
    .option('--wait <seconds>', 'how long to go on with no worker (default: 30)', parsePositive);
}

export async function executorOf(flags: PartFlags): Promise<Executor | undefined> {
  const { cluster: url, folder, wait: waitSeconds } = flags;
  if (url !== undefined)
    return (await import('../runtime/cluster/executor.node.js')).cluster(url, {
      folder,
      waitSeconds,
    });
  if ((folder ?? waitSeconds) !== undefined)
    throw new CavitasError('invalid-option', '--folder and --wait apply to --cluster');
  const { workers = flags.backend === 'gpu' ? 1 : availableParallelism() } = flags;
  if (workers === 1) return undefined;
  // Most jobs have one part, and need not load the threads' code.
  const runner: Runner = {
    isRemote: false,
    leastParts: 1,
    open: async (job) => (await import('../runtime/worker/threads.js')).threads(workers).open(job),
  };
  return runner as Runner & Executor;
}

export function addWorker(program: Command): void {
  program
    .command('worker')
    .description('adapt parts of meshes for a cluster, until stopped')
    .addOption(
      new Option('--redis <url>', 'such as redis://host:6379')
        .env('CAVITAS_REDIS')
        .makeOptionMandatory(),
    )
    .option('--folder <path>', "where this machine has the cluster's shared folder")
    .option(
      '--workers <count>',
      'how many parts to adapt at once (default: one a core)',
      parseCount,
    )
    .addHelpText(
      'after',
      '\nExample:\n  cavitas worker --redis redis://queue.local --folder /mnt/shared',
    )
    .action(
      async ({
        redis,
        folder,
        workers = availableParallelism(),
      }: PartFlags & { redis: string }) => {
        const { startWorker } = await import('../runtime/cluster/worker.node.js');
        const { stop } = await startWorker(redis, { folder, workers, onLog: printError });
        await new Promise((resolve) =>
          ['SIGINT', 'SIGTERM'].forEach((name) => process.once(name, resolve)),
        );
        printError('stopping when the parts at hand are done');
        await stop();
      },
    );
}
