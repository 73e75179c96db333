// The commands on a parametric design, which they load from a module.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InvalidArgumentError, Option } from 'commander';
import type { Design } from '../../cad.js';
import { counted, evaluateDesign, namingFiles, OPTIONS } from '../../frontend.js';
import { assertWritable, readBytes } from '../../index.node.js';
import { precise } from '../describe.js';
import { refuseFile } from '../failure.js';
import { flagsOf, outputFlag, refuseUsage, type Flags } from '../flags.js';
import { openMesh } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { reserveStdout } from '../output.js';
import {
  CAD_OUTPUT,
  FIELDS_OUTPUT,
  kindForFields,
  layoutFlags,
  saveCad,
  saveFields,
} from '../outputs.js';

type Settings = [string, number][];

const DESIGN_INPUT = 'a module (.mjs) that exports its parameters, and a function of them';

export const BUILD: CommandDefinition = {
  usage: 'build <design>',
  description: 'write the CAD of a parametric design',
  arguments: [DESIGN_INPUT],
  flags: [outputFlag(CAD_OUTPUT), setFlag(), flagsOf(OPTIONS.buildCad)],
  examples: ['build bracket.mjs --set radius=4 -o bracket.step'],
  async run(call, path) {
    const { output } = call.flags;
    await assertWritable(output, { holds: 'cad' });
    const { design, parameters } = await loadDesign(path, call.flags);
    const { buildCad } = await import('../../cad.js');
    const solid = await evaluateDesign(design, parameters, path);
    const model = await buildCad(solid, { ...call.optionsFor(OPTIONS.buildCad), name: path });
    const faces = model.faces.length;
    const written = await saveCad(call, model);
    call.print({ parameters, faces }, [`wrote     ${output}: ${counted(faces, 'face')}`], written);
  },
};

export const VELOCITIES: CommandDefinition = {
  usage: 'velocities <design> <mesh>',
  description: "write the derivatives of a mesh's boundary nodes by a design's parameters",
  arguments: [DESIGN_INPUT, 'a mesh of the design'],
  flags: [outputFlag(FIELDS_OUTPUT), setFlag(), flagsOf(OPTIONS.designVelocities), layoutFlags()],
  examples: ['velocities bracket.mjs bracket.msh -o velocities.vtu'],
  makesFields: true,
  async run(call, path, input) {
    const { output } = call.flags;
    await assertWritable(output, { holds: kindForFields(output) });
    const design = await loadDesign(path, call.flags);
    const mesh = await openMesh(call, input);
    const { designVelocities } = await import('../../cad.js');
    const options = { ...call.optionsFor(OPTIONS.designVelocities), ...design, name: path };
    const { fields, report } = await namingFiles(
      { 'invalid-mesh': input, unsupported: input },
      () => designVelocities(mesh, options),
    );
    const written = await saveFields(call, { ...mesh, fields });
    const lines = [
      `wrote     ${written.paths.join(', ')}`,
      `nodes     ${report.analyticNodes} in closed form, ${report.differencedNodes} by differences`,
      ...Object.entries(report.largestSpeeds).map(
        ([name, speed]) => `field     ${name}: up to ${precise(speed)}`,
      ),
    ];
    call.print(report, lines, written);
  },
};

function setFlag(): Option {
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

async function loadDesign(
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
