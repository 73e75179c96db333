// What each section of docs/performance.md measures, and the paragraphs and tables that it becomes.
import { join } from 'node:path';
import { COSTS, TRAFFIC } from '../adapt/columns.mjs';
import { coarsened, findCases, scaledLayers, sharedFile } from '../cases.mjs';
import { CLOSE_ENOUGH, COLUMNS as MESHERS, compareMeshers } from '../mesh/compare.mjs';
import { describeStages, measureParts, RUNS, STAGES } from '../parts/measure.mjs';
import { measureRefinement, REFINEMENTS } from '../parts/refine.mjs';
import { plotTimeAgainstSize } from '../plot.mjs';
import { cavitas } from '../programs.mjs';
import {
  COLUMNS as PROJECTORS,
  describeProjection,
  measureProjection,
} from '../projection/measure.mjs';
import { describeRuns, fixed, table, whole } from '../report.mjs';
import { runCase } from '../run-case.mjs';
import { measureThreads, MODEL, RUNS as THREAD_RUNS } from '../threads/measure.mjs';

// Small enough that one run of every section takes minutes on two cores.
const CASES = ['layer', 'front', 'ring-2d', 'cube-linear'];
const BEST_EFFORT_CASES = ['layer', 'front'];
const SCALES = [1, 1.4, 2.4];
const THREAD_SCALES = [1, 2, 4];
const POINTS_PER_FACE = 3000;
const MODELS = ['cube-cylinder.step', 'io1-cm-214.stp'];
const MESHED_CELLS = 100_000;
const PARTS = 8;

/** How many times as large the lengths are in a warm-up. */
const WARM_UP_COARSENING = 4;

const onDevice = (rows) => rows.filter(({ program }) => program === 'gpu');

/** A page is never written with a row missing because its run failed. */
async function adaptAll(specs, { folder, coarsening, backends, runs, effort, mmg = true }) {
  const rows = [];
  for (const spec of specs) {
    const sized = coarsening > 1 ? coarsened(spec, coarsening, folder) : spec;
    rows.push(...(await runCase(sized, folder, { backends, runs, effort, mmg })));
    const failed = rows.find(({ error }) => error);
    if (failed) throw new Error(`${failed.case} on ${failed.program}: ${failed.error}`);
  }
  return rows;
}

/** Fills the driver's shader cache, which would otherwise be charged to the first run. */
async function warmUp(specs, settings) {
  if (!settings.backends.includes('gpu')) return;
  const renamed = specs.map((spec) => ({ ...spec, name: `${spec.name}-warm-up` }));
  const small = { coarsening: WARM_UP_COARSENING, backends: ['gpu'], runs: 1, mmg: false };
  await adaptAll(renamed, { ...settings, ...small });
}

function headlineOf(rows, { adapter, mmg }) {
  const names = {
    cpu: 'Cavitas, `cpu`',
    gpu: `Cavitas, \`gpu\`${adapter?.software ? ' on a software adapter' : ''}`,
    mmg: `Mmg ${mmg}`,
  };
  return table(
    rows.filter((row) => row.case === 'layer'),
    {
      Program: (row) => names[row.program],
      Seconds: (row) => fixed(row.seconds, 1),
      Tetrahedra: (row) => whole(row.cells),
      'Unit edges': (row) => `${fixed(row.unit, 1)}%`,
      'Mean quality': (row) => fixed(row.qmean, 3),
      'Worst quality': (row) => fixed(row.qmin, 2),
    },
  );
}

async function adaptation(settings) {
  const { backends, runs, machine } = settings;
  await warmUp(await findCases(['layer', 'ring-2d']), settings);
  const rows = await adaptAll(await findCases(CASES), settings);
  // Under another name, a case is not adapted a second time.
  const bestCases = (await findCases(BEST_EFFORT_CASES)).map((spec) => ({
    ...spec,
    name: `${spec.name}-best`,
  }));
  const best = { effort: 'best', backends: backends.slice(0, 1), mmg: false };
  const bestRows = await adaptAll(bestCases, { ...settings, ...best });
  return {
    blocks: {
      adaptation: [`Whole processes, ${describeRuns(runs)}:`, table(rows, COSTS)],
      'adaptation-traffic': [table(onDevice(rows), TRAFFIC) || '`gpu` did not run.'],
      'adaptation-best': [`With \`--effort best\`, ${describeRuns(runs)}:`, table(bestRows, COSTS)],
    },
    headline: headlineOf(rows, machine),
  };
}

async function size(settings) {
  const specs = await scaledLayers(SCALES, settings.folder);
  await warmUp(specs.slice(-1), settings);
  const rows = await adaptAll(specs, settings);
  const method = `Whole processes, ${describeRuns(settings.runs)}:`;
  return {
    blocks: { size: [method, table(rows, COSTS), table(onDevice(rows), TRAFFIC)] },
    plot: plotTimeAgainstSize(rows, settings.machine),
  };
}

async function threads({ folder, runs, coarsening }) {
  const specs = [...(await findCases(['ring-2d'])), ...(await scaledLayers(THREAD_SCALES, folder))];
  const sized = specs.map((spec) => (coarsening > 1 ? coarsened(spec, coarsening, folder) : spec));
  const { rows, models } = await measureThreads(sized, folder, runs);
  return {
    blocks: {
      threads: [`Whole processes on \`cpu\`, ${describeRuns(runs)}:`, table(rows, THREAD_RUNS)],
      'threads-model': [table(models, MODEL)],
    },
  };
}

async function projection({ backends, runs, coarsening }) {
  const pointsPerFace = Math.ceil(POINTS_PER_FACE / coarsening ** 3);
  const figures = await measureProjection({ backends, pointsPerFace, runs });
  const method = `In one process, after a warm-up, ${describeRuns(runs)}:`;
  const paragraph = `${describeProjection(figures)} ${method}`;
  return { blocks: { projection: [paragraph, table(figures.rows, PROJECTORS)] } };
}

async function meshing({ folder, backends, runs, coarsening }) {
  const cells = Math.ceil(MESHED_CELLS / coarsening ** 2);
  const paths = MODELS.map((name) => sharedFile('data', 'cad', name));
  if (backends.includes('gpu')) {
    // A warm-up, at the model's default sizes.
    await cavitas('mesh', paths[0], '-o', join(folder, 'warm-up.msh'), '--backend', 'gpu');
  }
  const rows = [];
  for (const path of paths) {
    rows.push(...(await compareMeshers(path, folder, { cells, backends, runs })));
  }
  const aim = `${whole(cells)} cells to within ${whole(100 * CLOSE_ENOUGH)}%`;
  const method = `Each program aims at ${aim}. At the last size tried, ${describeRuns(runs)}:`;
  return { blocks: { meshing: [method, table(rows, MESHERS)] } };
}

async function parts({ folder, backends: [backend], runs, coarsening }) {
  const [layer] = await findCases(['layer']);
  const spec = coarsening > 1 ? coarsened(layer, coarsening, folder) : layer;
  const measured = await measureParts(spec, folder, { parts: PARTS, backend, runs });
  const paragraphs = [
    `\`layer\` in ${PARTS} parts on \`${backend}\`. Whole processes, ${describeRuns(runs)}:`,
    table(measured.rows, RUNS),
    describeStages(measured),
    table(measured.stages, STAGES),
  ];
  return { blocks: { parts: paragraphs } };
}

async function refinement({ folder, coarsening }) {
  const rows = await measureRefinement(folder, 'cpu', coarsening);
  const method = 'Whole processes on `cpu`, with no flag for parts, one run each:';
  return { blocks: { refinement: [method, table(rows, REFINEMENTS)] } };
}

async function spaceTime(settings) {
  const specs = await findCases(['tesseract-linear']);
  await warmUp(specs, settings);
  const rows = await adaptAll(specs, { ...settings, effort: 'best' });
  const method = `With \`--effort best\`, ${describeRuns(settings.runs)}:`;
  return { blocks: { 'space-time': [method, table(rows, COSTS), table(onDevice(rows), TRAFFIC)] } };
}

/** `blocks` names the markers that `measure` fills. It may also return a `plot` and a `headline`. */
export const SECTIONS = {
  adaptation: {
    measure: adaptation,
    blocks: ['adaptation', 'adaptation-traffic', 'adaptation-best'],
  },
  size: { measure: size, blocks: ['size'] },
  threads: { measure: threads, blocks: ['threads', 'threads-model'] },
  projection: { measure: projection, blocks: ['projection'] },
  meshing: { measure: meshing, blocks: ['meshing'] },
  parts: { measure: parts, blocks: ['parts'] },
  refinement: { measure: refinement, blocks: ['refinement'] },
  'space-time': { measure: spaceTime, blocks: ['space-time'] },
};
