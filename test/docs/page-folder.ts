// A folder where Cavitas is installed, and a process that runs examples in it.
import { fork } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { PROJECT } from './pages.js';

export class PageFolder {
  readonly path = mkdtempSync(join(tmpdir(), 'cavitas-'));
  private readonly runner = fork(new URL('runner.mjs', import.meta.url), {
    cwd: this.path,
    execArgv: [],
    silent: true,
  });
  private readonly ended = new Promise((resolve) => this.runner.once('close', resolve));
  private isBusy = false;
  private printed = '';
  private scriptCount = 0;

  constructor() {
    mkdirSync(join(this.path, 'node_modules'));
    symlinkSync(PROJECT, join(this.path, 'node_modules/cavitas'), 'junction');
    for (const stream of [this.runner.stdout!, this.runner.stderr!])
      stream.on('data', (chunk) => (this.printed += chunk));
  }

  runCommand(words: string[]) {
    return this.ask('runCommand', words);
  }

  parseCommand(words: string[]) {
    return this.ask('parseCommand', words);
  }

  /** Resolves to the name of the module that it wrote. */
  async runScript(text: string, name = `example-${this.scriptCount++}.mjs`) {
    const path = join(this.path, name);
    const compilerOptions = { target: ts.ScriptTarget.ES2022, verbatimModuleSyntax: true };
    const { outputText } = ts.transpileModule(text, { compilerOptions });
    writeFileSync(path, `${outputText}\nexport const declared = { ${variablesOf(text)} };`);
    await this.ask('runScript', { path, text });
    return name;
  }

  async remove() {
    this.runner.kill('SIGKILL');
    await this.ended;
    rmSync(this.path, { recursive: true, force: true });
  }

  private async ask(task: string, input: unknown) {
    if (this.isBusy) throw new Error('An earlier example is still running.');
    this.isBusy = true;
    this.printed = '';
    const { failure } = await new Promise<{ failure?: string }>((resolve) => {
      this.runner.once('message', resolve).send({ task, input }, () => {});
      this.ended.then(() => resolve({ failure: 'the process has ended' }));
    });
    this.isBusy = false;
    if (!failure) return;
    // What it printed comes by other pipes than the answer.
    await new Promise((resolve) => setTimeout(resolve, 100));
    throw new Error(`${this.printed}${failure}`);
  }
}

/** The names that a script declares at its top level. */
function variablesOf(text: string): string[] {
  const namesIn = (name: ts.BindingName): string[] =>
    ts.isIdentifier(name)
      ? [name.text]
      : [...name.elements].filter(ts.isBindingElement).flatMap((part) => namesIn(part.name));
  const { statements } = ts.createSourceFile('example.ts', text, ts.ScriptTarget.ES2022);
  return statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations)
    .flatMap(({ name }) => namesIn(name));
}
