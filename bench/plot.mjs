// Wall time against output size as an SVG, on logarithmic axes.
import { plotSvg } from '../dist/jobs/loop/report/plot.js';

export function plotTimeAgainstSize(rows, machine) {
  const labels = { cpu: 'cpu', gpu: machine.adapter?.software ? 'gpu (software)' : 'gpu' };
  return plotSvg({
    title: `Adapting a cube to a layer, on ${machine.cores} cores`,
    x: { label: 'output cells', isLog: true },
    y: { label: 'seconds, whole process', isLog: true },
    series: [...new Set(rows.map((row) => row.program))].map((program) => ({
      name: labels[program] ?? 'Mmg',
      points: rows
        .filter((row) => row.program === program)
        .sort((a, b) => a.cells - b.cells)
        .map(({ cells, seconds }) => ({ x: cells, y: seconds })),
    })),
  });
}
