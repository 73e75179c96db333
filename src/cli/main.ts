#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { refuseToOverwriteInputs } from '../index.node.js';
import { restartIfAddressesAreLimited } from './address-limit.js';
import { ADAPT } from './commands/adapt.js';
import { BENCH } from './commands/bench.js';
import { BUILD } from './commands/build.js';
import { CHECK } from './commands/check.js';
import { CONVERT } from './commands/convert.js';
import { CURVE } from './commands/curve.js';
import { DEVICES } from './commands/devices.js';
import { DIFF } from './commands/diff.js';
import { DISTANCE } from './commands/distance.js';
import { EXTRUDE } from './commands/extrude.js';
import { FACES } from './commands/faces.js';
import { FEATURES } from './commands/features.js';
import { HEAL } from './commands/heal.js';
import { LOFT } from './commands/loft.js';
import { LOOP } from './commands/loop.js';
import { MESH } from './commands/mesh.js';
import { METRIC } from './commands/metric.js';
import { MORPH } from './commands/morph.js';
import { PACK } from './commands/pack.js';
import { RECONSTRUCT } from './commands/reconstruct.js';
import { REFINE } from './commands/refine.js';
import { REMESH } from './commands/remesh.js';
import { SLICE } from './commands/slice.js';
import { SURROGATE } from './commands/surrogate.js';
import { TRANSFER } from './commands/transfer.js';
import { VELOCITIES } from './commands/velocities.js';
import { WORKER } from './commands/worker.js';
import { EXIT_BAD_USAGE, faultPathOf, reportFailure } from './failure.js';
import { flagFor, solutionsOf, type Flags } from './flags.js';
import { Invocation, type CommandDefinition } from './invocation.js';
import { flushOutput } from './output.js';
import { layoutFrom } from './outputs.js';

/** As the help lists them. */
const GROUPS: Record<string, CommandDefinition[]> = {
  'Commands:': [MESH, ADAPT, LOOP, CHECK, CONVERT],
  'More on meshes:': [METRIC, TRANSFER, DISTANCE, CURVE, REFINE, EXTRUDE, SLICE],
  'CAD:': [HEAL, SURROGATE, FACES, FEATURES],
  'When the design changes:': [DIFF, REMESH, MORPH, BUILD, VELOCITIES],
  'Shapes from data:': [LOFT, PACK, RECONSTRUCT],
  'Machines:': [DEVICES, BENCH, WORKER],
};

await restartIfAddressesAreLimited();

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

const program = new Command('cavitas')
  .description('Make meshes and adapt them to an anisotropic metric, on WebGPU or the CPU.')
  .version(version)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride();

for (const [heading, definitions] of Object.entries(GROUPS)) {
  for (const definition of definitions) {
    const { usage, description, flags, examples } = definition;
    const [name, ...inputs] = usage.split(' ');
    const command = program.command(name).helpGroup(heading).description(description);
    inputs.forEach((input, k) => command.argument(input, definition.arguments?.[k]));
    for (const flag of flags.flat()) command.addOption(flag);
    // A worker runs until it is stopped, and so has no report.
    if (definition !== WORKER) command.option('--json', 'print one report as JSON');
    if (examples) command.addHelpText('after', ['\nExample:', ...examples].join('\n  cavitas '));
    command.action(() => invoke(definition, command));
  }
}

await program.parseAsync().catch((error: unknown) => {
  if (!(error instanceof CommanderError)) throw error;
  // Commander has printed its own message, or the help.
  process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_USAGE;
});
// A user's metric module may have left a timer running.
await flushOutput();
process.exit();

/** Runs a command, and sets the exit code. */
async function invoke(definition: CommandDefinition, command: Command): Promise<void> {
  const inputs: string[] = command.processedArgs;
  const named = command.registeredArguments.map((argument, k) => [argument.name(), inputs[k]]);
  const flags = command.opts<Flags>();
  const typed: Flags = { ...flags, ...Object.fromEntries(named) };
  const call = new Invocation({ ...flags, output: typed.output });
  try {
    definition.findInputs?.(call.flags);
    const { output, ...given }: Flags = { ...typed, ...call.flags };
    const { metric = [] } = flags;
    const solution = solutionsOf(call.flags);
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
    const flagOf = (name: string): string | undefined => flagFor(name, command.options, flags);
    process.exitCode = reportFailure(error, Boolean(flags.json), flagOf);
  }
}
