// What `#spawn` is in dist/browser, which a page may load from another origin.
import type { Script, Spawned } from './script.js';
import { adopt } from './web-worker.js';

export { absoluteUrl, addressSpace, coreCount, parentEndpoint } from './web-worker.js';

export function spawn({ file, beside }: Script): Spawned {
  const url = new URL(file, beside);
  if (url.origin === location.origin) return adopt(new Worker(url, { type: 'module' }));
  // A worker's first script must be of the page's origin, but may import from any.
  const stub = new Blob([`import ${JSON.stringify(url.href)};`], { type: 'text/javascript' });
  return adopt(new Worker(URL.createObjectURL(stub), { type: 'module' }));
}
