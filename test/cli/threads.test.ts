import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { box } from '../../src/mesh/box.js';
import { COMMAND, workplace } from '../support/command.js';

const ADAPTING = 'adapt a.mesh --size 0.007 --backend cpu --json';

test('adapt takes every core, and writes the same bytes on any number of threads', async () => {
  const { cavitas, folder } = await workplace({ 'a.mesh': box(4, 4) });
  const threads = ['', '--threads 1', '--threads 3'].map(
    (flag, k) => JSON.parse(cavitas(`${ADAPTING} -o ${k}.meshb ${flag}`).stdout).threads,
  );
  // It has the cells for three.
  expect(threads).toEqual([Math.min(3, availableParallelism()), 1, 3]);
  const [first, ...others] = threads.map((_, k) => readFileSync(join(folder, `${k}.meshb`)));
  expect(others.map((bytes) => bytes.equals(first))).toEqual([true, true]);
});

test('under a limit on virtual memory it adapts whole and in parts, and fails as ever', async () => {
  const { folder } = await workplace({ 'a.mesh': box(4, 4) });
  const limited = (line: string) =>
    spawnSync(
      'sh',
      ['-c', `ulimit -v 8000000 && exec "$0" "$1" ${line}`, process.execPath, COMMAND],
      {
        cwd: folder,
        encoding: 'utf8',
      },
    );
  for (const flags of ['--threads 8', '--parts 8 --workers 2'])
    expect(JSON.parse(limited(`${ADAPTING} -o b.meshb ${flags}`).stdout).status).toBe('converged');
  expect(limited('check none.mesh').status).toBe(1);
});
