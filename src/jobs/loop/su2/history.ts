// SU2's history file: a row of figures for each iteration.

export interface History {
  /** Of the first equation, as logarithms to base 10. */
  residuals: number[];
  /** The last row, by column. */
  last: Map<string, number>;
}

/** The solver may be in the middle of a row, so only ended ones count. */
export function parseHistory(text: string): History {
  const [header = '', ...rows] = text.split('\n').slice(0, -1);
  const names = header.split(',').map((name) => name.trim().replaceAll('"', ''));
  const residual = names.findIndex((name) => name.startsWith('rms['));
  const last = rows.at(-1)?.split(',') ?? [];
  return {
    residuals: rows.map((row) => Number(row.split(',', residual + 1)[residual])),
    last: new Map(last.map((word, k) => [names[k], Number(word)])),
  };
}
