// SU2's configuration file: lines of KEY= value.
import { CavitasError } from '../../../core/error.js';
import { quoted } from '../../../core/words.js';
import { asUtf8, decodeLine } from '../../../io/encoding.js';

/** A new value for each key, or null to leave it out. */
export type Changes = Record<string, string | number | null>;

interface Entry {
  /** As written. More than one if a backslash joins them. */
  lines: string[];
  key?: string;
  value: string;
}

/** What SU2 splits a value at. */
const SEPARATORS = /[\s(){}:,;]+/;

export class Su2Config {
  private readonly entries: Entry[] = [];

  constructor(
    bytes: Uint8Array,
    readonly name: string,
  ) {
    const lines = decodeLine(asUtf8(bytes), []).split(/\r\n?|\n/);
    for (let row = 0; row < lines.length;) {
      const first = row;
      let text = '';
      for (let goesOn = true; goesOn && row < lines.length; row++) {
        const [part, rest] = lines[row].replace(/%.*/, '').split('\\');
        text += `${part} `;
        goesOn = rest !== undefined || (row > first && /^\s*%/.test(lines[row]));
      }
      const [, written, value = ''] = /^\s*(\w+)\s*=(.*)$/.exec(text) ?? [];
      const key = written?.toUpperCase();
      if (!key && text.trim()) this.refuse(first, `${quoted(text.trim())} is not KEY= value`);
      if (key && this.has(key)) this.refuse(first, `${key} is given twice`);
      this.entries.push({ lines: lines.slice(first, row), key, value: value.trim() });
    }
  }

  /** Each option's words, with one space between them. */
  get options(): Record<string, string> {
    const keys = this.entries.flatMap(({ key }) => key ?? []);
    return Object.fromEntries(keys.map((key) => [key, this.words(key).join(' ')]));
  }

  has(key: string): boolean {
    return this.entries.some((entry) => entry.key === key);
  }

  words(key: string): string[] {
    const { value = '' } = this.entries.find((entry) => entry.key === key) ?? {};
    return value.split(SEPARATORS).filter(Boolean);
  }

  /** A choice, in capitals. */
  choice(key: string): string | undefined {
    return this.words(key)[0]?.toUpperCase();
  }

  number(key: string, fallback: number): number {
    const [word = fallback] = this.words(key);
    if (Number.isFinite(Number(word))) return Number(word);
    throw new CavitasError(
      'bad-file',
      `${this.name}: ${key} must be a number, not ${quoted(`${word}`)}`,
    );
  }

  /** The list, with some more words if it lacks them. */
  listWith(key: string, ...more: string[]): string {
    const words = this.words(key).map((word) => word.toUpperCase());
    return `( ${[...new Set([...words, ...more])].join(', ')} )`;
  }

  /** The user's text with the changed options made comments, and their new values after it. */
  textWith(changes: Changes): string {
    const kept = this.entries.flatMap(({ lines, key }) =>
      key && key in changes ? lines.map((line) => `% ${line.replaceAll('\\', '')}`) : lines,
    );
    const set = Object.entries(changes).filter(([, value]) => value !== null);
    const added = set.map(([key, value]) => `${key}= ${value}`);
    return [...kept, '', '% Set by cavitas loop', ...added, ''].join('\n');
  }

  private refuse(row: number, fault: string): never {
    throw new CavitasError('bad-file', `${this.name}, line ${row + 1}: ${fault}`);
  }
}
