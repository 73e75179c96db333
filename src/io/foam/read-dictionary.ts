import { quoted } from '../../core/words.js';
import type { FoamList } from '../../mesh/foam-settings.js';
import { openFile, type CaseFolder } from './case-folder.js';
import { isInsideCase } from './case-paths.js';
import { mergeEntry, unquoted, WIDTH_OF_TYPE, wordIn } from './dictionary.js';
import type { Dictionary, Value } from './dictionary.js';
import type { FoamReader } from './foam-reader.js';

/** These stop files and macros that repeat themselves, far beyond what a case needs. */
const DEEPEST = 32;
const MOST_INCLUDES = 1000;
const MOST_EXPANDED_ITEMS = 1e6;

const INCLUDES = ['#include', '#includeIfPresent', '#sinclude'];
/** It sets each constraint patch to its own type, as the writer does anyway. */
const CONSTRAINTS_FILE = 'caseDicts/setConstraintTypes';

/** Parses the dictionaries of one file, with those that it includes from the same case. */
export class DictionaryReader {
  /** The type of a nonuniform list that names none. */
  listType = 'scalar';
  /** The dictionaries that are open, from the outermost. Macros are looked up in them. */
  private readonly scopes: Dictionary[] = [];
  private readonly sizes = new Map<Dictionary, number>();
  private includes = 0;
  private expandedItems = 0;
  private depth = 0;

  constructor(
    private readonly folder: CaseFolder,
    private path: string,
    public reader: FoamReader,
    private readonly notes: string[],
  ) {}

  /** Reads `FoamFile`, which says how the rest is stored. */
  async header(): Promise<Dictionary> {
    const { reader } = this;
    if (reader.nextToken() !== 'FoamFile') reader.refuse('"FoamFile"');
    reader.token();
    reader.expect('{');
    const header = await this.entries('}');
    const arch = wordIn(header, 'arch');
    const bytesOf = (kind: string): 4 | 8 | undefined => {
      const bits = new RegExp(`${kind}=(\\d+)`).exec(arch)?.[1];
      if (bits === undefined) return undefined;
      if (bits === '32' || bits === '64') return bits === '32' ? 4 : 8;
      return reader.fail(`a ${kind} of ${bits} bits cannot be read`, 'unsupported');
    };
    const format = wordIn(header, 'format') || 'ascii';
    if (format !== 'ascii' && format !== 'binary')
      reader.fail(`the format is ${quoted(format)}, and not ascii or binary`);
    if (format === 'binary') {
      const [integerBytes, realBytes] = [bytesOf('label') ?? 4, bytesOf('scalar') ?? 8];
      reader.useBinaryLists({ isLittle: !arch.includes('MSB'), integerBytes, realBytes });
    }
    return header;
  }

  /** Reads entries up to a closing mark, or with '' to the end of the file. */
  async entries(end: string): Promise<Dictionary> {
    const dictionary: Dictionary = new Map();
    this.scopes.push(dictionary);
    await this.addEntries(dictionary, end);
    this.scopes.pop();
    return dictionary;
  }

  /** A list of named dictionaries, as `boundary` and the files of zones are. */
  async namedList(): Promise<[string, Dictionary][]> {
    const { reader } = this;
    const count = reader.count();
    if (count === 0 && reader.peek() !== '(') return [];
    reader.expect('(');
    const list: [string, Dictionary][] = [];
    while (!reader.takes(')')) {
      const name = unquoted(this.keyword());
      reader.expect('{');
      list.push([name, await this.entries('}')]);
    }
    if (count !== undefined && count !== list.length)
      reader.fail(`the count of ${reader.section} is ${count}, but there are ${list.length}`);
    return list;
  }

  private keyword(): string {
    if (/[(){}[\];]/.test(this.reader.peek())) this.reader.refuse('a keyword');
    return this.reader.token();
  }

  private async addEntries(dictionary: Dictionary, end: string): Promise<void> {
    const { reader } = this;
    if (++this.depth > DEEPEST) reader.fail(`dictionaries or includes nest over ${DEEPEST} deep`);
    while (end ? !reader.takes(end) : reader.peek()) {
      if (reader.takes(';')) continue;
      const keyword = this.keyword();
      if (keyword[0] === '#') await this.directive(keyword, dictionary);
      else if (reader.takes('{')) mergeEntry(dictionary, keyword, await this.entries('}'));
      else if (keyword[0] === '$') this.substitute(keyword, dictionary);
      else mergeEntry(dictionary, keyword, this.value());
    }
    this.depth--;
  }

  private value(): Value | Dictionary {
    const { reader } = this;
    const value: Value = [];
    for (let depth = 0; depth > 0 || !reader.takes(';');) {
      if (depth === 0 && /[)}]/.test(reader.peek())) reader.refuse('";"');
      const token = reader.token();
      if (token === '(' || token === '{') depth++;
      if (token === ')' || token === '}') depth--;
      const entry = token[0] === '$' ? this.lookUp(token) : undefined;
      if (entry instanceof Map && value.length === 0 && reader.takes(';')) return entry;
      const type = /^List<(\w+)>$/.exec(token)?.[1] ?? '';
      if (Array.isArray(entry)) for (const item of entry) value.push(item);
      else if (WIDTH_OF_TYPE.has(type)) value.push(this.list(type, value.at(-1) === 'nonuniform'));
      else value.push(token);
      if (token === 'nonuniform' && /[\d(]/.test(reader.peek()))
        value.push(this.list(this.listType, true));
    }
    return value;
  }

  private list(type: string, isNonuniform: boolean): FoamList {
    const { reader } = this;
    const width = WIDTH_OF_TYPE.get(type)!;
    const values = type === 'label' ? Float64Array.from(reader.labels()) : reader.reals(width);
    return { type, width, values, isNonuniform };
  }

  /** `$name;` as an entry stands for all the entries of that dictionary. */
  private substitute(macro: string, into: Dictionary): void {
    const entry = this.lookUp(macro);
    if (entry instanceof Map) for (const [keyword, one] of entry) mergeEntry(into, keyword, one);
    else into.set(macro, [macro]);
  }

  /** Takes `$name`, `${name}`, `$outer.name`, `$..name` and `$:name`, or those with `/` and `!`. */
  private lookUp(macro: string): Value | Dictionary | undefined {
    const [, root, up, name] = /^\$\{?([:!/]?)((?:\.\.\/)+|\.*)([^}]*)/.exec(macro)!;
    const levelsUp = up.includes('/') ? up.length / 3 : Math.max(0, up.length - 1);
    const scopes = this.scopes.slice(0, root ? 1 : Math.max(0, this.scopes.length - levelsUp));
    const [first, ...inner] = name.split(/[./]/);
    for (const scope of scopes.reverse()) {
      let entry = scope.get(first);
      for (const part of inner) entry = entry instanceof Map ? entry.get(part) : undefined;
      entry = scope.get(name) ?? entry;
      if (!entry) continue;
      this.expandedItems += this.sizeOf(entry);
      if (this.expandedItems <= MOST_EXPANDED_ITEMS) return entry;
      this.reader.fail(`macros expand to over ${MOST_EXPANDED_ITEMS} tokens`, 'too-large');
    }
  }

  private sizeOf(entry: Value | Dictionary): number {
    if (Array.isArray(entry)) return entry.length;
    let size = this.sizes.get(entry);
    if (size === undefined) {
      size = [...entry.values()].reduce((sum, one) => sum + 1 + this.sizeOf(one), 0);
      this.sizes.set(entry, size);
    }
    return size;
  }

  private async directive(name: string, into: Dictionary): Promise<void> {
    const { reader } = this;
    const passOver = (what: string): void => void this.notes.push(`${reader.name}: ${what}`);
    if (name === '#inputMode') return void reader.token();
    if (!INCLUDES.includes(name) && name !== '#includeEtc') {
      if (reader.takes('{')) await this.entries('}');
      else reader.scanner.skipLine();
      return passOver(`passed over the directive ${quoted(name)}`);
    }
    const target = unquoted(reader.token());
    if (name === '#includeEtc' && target === CONSTRAINTS_FILE) return;
    if (++this.includes > MOST_INCLUDES) reader.fail(`it includes over ${MOST_INCLUDES} files`);
    const path = name === '#includeEtc' ? undefined : includedPath(this.path, target);
    const included = path && (await openFile(this.folder, path));
    if (included) return this.include(path, included, into);
    if (!path || name === '#include')
      passOver(`passed over ${name} ${quoted(target)}, which is not in the case`);
  }

  private async include(path: string, included: FoamReader, into: Dictionary): Promise<void> {
    const outer = { path: this.path, reader: this.reader };
    Object.assign(this, { path, reader: included });
    included.useListsOf(outer.reader);
    if (included.nextToken() === 'FoamFile') await this.header();
    included.section = 'its entries';
    await this.addEntries(into, '');
    Object.assign(this, outer);
  }
}

/** The path in the case of a file that `from` includes, unless it lies outside. */
function includedPath(from: string, target: string): string | undefined {
  const rooted = target
    .replace(/^(\$FOAM_CASE|\$\{FOAM_CASE\}|<case>)\//, '')
    .replace(/^<(constant|system)>/, '$1');
  if (/^[/$~<]/.test(rooted)) return undefined;
  const parts = rooted === target ? from.split('/').slice(0, -1) : [];
  for (const part of rooted.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part && part !== '.') parts.push(part);
  }
  return isInsideCase(parts.join('/')) ? parts.join('/') : undefined;
}
