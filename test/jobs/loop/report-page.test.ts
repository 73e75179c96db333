import { describe, expect, it } from 'vitest';
import { scaleOf } from '../../../src/jobs/loop/report/axis.js';
import { reportPage, type PageCycle } from '../../../src/jobs/loop/report/page.js';
import { plotSvg } from '../../../src/jobs/loop/report/plot.js';

function pageOf(...some: Partial<PageCycle>[]): string {
  const cycles = some.map((given, cycle) => ({
    ...{ cycle, cells: 1000 * 2 ** cycle, seconds: 2, residuals: [], pictures: [] },
    ...given,
  }));
  return reportPage({ title: 'Wing', summary: 'Done.', notes: [], cycles });
}

const all = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1]);
const plotsOf = (page: string) => all(page, /(<svg.*?<\/svg>)/gs);
const heightsOf = (svg: string) => all(svg, /<circle[^>]* cy="([^"]+)"/g).map(Number);
const linesOf = (svg: string) =>
  all(svg, /class="series" d="([^"]*)"/g).map((path) =>
    all(path, /[ML]([^ML]+)/g).map((point) => point.split(' ').map(Number)),
  );

describe('the report page', () => {
  it('tabulates the cycles, and marks one that did not converge', () => {
    const page = pageOf({ drag: 0.0231, converged: true }, { drag: NaN, converged: false });
    const table = all(page, /<tr>(.*?)<\/tr>/g).map((row) =>
      all(row, /<t[hd][^>]*>(.*?)<\/t[hd]>/g).map((cell) => cell.replace(/<.*?>/g, '')),
    );
    expect(table).toEqual([
      ['Cycle', 'Cells', 'Drag', 'Seconds'],
      ['0', '1,000', '0.023100', '2.0'],
      ['1 not converged', '2,000', '–', '2.0'],
    ]);
  });

  it("keeps users' text as text, and embeds its pictures", () => {
    const words = '"><script>a & b</script>';
    const pictures = [{ caption: words, png: Uint8Array.of(1, 2, 3, 4) }];
    const cycles = [{ cycle: 0, cells: 9, seconds: 1, residuals: [], pictures }];
    const page = reportPage({ title: words, summary: words, notes: [words], cycles });
    expect(page).not.toContain('<script');
    expect(all(page, /(&quot;&gt;&lt;script&gt;a &amp; b)/g)).toHaveLength(6);
    expect(all(page, /(?:src|href)="([^"]*)"/g)).toEqual([
      'data:,',
      'data:image/png;base64,AQIDBA==',
    ]);
  });

  it('puts a far-off cycle 0 at the border with its value, and a near one on the scale', () => {
    const adapted = [{ drag: 0.0231 }, { drag: 0.0226 }, { drag: 0.0225 }];
    const [far] = plotsOf(pageOf({ drag: 0.09 }, ...adapted));
    expect(far).toContain('>0: 0.09<');
    expect(heightsOf(far)[2] - heightsOf(far)[0]).toBeGreaterThan(150);
    expect(heightsOf(plotsOf(pageOf({ drag: 0.0235 }, ...adapted))[0])).toHaveLength(4);
  });

  it('thins long histories, keeps their spikes, and puts them one after another', () => {
    const residuals = Array.from({ length: 100_000 }, (_, k) => (k === 54_321 ? 3 : -k / 1e4));
    const page = pageOf({ residuals }, { residuals: [] }, { residuals });
    expect(page.length).toBeLessThan(100_000);
    const [first, none, last] = linesOf(plotsOf(page)[0]);
    expect(none).toEqual([]);
    expect(last[0][0]).toBeCloseTo(first.at(-1)![0], 0);
    expect(first.filter(([, y]) => y < first[0][1])).toHaveLength(1);
  });

  it.each<[string, Partial<PageCycle>[], number]>([
    ['no cycles', [], 0],
    ['no forces', [{}, {}], 0],
    ['one cycle', [{ lift: 0, drag: 0.02, residuals: [-1] }], 4],
    ['equal cycles', [0, 1, 2].map(() => ({ cells: 50, lift: 0.3 })), 1],
    ['nothing finite', [{ lift: NaN, drag: Infinity, seconds: NaN, residuals: [NaN] }], 0],
    ['divergence', [{ lift: -1e308 }, { lift: 1e99, residuals: [1, -Infinity, 9, NaN] }], 3],
    ['no cells', [{ cells: 0, lift: 1 }], 1],
  ])('is sound with %s', (_, cycles, plots) => {
    const page = pageOf(...cycles);
    expect(page).not.toMatch(/NaN|Infinity|undefined|∞/);
    expect(plotsOf(page)).toHaveLength(plots);
  });
});

describe('a plot', () => {
  it.each([
    [false, [0.0225, 0.0231], '0.0226 0.0228 0.0230'],
    [false, [-10, 0], '-10 -8 -6 -4 -2 0'],
    [false, [0, 30_000], '0 10K 20K 30K'],
    [true, [4000, 64_000], '5K 10K 20K 50K'],
    [true, [10_000, 10_400], '10K 10.1K 10.2K 10.3K 10.4K'],
    [true, [1e-6, 1e-2], '1e-6 1e-5 1e-4 1e-3 1e-2'],
  ])('has round ticks (log: %s, %j)', (isLog, values, expected) => {
    const { ticks } = scaleOf({ label: '', isLog }, values, 6);
    expect(ticks.map(({ text }) => text).join(' ')).toBe(expected);
  });

  it('stands alone, draws a power law straight, and breaks a line at a missing value', () => {
    const svg = plotSvg({
      title: 'Error',
      x: { label: 'cells', isLog: true },
      y: { label: 'counts', isLog: true },
      series: [
        { name: 'a < b', points: [10, 100, 1000].map((x) => ({ x, y: x ** -2 })) },
        { name: 'uniform', points: [1, 0, 0.1].map((y, k) => ({ x: 10 + k, y })) },
      ],
    });
    expect(svg).toMatch(/^<svg xmlns="http:\/\/www.w3.org\/2000\/svg"/);
    expect(all(svg, />(a &lt; b|uniform)</g)).toHaveLength(2);
    const [[a, b, c]] = linesOf(svg);
    for (const k of [0, 1]) expect(b[k]).toBeCloseTo((a[k] + c[k]) / 2, 0);
    expect(c[1]).toBeGreaterThan(a[1]);
    expect(all(svg, /class="series" d="([^"]*)"/g)[1]).toMatch(/^M[^L]+M[^L]+$/);
  });
});
