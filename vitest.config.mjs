import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const inProject = (path) => fileURLToPath(new URL(path, import.meta.url));

const SOURCES = {
  '#occt-build': inProject('src/kernel/occt/find-build.node.ts'),
  '../dist': inProject('src'),
  '#spawn': inProject('src/core/threads/spawn.node.ts'),
  '#webgpu': inProject('src/gpu/platform.node.ts'),
};
/**
 * `npm test` has just built, so it runs what is shipped, as Node's own modules. Vitest's loader makes
 * every import a getter, which halves the engine's speed. Plain `npx vitest` runs the sources.
 */
const BUILT = [{ find: /^(?:\.\.\/)+src\//, replacement: inProject('dist/') }];

export default defineConfig(({ mode }) => ({
  resolve: { alias: mode === 'built' ? BUILT : SOURCES },
  test: {
    include: ['test/**/*.test.ts'],
    // package.json divides the rest: whole processes and long jobs are for `npm run test:slow`.
    // These need Debian's programs, and `.ci/debian` runs them.
    exclude: ['test/debian/**'],
    globalSetup: ['test/support/find-adapter.ts'],
    server: { deps: { external: [/\/dist\//] } },
    // Most files keep one core busy. More than two would crowd a software adapter, and the memory.
    maxWorkers: 2,
    // These limits only catch a hang.
    expect: { poll: { timeout: 60_000 } },
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
}));
