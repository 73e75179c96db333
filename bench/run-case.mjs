// Runs one case through every program, and makes a row of figures for each.
import { join } from 'node:path';
import { prepare } from './cases.mjs';
import { findMmg, judge, onBackend } from './programs.mjs';
import { medianOf } from './report.mjs';

/** Their outputs are adapted a second time, to show what a mesh costs that needs little work. */
const READAPTED_CASES = ['cube-linear', 'layer', 'layer-2m'];

const ratio = (value, base) => (value && base ? value / base : null);

export async function runCase(spec, folder, { backends, effort, runs, mmg }) {
  const inputs = prepare(spec, folder);
  const ours = backends.map((backend) => onBackend(backend, inputs, effort));
  const peer = mmg ? findMmg(inputs) : null;
  const job = { inputs, folder, runs };
  const rows = await compare(spec.name, peer ? [...ours, peer] : ours, job);
  const mmgSeconds = rows.find(({ program }) => program === 'mmg')?.seconds;
  for (const row of rows) {
    row.overMmg = ratio(row.seconds, mmgSeconds);
    row.hostOverMmg = ratio(row.hostSeconds, mmgSeconds);
  }
  if (!READAPTED_CASES.includes(spec.name)) return rows;

  const repeaters = backends
    .filter((_, i) => !rows[i].error)
    .map((backend) => {
      const again = prepare(spec, folder, outputOf(spec.name, backend, folder));
      return onBackend(backend, again, effort);
    });
  const repeats = await compare(`${spec.name}-again`, repeaters, job);
  for (const row of repeats) {
    const first = rows.find(({ program }) => program === row.program);
    row.overFirst = ratio(row.seconds, first.seconds);
    row.jobOverFirst = ratio(row.jobSeconds, first.jobSeconds);
  }
  return [...rows, ...repeats];
}

const outputOf = (name, program, folder) => join(folder, `${name}-${program}.mesh`);

/** The programs take turns, so that a slow spell of the machine falls on all of them. */
async function compare(name, programs, { inputs, folder, runs }) {
  const entries = programs.map((program) => ({
    program,
    output: outputOf(name, program.name, folder),
    results: [],
  }));
  for (let turn = 1; turn <= runs; turn++) {
    for (const entry of entries.filter(({ error }) => !error)) {
      console.error(`${name} on ${entry.program.name}, run ${turn} of ${runs}`);
      try {
        entry.results.push(await entry.program.run(entry.output));
        if (turn === runs) entry.quality = await judge(entry.output, inputs);
      } catch (error) {
        entry.error = error.message;
      }
    }
  }
  return entries.map(({ program, results, quality, error }) => ({
    case: name,
    program: program.name,
    ...(error ? { error } : figuresOf(results, quality)),
  }));
}

/** All from the run of median time. */
function figuresOf(results, quality) {
  const { seconds, peakBytes, report, version } = medianOf(results);
  return {
    seconds,
    secondsOfRuns: results.map((result) => result.seconds),
    peakBytes,
    peakBytesPerCell: ratio(peakBytes, quality.cells),
    microsecondsPerCell: (1e6 * seconds) / quality.cells,
    ...quality,
    version,
    status: report?.status,
    adapter: report?.adapter,
    jobSeconds: report?.seconds,
    hostSeconds: report?.hostSeconds,
    ...report?.traffic,
    medianRound: report?.widths?.rounds.median,
    medianColour: report?.widths?.colours.median,
  };
}
