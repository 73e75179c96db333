import { expect, test } from 'vitest';
import { Arena } from '../../src/cpu/arena.js';

test("an arena's arrays stay valid and apart as it grows, whichever of its views allocates", () => {
  const arena = new Arena();
  const other = new Arena(arena.memory);
  const arrays = [3, 70_000, 1, 900_000].map((length, k) =>
    (k % 2 ? other : arena).allocate(Int32Array, length).fill(k + 1),
  );
  expect(arrays.map((array) => [...new Set(array)])).toEqual([[1], [2], [3], [4]]);
});

test('a mesh that outgrows its memory is refused with the remedy', () => {
  const allocating = () => new Arena().allocate(Float64Array, 2 ** 29);
  expect(allocating).toThrow(expect.objectContaining({ code: 'too-large' }));
  expect(allocating).toThrow(/parts/);
});
