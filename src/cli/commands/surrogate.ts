import { counted, fileKindOf, OPTIONS, surrogateCounts } from '../../frontend.js';
import { surrogateOfMesh, surrogateToMesh, writeSurrogate } from '../../index.js';
import { assertWritable, writeBytes } from '../../index.node.js';
import { flagOf, flagsOf, optionsFrom, outputFlag } from '../flags.js';
import { CAD_INPUT, healingFlags, kindOfFile, openGeometry } from '../geometry.js';
import type { OpenedGeometry } from '../geometry.js';
import { onInput, openMesh } from '../inputs.js';
import type { CommandDefinition, Invocation } from '../invocation.js';
import { saveMesh } from '../outputs.js';

export const SURROGATE: CommandDefinition = {
  usage: 'surrogate <input>',
  description: "sample CAD, or a mesh's boundary, into cubic patches that open without OpenCascade",
  arguments: [`${CAD_INPUT}, a mesh, or a saved surrogate`],
  flags: [
    outputFlag('a .surrogate file, or a mesh file for the patches as cubic triangles'),
    flagsOf(OPTIONS.buildSurrogate),
    healingFlags(),
    flagOf(OPTIONS.adapt, 'featureAngle'),
  ],
  examples: ['surrogate wing.step -o wing.surrogate'],
  async run(call, input) {
    const { output } = call.flags;
    const isMesh = fileKindOf(output).kind === 'mesh';
    await assertWritable(output);
    const { surrogate, healing, sampling } = await open(call, input);
    if (isMesh) call.noted(await saveMesh(call, surrogateToMesh(surrogate)));
    else await writeBytes(output, writeSurrogate(surrogate), call.job);
    const { faces, ...counts } = surrogateCounts(surrogate);
    const { unit = null, error } = surrogate;

    const lines = [
      `wrote     ${output}: ${counts.patches} patches, ${counts.segments} segments`,
      `holds     ${counted(faces, 'face')}, ${counted(counts.curves, 'curve')}, ${counted(counts.corners, 'corner')}`,
    ];
    if (sampling || error > 0)
      lines.push(`error     ${error.toPrecision(2)}${unit ? ` ${unit}` : ''} from the CAD at most`);
    // The sampling's notes are among the call's already.
    const report = { ...sampling, ...counts, error, unit, healing, notes: [] };
    call.print(report, lines, { paths: [output] });
  },
};

async function open(call: Invocation, input: string): Promise<OpenedGeometry> {
  const kind = await kindOfFile(input);
  if (kind !== 'mesh' && kind !== 'fields') return openGeometry(call, input);
  const { flags } = call;
  const mesh = await openMesh(call, input);
  if (Object.keys(optionsFrom({ ...OPTIONS.healCad, ...OPTIONS.buildSurrogate }, flags)).length > 0)
    call.notes.push(
      `${input} is a mesh, so the options for healing and sampling CAD did not apply`,
    );
  const options = optionsFrom({ ...OPTIONS.adapt, ...OPTIONS.readCad }, flags);
  return { surrogate: await onInput(call, input, () => surrogateOfMesh(mesh, options)) };
}
