import { InvalidArgumentError, type Command } from 'commander';
import type { FeatureReport, Rule, Sheet } from '../cad.js';
import { counted } from '../core/words.js';
import { CavitasError, type LengthUnit } from '../index.js';
import { mergeFacesOption, sewOption, tinyOption, unitOption } from './cad-options.js';
import { figure } from './describe-healing.js';
import { interruptible } from './interrupt.js';
import { jsonOption, parsePositive } from './options.js';
import { printReport } from './output.js';

const FEATURES = ['flange', 'bend', 'hole', 'cutout', 'rim'];

interface Flags {
  output?: string;
  size?: [string, number][];
  unit?: LengthUnit;
  sew?: number;
  tiny?: number;
  mergeFaces?: boolean;
  json?: boolean;
}

export function addFeatures(program: Command): void {
  program
    .command('features')
    .description("find a part's convex and concave edges, thickness, flanges, bends and holes")
    .argument('<cad>', 'a STEP, IGES or BREP file')
    .option('-o, --output <file>', 'write them as attributes (.json), for mesh and adapt')
    .option(
      '--size <feature=length>',
      `add a size for each ${FEATURES.join(', ')}; may be repeated`,
      parseSize,
    )
    .addOption(unitOption())
    .addOption(sewOption())
    .addOption(tinyOption())
    .addOption(mergeFacesOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      '\nExample:\n  cavitas features bracket.step --size bend=0.5 -o bracket.json',
    )
    .action(run);
}

function parseSize(text: string, earlier: Flags['size'] = []): Flags['size'] {
  const [feature, size = ''] = text.split('=');
  if (FEATURES.includes(feature)) return [...earlier, [feature, parsePositive(size)]];
  throw new InvalidArgumentError(`It must be like bend=0.5, for one of ${FEATURES.join(', ')}.`);
}

async function run(input: string, flags: Flags): Promise<void> {
  const { output, size: sizes = [], unit, sew: tolerance, tiny, mergeFaces, json } = flags;
  if (sizes.length > 0 && !output)
    throw new CavitasError('invalid-option', '--size applies to --output');
  if (output && !/\.json$/i.test(output))
    throw new CavitasError(
      'unknown-format',
      `${output}: attributes are written as JSON, so name it .json`,
    );
  const { assertWritable, replaceFiles } = await import('../io/disk.node.js');
  const { openCad } = await import('./geometry.js');
  const { findFeatures } = await import('../cad.js');
  if (output) await assertWritable(output);
  await interruptible(async (signal) => {
    const { model, notes } = await openCad(input, {
      signal,
      unit,
      healing: { tolerance, tiny, mergeFaces },
    });
    const { report } = await findFeatures(model, { signal });
    notes.push(...report.notes);
    const sizing = sizes.flatMap(([feature, size]) => {
      const found = report.rules.filter(({ attributes }) => attributes?.feature === feature);
      if (found.length === 0) notes.push(`there is no ${feature} to give a size to`);
      const selector = { attributes: { feature } };
      const on = (part: string): boolean => found.some((rule) => part in rule);
      const selections = [on('faces') && { faces: selector }, on('edges') && { edges: selector }];
      return selections.flatMap((selection): Rule[] => (selection ? [{ ...selection, size }] : []));
    });
    const rules = [...report.rules, ...sizing];
    const text = `{"version": 1, "rules": [\n${rules.map((rule) => `  ${JSON.stringify(rule)}`).join(',\n')}\n]}\n`;
    if (output)
      await replaceFiles([{ path: output, chunks: [new TextEncoder().encode(text)] }], signal);
    const full = {
      ...report,
      rules,
      unit: model.unit ?? null,
      notes,
      files: output ? [output] : [],
    };
    printReport(json, full, [...(output ? [`wrote     ${output}`] : []), ...describe(report)]);
  });
}

function describe({ faces, edges, sheets, holes }: FeatureReport): string[] {
  const kinds = ['convex', 'concave', 'smooth', 'mixed', 'open'].flatMap((kind, k) => {
    const count = edges.filter((edge) => edge.kind === kind).length;
    return count > 0 || k < 3 ? `${count} ${kind}` : [];
  });
  return [
    `graph     ${counted(faces.length, 'face')}, ${counted(edges.length, 'edge')}: ${kinds.join(', ')}`,
    ...sheets.flatMap(describeSheet),
    ...holes.map(
      ({ faces, diameter, depth }) =>
        `hole      diameter ${figure(diameter)}, depth ${figure(depth)}; faces ${faces.join(', ')}`,
    ),
  ];
}

function describeSheet({ body, thickness, flanges, bends, cutOuts }: Sheet): string[] {
  return [
    `sheet     body ${body}: thickness ${figure(thickness)}`,
    ...flanges.map(
      ({ faces, area }, k) => `flange    ${k + 1}: area ${figure(area)}; faces ${faces.join(', ')}`,
    ),
    ...bends.map(
      ({ radius, angle, direction, length, flanges }) =>
        `bend      radius ${figure(radius)}, ${figure(angle)}° ${direction}, length ${figure(length)}; flanges ${flanges.join(', ') || 'none'}`,
    ),
    ...cutOuts.map(
      ({ faces, perimeter }) =>
        `cut-out   perimeter ${figure(perimeter)}; faces ${faces.join(', ')}`,
    ),
  ];
}
