import { findBuild } from '#occt-build';
import { CavitasError, type ErrorCode } from '../../core/error.js';
import { enumValue, type Occt } from './instance.js';
import { LazyBindings } from './lazy-bindings.js';
import type { OcctShape } from './topology.js';

interface Runtime {
  oc: Occt;
  cleanMemory: Uint8Array;
  cleanStack: number;
}

/** What a failure inside OpenCascade is reported as: "<name>: OpenCascade failed while <doing>". */
export interface OcctTask {
  name: string;
  doing: string;
  /** By default `invalid-geometry`. */
  code?: ErrorCode;
  wasmUrl?: string | URL;
}

/** The folder of the in-memory file system that jobs use. It is emptied after each. */
export const SCRATCH = '/scratch';
const SHAPE_FILE = `${SCRATCH}/shape`;

let runtime: Promise<Runtime> | undefined;
let lastJob: Promise<unknown> = Promise.resolve();

/**
 * Runs one job at a time on the process's OpenCascade, which starts on first use.
 *
 * Most destructors of this build do nothing, so objects cannot be freed one by one. Instead its
 * memory is put back as it was before the first job. That frees everything, even after a crash,
 * and makes each result independent of earlier jobs. No OpenCascade object may outlive its job.
 */
export function withOcct<Result>(
  job: OcctTask,
  work: (oc: Occt) => Result | Promise<Result>,
): Promise<Result> {
  const result = lastJob.then(async () => {
    const started = await (runtime ??= start(job.wasmUrl));
    try {
      return await work(started.oc);
    } catch (error) {
      throw explain(started.oc, error, job);
    } finally {
      reset(started);
    }
  });
  lastJob = result.catch(() => undefined);
  return result;
}

/** Runs a step that OpenCascade may give up on, in which case there is no result. */
export function attempt<Result>(oc: Occt, step: () => Result): Result | undefined {
  const stack = oc.stackSave();
  try {
    return step();
  } catch (error) {
    if (typeof error !== 'number') throw error;
    oc.stackRestore(stack);
    return undefined;
  }
}

async function start(wasmUrl?: string | URL): Promise<Runtime> {
  const discard = (): void => {};
  const module = { print: discard, printErr: discard };
  const bindings = new LazyBindings(module as unknown as Occt);
  try {
    const build = await findBuild(wasmUrl);
    await new Promise((resolve, reject) => {
      const instantiateWasm = (
        imports: WebAssembly.Imports,
        receive: (instance: WebAssembly.Instance) => void,
      ): object => {
        bindings.intercept(imports.a);
        WebAssembly.instantiate(build.wasm, imports).then(receive).catch(reject);
        return {};
      };
      build.start(Object.assign(module, { instantiateWasm })).then(resolve, reject);
    });
  } catch (cause) {
    runtime = undefined;
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new CavitasError(
      'file-access',
      `OpenCascade could not be loaded: ${reason}. ` +
        'Give the address of opencascade.full.wasm as wasmUrl.',
      { cause },
    );
  }
  const oc = bindings.expose();
  oc.FS.mkdir(SCRATCH);
  return { oc, cleanStack: oc.stackSave(), cleanMemory: oc.HEAPU8.slice(0, heapTop(oc)) };
}

/** An address above all that is allocated: a block larger than any hole comes from the top. */
export function heapTop(oc: Occt): number {
  const probe = oc._malloc(2 ** 24) >>> 0;
  oc._free(probe);
  return probe + 2 ** 12;
}

function reset({ oc, cleanMemory, cleanStack }: Runtime): void {
  for (const file of oc.FS.readdir(SCRATCH) as string[]) {
    if (!file.startsWith('.')) oc.FS.unlink(`${SCRATCH}/${file}`);
  }
  oc.HEAPU8.set(cleanMemory);
  oc.stackRestore(cleanStack);
}

/** A C++ exception arrives as its address, and a crash as the engine's own error. */
function explain(oc: Occt, error: unknown, task: OcctTask): unknown {
  const { name, doing, code = 'invalid-geometry' } = task;
  const isCrash = error instanceof Error && /wasm-function/.test(error.stack ?? '');
  if (typeof error !== 'number' && !isCrash) return error;
  const reason = isCrash ? error.message : exceptionText(oc, error as number);
  const message = `${name}: OpenCascade failed while ${doing}${reason && ` (${reason})`}.`;
  return new CavitasError(code, message, { cause: error });
}

function exceptionText(oc: Occt, address: number): string {
  try {
    return String(oc.OCJS.getStandard_FailureData(address).GetMessageString()).trim();
  } catch {
    // It was not one of OpenCascade's own exceptions.
    return '';
  }
}

export function storeShape(oc: Occt, shape: OcctShape): Uint8Array {
  const version = enumValue(oc.BinTools_FormatVersion.BinTools_FormatVersion_CURRENT);
  oc.BinTools.Write_4(shape, SHAPE_FILE, false, false, version, new oc.Message_ProgressRange_1());
  return oc.FS.readFile(SHAPE_FILE) as Uint8Array;
}

/** A fresh copy, which shares nothing with any other. */
export function restoreShape(oc: Occt, stored: Uint8Array): OcctShape {
  const shape = new oc.TopoDS_Shape();
  oc.FS.writeFile(SHAPE_FILE, stored);
  oc.BinTools.Read_2(shape, SHAPE_FILE, new oc.Message_ProgressRange_1());
  return shape;
}
