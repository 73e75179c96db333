import { Option, type Command } from 'commander';
import { LENGTH_UNITS } from '../core/units.js';
import { counted } from '../core/words.js';
import type { LengthUnit } from '../index.js';
import { interruptible } from './interrupt.js';
import { DESIGN, loadDesign, setOption, type Settings } from './load-design.js';
import { jsonOption } from './options.js';
import { printReport } from './output.js';

interface Flags {
  output: string;
  set?: Settings;
  unit?: LengthUnit;
  json?: boolean;
}

export function addBuild(program: Command): void {
  program
    .command('build')
    .description('write the CAD of a parametric design')
    .argument(...DESIGN)
    .requiredOption('-o, --output <file>', 'a .step, .iges or .brep')
    .addOption(setOption())
    .addOption(new Option('--unit <unit>', 'what its lengths are in').choices(LENGTH_UNITS))
    .addOption(jsonOption())
    .addHelpText('after', '\nExample:\n  cavitas build bracket.mjs --set radius=4 -o bracket.step')
    .action(run);
}

async function run(path: string, { output, set, unit, json }: Flags): Promise<void> {
  const { replaceFiles } = await import('../io/disk.node.js');
  const { writableCadFormat } = await import('./heal.js');
  const { solidAt } = await import('../design/parametric/solid.js');
  const { buildCad, writeCad } = await import('../cad.js');
  const format = await writableCadFormat(output);
  const { design, parameters } = await loadDesign(path, set);
  await interruptible(async (signal) => {
    const model = await buildCad(await solidAt(design, parameters, path), {
      signal,
      name: path,
      unit,
    });
    const { bytes, notes } = await writeCad(model, { signal, format });
    await replaceFiles([{ path: output, chunks: [bytes] }], signal);
    const faces = model.faces.length;
    printReport(json, { parameters, faces, notes, files: [output] }, [
      `wrote     ${output}: ${counted(faces, 'face')}`,
    ]);
  });
}
