// Writes dist/browser, for pages with no bundler. An import map would not reach into a worker.
import { copyFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

const built = (path) => fileURLToPath(new URL(`../dist/${path}`, import.meta.url));

export async function bundleForBrowsers() {
  rmSync(built('browser'), { recursive: true, force: true });
  await build({
    input: {
      index: built('index.js'),
      cad: built('cad.js'),
      worker: built('worker.js'),
      'worker-cad': built('worker-cad.js'),
      'mesh-thread': built('runtime/worker/mesh-thread.js'),
      'part-thread': built('runtime/worker/part-thread.js'),
      'helper-thread': built('engine/threads/helper-thread.js'),
      'cad-thread': built('runtime/worker/cad-thread.js'),
    },
    platform: 'browser',
    resolve: {
      alias: {
        '#occt-build': built('runtime/worker/find-build.standalone.js'),
        '#spawn': built('core/threads/spawn.standalone.js'),
      },
    },
    // Some imports are lazy only for the command's sake, which starts without the CAD code.
    checks: { ineffectiveDynamicImport: false },
    // Compressing would turn constants into variables, which slows hot loops.
    output: { dir: built('browser'), minify: { compress: false, mangle: true } },
  });
  // The bundle holds a copy of h5wasm, whose notices must go with it.
  copyFileSync(built('../node_modules/h5wasm/LICENSE.txt'), built('browser/h5wasm-LICENSE.txt'));
}
