// The names of nodes: at most 32 characters of printable ASCII, with no slash, and unique among their siblings.
import { quoted } from '../../core/words.js';

const MOST_CHARACTERS = 32;

/** For a tag with no name. A boundary's is its number, as in an SU2 file. */
export function defaultName(tag: number, isRegion: boolean): string {
  return isRegion ? `Region_${tag}` : String(tag);
}

/** Gives out names that CGNS can hold, each once. */
export class NodeNames {
  private readonly taken: Set<string>;

  constructor(
    reserved: string[],
    private readonly notes: string[],
  ) {
    this.taken = new Set(reserved);
  }

  /** For a name of the user's, so that a change gets a note. */
  take(given: string, suffixes?: string[]): string {
    const name = this.takeOwn(given, suffixes);
    if (name !== given) this.notes.push(`wrote the name ${quoted(given)} as ${quoted(name)}`);
    return name;
  }

  /** The name, changed as little as it must be to make a new one with each of the suffixes. */
  takeOwn(given: string, suffixes: string[] = ['']): string {
    const unaccented = given.normalize('NFD').replace(/\p{M}/gu, '').trim();
    // HDF5 gives a leading dot a meaning.
    const plain = unaccented.replace(/^\.|\/|[^ -~]/gu, '_') || '_';
    const room = MOST_CHARACTERS - suffixes.at(-1)!.length;
    let name = plain.slice(0, room).trimEnd();
    for (let copy = 2; suffixes.some((suffix) => this.taken.has(name + suffix)); copy++)
      name = `${plain.slice(0, room - `_${copy}`.length)}_${copy}`;
    for (const suffix of suffixes) this.taken.add(name + suffix);
    return name;
  }
}
