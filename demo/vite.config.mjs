import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig, normalizePath } from 'vite';

const root = fileURLToPath(new URL('.', import.meta.url));
const wasm = createRequire(import.meta.url).resolve('opencascade.js/dist/opencascade.full.wasm');

/** `import url from './file.js?module'` gives the address of that module, compiled, with its exports. */
const moduleAddresses = {
  name: 'module-addresses',
  enforce: 'pre',
  load(id) {
    if (!id.endsWith('?module')) return;
    const file = id.slice(0, -'?module'.length);
    if (this.environment.mode !== 'build') {
      return `export default ${JSON.stringify(`/${normalizePath(relative(root, file))}`)};`;
    }
    const chunk = this.emitFile({ type: 'chunk', id: file, preserveSignature: 'strict' });
    return `export default import.meta.ROLLUP_FILE_URL_${chunk};`;
  },
};

export default defineConfig({
  root,
  // The built page works from any folder of any static host.
  base: './',
  plugins: [moduleAddresses],
  // Only a page that is cross-origin isolated can adapt on several threads.
  server: {
    headers: {
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
    },
  },
  // A host that compresses does not say how long the file is.
  define: { OPENCASCADE_BYTES: statSync(wasm).size },
  // Found late, in a worker, these would reload the page in the middle of a job.
  optimizeDeps: {
    entries: [
      'index.html',
      '../dist/runtime/worker/*-thread.js',
      '../dist/engine/threads/*-thread.js',
      'src/**/*-thread.ts',
    ],
  },
  build: { target: 'es2023', reportCompressedSize: false },
  worker: {
    format: 'es',
    // Either would turn constants into variables, which slows hot loops.
    rolldownOptions: { output: { topLevelVar: false, minify: { compress: false, mangle: true } } },
  },
});
