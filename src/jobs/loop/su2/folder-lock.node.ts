// Two loops in one folder would delete each other's cycles.
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { CavitasError } from '../../../core/error.js';
import { accessError } from '../../../io/disk.node.js';

/** Makes the folder, and holds it while the work lasts. The lock of a process that has died is taken over. */
export async function holdingFolder<Result>(
  folder: string,
  work: () => Promise<Result>,
): Promise<Result> {
  const path = join(folder, 'loop.lock');
  const [pid, host] = (await readFile(path, 'utf8').catch(() => '')).trim().split(' ');
  // A batch job that goes on from a killed one is seldom on the same host, which cannot be asked.
  const isHeld = host === hostname() && (await isRunning(Number(pid)));
  try {
    await mkdir(folder, { recursive: true });
    if (pid && !isHeld) await rm(path, { force: true });
    await writeFile(path, `${process.pid} ${hostname()}\n`, { flag: 'wx' });
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException;
    if (code !== 'EEXIST' || syscall !== 'open') throw accessError(folder, 'written', cause);
    const message = `another loop is running in ${folder}. If none is, delete ${path}`;
    throw new CavitasError('file-access', message);
  }
  try {
    return await work();
  } finally {
    await rm(path, { force: true });
  }
}

async function isRunning(pid: number): Promise<boolean> {
  // In a container, nothing may reap a killed process, which then still takes signals.
  if (/\) Z /.test(await readFile(`/proc/${pid}/stat`, 'utf8').catch(() => ''))) return false;
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
