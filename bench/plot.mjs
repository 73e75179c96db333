// Wall time against output size as an SVG, on logarithmic axes.
import { describeMachine } from './report.mjs';

const [WIDTH, HEIGHT] = [720, 480];
const [LEFT, RIGHT, TOP, BOTTOM] = [70, 696, 88, 424];
/** From the Okabe-Ito palette, which colour-blind readers can tell apart. */
const COLOURS = { cpu: '#0072b2', gpu: '#d55e00', mmg: '#009e73' };
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact' });

/** Runs from one tick of 1, 2, 5, 10 ... to another, around the values. */
function logAxis(values, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const steps = [];
  for (let power = Math.floor(Math.log10(least)) - 1; 10 ** (power - 1) <= most; power++) {
    steps.push(...[1, 2, 5].map((digit) => Number(`${digit}e${power}`)));
  }
  const ticks = steps.slice(
    steps.findLastIndex((step) => step < least),
    steps.findIndex((step) => step > most) + 1,
  );
  const share = (value) => Math.log(value / ticks[0]) / Math.log(ticks.at(-1) / ticks[0]);
  return { ticks, place: (value) => Math.round(from + (to - from) * share(value)) };
}

function text(x, y, words, attributes = '') {
  const escaped = words.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x}" y="${y}" ${attributes}>${escaped}</text>`;
}

function line(x1, y1, x2, y2, colour, width = 1) {
  return `<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" stroke="${colour}" stroke-width="${width}"/>`;
}

function grid(across, up) {
  const middle = 'text-anchor="middle"';
  return [
    ...across.ticks.flatMap((tick) => [
      line(across.place(tick), TOP, across.place(tick), BOTTOM, '#ddd'),
      text(across.place(tick), BOTTOM + 18, COMPACT.format(tick), middle),
    ]),
    ...up.ticks.flatMap((tick) => [
      line(LEFT, up.place(tick), RIGHT, up.place(tick), '#ddd'),
      text(LEFT - 8, up.place(tick) + 4, String(tick), 'text-anchor="end"'),
    ]),
    text((LEFT + RIGHT) / 2, BOTTOM + 42, 'output cells', middle),
    text(-(TOP + BOTTOM) / 2, 24, 'seconds, whole process', `${middle} transform="rotate(-90)"`),
  ];
}

export function plotTimeAgainstSize(rows, machine) {
  const column = (name) => rows.map((row) => row[name]);
  const across = logAxis(column('cells'), LEFT, RIGHT);
  const up = logAxis(column('seconds'), BOTTOM, TOP);
  const labels = { cpu: 'cpu', gpu: machine.adapter?.software ? 'gpu (software)' : 'gpu' };
  const series = [...new Set(column('program'))].flatMap((program, k) => {
    const points = rows
      .filter((row) => row.program === program)
      .sort((a, b) => a.cells - b.cells)
      .map(({ cells, seconds }) => [across.place(cells), up.place(seconds)]);
    const colour = COLOURS[program];
    const keyY = TOP + 20 * (k + 1);
    return [
      `<polyline points="${points.join(' ')}" fill="none" stroke="${colour}" stroke-width="2"/>`,
      ...points.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="4" fill="${colour}"/>`),
      line(LEFT + 14, keyY, LEFT + 38, keyY, colour, 3),
      text(LEFT + 46, keyY + 4, labels[program] ?? 'Mmg'),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    text(LEFT, 28, 'Adapting a cube to a layer: time against size', 'font-size="17"'),
    ...describeMachine(machine).map((words, k) => text(LEFT, 50 + 18 * k, words, 'fill="#555"')),
    ...grid(across, up),
    ...series,
    '</svg>\n',
  ].join('\n');
}
