// What `#webgpu` is in Node. platform.ts has the same exports.
import { readdirSync } from 'node:fs';
import { clamp } from '../math/numbers.js';

export const ADVICE =
  'Install a driver for your GPU, or a software one such as lavapipe from Mesa 25, or use the cpu backend.';

/** Never let go: Dawn's devices die with this object. Idle, it does not keep Node running. */
let dawn: Promise<GPU> | undefined;

export function openWebGpu(): Promise<GPU> {
  dawn ??= import('webgpu').then(
    ({ create }) => create([]),
    (cause: Error) => {
      const reason = cause.message.split('\n')[0];
      throw new Error(`the optional package "webgpu" did not load (${reason})`, { cause });
    },
  );
  return dawn;
}

/** What Linux drivers put in /dev: DRM, NVIDIA, WSL, Mali, Adreno, Tegra and Vivante. */
const GPU_DEVICE_FILE = /^(dri$|nvidia|dxg$|mali|kgsl|nvgpu|nvhost|galcore)/;

/** Asking Dawn loads every Vulkan driver: a quarter of a second and 70 MB, lost on a server. */
export function mayHaveHardware(): boolean {
  if (process.platform !== 'linux') return true;
  try {
    return readdirSync('/dev').some((name) => GPU_DEVICE_FILE.test(name));
  } catch {
    return true;
  }
}

/** A nap is this share of the wait so far, within bounds, so that a long wait costs few wakings. */
const NAP_SHARE = 0.01;
const [SHORTEST_NAP, LONGEST_NAP] = [0.2, 3];
const sleep: (array: Int32Array, at: number, value: number, milliseconds: number) => void =
  Atomics.wait;
const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** Dawn polls in a busy loop while work is out, which would take a core from a software adapter. */
export async function restDuring<T>(work: Promise<T>): Promise<T> {
  const started = performance.now();
  let turn: NodeJS.Immediate[] = [];
  // Each nap is a callback of its own, so that a profile tells it from the time spent in script.
  const schedule = (): void => {
    const nap = clamp(NAP_SHARE * (performance.now() - started), SHORTEST_NAP, LONGEST_NAP);
    turn = [setImmediate(sleep, sleeper, 0, 0, nap), setImmediate(schedule)];
  };
  schedule();
  return work.finally(() => turn.forEach(clearImmediate));
}
