import { CavitasError } from '../../core/error.js';
import { asUtf8 } from '../../io/encoding.js';
import { checkBrepTokens, checkIgesRecords, checkStepReferences } from './text-checks.js';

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
    throw new CavitasError(
      'too-large',
      `${name}: CAD files over ${MOST_BYTES >> 20} MiB cannot be read. Export its parts one by one.`,
    );
  }
  const format = cadFormatOfBytes(source);
  if (!format) throw unknownFormat(source, name);
  const text = asLatin1(asUtf8(source)).replace(/\r{0,2}\n|\r/g, '\n');
  const cleaned = CLEANERS[format](text);
  if (cleaned === undefined) {
    const lines = text.trimEnd().split('\n').length;
    throw new CavitasError(
      'bad-file',
      `${name}, line ${lines}: the file is cut off before ${ENDINGS[format]}. Copy or export it again.`,
    );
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
    const records = lines
      .map((line) => line.trimEnd())
      .filter(Boolean)
      .map(asRecord);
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
