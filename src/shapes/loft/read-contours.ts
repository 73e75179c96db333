import { CavitasError } from '../../core/error.js';
import { asUtf8 } from '../../io/encoding.js';
import { bytesOf, type ByteSource } from '../../io/source.js';
import type { Vector } from '../../math/vector.js';

/** Far more than any stack of contours, and little enough to hold as one string. */
const MOST_BYTES = 1 << 26;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;
/** A spreadsheet's errors, such as #N/A, are no comments. */
const COMMENT = /^(#(?!N\/A|[A-Z/0]+[!?])|%|\/\/|!)/;

interface Row {
  line: number;
  cells: string[];
  /** The blank lines and titles just above it. */
  gap: number;
}

/**
 * Reads rows of x, y and z, with a blank line between contours or a fourth column that numbers
 * them. A header may name the columns, in any order.
 *
 * @example
 * const contours = await readContours(file, { name: 'aorta.csv' });
 */
export async function readContours(
  source: ByteSource | string,
  { name = 'The contours' }: { name?: string } = {},
): Promise<[number, number, number][][]> {
  const bytes = typeof source === 'string' ? source : await bytesOf(source, name);
  if (bytes.length > MOST_BYTES)
    throw new CavitasError('too-large', `${name}: a file of contours may hold up to 64 MiB.`);
  const text = typeof bytes === 'string' ? bytes : new TextDecoder().decode(asUtf8(bytes));
  const refuse = (line: number, message: string): never => {
    throw new CavitasError('bad-file', `${name}, line ${line}: ${message}.`);
  };
  const { rows, header } = rowsOf(text);
  if (rows.length === 0)
    throw new CavitasError('bad-file', `${name}: it holds no rows of x, y and z.`);
  const width = rows[0].cells.length;
  const { axes, labels } = columnsOf(header, width);
  if (width > 4 && labels.length === 0 && !axes)
    refuse(
      rows[0].line,
      `it has ${width} columns. Give x, y, z and at most a contour's number, or name them in a header`,
    );

  const contours = new Map<string, Vector[]>();
  // A file may have a blank line after every row.
  const spacing = rows.slice(1).reduce((least, { gap }) => Math.min(least, gap), Infinity);
  let breaks = 0;
  for (const { line, cells, gap } of rows) {
    if (cells.length !== width || width < 3)
      refuse(
        line,
        `it has ${cells.length} columns, where ${width < 3 ? 'x, y and z are needed' : `the first row has ${width}`}`,
      );
    const [x, y, z] = (axes ?? [0, 1, 2]).map((column) => {
      const value = numberOf(cells[column]);
      if (!Number.isFinite(value)) refuse(line, `"${cells[column].slice(0, 40)}" is not a number`);
      return value;
    });
    breaks += +(gap > spacing);
    const marks = labels.map(
      (column) => numberOf(cells[column]) || cells[column].replace(/^[0.]+$/, '0'),
    );
    const key = labels.length > 0 ? marks.join('\n') : String(breaks);
    if (!contours.has(key)) contours.set(key, []);
    contours.get(key)!.push([x, y, z]);
  }
  return [...contours.values()];
}

function numberOf(cell: string): number {
  const plain = cell.replace('\u2212', '-').replace(',', '.');
  return NUMBER.test(plain) ? Number(plain.replace(/d/i, 'e')) : NaN;
}

/** The rows that hold data, and the words of the last line above them that could name their columns. */
function rowsOf(text: string): { rows: Row[]; header: string[] } {
  const rows: Row[] = [];
  let header: string[] = [];
  let gap = 0;
  for (const [index, raw] of text.split(/\r\n|\r|\n/).entries()) {
    const line = raw.trim();
    const cells = cellsOf(line.replace(COMMENT, '').replace(/\s#.*/, ''));
    const numbers = cells.filter((cell) => !Number.isNaN(numberOf(cell))).length;
    const startsWell =
      numbers >= 2 || (rows.length > 0 && /^[+-]?(\.?\d|nan$|inf)/i.test(cells[0] ?? ''));
    // Above the first row, a count of points or a title may hold numbers too.
    const isData = startsWell && (rows.length > 0 || numbers >= cells.length - 1 || numbers > 2);
    if (isData && !COMMENT.test(line)) {
      rows.push({ line: index + 1, cells, gap });
      gap = 0;
    } else if (rows.length === 0) {
      if (cells.length >= 3) header = cells;
    } else if (!COMMENT.test(line) || /contour|slice|section|curve/i.test(line)) {
      gap++;
    }
  }
  return { rows, header };
}

/** Where semicolons, tabs, bars or quotes part the cells, a comma is a decimal mark. */
function cellsOf(line: string): string[] {
  const plain = line.replace(/^[([]|[)\]],?$/g, '').trim();
  const hasDecimalCommas = /^(\s*[+-]?\d+(,\d+)?(e[+-]?\d+)?(\s+|$)){3,}$/i.test(plain);
  const separator =
    /[;|]/.exec(plain)?.[0] ?? (plain.includes(',') && !hasDecimalCommas ? ',' : undefined);
  const guarded = plain.replace(/"[^"]*"/g, (quoted) => quoted.replaceAll(',', '.'));
  const cells = guarded
    .split(separator ?? (plain.includes('\t') && /[a-z] /i.test(plain) ? '\t' : /\s+/))
    .map((cell) => cell.trim().replace(/^["']\s*|\s*["']$/g, ''));
  while (cells.at(-1) === '') cells.pop();
  while (cells[0] === '') cells.shift();
  return cells;
}

/** The columns of x, y and z if a header names them, and those that tell contours apart. */
function columnsOf(header: string[], width: number): { axes?: number[]; labels: number[] } {
  const names = header.length === width ? header : [];
  const axes = ['x', 'y', 'z'].map((axis) =>
    names.findIndex((word) => new RegExp(`(^|[^a-z])${axis}([^a-z]|$|coord|pos)`, 'i').test(word)),
  );
  if (axes.includes(-1) || new Set(axes).size < 3) return { labels: width === 4 ? [3] : [] };
  const others = names.flatMap((_, column) => (axes.includes(column) ? [] : [column]));
  const labels = others.filter((column) =>
    /contour|slice|section|curve|ring|loop|branch|vessel/i.test(names[column]),
  );
  return { axes, labels: labels.length === 0 && width === 4 ? others : labels };
}
