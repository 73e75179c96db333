// Gives attributes to a model, and lists them.
import { withCatalogue, type Catalogue } from '../../kernel/occt/catalogue.js';
import { byPart, mergedMarks, PART_NAMES } from '../../kernel/occt/marks.js';
import type { Marks, ModelMarks, PartName } from '../../kernel/occt/marks.js';
import { cadModelOf, contentsOf, type CadModel } from '../../kernel/occt/model.js';
import type { Vector } from '../../math/vector.js';
import { checkRules, checkSelection, partOfSelection, type Rule, type Selection } from './rules.js';
import { selected } from './select.js';

/**
 * A body, a face, an edge or a vertex, with all that a selector can ask of it.
 *
 * @example
 * const [{ number, radius }] = await selectCad(model, { faces: { kind: 'cylinder' } });
 */
export interface CadEntity extends Marks {
  number: number;
  kind: string;
  radius?: number;
  /** A plane's outward normal, a line's way, or an axis. */
  direction?: Vector;
  /** A volume, an area, a length or 0. */
  measure: number;
  centre: Vector;
  /** Its lowest corner, then its highest. */
  box: number[];
  /** The numbers of a body's faces, of a face's neighbours, or of the faces at an edge or a vertex. */
  faces: number[];
  /** Of a face: the body that it bounds. */
  body?: number;
}

export function select(
  model: CadModel,
  selection: Selection,
  mayBeEmpty = false,
): Promise<CadEntity[]> {
  checkSelection(selection, 'selection');
  const { part } = partOfSelection(selection);
  return withCatalogue(model, (catalogue) => {
    if (mayBeEmpty && catalogue.all(part).length === 0) return [];
    const facesAt = holdersIn(catalogue, 'faces', part === 'vertices' ? part : 'edges');
    const bodiesAt = holdersIn(catalogue, 'bodies', 'faces');
    const facesOf = (index: number): number[] => {
      if (part === 'bodies') return catalogue.within(part, index, 'faces');
      if (part !== 'faces') return facesAt[index] ?? [];
      const around = catalogue.within(part, index, 'edges').flatMap((edge) => facesAt[edge]);
      return [...new Set(around)].filter((face) => face !== index).sort((a, b) => a - b);
    };
    return selected(catalogue, selection, 'selection').map((index) => ({
      number: index + 1,
      ...structuredClone(catalogue.marksOf(part, index)),
      ...catalogue.formOf(part, index),
      ...catalogue.massOf(part, index),
      box: catalogue.boxOf(part, index),
      faces: facesOf(index).map((face) => face + 1),
      ...(part === 'faces' && bodiesAt[index] && { body: bodiesAt[index][0] + 1 }),
    }));
  });
}

function holdersIn(catalogue: Catalogue, part: PartName, lower: PartName): number[][] {
  const holders: number[][] = [];
  for (const index of catalogue.all(part))
    for (const one of catalogue.within(part, index, lower)) (holders[one] ??= []).push(index);
  return holders;
}

/** Each rule sees what the earlier ones gave. `path` names the list in messages. */
export async function withRules(
  model: CadModel,
  rules: readonly Rule[],
  path: string,
): Promise<CadModel> {
  checkRules(rules, path);
  return withMarks(model, (catalogue, give) => {
    rules.forEach((rule, i) => {
      const given = Object.entries(rule).filter(
        ([key, value]) => value !== undefined && !PART_NAMES.includes(key as PartName),
      );
      const marks = structuredClone(Object.fromEntries(given));
      for (const index of selected(catalogue, rule, `${path}[${i}]`))
        give(partOfSelection(rule).part, index, marks);
    });
  });
}

export type Giver = (part: PartName, index: number, marks: Marks) => void;

/** A copy of the model, with what `mark` gives its entities. */
export function withMarks(
  model: CadModel,
  mark: (catalogue: Catalogue, give: Giver) => void,
): Promise<CadModel> {
  const old = contentsOf(model);
  const faces = [...old.faces];
  const marks: ModelMarks = byPart((part) => [...(old.marks?.[part] ?? [])]);
  const marked = cadModelOf({ ...old, faces, marks });
  return withCatalogue(marked, (catalogue) => {
    mark(catalogue, (part, index, given) => {
      const { name } = given;
      marks[part][index] = mergedMarks([marks[part][index], given]);
      if (name && part === 'faces') faces[index] = { ...faces[index], name };
      for (const face of name && part === 'bodies' ? catalogue.within(part, index, 'faces') : [])
        faces[face] = { ...faces[face], bodyName: name };
    });
    return marked;
  });
}
