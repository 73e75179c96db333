// The flags of the commands that divide a large mesh into parts.
import { Option } from 'commander';
import { OPTIONS } from '../frontend.js';
import type { Executor } from '../index.js';
import { threads } from '../index.node.js';
import { aliasOf, flagOf, flagsOf, optionsFrom, refuseStray, type Flags } from './flags.js';

/** `usualWorkers` says how many there are without the flag. */
export function partFlags(job: 'adapt' | 'refine', usualWorkers: string): Option[] {
  const help = `have the workers on this Redis server ${job} the parts`;
  const redis = new Option('--redis <url>', help);
  const workers = flagOf(OPTIONS.startWorker, 'workers', { defaultText: usualWorkers });
  const flags = [
    flagOf(OPTIONS[job], 'parts'),
    ...(job === 'refine'
      ? [aliasOf(workers, 'threads').conflicts(['workers', 'redis', 'cluster'])]
      : []),
    workers.conflicts(['redis', 'cluster']),
    redis,
    aliasOf(redis, 'cluster').conflicts('redis'),
    ...flagsOf(OPTIONS.cluster),
  ];
  return flags.map((flag) => flag.helpGroup('Large meshes:'));
}

export async function executorOf(
  flags: Flags,
  usualWorkers: number,
): Promise<Executor | undefined> {
  const url = flags.redis ?? flags.cluster;
  refuseStray({ ...flags, redis: url }, ['folder', 'wait'], ['redis']);
  if (url !== undefined) {
    const { cluster } = await import('../cluster.node.js');
    return cluster(url, optionsFrom(OPTIONS.cluster, flags));
  }
  const { threads: most = usualWorkers } = optionsFrom({ threads: OPTIONS.adapt.threads }, flags);
  const { workers = most } = optionsFrom(OPTIONS.startWorker, flags);
  return workers === 1 ? undefined : threads(workers);
}
