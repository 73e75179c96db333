import { CavitasError } from '../../core/error.js';
import { asUtf8 } from '../../io/encoding.js';

/**
 * The CAD formats that are read and written. `brep` is OpenCascade's own text format.
 *
 * @example
 * const { bytes } = await writeCad(model, { format: 'step' });
 */
export type CadFormat = 'step' | 'iges' | 'brep';

const FORMAT_OF_EXTENSION: Record<string, CadFormat> = {
  step: 'step',
  stp: 'step',
  p21: 'step',
  iges: 'iges',
  igs: 'iges',
  brep: 'brep',
  brp: 'brep',
  rle: 'brep',
};

/** OpenCascade has 4 GB in all, and needs some fifteen times a file's size to read it. */
const MOST_BYTES = 2 ** 28;
const HEAD_BYTES = 1 << 16;
/** An IGES record holds 72 columns of data, its section's letter and a number. */
const IGES_RECORD = /^.{72}[SG][ \d]{6}\d/m;

export function cadFormatOfName(name: string): CadFormat | undefined {
  const extension = /\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? '';
  return Object.hasOwn(FORMAT_OF_EXTENSION, extension) ? FORMAT_OF_EXTENSION[extension] : undefined;
}

export function cadFormatOfBytes(bytes: Uint8Array): CadFormat | undefined {
  const head = asLatin1(asUtf8(bytes.subarray(0, HEAD_BYTES)));
  if (/^\s*(\/\*[^]*?\*\/\s*)?ISO-10303-21\s*;/i.test(head)) return 'step';
  if (/^\s*(DBRep_DrawableShape\s+)?CASCADE Topology V\d/.test(head)) return 'brep';
  return IGES_RECORD.test(head) ? 'iges' : undefined;
}

/**
 * Tells a CAD file's format by its contents, and gives it as OpenCascade's readers want it. They
 * take a cut-off file for a smaller model, or never return, so that is caught here.
 */
export function cleanCadText(
  source: Uint8Array,
  name: string,
): { format: CadFormat; bytes: Uint8Array } {
  if (source.length > MOST_BYTES) {
    const message = `${name}: CAD files over ${MOST_BYTES >> 20} MiB cannot be read. Export its parts one by one.`;
    throw new CavitasError('too-large', message);
  }
  const format = cadFormatOfBytes(source);
  if (!format) throw unknownFormat(source, name);
  const text = asLatin1(asUtf8(source)).replace(/\r{0,2}\n|\r/g, '\n');
  const cleaned = CLEANERS[format](text);
  if (cleaned === undefined) {
    const cause = `the file is cut off before ${ENDINGS[format]}. Copy or export it again`;
    throw badFile(name, text, text.trimEnd().length, cause);
  }
  if (format === 'brep') checkBrepTokens(text, name);
  if (format === 'iges') checkIgesRecords(cleaned, name);
  if (format === 'step') checkStepReferences(cleaned, name);
  const bytes = new Uint8Array(cleaned.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = cleaned.charCodeAt(i);
  return { format, bytes };
}

const ENDINGS: Record<CadFormat, string> = {
  step: 'its closing END-ISO-10303-21',
  iges: 'its Terminate record',
  brep: 'the end of its list of shapes',
};

/** Each gives nothing if the text stops short of its ending. */
const CLEANERS: Record<CadFormat, (text: string) => string | undefined> = {
  step(text) {
    const end = text.search(/ENDSEC\s*;\s*(\/\*[^]*?\*\/\s*)?END-ISO-10303-21/i);
    if (end < 0) return undefined;
    // Names should be escaped, but are often raw, in UTF-8 or in a Western code page.
    const body = text.slice(0, end).replace(/[\x80-\xff]+/g, asUtf8Run);
    return `${body}ENDSEC;\nEND-ISO-10303-21;\n`;
  },
  iges(text) {
    // Some writers leave out the line ends.
    const isOneLine = !text.trim().includes('\n');
    const lines = isOneLine ? (text.match(/.{1,80}/g) ?? []) : text.split('\n');
    const trimmed = lines.map((line) => line.trimEnd());
    const records = trimmed.filter(Boolean).map(asRecord);
    const end = records.findIndex((record) => record[72] === 'T');
    return end < 0 ? undefined : `${records.slice(0, end + 1).join('\n')}\n`;
  },
  brep(text) {
    const [list, count] = /\nTShapes\s+(\d+)/.exec(text) ?? [];
    const shapes = list ? text.slice(text.indexOf(list)) : '';
    const isWhole =
      shapes.split('*').length - 1 === Number(count) &&
      /(^|\*)\s*[-+ie]\d+\s+\d+/.test(shapes.slice(shapes.lastIndexOf('*')));
    const isEmpty = count === '0';
    return isWhole || isEmpty ? `${text.replace(/[ \t]+$/gm, '').trim()}\n` : undefined;
  },
};

/** Text saved again as UTF-8 has more bytes than columns. */
function asRecord(line: string): string {
  const record = line.length > 80 ? line.replace(/[\xc2-\xf4][\x80-\xbf]+/g, asOneByte) : line;
  return record.replaceAll('\xa0', ' ');
}

function asOneByte(sequence: string): string {
  const character = new TextDecoder().decode(bytesOfRun(sequence));
  return character.length === 1 && character <= '\xff' ? character : '?';
}

function asUtf8Run(run: string): string {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytesOfRun(run));
    return run;
  } catch {
    const text = new TextDecoder('windows-1252').decode(bytesOfRun(run));
    return asLatin1(new TextEncoder().encode(text));
  }
}

function bytesOfRun(run: string): Uint8Array {
  return Uint8Array.from(run, (character) => character.charCodeAt(0));
}

/** One character for each byte. `TextDecoder` cannot: its Latin-1 is Windows-1252. */
function asLatin1(bytes: Uint8Array): string {
  const pieces: string[] = [];
  for (let at = 0; at < bytes.length; at += 8192) {
    pieces.push(String.fromCharCode.apply(null, bytes.subarray(at, at + 8192) as never));
  }
  return pieces.join('');
}

function unknownFormat(bytes: Uint8Array, name: string): CavitasError {
  const head = asLatin1(bytes.subarray(0, HEAD_BYTES));
  if (head.trim() === '') return new CavitasError('bad-file', `${name}: the file is empty.`);
  const isPacked = head.startsWith('\x1f\x8b') || head.startsWith('PK\x03\x04');
  const cause = isPacked
    ? 'the file is compressed. Unpack it first'
    : 'the file does not start like STEP, IGES or BREP, which are the CAD formats that are read';
  return new CavitasError('unknown-format', `${name}: ${cause}.`);
}

// Faults in a CAD file that OpenCascade would read past, giving a wrong model with no warning.

/** A number or a reference, which a continuity may follow with no space; or a keyword. */
const BREP_TOKEN =
  /^([-+ie]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)?(C[0-3N]|G[12])?$|^(\*|p|Ve|Ed|Wi|Fa|Sh|So|CS|Co|Locations|Curve2ds|Curves|Polygon3D|PolygonOnTriangulations|Surfaces|Triangulations|TShapes)$/;

/** The STEP entities that make up a shape, as against its colours and annotations. */
const SHAPE_ENTITY =
  /^(?!.*(STYLE|ANNOTATION|DRAUGHTING|RENDERING)).*(FACE|SHELL|BREP|LOOP|EDGE|VERTEX|CURVE|PLACEMENT|LINE|CIRCLE|ELLIPSE|PLANE|VECTOR)/i;
/** A string, a comment, or an entity's number, with its type where it is being defined. */
const STEP_TOKEN = /'[^']*'|\/\*[^]*?\*\/|#(\d+)(?:\s*=[\s(]*(\w+))?/g;

/** OpenCascade reads on, with rubbish, after a token that is not the number it wanted. */
function checkBrepTokens(text: string, name: string): void {
  const start = text.indexOf('\n', text.indexOf('CASCADE Topology'));
  const tokens = /\S+/g;
  tokens.lastIndex = start;
  for (let found = tokens.exec(text); found; found = tokens.exec(text)) {
    if (BREP_TOKEN.test(found[0])) continue;
    throw badFile(name, text, found.index, `"${found[0].slice(0, 40)}" is not a number`);
  }
}

/** OpenCascade can take a reference to an entity that is missing for one to its neighbour. */
function checkStepReferences(text: string, name: string): void {
  const defined = new Set<number>();
  for (const [, number, type] of text.matchAll(STEP_TOKEN)) if (type) defined.add(Number(number));
  let owner = '';
  for (const { 1: number, 2: type, index } of text.matchAll(STEP_TOKEN)) {
    if (type) owner = type;
    else if (number && !defined.has(Number(number)) && SHAPE_ENTITY.test(owner)) {
      const cause = `${owner} refers to #${number}, which the file does not hold`;
      throw badFile(name, text, index, cause);
    }
  }
}

/** Records are read by their columns, so one that has been shifted gives other numbers. */
function checkIgesRecords(text: string, name: string): void {
  const shifted = /^(?![^\n]{72}[SGDPT][ \d]{7}$).+/m.exec(text);
  const cause =
    'the record does not have its section letter in column 73 and its number up to column 80';
  if (shifted) throw badFile(name, text, shifted.index, cause);
}

function badFile(name: string, text: string, index: number, cause: string): CavitasError {
  const line = text.slice(0, index).split('\n').length;
  return new CavitasError('bad-file', `${name}, line ${line}: ${cause}.`);
}
