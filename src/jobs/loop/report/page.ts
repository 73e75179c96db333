// The report of a run as one HTML page, with no script and no request for another file.
import { encodeBase64 } from '../../../io/vtu/base64.js';
import { escapeXml } from '../../../io/vtu/xml.js';
import { HEIGHT, WIDTH } from './camera.js';
import { forcePlot, residualPlot } from './cycle-plots.js';
import { cycleTable, NOT_CONVERGED, numberText } from './cycle-table.js';
import type { PageCycle } from './cycle.js';
import { PAGE_STYLE } from './page-style.js';
import type { Picture } from './pictures.js';
import { plotSvg, type Plot } from './plot.js';

export type { PageCycle };

/** A plot's text scales with it, so a plot is drawn near the size at which it is shown. */
const PLOT_SIZES = { narrow: { width: 420, height: 310 }, wide: { width: 900, height: 320 } };

/**
 * A section that would be empty is left out.
 *
 * @example
 * const html = reportPage({ title: 'NACA 0012', summary: 'Drag settled.', notes: [], cycles });
 */
export function reportPage(run: {
  title: string;
  summary: string;
  notes: string[];
  cycles: PageCycle[];
}): string {
  const { title, summary, notes, cycles } = run;
  const noteItems = notes.map((note) => `<li>${escapeXml(note)}</li>`);
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<head>',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    // Without an icon, a browser asks the server for one.
    '<link rel="icon" href="data:,">',
    `<title>${escapeXml(title)}</title>`,
    `<style>${PAGE_STYLE}</style>`,
    '</head>',
    '<body>',
    `<h1>${escapeXml(title)}</h1>`,
    `<p>${escapeXml(summary)}</p>`,
    ...(notes.length ? ['<ul>', ...noteItems, '</ul>'] : []),
    ...section('Cycles', cycles.length ? [cycleTable(cycles)] : []),
    ...section('Forces', forces(cycles)),
    ...section('Residuals', residuals(cycles)),
    ...section('Meshes', cycles.flatMap(meshPictures)),
    '</body>',
    '</html>\n',
  ].join('\n');
}

function section(heading: string, content: string[]): string[] {
  return content.length ? [`<h2>${heading}</h2>`, ...content] : [];
}

function plotFigure(plot: Plot, size: keyof typeof PLOT_SIZES): string {
  return `<figure class="${size}">${plotSvg({ ...plot, ...PLOT_SIZES[size] })}</figure>`;
}

function forces(cycles: PageCycle[]): string[] {
  const plots = (['lift', 'drag'] as const).flatMap((force) => forcePlot(cycles, force) ?? []);
  if (!plots.length) return [];
  const key = ['Points are numbered by cycle, and cycle 0 is the starting mesh.'];
  if (cycles.some(({ converged }) => converged === false))
    key.push('A hollow point is a solve that did not converge.');
  if (plots.some(({ y }) => y.range))
    key.push('An arrow stands for a value that is off the scale.');
  const figures = plots.map((plot) => plotFigure(plot, 'narrow'));
  return ['<div class="pair">', ...figures, '</div>', `<p class="key">${key.join(' ')}</p>`];
}

function residuals(cycles: PageCycle[]): string[] {
  const plot = residualPlot(cycles);
  return plot ? [plotFigure(plot, 'wide'), plotFigure(plot, 'narrow')] : [];
}

function meshPictures({ cycle, cells, converged, pictures }: PageCycle): string[] {
  if (!pictures.length) return [];
  const name = cycle === 0 ? 'Cycle 0, the starting mesh' : `Cycle ${numberText(cycle)}`;
  const mark = converged === false ? ` ${NOT_CONVERGED}` : '';
  const heading = `<h3>${name}: ${numberText(cells)} cells${mark}</h3>`;
  return [heading, '<div class="pair">', ...pictures.map(pictureFigure), '</div>'];
}

function pictureFigure({ caption, png }: Picture): string {
  const source = `data:image/png;base64,${new TextDecoder().decode(encodeBase64(png))}`;
  const words = escapeXml(caption);
  const image = `<img alt="${words}" width="${WIDTH}" height="${HEIGHT}" src="${source}">`;
  return `<figure>${image}<figcaption>${words}</figcaption></figure>`;
}
