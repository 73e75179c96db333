// What the benchmarks share: reading options, naming the machine, and printing figures.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';

/** A failure is one line on stderr, not a stack. */
export async function runBenchmark(main) {
  try {
    await main();
  } catch (error) {
    console.error(`bench: ${error.message}`);
    process.exitCode = 1;
  }
}

/** It is removed when the process ends, even by an interrupt. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'cavitas-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  process.on('SIGINT', () => process.exit(130));
  return folder;
}

/** The result of median `seconds`; of two in the middle, the slower. */
export const medianOf = (results) =>
  results.toSorted((a, b) => a.seconds - b.seconds)[results.length >> 1];

export async function medianRun(runs, run) {
  const results = [];
  while (results.length < runs) results.push(await run());
  return medianOf(results);
}

export const describeRuns = (runs) => (runs > 1 ? `the median of ${runs} runs` : 'one run each');

export function parseCount(option, text) {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Error(`--${option} must be a whole number above 0, not "${text}".`);
}

export function parseBackends(text) {
  if (text === undefined) return ['cpu', 'gpu'];
  if (text === 'cpu' || text === 'gpu') return [text];
  throw new Error(`--backend must be cpu or gpu, not "${text}". Leave it out for both.`);
}

/** `adapter` is null if no kernel ran on one. */
export function machineWith(adapter) {
  const cpu = cpus()[0]?.model.trim() ?? 'unnamed CPU';
  return { cpu, cores: availableParallelism(), node: process.version, adapter };
}

export function describeMachine({ cpu, cores, node, adapter }) {
  const lines = [`${cpu}, ${cores} cores, Node ${node}`];
  if (!adapter) return lines;
  const kind = adapter.software ? 'a software adapter that runs on the CPU' : 'a hardware adapter';
  return [...lines, `gpu is ${adapter.name}, ${kind}`];
}

export const fixed = (value, digits) => value?.toFixed(digits);
export const whole = (value) => value?.toLocaleString('en', { maximumFractionDigits: 0 });

/** In Markdown. `columns` maps each heading to a function of a row; an empty column is left out. */
export function table(rows, columns) {
  const filled = Object.entries(columns)
    .map(([heading, cellOf]) => [heading, ...rows.map((row) => cellOf(row) ?? '')])
    .filter((cells) => cells.slice(1).some(Boolean))
    .map(([heading, ...cells]) => {
      const width = Math.max(3, heading.length, ...cells.map((cell) => cell.length));
      const isText = cells.some((cell) => /^[a-z]/i.test(cell));
      const rule = isText ? '-'.repeat(width) : ':'.padStart(width, '-');
      return [heading, rule, ...cells].map((cell) => cell[isText ? 'padEnd' : 'padStart'](width));
    });
  const lines = filled[0]?.map((_, i) => `| ${filled.map((cells) => cells[i]).join(' | ')} |`);
  return lines?.join('\n') ?? '';
}

export function saveJson(path, report) {
  if (path) writeFileSync(path, `${JSON.stringify(report, null, 2)}\n`);
}
