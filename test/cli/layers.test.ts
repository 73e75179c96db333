import { expect, test } from 'vitest';
import { box } from '../../src/index.js';
import { workplace } from '../support/command.js';
import { expectValid } from '../support/expect-valid.js';
import { expectLayered, stackedOf } from '../support/layered.js';
import { shell } from '../support/meshed.js';

test('layers are grown, adapted in parts on threads, and cut into simplices', async () => {
  const { cavitas, mesh } = await workplace({ 'cube.mesh': shell([0, 0, 0], [1, 1, 1]) });
  const grown = cavitas(
    'mesh cube.mesh -o a.mesh --size 0.25 --wall 1 --y-plus 1 --reynolds 1e5 --layers 6',
  );
  expect(grown.stdout).toMatch(/wall {6}1: 6 layers on \d+ facets, from a height of 0.000\d+/);
  const adapted = cavitas(
    'adapt a.mesh -o b.meshb --size 0.07 --adapt-layers --parts 2 --workers 2 --json',
  );
  const { status, layers, rounds } = JSON.parse(adapted.stdout);
  expect([status, layers.least, rounds[0].parts]).toEqual(['converged', 6, 2]);
  expectLayered(await mesh('b.meshb'));
  expect(stackedOf(await mesh('b.meshb'))).toHaveLength(layers.cells);
  expect(cavitas('adapt a.mesh -o c.mesh --size 0.3 --simplices').status).toBe(0);
  expectValid(await mesh('c.mesh'));
});

test.each([
  ['--size 1 --layers 3', '--layers applies to --wall'],
  ['--wall 1 --layers 3', '--wall needs --first-height, or else --y-plus and --reynolds'],
  ['--wall 1 --y-plus 1', '--y-plus needs --reynolds'],
  ['--wall 1 --first-height 0.1 --layers 0', 'a whole number from 1 to 200, or auto'],
  ['--size 1 --simplices --adapt-layers', '--simplices leaves no layers'],
])('%s is bad usage', async (flags, message) => {
  const { cavitas } = await workplace({ 'in.mesh': box(2, 2) });
  const { status, stderr } = cavitas(`adapt in.mesh -o out.mesh ${flags}`);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
