import type { Progress } from '../index.js';

const BAR_CELLS = 24;
const CLEAR_TO_END = '\x1b[K';

export interface ProgressBar {
  update(progress: Omit<Progress, 'cells'> & { cells?: number }): void;
  clear(): void;
}

/** Draws on one line of a terminal, and does nothing elsewhere. */
export function progressBar(
  stream: Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'> = process.stderr,
): ProgressBar {
  const isShown = stream.isTTY && process.env.TERM !== 'dumb';
  let drawn = '';
  const draw = (line: string): void => {
    if (isShown && line !== drawn) stream.write(`\r${line}${CLEAR_TO_END}`);
    drawn = line;
  };
  return {
    update({ fraction, stage, cells }) {
      const bar = '#'.repeat(Math.round(fraction * BAR_CELLS)).padEnd(BAR_CELLS, '-');
      const percent = String(Math.floor(100 * fraction)).padStart(3);
      const count = cells === undefined ? '' : `${cells} cells  `;
      // A line that wraps cannot be drawn over.
      draw(`[${bar}] ${percent}%  ${count}${stage}`.slice(0, (stream.columns || 80) - 1));
    },
    clear: () => draw(''),
  };
}
