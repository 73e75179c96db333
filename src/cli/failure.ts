import { CommanderError } from 'commander';
import { CavitasError, type ErrorCode } from '../index.js';
import { printError, printJson } from './output.js';

export const EXIT_BAD_INPUT = 1;
const EXIT_BAD_USAGE = 2;
/** What a shell reports for a process that SIGINT ended. */
const EXIT_INTERRUPTED = 130;

/** Prints one message, and returns the exit code. */
export function reportFailure(error: unknown, wantsJson: boolean): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_BAD_USAGE;
  const { code, message } = describe(error);
  printError(`cavitas: ${message}`);
  if (wantsJson) printJson({ error: { code, message } });
  if (code === 'aborted') return EXIT_INTERRUPTED;
  return code === 'invalid-option' ? EXIT_BAD_USAGE : EXIT_BAD_INPUT;
}

function describe(error: unknown): { code: ErrorCode | 'internal'; message: string } {
  if (error instanceof CavitasError) return error;
  if (error instanceof RangeError && /allocation failed/i.test(error.message)) {
    return { code: 'too-large', message: 'out of memory' };
  }
  const detail = error instanceof Error && process.env.CAVITAS_DEBUG ? error.stack : String(error);
  return {
    code: 'internal',
    message: `internal error (set CAVITAS_DEBUG=1 to see where): ${detail}`,
  };
}

/** Runs a job, which knows no file's name but its output's, and blames the file at fault. */
export async function namingFiles<Result>(
  fileOfCode: Partial<Record<ErrorCode, string>>,
  job: () => Result | Promise<Result>,
  output?: string,
): Promise<Result> {
  try {
    return await job();
  } catch (error) {
    if (!(error instanceof CavitasError) || !fileOfCode[error.code]) throw error;
    if (output !== undefined && error.message.startsWith(`${output}:`)) throw error;
    const startsWithPlace = /^(order-\d+ )?[a-z]+ \d+:/.test(error.message);
    const message = `${fileOfCode[error.code]}${startsWithPlace ? ',' : ':'} ${error.message}`;
    throw new CavitasError(error.code, message, { cause: error, mesh: error.mesh });
  }
}
