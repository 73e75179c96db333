// Adapts a mesh on one thread, and prints the seconds of each task of each batch that threads could share.
import { Team } from '../../dist/engine/threads/team.js';
import { adaptToFile, readMeshFile, readMetricFile } from '../../dist/index.node.js';

const [input, samples, output] = process.argv.slice(2);
const batches = [];
const { run } = Team.prototype;
Team.prototype.run = async function (name, settings, tasks, isShared = true) {
  const [results, seconds] = [[], []];
  for (const task of tasks) {
    const started = performance.now();
    results.push(...(await run.call(this, name, settings, [task])));
    seconds.push((performance.now() - started) / 1000);
  }
  if (isShared && tasks.length > 1) batches.push(seconds);
  return results;
};

const { mesh } = await readMeshFile(input);
const { metric } = await readMetricFile(samples, mesh);
await adaptToFile(output, mesh, { metric, backend: 'cpu' });
console.log(JSON.stringify(batches));
