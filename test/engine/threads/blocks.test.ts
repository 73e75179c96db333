import { expect, test } from 'vitest';
import { post, take, taskAt } from '../../../src/engine/threads/board.js';
import { divide } from '../../../src/engine/threads/blocks.js';
import { IntList } from '../../../src/math/int-list.js';
import { box } from '../../../src/mesh/box.js';
import { engineFor } from '../../support/engine.js';
import { range } from '../../support/faceted.js';
import { mapped } from '../../support/shapes.js';

test('blocks are about equal, and are cut across the most cells, not across the longest side', () => {
  const { work } = engineFor(
    mapped(box(6, 6, 300), (x, y, z) => [x, y, z ** 3 / 100]),
    1,
  );
  divide(work, 3);
  const { count, blocks } = work.vertices;
  const sizes = range(8).map((block) => range(count).filter((v) => blocks[v] === block).length);
  expect(Math.min(...sizes)).toBeGreaterThan(0.8 * (count / 8));
  const neighbours = new IntList();
  const atBorders = range(count).filter((v) => {
    work.neighboursOf(v, neighbours);
    return neighbours.view().some((other) => blocks[other] !== blocks[v]);
  });
  // Seven cuts along z, each between two planes of 49 vertices.
  expect(atBorders.length).toBe(7 * 2 * 49);
});

test('each task on a board is taken once, and none by a helper that is late', () => {
  const board = new Int32Array(new SharedArrayBuffer(400));
  const tasks = range(3).map((home) => ({ home, items: Int32Array.from(range(home)) }));
  post(board, 1, tasks, ['home']);
  expect(take(board, 1)).toBe(0);
  post(board, 2, tasks, ['home']);
  expect(take(board, 1)).toBe(-1);
  expect(range(4).map(() => take(board, 2))).toEqual([0, 1, 2, -1]);
  expect(range(3).map((index) => [...taskAt(board, index, ['home']).items])).toEqual([
    [],
    [0],
    [0, 1],
  ]);
});
