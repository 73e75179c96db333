const writeToStdout = process.stdout.write.bind(process.stdout);

// A reader that has seen enough, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exitCode = 1;
  });
}

/** From now on only this module reaches stdout. What other code prints goes to stderr. */
export function reserveStdout(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

/** Messages hold names and tokens from users' files, which a terminal must not obey. */
function harmless(line: string): string {
  return line.replace(/[^\P{Cc}\n\t]/gu, '?');
}

export function printJson(report: object): void {
  writeToStdout(`${JSON.stringify(report, null, 2)}\n`);
}

export function printLines(lines: string[]): void {
  writeToStdout(`${harmless(lines.join('\n'))}\n`);
}

export function printError(message: string): void {
  process.stderr.write(`${harmless(message)}\n`);
}

export async function flushOutput(): Promise<void> {
  await new Promise((resolve) => writeToStdout('', resolve));
  await new Promise((resolve) => process.stderr.write('', resolve));
}
