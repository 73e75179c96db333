import { mkdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { CavitasError, type ErrorCode } from '../index.js';
import { writeMeshFile } from '../index.node.js';
import { printError, printJson } from './output.js';

const EXIT_BAD_INPUT = 1;
export const EXIT_BAD_USAGE = 2;
/** What a shell reports for a process that SIGINT ended. */
const EXIT_INTERRUPTED = 130;

/** Prints one message, and returns the exit code. */
export function reportFailure(
  error: unknown,
  wantsJson: boolean,
  flagOfOption: (option: string) => string | undefined,
): number {
  const { code, message } =
    error instanceof CavitasError
      ? { code: error.code, message: error.messageWith(flagOfOption) }
      : describe(error);
  printError(`cavitas: ${message}`);
  if (wantsJson) printJson({ error: { code, message } });
  if (code === 'aborted') return EXIT_INTERRUPTED;
  return code === 'invalid-option' ? EXIT_BAD_USAGE : EXIT_BAD_INPUT;
}

function describe(error: unknown): { code: ErrorCode | 'internal'; message: string } {
  if (error instanceof RangeError && /allocation failed/i.test(error.message)) {
    return { code: 'too-large', message: 'out of memory' };
  }
  const detail = error instanceof Error && process.env.CAVITAS_DEBUG ? error.stack : String(error);
  const message = `internal error (set CAVITAS_DEBUG=1 to see where): ${detail}`;
  return { code: 'internal', message };
}

/** Runs a job. If it fails at a place of a surface, the elements there are written beside the output. */
export async function showingFault<Result>(
  output: string,
  job: () => Promise<Result>,
): Promise<Result> {
  try {
    return await job();
  } catch (error) {
    if (!(error instanceof CavitasError) || !error.mesh) throw error;
    const path = faultPathOf(output);
    // An OpenFOAM case's folder need not exist yet.
    await mkdir(dirname(path), { recursive: true });
    await writeMeshFile(path, error.mesh);
    const message = `${error.message}\nThe place is shown in ${path}.`;
    throw new CavitasError(error.code, message, { cause: error });
  }
}

export function faultPathOf(output: string): string {
  return join(dirname(output), `${basename(output).replace(/(\.[^.]*)?(\.gz)?$/i, '')}.fault.vtk`);
}

/** For a command that has printed its report, and found a fault. */
export function failWith(message: string): void {
  printError(`cavitas: ${message}`);
  process.exitCode = EXIT_BAD_INPUT;
}

export function refuseFile(path: string, fault: string, details?: { cause: unknown }): never {
  throw new CavitasError('bad-file', `${path}: ${fault}`, details);
}
