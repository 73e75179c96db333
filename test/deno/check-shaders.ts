// Runs the jobs on Deno's WebGPU. It fails on any error there, and on any shader that they miss.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import process from 'node:process';
import { JOBS } from './jobs.ts';
import { openWatchedDevice, type Compiled } from './watched-device.ts';

const FOLDERS = ['src/shaders', 'demo/src'];
const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;
const ENTRY_POINT = /@(?:compute|vertex|fragment)\b[^{};]*?\bfn\s+(\w+)/g;

/** The file, if no pipeline held it, or else its entry points that none compiled. */
function missedIn(path: string, compiled: Compiled[]): string[] {
  const text = readFileSync(path, 'utf8');
  const users = compiled.filter(({ code, label }) =>
    path.startsWith('src')
      ? label.split(',').includes(basename(path, '.wgsl'))
      : code.includes(text),
  );
  if (users.length === 0) return [path];
  return [...text.replace(COMMENT, ' ').matchAll(ENTRY_POINT)]
    .filter(([, name]) => !users.some(({ entryPoint }) => entryPoint === name))
    .map(([, name]) => `${name} in ${path}`);
}

const adapter = await navigator.gpu.requestAdapter();
if (!adapter) throw new Error('Deno found no WebGPU adapter. Install lavapipe, or another driver.');
const { device, compiled, errors } = await openWatchedDevice(adapter);
console.log(`On ${adapter.info.description}`);

let failures = 0;
for (const [name, job] of Object.entries(JOBS)) {
  const started = performance.now();
  device.pushErrorScope('validation');
  await job(device).catch((error: Error) => errors.push(error.message));
  await device.popErrorScope();
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  console.log(`${errors.length > 0 ? 'FAIL' : 'ok'} ${name} (${seconds} s)`);
  if (errors.length > 0) failures++;
  // Later errors follow from the first few.
  for (const error of [...new Set(errors.splice(0))].slice(0, 3)) console.log(error);
}

const missed = FOLDERS.flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.wgsl'))
    .flatMap((name) => missedIn(join(folder, name), compiled)),
);
for (const name of missed) console.log(`FAIL no job in test/deno/jobs.ts compiles ${name}`);
device.destroy();
process.exit(failures + missed.length > 0 ? 1 : 0);
