import { GrowingList } from '../growing-list.js';
import { NumberReader } from '../number-reader.js';
import type { Groups } from '../surface/groups.js';
import { NO_BYTE, type TextScanner } from '../text-scanner.js';
import type { StlFacets } from './facets.js';

const SPACE = 32;
const LOWER_CASE_BIT = 32;

/** Takes the next token if it is `word`, in any letter case. */
function takes(scanner: TextScanner, word: string): boolean {
  if (!scanner.hasToken()) return false;
  const { bytes, at } = scanner;
  for (let k = 0; k < word.length; k++) {
    if ((bytes[at + k] | LOWER_CASE_BIT) !== word.charCodeAt(k)) return false;
  }
  const end = at + word.length;
  if (end < bytes.length && bytes[end] > SPACE && scanner.token().length > word.length)
    return false;
  scanner.at = end;
  return true;
}

function skipNormal(scanner: TextScanner): void {
  const { comment } = scanner;
  // Windows prints the normal of a flat triangle as -1.#IND.
  scanner.comment = NO_BYTE;
  for (let k = 0; k < 3 && scanner.hasToken(); k++) scanner.skipToken();
  scanner.comment = comment;
}

/** The normals are passed over: the order of the corners gives them, and many are not numbers. */
export function readText(bytes: Uint8Array, name: string, groups: Groups): StlFacets {
  const file = new NumberReader(bytes, name);
  const { scanner } = file;
  const expect = (word: string): void => void (takes(scanner, word) || file.refuse(`"${word}"`));
  const takesEnd = (word: string, joined: string): boolean =>
    takes(scanner, joined) ||
    (takes(scanner, 'end') && (takes(scanner, word) || file.refuse(`"${joined}"`)));
  const corners = new GrowingList(Float64Array);
  const places = new GrowingList(Int32Array);
  file.section = 'a solid';

  while (scanner.hasToken()) {
    expect('solid');
    const place = groups.placeOf(file.restOfLine());
    while (takes(scanner, 'facet')) {
      if (takes(scanner, 'normal')) skipNormal(scanner);
      expect('outer');
      expect('loop');
      for (let corner = 0; corner < 3; corner++) {
        expect('vertex');
        for (let k = 0; k < 3; k++) corners.push(file.coordinate());
      }
      if (!takesEnd('loop', 'endloop')) file.refuse('"endloop"');
      if (!takesEnd('facet', 'endfacet')) file.refuse('"endfacet"');
      places.push(place);
    }
    if (!takesEnd('solid', 'endsolid')) file.refuse('"facet" or "endsolid"');
    scanner.skipLine();
  }
  if (!places.length) file.fail('there are no triangles');
  return {
    corners: corners.values.subarray(0, corners.length),
    places: places.toArray(),
    notes: file.notes,
  };
}
