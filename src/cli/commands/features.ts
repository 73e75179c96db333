import { InvalidArgumentError, Option } from 'commander';
import type { FeatureReport, Sheet } from '../../cad.js';
import { counted, OPTIONS } from '../../frontend.js';
import { CavitasError } from '../../index.js';
import { assertWritable, writeBytes } from '../../index.node.js';
import { precise } from '../describe.js';
import { outputFlag, parserOf, refuseStray } from '../flags.js';
import { CAD_INPUT, healingFlags, openCad } from '../geometry.js';
import type { CommandDefinition } from '../invocation.js';

const KINDS = ['flange', 'bend', 'hole', 'cutout', 'rim'];
type Sizes = [feature: string, size: number][];

export const FEATURES: CommandDefinition = {
  usage: 'features <cad>',
  description: "find a part's convex and concave edges, thickness, flanges, bends and holes",
  arguments: [CAD_INPUT],
  flags: [
    outputFlag('write them as attributes (.json), for mesh and adapt').makeOptionMandatory(false),
    new Option(
      '--size <feature=length>',
      `give a size to each ${KINDS.join(', ')}. May be repeated`,
    ).argParser(parseSize),
    healingFlags(),
  ],
  examples: ['features bracket.step --size bend=0.5 -o bracket.json'],
  async run(call, input) {
    const { output } = call.flags;
    refuseStray(call.flags, ['size'], ['output']);
    if (output && !/\.json$/i.test(output)) {
      const message = `${output}: attributes are written as JSON, so name it .json`;
      throw new CavitasError('unknown-format', message);
    }
    if (output) await assertWritable(output);
    const { model } = await openCad(call, input);
    const { findFeatures } = await import('../../cad.js');
    const { report } = await findFeatures(model, call.job);
    const sizing = ((call.flags.size ?? []) as Sizes).flatMap(([feature, size]) => {
      const found = report.rules.filter(({ attributes }) => attributes?.feature === feature);
      if (found.length === 0) report.notes.push(`there is no ${feature} to give a size to`);
      const parts = ['faces', 'edges'].filter((part) => found.some((rule) => part in rule));
      return parts.map((part) => ({ [part]: { attributes: { feature } }, size }));
    });
    const rules = [...report.rules, ...sizing];
    const text = `{"version": 1, "rules": [\n${rules.map((rule) => `  ${JSON.stringify(rule)}`).join(',\n')}\n]}\n`;
    if (output) await writeBytes(output, new TextEncoder().encode(text), call.job);
    const paths = output ? [output] : [];
    const lines = [...paths.map((path) => `wrote     ${path}`), ...describe(report)];
    call.print({ ...report, rules, unit: model.unit ?? null }, lines, { paths });
  },
};

function parseSize(text: string, earlier: Sizes = []): Sizes {
  const [feature, size = ''] = text.split('=');
  if (KINDS.includes(feature))
    return [...earlier, [feature, parserOf(OPTIONS.adapt.hmax.type)(size)]];
  throw new InvalidArgumentError(`It must be like bend=0.5, for one of ${KINDS.join(', ')}.`);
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
        `hole      diameter ${precise(diameter)}, depth ${precise(depth)}; faces ${faces.join(', ')}`,
    ),
  ];
}

function describeSheet({ body, thickness, flanges, bends, cutOuts }: Sheet): string[] {
  return [
    `sheet     body ${body}: thickness ${precise(thickness)}`,
    ...flanges.map(
      ({ faces, area }, k) =>
        `flange    ${k + 1}: area ${precise(area)}; faces ${faces.join(', ')}`,
    ),
    ...bends.map(
      ({ radius, angle, direction, length, flanges }) =>
        `bend      radius ${precise(radius)}, ${precise(angle)}° ${direction}, length ${precise(length)}; flanges ${flanges.join(', ') || 'none'}`,
    ),
    ...cutOuts.map(
      ({ faces, perimeter }) =>
        `cut-out   perimeter ${precise(perimeter)}; faces ${faces.join(', ')}`,
    ),
  ];
}
