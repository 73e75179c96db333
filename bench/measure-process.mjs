// Wall time and peak memory of a whole process, taken the same way for every program.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';

/** Linux keeps the peak itself, so only growth after the last look is missed. */
const KEEPS_PEAK = process.platform === 'linux';
const LOOK_MILLISECONDS = KEEPS_PEAK ? 20 : 200;

async function residentKibibytes(pid) {
  if (KEEPS_PEAK) return /VmHWM:\s*(\d+)/.exec(await readFile(`/proc/${pid}/status`, 'utf8'))?.[1];
  return (await promisify(execFile)('ps', ['-o', 'rss=', '-p', String(pid)])).stdout;
}

/** `peakBytes` is null where the system does not tell. */
export async function measureProcess(program, args) {
  const started = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  let peakBytes = 0;
  const watch = setInterval(async () => {
    // The process may have just ended.
    const kibibytes = await residentKibibytes(child.pid).catch(() => 0);
    peakBytes = Math.max(peakBytes, 1024 * (Number(kibibytes) || 0));
  }, LOOK_MILLISECONDS);
  const [[status, signal], stdout, stderr] = await Promise.all([
    once(child, 'close'),
    text(child.stdout),
    text(child.stderr),
  ]).finally(() => clearInterval(watch));
  const seconds = (performance.now() - started) / 1000;
  if (status === 0) return { seconds, peakBytes: peakBytes || null, stdout };
  const cause = (stderr.trim() || stdout.trim()).split('\n').at(-1);
  throw new Error(`${basename(program)} ended with ${status ?? signal}: ${cause}`);
}
