// Each job declares its options once, in a table. Their TypeScript type, their validation, the
// command's flags and the workbench's labels all come from it.
import { closest } from 'fastest-levenshtein';
import { refuseOption } from './error.js';
import { wants, type ValueType } from './schema.js';
import { quoted } from './words.js';

/**
 * One option of a job.
 *
 * @example
 * const { type, help, label } = OPTIONS.adapt.hmin;
 */
export interface DeclaredOption<Value = unknown> {
  type: ValueType<Value>;
  help: string;
  default?: Value;
  /** In words, where the default depends on the input. */
  defaultText?: string;
  isRequired?: boolean;
  /** For a form's control. */
  label?: string;
  /** The command's flag, if that is not the option's name with hyphens. With false there is none. */
  flag?: string | false;
}

export type OptionTable = Record<string, DeclaredOption>;

type ValueOf<Option> = Option extends { type: ValueType<infer Value> } ? Value : never;
type Having<Table, Fact> = {
  [Name in keyof Table as Table[Name] extends Fact ? Name : never]: ValueOf<Table[Name]>;
};

/** The object that a caller passes. */
export type OptionsOf<Table> = { [Name in keyof Table]?: ValueOf<Table[Name]> } & Having<
  Table,
  { isRequired: true }
>;

type Facts<Value> = Omit<DeclaredOption<Value>, 'type' | 'help'>;

export function option<Value>(
  type: ValueType<Value>,
  help: string,
  facts: Facts<NoInfer<Value>> & { default: NoInfer<Value> },
): DeclaredOption<Value> & { default: Value };
export function option<Value>(
  type: ValueType<Value>,
  help: string,
  facts?: Facts<NoInfer<Value>>,
): DeclaredOption<Value>;
export function option(type: ValueType, help: string, facts?: Facts<unknown>): DeclaredOption {
  return { type, help, ...facts };
}

export function required<Option extends DeclaredOption>(
  declared: Option,
): Option & { isRequired: true } {
  return { ...declared, isRequired: true };
}

/** An option that is on or off. Any value counts by its truth. */
export function toggle(help: string, facts?: Facts<boolean>): DeclaredOption<boolean> {
  return option(
    wants<boolean>('true or false', () => true, { noun: '' }),
    help,
    facts,
  );
}

/** An option that no table can judge, such as a mesh or a listener. The code that uses it does. */
export function opaque<Value>(help: string): DeclaredOption<Value> {
  return option(
    wants<Value>('given', (value) => value !== undefined),
    help,
  );
}

export function pick<Table extends object, Name extends keyof Table>(
  table: Table,
  ...names: Name[]
): Pick<Table, Name> {
  return Object.fromEntries(names.map((name) => [name, table[name]])) as Pick<Table, Name>;
}

/**
 * Throws at the first bad value. An unknown name only gets a note, since a program that was written
 * for an earlier release may pass it. `owner` names an object within the options, such as `spheres`.
 */
export function checkOptions(table: OptionTable, options: unknown, owner?: string): string[] {
  if (typeof options !== 'object' || options === null)
    refuseOption(`${owner ?? 'the options'} must be an object, not ${options}.`);
  const given = options as Record<string, unknown>;
  const pathOf = (name: string): string => (owner ? `${owner}.${name}` : name);
  for (const [name, { type, isRequired }] of Object.entries(table))
    if (given[name] !== undefined || isRequired) type(given[name], pathOf(name));
  const { hmin, hmax } = given as Record<string, number>;
  if (table.hmax && hmin > hmax)
    refuseOption(`hmin must be at most hmax, which is ${hmax}, not ${hmin}.`, 'hmin', 'hmax');
  // A worker gives every job a signal.
  const unknown = Object.keys(given).filter(
    (name) => given[name] !== undefined && name !== 'signal' && !Object.hasOwn(table, name),
  );
  return unknown.map((name) => {
    const nearest = closest(name, Object.keys(table));
    return `${quoted(pathOf(name))} is not an option here, and was ignored. The nearest one is "${pathOf(nearest)}"`;
  });
}

export function withDefaults<Table extends OptionTable, Options extends object>(
  table: Table,
  options: Options,
): Options & Having<Table, { default: unknown }> {
  const unset = Object.entries(table).filter(
    ([name, declared]) => 'default' in declared && Reflect.get(options, name) === undefined,
  );
  const defaults = Object.fromEntries(unset.map(([name, declared]) => [name, declared.default]));
  return { ...options, ...defaults } as Options & Having<Table, { default: unknown }>;
}
