// The process that runs one page's examples, so that OpenCascade starts once for them all.
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { variablesFor } from './variables.mjs';

const MAIN = new URL('../../dist/cli/main.js', import.meta.url);
const { exit } = process;
const { action } = Command.prototype;
let commandCount = 0;

async function runCommand(words) {
  process.argv = [process.execPath, 'cavitas', ...words];
  process.exit = () => {};
  process.exitCode = 0;
  // A new address makes Node evaluate the module again.
  await import(`${MAIN}?${commandCount++}`).finally(() => (process.exit = exit));
  if (process.exitCode) throw new Error(`exit code ${process.exitCode}`);
}

/** The command's own parser, with nothing to do once it has accepted the words. */
async function parseCommand(words) {
  Command.prototype.action = function () {
    return action.call(this, () => {});
  };
  await runCommand(words).finally(() => (Command.prototype.action = action));
}

/** Later scripts see the variables of this one. */
async function runScript({ path, text }) {
  Object.assign(globalThis, await variablesFor(text));
  const { declared } = await import(pathToFileURL(path));
  Object.assign(globalThis, declared);
}

const TASKS = { runCommand, parseCommand, runScript };

process.on('message', ({ task, input }) =>
  TASKS[task](input).then(
    () => process.send({}),
    (error) => process.send({ failure: String(error?.stack ?? error) }),
  ),
);
process.on('disconnect', () => exit());
