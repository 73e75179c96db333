// Measures the figures of docs/performance.md and the README, and writes them in place.
import { cpSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { probeBackend } from 'cavitas/frontend';
import { readBlock, writeBlocks } from './docs/page.mjs';
import { SECTIONS } from './docs/sections.mjs';
import { versionOf } from './programs.mjs';
import * as report from './report.mjs';

const PROJECT = fileURLToPath(new URL('..', import.meta.url));
const [PAGE, PLOT, README] = ['docs/performance.md', 'docs/time-against-size.svg', 'README.md'];
const NAMES = Object.keys(SECTIONS);
/** How many times as large the lengths are in a trial. */
const TRIAL_COARSENING = 4;

const OPTIONS = {
  only: { type: 'string', default: NAMES.join(',') },
  runs: { type: 'string', default: '1' },
  backend: { type: 'string' },
  trial: { type: 'string' },
  help: { type: 'boolean' },
};
const USAGE = `Usage: npm run bench:docs -- [options]

  --only LIST        the sections to redo (default: ${OPTIONS.only.default})
  --runs N           report the run of median time (default: 1)
  --backend cpu|gpu  default: both
  --trial FOLDER     try it on tiny cases, and write copies of the pages there

It rewrites ${PAGE}, its plot, and the headline figures of ${README}.
Mmg, Gmsh and a cluster run too, if mmg3d_O3, mmg2d_O3, gmsh and redis-server are on PATH.`;

function parseSections(text) {
  const asked = text.toLowerCase().split(',');
  const unknown = asked.find((name) => !NAMES.includes(name));
  if (unknown === undefined) return NAMES.filter((name) => asked.includes(name));
  throw new Error(`"${unknown}" is no section. There are: ${NAMES.join(', ')}.`);
}

function machineParagraph({ cpu, cores, node, adapter, mmg, gmsh }) {
  const peers = [mmg && `Mmg ${mmg}`, gmsh && `Gmsh ${gmsh}`].filter(Boolean);
  const beside = peers.length > 0 ? `, with ${peers.join(' and ')}` : '';
  const host = `All figures are from ${cores} cores of ${cpu} under Node ${node.slice(1)}${beside}.`;
  if (!adapter) return host;
  if (!adapter.software) return `${host} \`gpu\` here is \`${adapter.name}\`, a hardware adapter.`;
  const name = `\`${adapter.name}\`${/llvmpipe/i.test(adapter.name) ? " (Mesa's lavapipe)" : ''}`;
  return (
    `${host} **\`gpu\` here is ${name}, a software adapter that runs on the same cores.** ` +
    'Nothing has been measured on a real GPU.'
  );
}

await report.runBenchmark(async () => {
  const { values: flags } = parseArgs({ options: OPTIONS });
  if (flags.help) return console.log(USAGE);
  const names = parseSections(flags.only);
  const runs = report.parseCount('runs', flags.runs);
  const backends = report.parseBackends(flags.backend);

  const isTrial = flags.trial !== undefined;
  const root = isTrial ? resolve(flags.trial) : PROJECT;
  if (isTrial) for (const file of [PAGE, README]) cpSync(join(PROJECT, file), join(root, file));
  const [page, readme] = [join(root, PAGE), join(root, README)];
  // Better to fail now than after minutes of measuring.
  for (const block of ['machine', ...names.flatMap((name) => SECTIONS[name].blocks)]) {
    if (readBlock(page, block) !== undefined) continue;
    throw new Error(`${PAGE} needs "<!-- figures: ${block} -->", and then "<!-- end -->".`);
  }

  const adapter = backends.includes('gpu') ? await probeBackend({ backend: 'gpu' }) : null;
  const peers = { mmg: versionOf('mmg3d_O3'), gmsh: versionOf('gmsh') };
  const machine = { ...report.machineWith(adapter), ...peers };
  const coarsening = isTrial ? TRIAL_COARSENING : 1;
  const settings = { folder: report.scratchFolder(), coarsening, backends, runs, machine };
  const formerMachine = readBlock(page, 'machine');

  // Each section is written as it ends, so that a failure does not cost the ones before it.
  for (const name of names) {
    const started = performance.now();
    const { blocks, plot, headline } = await SECTIONS[name].measure(settings);
    await writeBlocks(page, { machine: [machineParagraph(machine)], ...blocks });
    if (plot) writeFileSync(join(root, PLOT), plot);
    if (headline && readBlock(readme, 'headline') !== undefined) {
      await writeBlocks(readme, { headline: [headline] });
    }
    console.log(`Wrote ${name}, after ${report.whole((performance.now() - started) / 1000)} s`);
  }

  const others = NAMES.filter((name) => !names.includes(name));
  if (others.length > 0 && readBlock(page, 'machine') !== formerMachine) {
    console.error(`The page now names another machine or other versions. Redo ${others} too.`);
  }
});
