// What `#spawn` is under a bundler. spawn.node.ts and spawn.standalone.ts have the same exports.
import type { Script, Spawned } from './script.js';
import { adopt } from './web-worker.js';

export { absoluteUrl, addressSpace, coreCount, parentEndpoint } from './web-worker.js';

export function spawn(script: Script): Spawned {
  return adopt(script.startBundled());
}
