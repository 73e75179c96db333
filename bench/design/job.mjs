// One job in a process of its own, from its files to its mesh. The clock starts once OpenCascade has.
import { readFileSync } from 'node:fs';
import { generate } from 'cavitas';
import * as cad from 'cavitas/cad';
import { readMeshFile } from 'cavitas/node';

const { job, from, to, mesh, size, backend } = JSON.parse(process.argv[2]);

async function sampled(path) {
  const { model } = await cad.healCad((await cad.readCad(readFileSync(path))).model);
  return (await cad.buildSurrogate(model)).surrogate;
}

async function run() {
  if (job === 'anew') return generate(await sampled(to), { metric: size, backend });
  const versions = { from: await sampled(from), to: await sampled(to) };
  return cad[job]((await readMeshFile(mesh)).mesh, { ...versions, backend });
}

await cad.readCad(readFileSync(from));
const [started, used] = [performance.now(), process.cpuUsage()];
const { report } = await run();
const { user, system } = process.cpuUsage(used);
const seconds = (performance.now() - started) / 1000;
console.log(
  JSON.stringify({
    ...report,
    jobSeconds: report.seconds,
    seconds,
    cpuSeconds: (user + system) / 1e6,
  }),
);
process.exit();
