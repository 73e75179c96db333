import type { PageCycle } from './cycle.js';

interface Column {
  key: 'cells' | 'lift' | 'drag' | 'moment' | 'angle' | 'residual' | 'iterations' | 'seconds';
  heading: string;
  decimals: number;
}

const COLUMNS: Column[] = [
  { key: 'cells', heading: 'Cells', decimals: 0 },
  { key: 'lift', heading: 'Lift', decimals: 5 },
  // A hundredth of a drag count.
  { key: 'drag', heading: 'Drag', decimals: 6 },
  { key: 'moment', heading: 'Moment', decimals: 5 },
  { key: 'angle', heading: 'Angle of attack', decimals: 4 },
  { key: 'residual', heading: 'log₁₀ residual', decimals: 2 },
  { key: 'iterations', heading: 'Iterations', decimals: 0 },
  { key: 'seconds', heading: 'Seconds', decimals: 1 },
];

export const NOT_CONVERGED = '<strong class="warning">not converged</strong>';

/** An HTML table, without the columns that no cycle has a number for. */
export function cycleTable(cycles: PageCycle[]): string {
  const columns = COLUMNS.filter(({ key }) => cycles.some((cycle) => Number.isFinite(cycle[key])));
  const headings = ['Cycle', ...columns.map(({ heading }) => heading)];
  const rows = cycles.map((cycle) => {
    // In the first column, which a narrow screen shows without scrolling.
    const mark = cycle.converged === false ? ` ${NOT_CONVERGED}` : '';
    const cells = columns.map(
      ({ key, decimals }) => `<td>${numberText(cycle[key], decimals)}</td>`,
    );
    return `<tr><th scope="row">${numberText(cycle.cycle)}${mark}</th>${cells.join('')}</tr>`;
  });
  return [
    '<div class="table" tabindex="0"><table>',
    `<thead><tr>${headings.map((words) => `<th scope="col">${words}</th>`).join('')}</tr></thead>`,
    `<tbody>${rows.join('\n')}</tbody>`,
    '</table></div>',
  ].join('\n');
}

/** A dash for a number that is missing or not finite. */
export function numberText(value: number | undefined, decimals: number = 0): string {
  if (value === undefined || !Number.isFinite(value)) return '–';
  // A diverging solver's forces would otherwise run to hundreds of digits.
  if (Math.abs(value) >= 1e12) return value.toExponential(2);
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString('en', digits);
}
