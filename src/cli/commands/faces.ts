import { InvalidArgumentError, Option } from 'commander';
import type { CadEntity, Selection, Selector } from '../../cad.js';
import { checkSelector } from '../../frontend.js';
import { precise } from '../describe.js';
import { attributesFlag, CAD_INPUT, healingFlags, openCad } from '../geometry.js';
import type { CommandDefinition } from '../invocation.js';

const PARTS = ['bodies', 'faces', 'edges', 'vertices'] as const;
type EntityKind = (typeof PARTS)[number];
const MEASURES = { bodies: 'volume', faces: 'area', edges: 'length', vertices: '' };

export const FACES: CommandDefinition = {
  usage: 'faces <cad>',
  description: "list a CAD model's faces, with the properties that a selector can ask for",
  arguments: [CAD_INPUT],
  flags: [
    new Option('--of <part>', 'what to list (default: faces, and in JSON all four)').choices(PARTS),
    new Option(
      '--select <selector>',
      'list only those that a name, a number or JSON conditions match',
    ).argParser(parseSelector),
    attributesFlag(),
    healingFlags(),
  ],
  examples: [`faces part.step --of edges --select '{"kind":"circle"}'`],
  async run(call, input) {
    const { select: selector, json, attributes } = call.flags;
    const part = (call.flags.of ?? 'faces') as EntityKind;
    const mayBeEmpty = selector === undefined;
    if (!mayBeEmpty) checkSelector(selector, '--select');
    const { model } = await openCad(call, input, { attributes });
    const { selectCad } = await import('../../cad.js');
    const lists: Partial<Record<EntityKind, CadEntity[]>> = {};
    for (const one of json && !call.flags.of && mayBeEmpty ? PARTS : [part])
      lists[one] = await selectCad(model, { [one]: selector ?? {} } as Selection, { mayBeEmpty });
    call.print({ unit: model.unit ?? null, ...lists }, tableOf(part, lists[part]!));
  },
};

function parseSelector(text: string): Selector {
  if (!/^\s*([[{"]|\d+\s*$)/.test(text)) return text;
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new InvalidArgumentError(`It is not JSON: ${(cause as Error).message}`);
  }
}

function tableOf(part: EntityKind, entities: CadEntity[]): string[] {
  const size = entities.reduce((most, { box }) => Math.max(most, ...box.map(Math.abs)), 0);
  // Rounding leaves 1e-17 where a person expects 0.
  const point = (values: number[] | undefined, scale: number): string | undefined =>
    values?.map((value) => precise(Math.abs(value) < 1e-7 * scale ? 0 : value)).join(', ');
  const columns: Record<string, (entity: CadEntity) => unknown> = {
    [part]: ({ number }) => number,
    name: ({ name }) => name,
    kind: ({ kind }) => (part === 'faces' || part === 'edges' ? kind : undefined),
    [MEASURES[part]]: ({ measure }) => (part === 'vertices' ? undefined : precise(measure)),
    radius: ({ radius }) => radius && precise(radius),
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
  const cellsOf = (row: number): string[] => filled.map((cells, k) => cells[row].padEnd(widths[k]));
  return filled[0].map((_, row) => cellsOf(row).join('  ').trimEnd());
}
