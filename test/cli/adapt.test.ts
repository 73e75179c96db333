import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { box } from '../../src/mesh/box.js';
import { COMMAND, NO_ADAPTER, workplace } from '../support/command.js';
import { expectValid, measureByTag, simplices } from '../support/expect-valid.js';
import { solution, SQUARE_MESH } from '../support/medit.js';

test.each(['cpu', 'gpu'])('adapt on the %s writes the mesh that it reports', async (backend) => {
  const { cavitas, mesh } = await workplace({ 'a.mesh': box(2, 2, 2) });
  const run = cavitas(`adapt a.mesh -o b.meshb --size 0.2 --backend ${backend} --json`);
  expect(run.status).toBe(0);
  const adapted = await mesh('b.meshb');
  const cells = simplices(adapted, 4).length;
  expect(JSON.parse(run.stdout)).toMatchObject({ backend, cells, files: ['b.meshb'] });
  expect(cells).toBeGreaterThan(600);
  expect(measureByTag(adapted)[1]).toBeCloseTo(1, 12);
  expectValid(adapted);
});

test('a .sol, a module and a size that say the same give like meshes', async () => {
  const { cavitas, mesh } = await workplace({
    'a.mesh': box(1, 1),
    'm.sol': solution(2, '1 3', Array(4).fill('400 0 400')),
    'm.mjs': 'export default () => 0.05;',
  });
  // Equilateral triangles of side 0.05 in the unit square.
  const ideal = 1 / ((Math.sqrt(3) / 4) * 0.05 ** 2);
  for (const metric of ['--metric m.sol', '--metric m.mjs', '--size 0.05']) {
    const { stdout } = cavitas(`adapt a.mesh -o b.mesh ${metric}`);
    const adapted = await mesh('b.mesh');
    const cells = simplices(adapted, 3).length;
    expect(stdout).toContain(`${cells} cells`);
    expect(Math.abs(cells / ideal - 1)).toBeLessThan(0.3);
    expectValid(adapted);
  }
});

test('--hmax and --freeze reach the engine', async () => {
  const { cavitas, mesh } = await workplace({ 'a.mesh': box(4, 4) });
  cavitas('adapt a.mesh -o b.mesh --size 5 --hmax 0.1 --freeze 1,2 --freeze 3');
  const adapted = await mesh('b.mesh');
  const edgesWith = (side: number) =>
    simplices(adapted, 2).filter(({ tag }) => tag === side).length;
  expect([1, 2, 3].map(edgesWith)).toEqual([4, 4, 4]);
  expect(edgesWith(4)).toBeGreaterThan(6);
  expectValid(adapted);
});

test("a module's printing and timers spoil neither --json nor the exit", async () => {
  const { cavitas } = await workplace({
    'a.mesh': box(1, 1),
    'm.mjs': `console.log('loading');
      setInterval(() => {}, 1000);
      export default () => (process.stdout.write('called'), 0.5);`,
  });
  const { status, stdout, stderr } = cavitas('adapt a.mesh -o b.mesh --metric m.mjs --json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout).files).toEqual(['b.mesh']);
  expect(stderr).toContain('loading\ncalled');
});

const BAD_FILES = {
  'a.mesh': SQUARE_MESH,
  'cut.mesh': SQUARE_MESH.slice(0, SQUARE_MESH.indexOf('1.25 9')),
  'tangled.mesh': SQUARE_MESH.replace('0.0 1.25', '1.0 0.1'),
  'short.sol': solution(2, '1 1', ['1', '1', '1']),
  'saddle.sol': solution(2, '1 3', ['1 0 1', '1 0 1', '1 2 1', '1 0 1']),
  'nan.sol': solution(2, '1 1', ['1', 'NaN', '1', '1']),
  'two.sol': solution(2, '2 1 1', Array(4).fill('1 1')),
  'broken.mjs': 'export default (',
  'number.mjs': 'export default 3;',
  'throws.mjs': "export default () => { throw new Error('no data'); };",
  'out.mesh': 'old',
};

test.each([
  ['cut.mesh --size 1', /cut.mesh, line 8, vertex 4: the file is cut off/],
  ['tangled.mesh --metric short.sol', /tangled.mesh: triangle 1 and triangle 2 are tangled/],
  ['a.mesh --metric short.sol', /short.sol: .*3 vertices.* 4/],
  ['a.mesh --metric saddle.sol', /saddle.sol, vertex 3: .*not positive definite/],
  ['a.mesh --metric nan.sol', /nan.sol, vertex 2: /],
  ['a.mesh --metric two.sol', /two.sol: it holds 2 fields/],
  ['a.mesh --metric none.mjs', /none.mjs cannot be read/],
  ['a.mesh --metric broken.mjs', /broken.mjs: loading it failed: SyntaxError/],
  ['a.mesh --metric number.mjs', /number.mjs: its default export is not a function/],
  ['a.mesh --metric throws.mjs', /throws.mjs.*no data/],
  ['a.mesh --size 1e-7', /a.mesh: .*\d.* cells/],
  ['a.mesh --size 0.01 --max-elements 1000', /a.mesh: .*43,?\d\d\d/],
  ['a.mesh --metric throws.mjs -o no/out.mesh', /no\/out.mesh cannot be written/],
])('adapt %s fails with one message, and leaves all as it was', async (line, message) => {
  const { cavitas, folder, text } = await workplace(BAD_FILES);
  const { status, stdout, stderr } = cavitas(`adapt -o out.mesh --backend cpu ${line}`);
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(new RegExp(`^cavitas: ${message.source}`));
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(text('out.mesh')).toBe('old');
  expect(readdirSync(folder).sort()).toEqual(Object.keys(BAD_FILES).sort());
});

test.runIf(process.platform === 'linux')(
  'with no adapter, gpu fails and auto does not',
  async () => {
    const { cavitas } = await workplace({ 'a.mesh': box(1, 1) });
    const adapt = (backend: string) =>
      cavitas(`adapt a.mesh -o b.mesh --size 0.5 --json --backend ${backend}`, NO_ADAPTER);
    const refused = adapt('gpu');
    expect(refused.status).toBe(1);
    expect(JSON.parse(refused.stdout).error.code).toBe('no-adapter');
    expect(JSON.parse(adapt('auto').stdout)).toMatchObject({ backend: 'cpu', adapter: null });
  },
);

test.each(['cpu', 'gpu'])(
  'Ctrl-C stops a job on the %s, and keeps the old file',
  async (backend) => {
    const { folder, text } = await workplace({
      'a.mesh': box(2, 2, 2),
      'out.mesh': 'old',
      'm.mjs': `let calls = 0;
      export default () => (++calls === 1000 && process.kill(process.pid, 'SIGINT'), 0.02);`,
    });
    const args = `adapt a.mesh -o out.mesh --metric m.mjs --backend ${backend}`.split(' ');
    const child = spawn(process.execPath, [COMMAND, ...args], { cwd: folder, stdio: 'ignore' });
    expect(await once(child, 'exit')).toEqual([130, null]);
    expect(text('out.mesh')).toBe('old');
    expect(readdirSync(folder)).toHaveLength(3);
  },
);
