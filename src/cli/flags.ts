// Makes the command's flags from the jobs' declared options, and reads them back.
import { InvalidArgumentError, Option } from 'commander';
import type { DeclaredOption, OptionsOf, OptionTable } from '../frontend.js';
import { CavitasError } from '../index.js';

/** The flags that name files or say how to report, under commander's names for them. */
export interface Flags {
  output: string;
  json?: boolean;
  solution?: string[];
  adjoint?: string;
  snapshots?: string[];
  metric?: string;
  size?: number;
  geometry?: string;
  attributes?: string;

  redis?: string;
  cluster?: string;
  [name: string]: unknown;
}

/** The files whose fields go on the mesh. */
export function solutionsOf({ solution = [], adjoint }: Flags): string[] {
  return [solution, adjoint ?? []].flat();
}

/** The library's names for what a flag sets. */
const optionsOfFlag = new WeakMap<Option, string[]>();

function flagNameOf(name: string, { type, flag }: DeclaredOption): string | undefined {
  if (flag === false || type.noun === undefined) return undefined;
  return flag ?? name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** A parser that refuses what the type does not hold. */
export function parserOf<Value>(
  type: DeclaredOption<Value>['type'],
): (text: string, earlier?: unknown) => Value {
  return (text, earlier = []) => {
    const value = type.parse!(text);
    if (!type.holds(value)) throw new InvalidArgumentError(`It must be ${type.wanted}.`);
    return type.isRepeatable ? ([earlier, value].flat() as Value) : value;
  };
}

/** The flag of one option. `changes` are what a command says otherwise. */
export function flagOf<Table extends OptionTable>(
  table: Table,
  name: keyof Table & string,
  changes: Partial<DeclaredOption> = {},
): Option {
  const declared = { ...table[name], ...changes };
  const { type, help, isRequired = false, defaultText = declared.default } = declared;
  const remarks = `${type.isRepeatable ? '. May be repeated' : ''}${defaultText === undefined ? '' : ` (default: ${defaultText})`}`;
  const value = type.noun && ` <${type.noun}>`;
  const flag = new Option(`--${flagNameOf(name, declared)}${value}`, help + remarks);
  flag.makeOptionMandatory(isRequired);
  optionsOfFlag.set(flag, [name, flag.attributeName()]);
  if (type.choices) return flag.choices(type.choices);
  return type.parse ? flag.argParser(parserOf(type)) : flag;
}

/** A flag for each option that can be typed. */
export function flagsOf<Table extends OptionTable>(
  table: Table,
  ...except: (keyof Table)[]
): Option[] {
  const names = Object.keys(table).filter((name) => flagNameOf(name, table[name]));
  return names.filter((name) => !except.includes(name)).map((name) => flagOf(table, name));
}

/** The options of a table that the flags give. */
export function optionsFrom<Table extends OptionTable>(
  table: Table,
  flags: Flags,
): OptionsOf<Table> {
  const entries = Object.entries(table).flatMap(([name, declared]) => {
    const key = flagNameOf(name, declared)?.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    return key === undefined || flags[key] === undefined ? [] : [[name, flags[key]]];
  });
  return Object.fromEntries(entries);
}

/** The flag that stands for a library option, among a command's. Of two, the one that was typed. */
export function flagFor(
  name: string,
  offered: readonly Option[],
  typed: Flags,
): string | undefined {
  const own = offered.filter((flag) =>
    (optionsOfFlag.get(flag) ?? [flag.attributeName()]).includes(name),
  );
  return (own.find((flag) => flag.attributeName() in typed) ?? own[0])?.long;
}

export function listFlag(flags: string, help: string): Option {
  const append = (text: string, earlier: string[] = []): string[] => [...earlier, text];
  return new Option(flags, `${help}. May be repeated`).argParser(append);
}

export function outputFlag(help: string = 'where to write the result'): Option {
  return new Option('-o, --output <file>', help).makeOptionMandatory();
}

/** A second name for a flag. Each keeps its own value. */
export function aliasOf(flag: Option, name: string): Option {
  const alias = new Option(flag.flags.replace(flag.name(), name), `the same as ${flag.long}`);
  optionsOfFlag.set(alias, optionsOfFlag.get(flag) ?? []);
  return alias.argParser(flag.parseArg ?? String);
}

export function refuseUsage(message: string): never {
  throw new CavitasError('invalid-option', message);
}

/** Refuses each of some flags unless one of its `owners` is given too. */
export function refuseStray(flags: Flags, names: string[], owners: string[]): void {
  const spelt = (name: string): string => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
  const stray = names.find((name) => flags[name] !== undefined);
  if (stray && owners.every((owner) => flags[owner] === undefined))
    refuseUsage(`${spelt(stray)} applies to ${owners.map(spelt).join(' or ')}`);
}
