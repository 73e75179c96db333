import { opaque, option, type OptionsOf } from '../../core/options.js';
import { COUNT, number, text } from '../../core/schema.js';

const FOLDER = text('a path', 'path');

export const CLUSTER_OPTIONS = {
  folder: option(FOLDER, 'a folder that every machine shares, for the parts', {
    defaultText: 'they go through Redis',
  }),
  waitSeconds: option(
    number({ above: 0, upTo: Infinity }, 'seconds'),
    'how long to go on with no worker, or with Redis lost',
    { default: 30, flag: 'wait' },
  ),
};

export const CLUSTER_WORKER_OPTIONS = {
  folder: option(FOLDER, 'where this machine has the shared folder'),
  workers: option(COUNT, 'how many parts to work on at once, each on a thread', {
    defaultText: '1 in the library, and one a core on the command line',
  }),
  onLog: opaque<(line: string) => void>('is told of each part that starts, ends or fails'),
};
/**
 * How a cluster is used.
 *
 * @example
 * cluster('redis://queue.local', { folder: '/mnt/shared', waitSeconds: 600 });
 */
export type ClusterOptions = OptionsOf<typeof CLUSTER_OPTIONS>;

/**
 * How a machine takes part in a cluster.
 *
 * @example
 * await startWorker('redis://queue.local', { folder: '/mnt/shared', workers: 8 });
 */
export type ClusterWorkerOptions = OptionsOf<typeof CLUSTER_WORKER_OPTIONS>;
