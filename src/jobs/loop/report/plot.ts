// A line plot as SVG text, which serves both inside a page and as a file.
import { figure } from '../../../core/words.js';
import { escapeXml } from '../../../io/vtu/xml.js';
import { clamp, largestOf } from '../../../math/numbers.js';
import { canShow, scaleOf, type Axis, type Scale } from './axis.js';

export interface PlotPoint {
  x: number;
  y: number;
  /** Written beside the point, unless another label is there. */
  label?: string;
  isHollow?: boolean;
}

export interface Series {
  /** For the legend. */
  name?: string;
  /** Joined in their order. The line breaks at one that the axes cannot show, such as NaN. */
  points: PlotPoint[];
  /** Whether to draw the line with no markers. */
  isLineOnly?: boolean;
}

export interface Plot {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** In pixels: by default 640 by 400. */
  width?: number;
  height?: number;
}

/** The Okabe-Ito palette, which colour-blind readers can tell apart, with a lighter blue. */
const COLOURS = ['#1a85c8', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#888888'];
export const LIGHT = { text: '#1c2330', background: '#ffffff' };
export const DARK = { text: '#dfe4ec', background: '#14181f' };
const themeRules = ({ text, background }: typeof LIGHT): string =>
  `.plot{color:${text}}.plot .blank{fill:${background}}.plot .label{stroke:${background}}`;
const STYLE = `${themeRules(LIGHT)}@media (prefers-color-scheme:dark){${themeRules(DARK)}}`;

/** Text cannot be measured here, so this is a digit's width in the widest common font. */
const LETTER_WIDTH = 8;
const LINE_HEIGHT = 18;

/** The rectangle in which the data lie, and their scales. */
interface Frame {
  left: number;
  top: number;
  width: number;
  height: number;
  x: Scale;
  y: Scale;
}

/**
 * @example
 * const svg = plotSvg({
 *   title: 'Drag error', x: { label: 'cells', isLog: true }, y: { label: 'counts', isLog: true },
 *   series: [{ name: 'adapted', points: [{ x: 4e3, y: 12 }, { x: 16e3, y: 2.5 }] }],
 * });
 */
export function plotSvg(plot: Plot): string {
  const { title, width = 640, height = 400 } = plot;
  const legend = legendOf(plot.series, width);
  const frame = frameOf(plot, width, legend.bottom, height);
  const drawing = frame
    ? [...axesOf(plot, frame), ...legend.items, ...seriesOf(plot, frame), ...labelsOf(plot, frame)]
    : [text(width / 2, height / 2, 'No values to plot', 'text-anchor="middle"')];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="img" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="system-ui, sans-serif" font-size="13" fill="currentColor">`,
    `<title>${escapeXml(title)}</title><style>${STYLE}</style>`,
    `<rect class="blank" width="${width}" height="${height}" fill="white"/>`,
    text(4, LINE_HEIGHT, title, 'font-size="15" font-weight="600"'),
    ...drawing,
    '</svg>\n',
  ].join('\n');
}

function isShown(plot: Plot, point: PlotPoint): boolean {
  return canShow(plot.x, point.x) && canShow(plot.y, point.y);
}

function shownPoints(plot: Plot): PlotPoint[] {
  return plot.series.flatMap(({ points }) => points.filter((point) => isShown(plot, point)));
}

function frameOf(
  plot: Plot,
  fullWidth: number,
  top: number,
  fullHeight: number,
): Frame | undefined {
  const points = shownPoints(plot);
  if (!points.length) return undefined;
  const scale = (axis: 'x' | 'y', mostTicks: number): Scale => {
    const values = points.map((point) => point[axis]);
    return scaleOf(plot[axis], values, Math.max(5, Math.floor(mostTicks)));
  };
  const height = fullHeight - top - 2.5 * LINE_HEIGHT;
  const y = scale('y', height / 32);
  const left = 30 + LETTER_WIDTH * largestOf(y.ticks, (tick) => tick.text.length);
  const width = fullWidth - left - 2 * LETTER_WIDTH;
  return { left, top, width, height, x: scale('x', width / 60), y };
}

/** In pixels, to a tenth. What lies beyond the frame is put on its border. */
function placeOf({ left, top, width, height, x, y }: Frame, point: PlotPoint): number[] {
  const [across, up] = [x.shareOf(point.x), y.shareOf(point.y)].map((share) => clamp(share, 0, 1));
  return [left + width * across, top + height * (1 - up)].map(tenths);
}

/** For a point beyond the frame: the degrees by which to turn an upward arrow, and its value. */
function overflowOf(
  frame: Frame,
  { x, y }: PlotPoint,
): { turn: number; value: number } | undefined {
  const [across, up] = [frame.x.shareOf(x), frame.y.shareOf(y)];
  if (up < 0 || up > 1) return { turn: up > 1 ? 0 : 180, value: y };
  if (across < 0 || across > 1) return { turn: across > 1 ? 90 : 270, value: x };
  return undefined;
}

function legendOf(series: Series[], width: number): { items: string[]; bottom: number } {
  const items: string[] = [];
  let [x, y] = [Infinity, LINE_HEIGHT + 2];
  series.forEach(({ name }, k) => {
    if (!name) return;
    const length = 36 + LETTER_WIDTH * name.length;
    if (x + length > width) [x, y] = [4, y + LINE_HEIGHT];
    const colour = COLOURS[k % COLOURS.length];
    items.push(`<path d="M${x} ${y - 4}h20" stroke="${colour}" stroke-width="3"/>`);
    items.push(text(x + 26, y, name));
    x += length;
  });
  return { items, bottom: y + 12 };
}

function axesOf(plot: Plot, { left, top, width, height, x, y }: Frame): string[] {
  const bottom = top + height;
  const gridLine = (path: string): string =>
    `<path d="${path}" stroke="currentColor" opacity=".13"/>`;
  const centred = 'text-anchor="middle"';
  return [
    ...x.ticks.flatMap((tick) => {
      const at = tenths(left + width * x.shareOf(tick.value));
      return [
        gridLine(`M${at} ${top}v${height}`),
        text(at, bottom + LINE_HEIGHT, tick.text, centred),
      ];
    }),
    ...y.ticks.flatMap((tick) => {
      const at = tenths(bottom - height * y.shareOf(tick.value));
      return [
        gridLine(`M${left} ${at}h${width}`),
        text(left - 6, at + 4, tick.text, 'text-anchor="end"'),
      ];
    }),
    `<rect x="${left}" y="${top}" width="${width}" height="${height}" fill="none" stroke="currentColor" opacity=".45"/>`,
    text(left + width / 2, bottom + 2.1 * LINE_HEIGHT, plot.x.label, centred),
    text(-(top + height / 2), 15, plot.y.label, `${centred} transform="rotate(-90)"`),
  ];
}

function seriesOf(plot: Plot, frame: Frame): string[] {
  return plot.series.flatMap(({ points, isLineOnly }, k) => {
    const colour = COLOURS[k % COLOURS.length];
    // A line to an arrow would show a slope that the data do not have.
    const isJoined = points.map((point) => isShown(plot, point) && !overflowOf(frame, point));
    const steps = points.map((point, at) =>
      isJoined[at] ? `${isJoined[at - 1] ? 'L' : 'M'}${placeOf(frame, point).join(' ')}` : '',
    );
    const isOnLine = (at: number): boolean =>
      isJoined[at] && (isJoined[at - 1] || isJoined[at + 1]);
    const marked = points.filter(
      (point, at) => isShown(plot, point) && !(isLineOnly && isOnLine(at)),
    );
    return [
      `<g stroke="${colour}" fill="${colour}" stroke-width="1.7" stroke-linejoin="round">`,
      `<path class="series" d="${steps.join('')}" fill="none"/>`,
      ...marked.map((point) => markerOf(frame, point)),
      '</g>',
    ];
  });
}

function markerOf(frame: Frame, point: PlotPoint): string {
  const [x, y] = placeOf(frame, point);
  const fill = point.isHollow ? ' class="blank" fill="white"' : '';
  const overflow = overflowOf(frame, point);
  return overflow
    ? `<path d="M0 0l5 9h-10z" transform="translate(${x} ${y}) rotate(${overflow.turn})"${fill}/>`
    : `<circle cx="${x}" cy="${y}" r="3.6"${fill}/>`;
}

function labelsOf(plot: Plot, frame: Frame): string[] {
  const placed: { x: number; y: number; length: number; words: string }[] = [];
  // From the end, so that where points crowd together the last keeps its label.
  for (const point of shownPoints(plot).toReversed()) {
    const overflow = overflowOf(frame, point);
    const words = [point.label, overflow && figure(overflow.value, 4)].filter(Boolean).join(': ');
    if (!words) continue;
    const length = LETTER_WIDTH * words.length;
    const [across, down] = placeOf(frame, point);
    const x = across + 7 + length > frame.left + frame.width ? across - 7 - length : across + 7;
    const y = Math.max(down - 5, frame.top + 13);
    const isCovered = placed.some(
      (other) => Math.abs(other.y - y) < 12 && x < other.x + other.length && other.x < x + length,
    );
    if (!isCovered) placed.push({ x, y, length, words });
  }
  const attributes = 'class="label" font-size="12" stroke-width="3" paint-order="stroke"';
  return placed.map(({ x, y, words }) => text(x, y, words, attributes));
}

function text(x: number, y: number, words: string, attributes: string = ''): string {
  return `<text x="${tenths(x)}" y="${tenths(y)}" ${attributes}>${escapeXml(words)}</text>`;
}

function tenths(pixels: number): number {
  return Math.round(10 * pixels) / 10;
}
