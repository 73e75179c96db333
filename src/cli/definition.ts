import type { Command, Option } from 'commander';
import { refuseToOverwriteInputs } from '../index.node.js';
import { faultPathOf, reportFailure } from './failure.js';
import { flagFor, type Flags } from './flags.js';
import { Invocation } from './invocation.js';
import { layoutFrom } from './outputs.js';

/** One command of the program. `run` is given its arguments in their order. */
export interface CommandDefinition {
  /** Its name and its arguments, such as `check <mesh>`. */
  usage: string;
  description: string;
  /** The help for each argument. */
  arguments?: string[];
  flags: (Option | Option[])[];
  examples?: string[];
  /** Whether it writes fields whatever it is given. */
  makesFields?: boolean;
  run(call: Invocation, ...inputs: string[]): Promise<void>;
}

/** Runs a command, and sets the exit code. */
export async function invoke(definition: CommandDefinition, command: Command): Promise<void> {
  const inputs: string[] = command.processedArgs;
  const named = command.registeredArguments.map((argument, k) => [argument.name(), inputs[k]]);
  const flags = command.opts<Flags>();
  const { output, ...given }: Flags = { ...flags, ...Object.fromEntries(named) };
  const call = new Invocation({ ...flags, output });
  const { metric = [], solution = [] } = flags;
  try {
    if (output !== undefined)
      await refuseToOverwriteInputs(output, layoutFrom(call.flags), {
        mesh: (given.mesh ?? given.input) as string | undefined,
        fields: [metric, solution].flat(),
        inputs: Object.values(given)
          .flat()
          .filter((value) => typeof value === 'string'),
        makesFields: definition.makesFields || solution.length > 0,
        others: command.name() === 'mesh' ? [faultPathOf(output)] : [],
      });
    await definition.run(call, ...inputs);
  } catch (error) {
    call.bar.clear();
    process.exitCode = reportFailure(error, Boolean(flags.json), (name) =>
      flagFor(name, command.options as Option[]),
    );
  }
}
