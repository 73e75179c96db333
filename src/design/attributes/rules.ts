import { CavitasError } from '../../core/error.js';
import { asUtf8 } from '../../io/encoding.js';
import { byPart, PART_NAMES } from '../../kernel/occt/marks.js';
import type { AttributeValue, Marks, PartName } from '../../kernel/occt/marks.js';
import type { Vector } from '../../math/vector.js';
import { RECIPE_OPTIONS } from '../../metric/recipe-options.js';
import * as is from '../../core/schema.js';

type OneOrMore<Item> = Item | readonly Item[];
/** One number, to six digits; or the least and the greatest. */
type Range = number | readonly [number, number];

/**
 * What an entity must be like. All that is given must hold.
 *
 * @example
 * const bore: Conditions = { kind: 'cylinder', radius: [0, 5], touches: { faces: 'lid' } };
 */
export interface Conditions {
  /** Numbers may change when a model is built again. The other conditions do not rely on them. */
  number?: OneOrMore<number>;
  /** A `*` stands for any text. */
  name?: OneOrMore<string>;
  attributes?: Record<string, AttributeValue>;
  /** Of a face: plane, cylinder, cone, sphere, torus or spline. Of an edge: line, circle, ellipse or spline. */
  kind?: OneOrMore<string>;
  radius?: Range;
  /** A volume, an area or a length. */
  measure?: Range;
  /** To a degree: a plane's outward normal, or either way along a line or an axis. */
  direction?: Readonly<Vector>;
  /** It lies wholly in this box: the lowest corner, then the highest. */
  within?: readonly number[];
  /** Of those that meet the other conditions, the nearest to a point. */
  nearest?: Readonly<Vector>;
  /** Of those that meet the other conditions, the ones whose centres lie furthest this way. */
  furthest?: Readonly<Vector>;
  /** It borders, or is a part of, something of each of these. */
  touches?: OneOrMore<Selection>;
  any?: readonly Selector[];
  not?: Selector;
}

/**
 * A name, a number, conditions, or a list of which any may hold. `{}` selects all.
 *
 * @example
 * const ends: Selector = ['inlet', { kind: 'plane', furthest: [1, 0, 0] }];
 */
export type Selector = string | number | Conditions | readonly Selector[];

/**
 * A selector for one of `bodies`, `faces`, `edges` and `vertices`.
 *
 * @example
 * const rim: Selection = { edges: { kind: 'circle', touches: { faces: 'bore' } } };
 */
export type Selection = { [Part in PartName]: Record<Part, Selector> }[PartName];

/**
 * A selection, and what it is given.
 *
 * @example
 * const rule: Rule = { faces: { kind: 'cylinder' }, name: 'bore', tag: 10, size: 0.2 };
 */
export type Rule = Selection & Marks;

const FACE_KINDS = ['plane', 'cylinder', 'cone', 'sphere', 'torus', 'spline'];
const KINDS = [...FACE_KINDS, 'line', 'circle', 'ellipse'];
const VERSION = 1;
/** Thousands of rules take far less. */
const LARGEST_FILE = 2 ** 22;

const RANGE = is.wants(
  'a number, or the least and the greatest',
  (value) => Number.isFinite(value) || (is.isNumbers(value, 2) && value[0] <= value[1]),
);
const VALUE = is.wants(
  'text, a number, true, false or a list of numbers',
  (value) => ['string', 'boolean'].includes(typeof value) || is.isNumbers([value].flat()),
);
const ATTRIBUTES: is.Check = (value, path) => {
  is.wants('an object', is.isRecord)(value, path);
  for (const [key, own] of Object.entries(value as object)) VALUE(own, `${path}.${key}`);
};

export const checkSelector: is.Check = (value, path) => {
  if (Array.isArray(value)) is.listOf(checkOne)(value, path);
  else checkOne(value, path);
};

function checkOne(value: unknown, path: string): void {
  if (typeof value === 'string') is.TEXT(value, path);
  else if (typeof value === 'number') is.COUNT(value, path);
  else CONDITIONS(value, path);
}

function selectionWith(checks: Record<string, is.Check>): is.Check {
  const shape = is.record(is.allOptional({ ...byPart(() => checkSelector), ...checks }));
  return (value, path) => {
    shape(value, path);
    if (PART_NAMES.filter((part) => (value as Selection)[part as never] !== undefined).length !== 1)
      is.refuse(path, `must have just one of ${PART_NAMES.join(', ')}`);
  };
}

export const checkSelection = selectionWith({});

const CONDITIONS: is.Check = is.record(
  is.allOptional({
    number: is.oneOrMore(is.COUNT),
    name: is.oneOrMore(is.TEXT),
    attributes: ATTRIBUTES,
    kind: is.oneOrMore(is.choice(KINDS)),
    radius: RANGE,
    measure: RANGE,
    direction: is.DIRECTION,
    within: is.wants(
      "six numbers: a box's lowest corner, then its highest",
      (box) => is.isNumbers(box, 6) && [0, 1, 2].every((k) => box[k] <= box[3 + k]),
    ),
    nearest: is.THREE_NUMBERS,
    furthest: is.DIRECTION,
    touches: is.oneOrMore(checkSelection),
    any: is.listOf(checkSelector),
    not: checkSelector,
  }),
);

const WALL_NAMES = [
  'firstHeight',
  'yPlus',
  'reynolds',
  'reynoldsLength',
  'growth',
  'layers',
] as const;
const WALL = is.record(
  is.allOptional(
    Object.fromEntries(WALL_NAMES.map((name) => [name, RECIPE_OPTIONS.wall[name].type])),
  ),
);

function checkWall(value: unknown, path: string): void {
  WALL(value, path);
  const { firstHeight, yPlus, reynolds } = value as NonNullable<Marks['wall']>;
  if (yPlus === undefined && reynolds === undefined) is.LENGTH(firstHeight, `${path}.firstHeight`);
  else if (firstHeight !== undefined || yPlus === undefined || reynolds === undefined)
    is.refuse(path, 'must have either firstHeight, or yPlus and reynolds');
}

export const checkRules = is.listOf(
  selectionWith({
    name: is.TEXT,
    tag: is.wants('a whole number above 0', (tag) => tag === (Number(tag) | 0) && Number(tag) > 0),
    size: is.LENGTH,
    wall: checkWall,
    frozen: is.FLAG,
    attributes: ATTRIBUTES,
  }),
  0,
);

export function partOfSelection(selection: Selection): { part: PartName; selector: Selector } {
  const all = selection as Partial<Record<PartName, Selector>>;
  const part = PART_NAMES.find((name) => all[name] !== undefined)!;
  return { part, selector: all[part]! };
}

/** The rules of a JSON file. */
export function parseRules(bytes: Uint8Array, name: string): Rule[] {
  const refuse = (fault: string, cause?: unknown): never => {
    throw new CavitasError('bad-file', `${name}: ${fault}`, { cause });
  };
  if (bytes.length > LARGEST_FILE) refuse('it is over 4 MiB, which no file of attributes is.');
  let file: unknown;
  try {
    file = JSON.parse(textOf(asUtf8(bytes)));
  } catch (cause) {
    refuse(`it is not JSON: ${(cause as Error).message}`, cause);
  }
  const { version = VERSION, rules } = is.isRecord(file) ? file : { rules: file };
  if (version !== VERSION)
    refuse(`its version is ${JSON.stringify(version)}, and this reads ${VERSION}.`);
  try {
    if (is.isRecord(file)) is.record({ version() {}, rules() {} })(file, 'the file');
    checkRules(rules, 'rules');
  } catch (cause) {
    refuse((cause as Error).message, cause);
  }
  return rules as Rule[];
}

function textOf(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
