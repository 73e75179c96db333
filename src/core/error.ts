/** Stable names for the causes of failure. The set may grow. */
export type ErrorCode =
  | 'bad-file'
  | 'unknown-format'
  | 'file-access'
  | 'invalid-mesh'
  | 'invalid-metric'
  | 'invalid-option'
  | 'invalid-geometry'
  | 'unsupported'
  | 'too-large'
  | 'no-adapter'
  | 'device-lost'
  | 'device-error'
  | 'cluster-error'
  | 'solver-error'
  | 'aborted';

/**
 * Every failure of the library: a stable `code`, and a message that names the place and the cause.
 *
 * @example
 * try {
 *   await adapt(mesh, { metric: 1e-9 });
 * } catch (error) {
 *   if (error instanceof CavitasError && error.code === 'too-large') console.log(error.message);
 * }
 */
export class CavitasError extends Error {
  override readonly name = 'CavitasError';
  readonly code: ErrorCode;
  /** The names of the options that the message speaks of. */
  declare readonly options?: readonly string[];

  constructor(code: ErrorCode, message: string, { cause, ...details }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    Object.assign(this, Object.fromEntries(Object.entries(details).filter(([, value]) => value)));
    this.code = code;
  }

  /** The message with each option named as its reader knows it: by a flag, or by a form's label. */
  messageWith(nameOf: (option: string) => string | undefined): string {
    if (!this.options) return this.message;
    const left = new Set(this.options);
    const word = /(?<![\w./-])(\w+)(?![\w/-]|\.\w)(\[\d+\])?/g;
    return this.message.replace(word, (all, name) => (left.delete(name) && nameOf(name)) || all);
  }
}

export interface ErrorDetails {
  cause?: unknown;
  options?: readonly string[];
}

/** `options` are those that the message names. */
export function refuseOption(message: string, ...options: string[]): never {
  throw new CavitasError('invalid-option', message, { options });
}

export function cancellation(cause?: unknown): CavitasError {
  return new CavitasError('aborted', 'the job was cancelled.', { cause });
}

/**
 * Runs a job, which knows no file's name but its output's, and puts the name of the file at fault
 * before its error.
 *
 * @example
 * await namingFiles({ 'invalid-mesh': file.name }, () => adapt(mesh, options));
 */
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
    const startsWithPlace = /^((order-\d+ )?[a-z]+ \d+:|rules\[)/.test(error.message);
    const message = `${fileOfCode[error.code]}${startsWithPlace ? ',' : ':'} ${error.message}`;
    throw new CavitasError(error.code, message, { ...error, cause: error });
  }
}
