import type { ReadArray } from '../vtk-grid/grid.js';
import type { VtkDecoder } from './decoder.js';

/** The attributes that are given as a name and a type. */
const COMPONENTS: Record<string, number> = {
  VECTORS: 3,
  NORMALS: 3,
  TENSORS: 9,
  TENSORS6: 6,
  GLOBAL_IDS: 1,
  PEDIGREE_IDS: 1,
  EDGE_FLAGS: 1,
};

/** The arrays of the attribute whose keyword has been read, or nothing if it names none. */
export function readAttribute(
  file: VtkDecoder,
  keyword: string,
  tuples: number,
): ReadArray[] | undefined {
  if (Object.hasOwn(COMPONENTS, keyword)) {
    return readTyped(file, file.arrayName(), tuples, COMPONENTS[keyword]);
  }
  const colourType = file.hasBinary ? 'uint8' : 'float32';
  switch (keyword) {
    case 'SCALARS': {
      const name = file.arrayName();
      const type = file.type();
      const hasCount = file.scanner.hasTokenOnLine() && file.scanner.startsLikeNumber();
      const components = hasCount ? file.count() : 1;
      if (file.takes('LOOKUP_TABLE')) file.arrayName();
      return [file.array(name, type, tuples, components)];
    }
    case 'TEXTURE_COORDINATES':
      return readTyped(file, file.arrayName(), tuples, file.count());
    case 'COLOR_SCALARS': {
      const array = file.array(file.arrayName(), colourType, tuples, file.count());
      return [file.hasBinary ? { ...array, values: array.values.map((x) => x / 255) } : array];
    }
    case 'LOOKUP_TABLE': {
      const { name } = file.array(file.arrayName(), colourType, file.count(), 4);
      file.notes.push(`passed over the lookup table ${name}`);
      return [];
    }
    case 'FIELD':
      return readFieldArrays(file).filter(({ name, components, values }) => {
        if (values.length === components * tuples) return true;
        file.notes.push(`passed over the array ${name}, which does not have ${tuples} tuples`);
      });
  }
}

export function readFieldArrays(file: VtkDecoder): ReadArray[] {
  file.arrayName();
  const arrays: ReadArray[] = [];
  for (let left = file.count(); left > 0; left--) {
    const name = file.arrayName();
    if (name === 'NULL_ARRAY') continue;
    const components = file.count();
    arrays.push(...readTyped(file, name, file.count(), components));
  }
  return arrays;
}

function readTyped(
  file: VtkDecoder,
  name: string,
  tuples: number,
  components: number,
): ReadArray[] {
  if (!file.takes('STRING') && !file.takes('UTF8_STRING')) {
    return [file.array(name, file.type(), tuples, components)];
  }
  file.skipStrings(tuples * components);
  file.notes.push(`passed over the array ${name}, which has no numbers`);
  return [];
}
