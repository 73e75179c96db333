// What `adapt --level-set` adds to the command.
import { Option, type Command } from 'commander';
import { CavitasError, type adapt } from '../index.js';
import { numberParser } from './options.js';

export interface LevelSetFlags {
  levelSet?: string;
  iso?: number;
  output: string;
}

export function isoOption(): Option {
  return new Option(
    '--iso <value>',
    'the level (default: 0 if the field changes sign, and otherwise the middle of its range)',
  ).argParser(numberParser('a number', () => true));
}

export function addLevelSetFlags(command: Command): Command {
  return command
    .addOption(
      new Option(
        '--level-set <field>',
        'first cut the mesh in two, along a contour of this field',
      ).conflicts('attributes'),
    )
    .addOption(isoOption());
}

/** The job to run in place of `adapt`, if the flags ask for a cut. */
export function levelSetJob({
  levelSet: field,
  iso,
  output,
}: LevelSetFlags): typeof adapt | undefined {
  if (field === undefined && iso !== undefined)
    throw new CavitasError('invalid-option', '--iso applies to --level-set');
  if (field === undefined) return undefined;
  return async (mesh, options) => {
    // The result is written whole, so a format of several parts will not do.
    await (await import('../io/files.node.js')).assertMeshWritable(output);
    const { adaptToLevelSet } = await import('../jobs/level-set/adapt-to-level-set.js');
    return adaptToLevelSet(mesh, { ...options, field, iso });
  };
}
