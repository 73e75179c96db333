// Loads a parametric design from a module.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InvalidArgumentError, Option } from 'commander';
import type { Design } from '../cad.js';
import { readBytes } from '../index.node.js';
import { refuseFile } from './failure.js';
import { refuseUsage, type Flags } from './flags.js';
import { reserveStdout } from './output.js';
type Settings = [string, number][];

export const DESIGN_INPUT = 'a module (.mjs) that exports its parameters, and a function of them';

export function setFlag(): Option {
  return new Option(
    '--set <name=value>',
    "use this in place of a parameter's own value. May be repeated",
  ).argParser((text, earlier: Settings | undefined): Settings => {
    const [, name, word] = /^([^=]+)=(.*\S.*)$/.exec(text) ?? [];
    if (!Number.isFinite(Number(word)))
      throw new InvalidArgumentError('It must be like radius=2.5.');
    return [...(earlier ?? []), [name.trim(), Number(word)]];
  });
}

export async function loadDesign(
  path: string,
  flags: Flags,
): Promise<{ design: Design; parameters: Record<string, number> }> {
  const settings = (flags.set ?? []) as Settings;
  // For a plain message if the file is missing.
  await readBytes(path);
  reserveStdout();
  const url = pathToFileURL(resolve(path)).href;
  const { default: design, parameters = {} } = await import(url).catch((cause) =>
    refuseFile(path, `loading it failed: ${String(cause).split('\n')[0]}`, { cause }),
  );
  if (typeof design !== 'function') {
    const example = "export default ({ r }) => ({ shape: 'sphere', radius: r })";
    refuseFile(path, `its default export is not a function. For example: ${example}`);
  }
  for (const [name] of settings.filter(([name]) => !Object.hasOwn(parameters, name))) {
    const known = Object.keys(parameters).join(', ') || 'none';
    refuseUsage(`${path} has no parameter "${name}". It exports ${known}`);
  }
  return { design, parameters: { ...parameters, ...Object.fromEntries(settings) } };
}
