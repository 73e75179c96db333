import type { CadModel, LoftReport } from '../../cad.js';
import { counted, fileKindOf, OPTIONS, withTagsByName } from '../../frontend.js';
import { generate, type Mesh } from '../../index.js';
import { assertWritable, readBytes } from '../../index.node.js';
import { precise } from '../describe.js';
import { flagOf, flagsOf, outputFlag, refuseUsage } from '../flags.js';
import { onInput } from '../inputs.js';
import type { CommandDefinition, Invocation } from '../invocation.js';
import { sizeFlag } from '../metric-flags.js';
import { layoutFlags, saveCad, saveMesh } from '../outputs.js';

/** Chords then cut off under 0.3% of a round tube. */
const SURFACE_TOLERANCE = 0.002;
/** Of each face's size: well under that tolerance, and quick to sample. */
const ACCURACY = 1e-5;

export const LOFT: CommandDefinition = {
  usage: 'loft <contours>',
  description: 'loft contours into a solid, with a named wall and ends',
  arguments: ['rows of x, y and z. A blank line or a fourth column separates the contours'],
  flags: [
    outputFlag(
      'CAD (.step, .iges, .brep), a surface (.stl, .obj), or tetrahedra in any other format',
    ),
    flagsOf(OPTIONS.loft),
    sizeFlag(),
    flagOf(OPTIONS.generate, 'tolerance', {
      defaultText: `${SURFACE_TOLERANCE} for a surface, or 0.01`,
    }),
    flagOf(OPTIONS.generate, 'backend'),
    layoutFlags(),
  ],
  examples: ['loft aorta.csv -o aorta.step'],
  async run(call, input) {
    const { output, size, tolerance } = call.flags;
    const isCad = fileKindOf(output).kind === 'cad';
    await assertWritable(output, { holds: isCad ? 'cad' : 'mesh' });
    if (isCad && (size ?? tolerance) !== undefined)
      refuseUsage('--size and --tolerance apply to a mesh, and not to CAD');
    const { loft, readContours } = await import('../../cad.js');
    const contours = await readContours(await readBytes(input), { name: input });
    const { model, report } = await onInput(call, input, () =>
      loft(contours, call.optionsFor(OPTIONS.loft)),
    );
    const written = isCad
      ? await saveCad(call, model)
      : await saveMesh(call, await onInput(call, input, () => meshOf(call, model, report)));
    call.print(report, describe(report, written.paths), written);
  },
};

/** The wall has tag 1, and the ends follow in their order. */
async function meshOf(call: Invocation, model: CadModel, { ends }: LoftReport): Promise<Mesh> {
  const { buildSurrogate } = await import('../../cad.js');
  const surface = ['stl', 'obj'].includes(fileKindOf(call.flags.output).format);
  const { surrogate } = await buildSurrogate(model, { ...call.job, accuracy: ACCURACY });
  const tolerance = surface ? SURFACE_TOLERANCE : undefined;
  const options = { tolerance, ...call.optionsFor(OPTIONS.generate) };
  const { mesh } = await generate(surrogate, { ...options, metric: call.flags.size, surface });
  const elements = mesh.elements.filter(({ type }) => type !== 'line' && type !== 'point');
  return withTagsByName({ ...mesh, elements }, 2, ['wall', ...ends.map(({ name }) => name)]);
}

function describe({ branches, ends, solids, area, volume }: LoftReport, paths: string[]): string[] {
  const branchCount = `${branches.length} ${branches.length === 1 ? 'branch' : 'branches'}`;
  return [
    `wrote     ${paths.join(', ')}: ${counted(solids, 'solid')}, ${branchCount}`,
    `size      area ${precise(area)}, volume ${precise(volume)}`,
    ...ends.map(
      ({ name, contour, area }) => `end       ${name}: contour ${contour}, area ${precise(area)}`,
    ),
  ];
}
