import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint();

test.each([
  ['src/io/medit/a.ts', "import '../../mesh/mesh.js';", 0],
  ['src/io/medit/a.ts', "import '../format.js';", 0],
  ['src/mesh/a.ts', "import '../io/read.js';", 1],
  ['src/mesh/a.ts', "await import('../gpu/device.js');", 1],
  ['src/mesh/a.ts', "export * from '../index.js';", 1],
  ['src/engine/a.ts', "import '../jobs/adapt/adapt.js';", 1],
  ['src/jobs/a.ts', "import './adapt/adapt.js';", 0],
  ['src/cli/a.ts', "import '../io/read.js';", 1],
  ['src/mesh/mesh.ts', "import './blocks.js';", 1],
  ['src/mesh/mesh.ts', "export type { Mended } from './mend/mend.js';", 1],
  ['src/io/a.ts', "import 'node:fs';", 1],
  ['src/index.ts', "import './io/files.node.js';", 1],
  ['src/io/a.node.ts', "import 'fs';", 0],
  ['src/cli/a.ts', "import 'node:fs';\nimport '../index.js';", 0],
])('%s with %s breaks the rule %i times', async (filePath, code, count) => {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(Array(count).fill('cavitas/layers'));
});

test.each(['demo/src/a.ts', 'examples/a.mjs'])(
  '%s may import only entry points',
  async (filePath) => {
    const rulesBrokenBy = async (code: string) =>
      (await eslint.lintText(code, { filePath }))[0].messages.map(({ ruleId }) => ruleId);
    expect(await rulesBrokenBy("import 'cavitas';")).toEqual([]);
    expect(await rulesBrokenBy("import '../dist/mesh/box.js';")).toEqual(['no-restricted-imports']);
  },
);
