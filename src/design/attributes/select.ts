import { CavitasError } from '../../core/error.js';
import type { Catalogue } from '../../kernel/occt/catalogue.js';
import { PART_NAMES, type PartName } from '../../kernel/occt/marks.js';
import { radians, rangeOf } from '../../math/numbers.js';
import { dot3, unit, type Vector } from '../../math/vector.js';
import { partOfSelection, type Conditions, type Selection, type Selector } from './rules.js';

/** Of the model's size, or of a number itself: what is nearer than this is the same. */
const SAME = 1e-6;
const PARALLEL = Math.cos(radians(1));
const LONGEST_QUOTE = 200;

/** By number less one. `path` names the selection in the error for one that matches nothing. */
export function selected(catalogue: Catalogue, selection: Selection, path: string): number[] {
  const { part, selector } = partOfSelection(selection);
  const found = matching(catalogue, part, selector, path);
  if (found.length > 0) return found;
  const text = JSON.stringify(selector);
  const quote = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  const message = `${path}: ${quote} matches none of the ${part} of ${catalogue.contents.name}. "cavitas faces" lists what there is.`;
  throw new CavitasError('invalid-geometry', message);
}

function matching(
  catalogue: Catalogue,
  part: PartName,
  selector: Selector,
  path: string,
): number[] {
  if (typeof selector === 'string') return matching(catalogue, part, { name: selector }, path);
  if (typeof selector === 'number') return matching(catalogue, part, { number: selector }, path);
  const conditions = (Array.isArray(selector) ? { any: selector } : selector) as Conditions;
  let found = catalogue.all(part);
  for (const test of testsOf(catalogue, part, conditions, path)) found = found.filter(test);
  const keepLeast = (valueOf: (index: number) => number): void => {
    const values = found.map(valueOf);
    const [least] = rangeOf(values);
    found = found.filter((_, i) => values[i] <= least + SAME * catalogue.size);
  };
  const { furthest, nearest } = conditions;
  if (furthest)
    keepLeast((index) => -dot3(catalogue.massOf(part, index).centre, unit([...furthest])));
  if (nearest) keepLeast((index) => catalogue.gapTo(part, index, [...nearest]));
  return found;
}

type Test = (index: number) => boolean;

/** The cheap ones first. */
function testsOf(
  catalogue: Catalogue,
  part: PartName,
  conditions: Conditions,
  path: string,
): Test[] {
  const { number, name, attributes, kind, radius, measure, direction, within, any, not } =
    conditions;
  const among = (indices: number[]): Test => {
    const set = new Set(indices);
    return (index) => set.has(index);
  };
  const slack = SAME * catalogue.size;
  const touches = [conditions.touches ?? []].flat();
  const isInBox = (x: number, k: number): boolean =>
    x >= within![k % 3] - slack && x <= within![3 + (k % 3)] + slack;
  const excluded = not === undefined ? [] : matching(catalogue, part, not, path);
  const tests: (Test | false | undefined)[] = [
    number !== undefined && ((index) => [number].flat().includes(index + 1)),
    name !== undefined &&
      ((index) => [name].flat().some((form) => fits(catalogue.marksOf(part, index).name, form))),
    attributes &&
      ((index) => {
        const own = catalogue.marksOf(part, index).attributes ?? {};
        return Object.entries(attributes).every(
          ([key, value]) => JSON.stringify(own[key]) === JSON.stringify(value),
        );
      }),
    any && among(any.flatMap((one) => matching(catalogue, part, one, path))),
    (index) => !excluded.includes(index),
    ...touches.map((other) => among(touching(catalogue, part, other, path))),
    kind !== undefined && ((index) => [kind].flat().includes(catalogue.formOf(part, index).kind)),
    radius !== undefined && ((index) => isIn(catalogue.formOf(part, index).radius, radius)),
    direction && ((index) => pointsAlong(catalogue, part, index, unit([...direction]))),
    measure !== undefined && ((index) => isIn(catalogue.massOf(part, index).measure, measure)),
    within && ((index) => catalogue.boxOf(part, index).every(isInBox)),
  ];
  return tests.filter((test) => typeof test === 'function');
}

function fits(name: string | undefined, form: string): boolean {
  if (name === undefined) return false;
  const [first, ...rest] = form.split('*');
  const last = rest.pop();
  if (last === undefined) return name === form;
  let at = first.length;
  for (const piece of rest) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return name.startsWith(first) && name.endsWith(last) && at + last.length <= name.length;
}

function isIn(value: number | undefined, range: number | readonly number[]): boolean {
  const [least, most] = typeof range === 'number' ? [range, range] : range;
  if (value === undefined) return false;
  return value >= least - 5 * SAME * Math.abs(least) && value <= most + 5 * SAME * Math.abs(most);
}

function pointsAlong(catalogue: Catalogue, part: PartName, index: number, way: Vector): boolean {
  const { kind, direction } = catalogue.formOf(part, index);
  const cosine = direction ? dot3(direction, way) : 0;
  return (kind === 'plane' ? cosine : Math.abs(cosine)) > PARALLEL;
}

/** Those that hold, or are held by, something of a selection; or of its own part, that border it. */
function touching(catalogue: Catalogue, part: PartName, other: Selection, path: string): number[] {
  const theirs = partOfSelection(other).part;
  const chosen = selected(catalogue, other, `${path}.touches`);
  const [ownRank, theirRank] = [part, theirs].map((name) => PART_NAMES.indexOf(name));
  if (ownRank > theirRank) return chosen.flatMap((index) => catalogue.within(theirs, index, part));
  if (ownRank < theirRank) {
    const held = new Set(chosen);
    return catalogue
      .all(part)
      .filter((index) => catalogue.within(part, index, theirs).some((one) => held.has(one)));
  }
  return chosen.flatMap((index) => neighboursOf(catalogue, part, index));
}

/** Faces that share an edge, edges a vertex, vertices an edge, and bodies a face. */
function neighboursOf(catalogue: Catalogue, part: PartName, index: number): number[] {
  if (part === 'vertices') {
    const ends = catalogue.all('edges').map((edge) => catalogue.within('edges', edge, part));
    return ends
      .filter((own) => own.includes(index))
      .flatMap((own) => own.filter((v) => v !== index));
  }
  const joint = PART_NAMES[PART_NAMES.indexOf(part) + 1];
  const own = new Set(catalogue.within(part, index, joint));
  return catalogue
    .all(part)
    .filter((one) => one !== index && catalogue.within(part, one, joint).some((at) => own.has(at)));
}
