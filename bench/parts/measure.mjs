// Adapts one case whole and in parts, and scales the time of each stage to a billion cells.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { watch } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { prepare } from '../cases.mjs';
import { cavitas, COMMAND, findOnPath, judge } from '../programs.mjs';
import { fixed, medianRun, whole } from '../report.mjs';

const MODEL = { cells: 1e9, parts: 1024, workers: 100 };

export const RUNS = {
  run: (row) => row.name,
  seconds: (row) => fixed(row.seconds, 1),
  'speed-up': (row) => fixed(row.speedUp, 2),
  'peak MB': (row) => fixed(row.peakBytes / 1e6, 0),
  cells: (row) => whole(row.cells),
  unit: (row) => fixed(row.unit, 2),
  qmin: (row) => fixed(row.qmin, 3),
  qmean: (row) => fixed(row.qmean, 4),
};
export const STAGES = {
  stage: (row) => row.name,
  'runs on': (row) => (row.isSerial ? 'coordinator' : 'workers'),
  seconds: (row) => fixed(row.seconds, 2),
  'µs/cell': (row) => fixed(row.microsecondsPerCell, 2),
  'model, seconds': (row) => whole(row.modelSeconds),
};

const sum = (items, valueOf) => items.reduce((total, item) => total + valueOf(item), 0);

/** Runs `work` with the URL of a new server, which has two workers of one thread. */
async function onCluster(folder, work) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const url = `redis://127.0.0.1:${port}`;
  const children = [];
  const start = (program, args, stream, readiness) =>
    new Promise((resolve, reject) => {
      const child = spawn(program, args, { cwd: folder }).on('error', reject);
      children.push(child);
      child.on('close', () => reject(new Error(`${program} ended before it was ready.`)));
      child[stream].on('data', (text) => readiness.test(text) && resolve());
    });
  try {
    const server = ['--port', String(port), '--bind', '127.0.0.1', '--save', ''];
    await start('redis-server', server, 'stdout', /Ready to accept/);
    const worker = [COMMAND, 'worker', '--redis', url, '--folder', folder, '--workers', '1'];
    await Promise.all([0, 1].map(() => start(process.execPath, worker, 'stderr', /waiting/)));
    return await work(url);
  } finally {
    children.forEach((child) => child.kill('SIGKILL'));
  }
}

/** Of a run that needed no coarse rounds, so that all but its first are on the part interfaces. */
function stagesOf({ seconds, writeSeconds, cells, rounds }, parts) {
  const [first, ...later] = rounds;
  // The inner faces of cubes in a cube, for each cell.
  const facesOver = (count, size) => (Math.cbrt(count) - 1) / Math.cbrt(size);
  const interfaceShare = facesOver(MODEL.parts, MODEL.cells) / facesOver(parts, cells);
  // The last wave of parts leaves some workers idle.
  const inWaves = Math.ceil(MODEL.parts / MODEL.workers) / MODEL.parts;
  const setUp = seconds - writeSeconds - sum(rounds, (round) => round.seconds);
  return [
    ['reading and setting up', setUp, cells / MODEL.cells, true],
    ['cutting and sending parts', first.cutSeconds, 1, true],
    ['adapting parts', first.partSeconds, inWaves, false],
    [
      'cutting and sending interfaces',
      sum(later, (round) => round.cutSeconds),
      interfaceShare,
      true,
    ],
    [
      'adapting interfaces',
      sum(later, (round) => round.partSeconds),
      interfaceShare * inWaves,
      false,
    ],
    ['writing', writeSeconds, 1, true],
  ].map(([name, own, factor, isSerial]) => ({
    name,
    isSerial,
    seconds: own,
    microsecondsPerCell: (1e6 * own) / cells,
    modelSeconds: (own / cells) * MODEL.cells * factor,
  }));
}

/**
 * The case undivided, on threads, and on a cluster if redis-server is on PATH. The stages, the
 * serial share and the model are those of the last of these.
 */
export async function measureParts(spec, folder, { parts, backend, runs }) {
  const inputs = prepare(spec, folder);
  const output = join(folder, 'out.meshb');
  const runOnce = async (options) => {
    // Writing starts with the output's draft.
    let firstWrite;
    const watcher = watch(folder, (_, file) => {
      if (file.includes('out.meshb')) firstWrite ??= performance.now();
    }).unref();
    const { report, ...cost } = await cavitas('adapt', inputs.mesh, '-o', output, ...options);
    const writeSeconds = (performance.now() - firstWrite) / 1000;
    watcher.close();
    return { ...cost, writeSeconds, rounds: report.rounds, adapter: report.adapter };
  };
  const run = async (name, count, ...more) => {
    console.error(`${spec.name}, ${name}`);
    const options = [...inputs.adapting, '--backend', backend, '--parts', String(count), ...more];
    const median = await medianRun(runs, () => runOnce(options));
    return { name, ...median, ...(await judge(output, inputs)) };
  };
  const rows = [
    await run('undivided', 1),
    await run('one thread', parts, '--threads', '1'),
    await run('two threads', parts, '--workers', '2'),
  ];
  if (findOnPath('redis-server')) {
    const onWorkers = (url) => run('cluster of two', parts, '--redis', url, '--folder', folder);
    rows.push(await onCluster(folder, onWorkers));
  }
  for (const row of rows.slice(1)) row.speedUp = rows[1].seconds / row.seconds;

  const stages = stagesOf(rows.at(-1), parts);
  const serial = sum(stages, (stage) => stage.isSerial * stage.seconds);
  return {
    rows,
    stages,
    serialPercent: (100 * serial) / sum(stages, (stage) => stage.seconds),
    modelMinutes: sum(stages, (stage) => stage.modelSeconds) / 60,
  };
}

export function describeStages({ rows, serialPercent, modelMinutes }) {
  return (
    `The stages are those of the run "${rows.at(-1).name}". The coordinator's are ` +
    `${fixed(serialPercent, 1)}% of their sum. By the model, which is no measurement, ` +
    `${whole(MODEL.cells)} cells in ${whole(MODEL.parts)} parts on ${MODEL.workers} workers take ` +
    `${whole(modelMinutes)} minutes.`
  );
}
