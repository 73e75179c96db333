import { expect, test, vi } from 'vitest';
import { progressBar } from '../../src/cli/progress-bar.js';

function drawnOn(isTTY: boolean, columns: number) {
  vi.stubEnv('TERM', 'xterm');
  const written: unknown[] = [];
  const bar = progressBar({ isTTY, columns, write: (text: unknown) => written.push(text) > 0 });
  bar.update({ fraction: 0.5, stage: 'split', cells: 12 });
  bar.update({ fraction: 0.501, stage: 'split', cells: 12 });
  bar.clear();
  return written;
}

test('a terminal gets one line, redrawn when it changes and then cleared', () => {
  expect(drawnOn(true, 80)).toEqual([
    '\r[############------------]  50%  12 cells  split\x1b[K',
    '\r\x1b[K',
  ]);
});

test('the line never wraps', () => expect(drawnOn(true, 6)[0]).toBe('\r[####\x1b[K'));

test('a pipe gets nothing', () => expect(drawnOn(false, 80)).toEqual([]));
