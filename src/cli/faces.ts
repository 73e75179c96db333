import { InvalidArgumentError, Option, type Command } from 'commander';
import type { CadEntity, Selection, Selector } from '../cad.js';
import type { LengthUnit } from '../index.js';
import type { PartName } from '../kernel/occt/marks.js';
import { attributesOption, markerOf } from './attributes.js';
import { mergeFacesOption, sewOption, tinyOption, unitOption } from './cad-options.js';
import { figure } from './describe-healing.js';
import { interruptible } from './interrupt.js';
import { jsonOption } from './options.js';
import { printReport } from './output.js';

interface Flags {
  of?: PartName;
  select?: Selector;
  attributes?: string;
  unit?: LengthUnit;
  sew?: number;
  tiny?: number;
  mergeFaces?: boolean;
  json?: boolean;
}

const PARTS: PartName[] = ['bodies', 'faces', 'edges', 'vertices'];
const MEASURES = { bodies: 'volume', faces: 'area', edges: 'length', vertices: '' };

export function addFaces(program: Command): void {
  program
    .command('faces')
    .description("list a CAD model's faces, with all that can select them")
    .argument('<cad>', 'a STEP, IGES or BREP file')
    .addOption(
      new Option('--of <part>', 'list these (default: faces, and in JSON all four)').choices(PARTS),
    )
    .option(
      '--select <selector>',
      'only those that a name, a number or JSON conditions match',
      parseSelector,
    )
    .addOption(attributesOption())
    .addOption(unitOption())
    .addOption(sewOption())
    .addOption(tinyOption())
    .addOption(mergeFacesOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      `\nExample:\n  cavitas faces part.step --of edges --select '{"kind":"circle"}'`,
    )
    .action(run);
}

function parseSelector(text: string): Selector {
  if (!/^\s*([[{"]|\d+\s*$)/.test(text)) return text;
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new InvalidArgumentError(`It is not JSON: ${(cause as Error).message}`);
  }
}

async function run(input: string, flags: Flags): Promise<void> {
  const { openCad } = await import('./geometry.js');
  const { checkSelector } = await import('../design/attributes/rules.js');
  const { select } = await import('../design/attributes/attributes.js');
  const { select: selector, of = 'faces', unit, sew: tolerance, tiny, mergeFaces, json } = flags;
  if (selector !== undefined) checkSelector(selector, '--select');
  const mark = await markerOf(flags.attributes);
  const { model, notes } = await interruptible((signal) =>
    openCad(input, { signal, unit, mark, healing: { tolerance, tiny, mergeFaces } }),
  );
  const lists: Partial<Record<PartName, CadEntity[]>> = {};
  for (const part of json && !flags.of && selector === undefined ? PARTS : [of])
    lists[part] = await select(
      model,
      { [part]: selector ?? {} } as Selection,
      selector === undefined,
    );
  printReport(json, { unit: model.unit ?? null, ...lists, notes }, tableOf(of, lists[of]!));
}

function tableOf(part: PartName, entities: CadEntity[]): string[] {
  const size = entities.reduce((most, { box }) => Math.max(most, ...box.map(Math.abs)), 0);
  // Rounding leaves 1e-17 where a person expects 0.
  const point = (values: number[] | undefined, scale: number): string | undefined =>
    values?.map((value) => figure(Math.abs(value) < 1e-7 * scale ? 0 : value)).join(', ');
  const columns: Record<string, (entity: CadEntity) => unknown> = {
    [part]: ({ number }) => number,
    name: ({ name }) => name,
    kind: ({ kind }) => (part === 'faces' || part === 'edges' ? kind : undefined),
    [MEASURES[part]]: ({ measure }) => (part === 'vertices' ? undefined : figure(measure)),
    radius: ({ radius }) => radius && figure(radius),
    centre: ({ centre }) => point(centre, size),
    direction: ({ direction }) => point(direction, 1),
    body: ({ body }) => body,
    given: ({ tag, size, wall, frozen, attributes }) =>
      JSON.stringify({ tag, size, wall, frozen, attributes }).slice(1, -1) || undefined,
    'touches faces': ({ faces }) => faces.join(' '),
  };
  const filled = Object.entries(columns)
    .map(([title, cellOf]) => [title, ...entities.map((entity) => String(cellOf(entity) ?? ''))])
    .filter((cells, k) => k === 0 || cells.slice(1).some(Boolean));
  const widths = filled.map((cells) =>
    cells.reduce((most, cell) => Math.max(most, cell.length), 0),
  );
  return filled[0].map((_, row) =>
    filled
      .map((cells, k) => cells[row].padEnd(widths[k]))
      .join('  ')
      .trimEnd(),
  );
}
