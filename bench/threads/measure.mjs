// Times whole processes on each number of threads, and models more threads from the tasks of one run.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { prepare } from '../cases.mjs';
import { measureProcess } from '../measure-process.mjs';
import { cavitas } from '../programs.mjs';
import { fixed, medianOf, whole } from '../report.mjs';

const MODELLED_THREADS = [2, 4, 8, 16, 64];
const TIME_TASKS = fileURLToPath(new URL('time-tasks.mjs', import.meta.url));

export const RUNS = {
  case: (row) => row.name,
  threads: (row) => whole(row.threads),
  seconds: (row) => fixed(row.seconds, 2),
  'speed-up': (row) => fixed(row.speedUp, 2),
  'peak MB': (row) => fixed(row.peakBytes / 1e6, 0),
  'B/cell': (row) => whole(row.peakBytes / row.cells),
  cells: (row) => whole(row.cells),
};

export const MODEL = {
  case: (row) => row.name,
  'serial share': (row) => `${fixed(100 * row.serialShare, 0)}%`,
  ...Object.fromEntries(
    MODELLED_THREADS.map((threads, k) => [
      `${threads} threads`,
      (row) => fixed(row.speedUps[k], 1),
    ]),
  ),
};

/** Powers of two, and all the cores. */
function threadCounts() {
  const cores = availableParallelism();
  const powers = Array.from({ length: Math.ceil(Math.log2(cores)) }, (_, k) => 2 ** k);
  return [...powers, cores];
}

/** The counts take turns, so that a slow spell of the machine falls on all of them. */
async function timeCounts(name, { mesh, adapting }, output, runs) {
  const results = new Map(threadCounts().map((threads) => [threads, []]));
  const hashes = new Set();
  for (let turn = 1; turn <= runs; turn++) {
    for (const [threads, list] of results) {
      console.error(`${name} on ${threads} threads, run ${turn} of ${runs}`);
      const flags = [...adapting, '--backend', 'cpu', '--threads', String(threads)];
      list.push(await cavitas('adapt', mesh, '-o', output, ...flags));
      hashes.add(createHash('sha256').update(readFileSync(output)).digest('hex'));
    }
  }
  if (hashes.size > 1) throw new Error(`${name}: the outputs differ.`);
  const alone = medianOf(results.get(1)).seconds;
  return [...results].map(([threads, list]) => {
    const { seconds, peakBytes, report } = medianOf(list);
    return { name, threads, seconds, speedUp: alone / seconds, peakBytes, cells: report.cells };
  });
}

/** Each task goes to the thread that is free first. */
function secondsOn(threads, tasks) {
  const ends = new Array(threads).fill(0);
  for (const seconds of tasks) ends[ends.indexOf(Math.min(...ends))] += seconds;
  return Math.max(...ends);
}

async function model(name, { mesh, samples }, output) {
  const { stdout, seconds } = await measureProcess(process.execPath, [
    TIME_TASKS,
    mesh,
    samples,
    output,
  ]);
  const batches = JSON.parse(stdout);
  const sharedOn = (threads) => batches.reduce((sum, tasks) => sum + secondsOn(threads, tasks), 0);
  const serial = seconds - sharedOn(1);
  const speedUps = MODELLED_THREADS.map((threads) => seconds / (serial + sharedOn(threads)));
  return { name, serialShare: serial / seconds, speedUps };
}

/** For cases with a sampled metric. */
export async function measureThreads(specs, folder, runs) {
  const [rows, models] = [[], []];
  for (const spec of specs) {
    const [inputs, output] = [prepare(spec, folder), join(folder, 'threads.meshb')];
    rows.push(...(await timeCounts(spec.name, inputs, output, runs)));
    models.push(await model(spec.name, inputs, output));
  }
  return { rows, models };
}
