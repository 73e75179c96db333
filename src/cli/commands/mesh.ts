import { Option } from 'commander';
import type { CadModel } from '../../cad.js';
import { OPTIONS } from '../../frontend.js';
import { generate } from '../../index.js';
import type { Farfield, GenerateOptions, LengthUnit, Mesh, Surrogate } from '../../index.js';
import { assertWritable } from '../../index.node.js';
import { describeAdapting } from '../describe.js';
import { showingFault } from '../failure.js';
import {
  flagOf,
  flagsOf,
  listFlag,
  optionsFrom,
  outputFlag,
  refuseStray,
  refuseUsage,
} from '../flags.js';
import {
  attributesFlag,
  CAD_INPUT,
  healingFlags,
  kindOfFile,
  modelForAttributes,
  openGeometry,
  quiltFlag,
} from '../geometry.js';
import { onInput, openMesh } from '../inputs.js';
import type { CommandDefinition, Invocation } from '../invocation.js';
import {
  deviationFlag,
  givenMetricFlags,
  loadMetric,
  recipesOf,
  toleranceFrom,
  wallFlags,
} from '../metric-flags.js';
import { layoutFlags, saveMesh } from '../outputs.js';

export const MESH: CommandDefinition = {
  usage: 'mesh [geometry]',
  description: 'mesh a CAD model, a closed surface or closed curves',
  arguments: [`${CAD_INPUT}, a saved surrogate, or a mesh such as an STL file`],
  flags: [
    outputFlag('where to write the mesh'),
    givenMetricFlags('a module that exports a metric function (.mjs)'),
    wallFlags(),
    new Option('--farfield [shape]', OPTIONS.generate.farfield.help)
      .choices(OPTIONS.farfield.shape.type.choices!)
      .preset('box'),
    flagOf(OPTIONS.farfield, 'size'),
    flagOf(OPTIONS.farfield, 'bounds').implies({ farfield: 'box' }).conflicts('farfieldSize'),
    flagOf(OPTIONS.farfield, 'symmetry'),
    new Option('--keep <mesh>', OPTIONS.generate.keep.help),
    listFlag('--embed <file>', OPTIONS.generate.embed.help),
    attributesFlag(),
    flagsOf(OPTIONS.generate),
    deviationFlag(),
    healingFlags(),
    quiltFlag(),
    layoutFlags(),
  ],
  examples: [
    'mesh part.step -o part.msh --gap-layers 2',
    'mesh wing.stl -o flow.su2 --farfield sphere --anisotropic',
  ],
  async run(call, input: string | undefined) {
    const { flags } = call;
    refuseStray(flags, ['farfieldSize', 'symmetry'], ['farfield']);
    const shape = flags.farfield as Farfield['shape'] | undefined;
    const farfield = shape && { ...optionsFrom(OPTIONS.farfield, flags), shape };
    if (input === undefined && !(flags.keep && farfield))
      refuseUsage('mesh needs a geometry, or --keep with --farfield');
    // With a far field, the size holds on the bodies alone.
    const walls = recipesOf(null, farfield ? { ...flags, size: undefined } : flags);
    const { order = 1 } = optionsFrom(OPTIONS.generate, flags);
    const tolerance = toleranceFrom(flags, order);
    await assertWritable(flags.output, { holds: 'mesh', order });
    const metric = (await loadMetric(call, walls)) as GenerateOptions['metric'];
    const { geometry, model, ...shapes } = await openShapes(call, input);
    const options = {
      ...call.optionsFor(OPTIONS.generate),
      ...shapes,
      metric,
      tolerance,
      farfield,
    };
    const make = async (): ReturnType<typeof generate> => {
      if (flags.attributes === undefined) return generate(geometry, options);
      const { meshCad } = await import('../../cad.js');
      const surrogate = geometry as Surrogate;
      return meshCad(modelForAttributes(model), { ...options, geometry: surrogate });
    };
    const files = [input, flags.keep, flags.embed].flat().filter(Boolean).join(' and ');
    const { mesh, report } = await showingFault(flags.output, () => onInput(call, files, make));
    const written = await saveMesh(call, mesh);
    call.print(report, describeAdapting(report, written.paths), written);
  },
};

/** Opens all that a new mesh is made from. Embedded CAD takes the geometry's unit. */
async function openShapes(
  call: Invocation,
  input: string | undefined,
): Promise<
  Pick<GenerateOptions, 'keep' | 'embed'> & { geometry: Mesh | Surrogate | null; model?: CadModel }
> {
  const { attributes, surface, keep: kept, embed: embedded } = call.flags;
  let unit: LengthUnit | undefined;
  let model: CadModel | undefined;
  const open = async (path: string, rules?: string): Promise<Mesh | Surrogate> => {
    const kind = await kindOfFile(path);
    if (kind === 'mesh' || kind === 'fields') return openMesh(call, path);
    const opening = { unit, attributes: rules, glue: !surface, curves: !surface };
    const opened = await openGeometry(call, path, opening);
    unit ??= opened.surrogate.unit;
    if (rules) model = opened.model;
    return opened.surrogate;
  };
  const keep = kept === undefined ? undefined : await openMesh(call, kept as string);
  const geometry = input === undefined ? null : await open(input, attributes);
  const embed = [];
  for (const path of (embedded ?? []) as string[]) embed.push(await open(path));
  return { geometry, model, keep, embed: embedded ? embed : undefined };
}
