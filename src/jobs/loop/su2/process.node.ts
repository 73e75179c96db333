// Runs SU2 in a folder, with no shell between, and tells how it ended.
import { spawn } from 'node:child_process';
import { createWriteStream, existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { finished } from 'node:stream/promises';
import { cancellation, CavitasError, refuseOption } from '../../../core/error.js';
import { figure } from '../../../core/words.js';
import { accessError } from '../../../io/disk.node.js';
import { hasBlownUp, parseHistory, type History } from './history.js';

const PROGRESS_MILLISECONDS = 500;
/** SU2 tells how it ended within this much of the end of its log. */
const TAIL_LENGTH = 1 << 16;
const CONVERGED = 'All convergence criteria satisfied';

export interface SolverRun {
  command: readonly string[];
  folder: string;
  /** Names in that folder. */
  files: { config: string; log: string; history: string };
  /** Whether it starts from a flow that was solved on another mesh. */
  isInterpolated: boolean;
  signal?: AbortSignal;
  onProgress(stage: string): void;
}

/** Splits at spaces outside quotes, and expands nothing. */
export function wordsOf(command: string | readonly string[]): string[] {
  if (typeof command !== 'string') return [...command];
  const quotedPart = /"([^"]*)"|'([^']*)'/g;
  if (/["']/.test(command.replace(quotedPart, '')))
    refuseOption(`the command ${command} has a quote that is not closed.`);
  const words = command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(quotedPart, '$1$2'));
}

export async function readHistory(path: string): Promise<History> {
  return parseHistory(await readFile(path, 'utf8').catch(() => ''));
}

/** Throws unless the solver has met its criteria, or run all its iterations. */
export async function runSolver(run: SolverRun): Promise<History & { converged: boolean }> {
  const [log, historyPath] = [run.files.log, run.files.history].map((name) =>
    join(run.folder, name),
  );
  const { ending, tail } = await runProcess(run, log, async () => {
    const { residuals, last } = await readHistory(historyPath);
    const forces = last.has('CD')
      ? `, lift ${figure(last.get('CL')!, 4)}, drag ${figure(last.get('CD')!, 4)}`
      : '';
    if (residuals.length > 0)
      run.onProgress(
        `iteration ${residuals.length}, residual ${figure(residuals.at(-1)!)}${forces}`,
      );
  });
  if (run.signal?.aborted) throw cancellation(run.signal.reason);
  const history = await readHistory(historyPath);
  const fault = faultOf(ending, tail, history, run.isInterpolated);
  if (fault)
    throw new CavitasError('solver-error', `${run.command.join(' ')} ${fault}. Its log is ${log}`);
  return { ...history, converged: tail.includes(CONVERGED) };
}

/** `ending` is null after exit code 0. */
async function runProcess(
  { command, folder, files, signal }: SolverRun,
  log: string,
  look: () => Promise<void>,
): Promise<{ ending: string | null; tail: string }> {
  // The solver runs in another folder than the one that the user typed its path in.
  const [program, ...words] = command.map((word) =>
    /[\\/]/.test(word) && existsSync(word) ? resolve(word) : word,
  );
  const file = createWriteStream(log);
  const written = finished(file).catch((cause: unknown) => accessError(log, 'written', cause));
  // Through pipes, so that a solver whose loop is killed ends at its next line.
  const child = spawn(program, [...words, files.config], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let tail = '';
  const record = (text: Buffer | string): void => {
    file.write(text);
    tail = (tail + text).slice(-TAIL_LENGTH);
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', record);
  const stop = (): boolean => child.kill();
  signal?.addEventListener('abort', stop);
  // A cancelled job's progress throws, and that is told once the solver has ended.
  const timer = setInterval(() => look().catch(() => {}), PROGRESS_MILLISECONDS);
  const ending = await new Promise<string | null>((settle) => {
    child.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      record(`${message}\n`);
      const advice = "was not found. Put SU2's folder on the PATH, or give the solver's command";
      settle(code === 'ENOENT' ? advice : `could not be started (${code})`);
    });
    child.on('close', (code, cause) =>
      settle(cause ? `was killed by ${cause}` : code ? `failed with exit code ${code}` : null),
    );
  });
  clearInterval(timer);
  signal?.removeEventListener('abort', stop);
  file.end();
  const failure = await written;
  if (failure) throw failure;
  return { ending, tail };
}

function faultOf(
  ending: string | null,
  tail: string,
  { residuals }: History,
  isInterpolated: boolean,
): string | null {
  const diverged = `diverged after ${residuals.length} iterations; a lower CFL_NUMBER may help`;
  if (tail.includes('has diverged')) return diverged;
  const [, said] = /Error in "[^]*?\n-{20,}\s*([^]*?)\s*-+ Error Exit/.exec(tail) ?? [];
  if (said) return `failed: ${said.replace(/\s+/g, ' ').replace(/\.$/, '').slice(0, 400)}`;
  if (ending) return ending;
  // SU2 answers SIGTERM by saving its files, and exits with 0.
  if (tail.includes('Interrupt signal') || !tail.includes('Exit Success'))
    return `was stopped after ${residuals.length} iterations, before it had finished`;
  return !tail.includes(CONVERGED) && hasBlownUp(residuals, isInterpolated) ? diverged : null;
}
