import type { BenchmarkReport } from 'cavitas';
import { element, table, terms } from '../dom.js';
import { figure, whole } from '../words.js';

/** One adaptation on both backends: its results, its seconds by stage, and its use of the device. */
export function stageFigures({ adaptation: { cpu, gpu } }: BenchmarkReport): HTMLElement[] {
  const row = (name: string, cellOf: (run: typeof gpu) => string | undefined): string[] => [
    name,
    ...[cpu, gpu].map((run) => cellOf(run) ?? '–'),
  ];
  const totals = [
    row('Cells', ({ cells }) => whole(cells)),
    row('Unit edges', ({ conformity }) => `${conformity.unit.toFixed(1)}%`),
    row('Quality', ({ conformity }) => conformity.qmean.toFixed(3)),
    row('Seconds', ({ seconds }) => seconds.toFixed(3)),
    row('Seconds on the host', ({ hostSeconds }) => hostSeconds.toFixed(3)),
  ];
  const stages = Object.keys({ ...gpu.stageSeconds, ...cpu.stageSeconds }).map((stage) =>
    row(stage, ({ stageSeconds }) => stageSeconds?.[stage]?.toFixed(3)),
  );
  const { dispatches, readBacks, bytesUp, bytesDown } = gpu.traffic!;
  const usage: [string, string][] = [
    ['Dispatches, read-backs', `${whole(dispatches)}, ${whole(readBacks)}`],
    ['MB up, down', `${figure(bytesUp / 1e6)}, ${figure(bytesDown / 1e6)}`],
  ];
  if (gpu.widths) {
    usage.push(
      ['Median edges a round', whole(gpu.widths.rounds.median)],
      ['Median vertices a colour', whole(gpu.widths.colours.median)],
    );
  }
  const timing = gpu.stageSeconds
    ? "The GPU's stages are the device's seconds, which overlap the host's."
    : "The GPU's stages are not timed, as this adapter has no timestamp queries.";
  return [
    table(['', 'CPU', 'GPU'], totals),
    table(['Seconds by stage', 'CPU', 'GPU'], stages),
    terms(usage),
    ...[timing, ...gpu.notes].map((hint) => element('p', { className: 'hint' }, hint)),
  ];
}
