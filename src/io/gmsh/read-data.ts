import { quoted } from '../../core/words.js';
import type { Field } from '../../mesh/mesh.js';
import { areSymmetric, LOWER_TRIANGLE, pickColumns } from '../tables.js';
import type { GmshReader } from './gmsh-reader.js';
import type { Numbering } from './numbering.js';

/** One time step of a view. A partitioned file has a section, and so a part, for each partition. */
export interface GmshView {
  name: string;
  at: Field['at'];
  components: number;
  step: number;
  parts: { numbers: Float64Array; values: Float64Array }[];
  hasOtherSteps: boolean;
}

/** Reads `$NodeData` or `$ElementData`, and keeps the latest step of each view. */
export function readView(reader: GmshReader, at: Field['at'], views: Map<string, GmshView>): void {
  const [name = ''] = Array.from({ length: reader.count('string tags', 1) }, () => {
    reader.scanner.hasToken();
    return reader.quotedName();
  });
  reader.skipReals(reader.count('real tags', 1));
  const [step, components, count] = reader.tagList('integer tags');
  if (count === undefined) reader.fail(`${reader.section} needs at least 3 integer tags`);
  if (components < 1) reader.fail(`${reader.section} has ${components} components`);
  reader.checkCount(count, 'values', 1 + components);
  reader.startNumbers();
  const numbers = new Float64Array(count);
  const values = new Float64Array(count * components);
  for (let row = 0; row < count; row++) {
    numbers[row] = reader.binary ? reader.word() : reader.integer();
    for (let k = 0; k < components; k++) values[row * components + k] = reader.real();
  }

  const key = `${at} ${components} ${name}`;
  const view = views.get(key) ?? { name, at, components, step, parts: [], hasOtherSteps: false };
  views.set(key, view);
  view.hasOtherSteps ||= step !== view.step;
  if (step > view.step) Object.assign(view, { step, parts: [] });
  if (step === view.step) view.parts.push({ numbers, values });
}

/** The nodes or the cells that a view may lie on. */
export interface GmshPlaces {
  numbering: Numbering;
  /** 1 for each that needs a value. A node that no element has needs none. */
  isNeeded: Uint8Array;
  neededCount: number;
}

/** Null, with a note, unless the view has a value at each place that needs one. */
export function fieldOf(
  view: GmshView,
  places: GmshPlaces,
  isPlanar: boolean,
  notes: string[],
): Field | null {
  const { at, components, parts } = view;
  const { numbering, isNeeded, neededCount } = places;
  const name = quoted(view.name);
  const partial = (): null => {
    notes.push(`passed over ${name}: it has values on only some of the ${at}`);
    return null;
  };
  // Tested first, so that a short view with many components allocates little.
  const rows = parts.reduce((sum, { numbers }) => sum + numbers.length, 0);
  if (!rows || rows < neededCount || (components > 9 && rows < isNeeded.length)) return partial();

  const isMissing = isNeeded.slice();
  const values = new Float64Array(isNeeded.length * components);
  let strays = 0;
  for (const part of parts) {
    for (let row = 0; row < part.numbers.length; row++) {
      const place = numbering.find(part.numbers[row]);
      if (place < 0) {
        strays++;
        continue;
      }
      isMissing[place] = 0;
      for (let k = 0; k < components; k++) {
        values[place * components + k] = part.values[row * components + k];
      }
    }
  }
  if (isMissing.includes(1)) return partial();
  if (strays) notes.push(`passed over the values of ${name} that are not on ${at}`);
  if (view.hasOtherSteps) notes.push(`read only the last time step of ${name}, ${view.step}`);
  if (components === 9) return tensorOf(at, values, isPlanar);
  return { at, kind: components === 1 ? 'scalar' : 'vector', components, values };
}

/** A 2D tensor is stored with a last row of zeros, which would make a metric singular. */
function tensorOf(at: Field['at'], full: Float64Array, isPlanar: boolean): Field {
  if (!areSymmetric(full)) return { at, kind: 'vector', components: 9, values: full };
  const components = isPlanar && full.every((x, k) => k % 9 < 6 || x === 0) ? 3 : 6;
  const values = pickColumns(full, 9, LOWER_TRIANGLE.slice(0, components));
  return { at, kind: 'symmetric', components, values };
}
