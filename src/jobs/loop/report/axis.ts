// The scale and the ticks of a plot's axis.
import { rangeOf } from '../../../math/numbers.js';

export interface Axis {
  label: string;
  isLog?: boolean;
  /** The values to show, by default all. A point beyond them becomes an arrow at the border. */
  range?: [number, number];
  /** Whether the values are counts, which need no ticks between whole numbers. */
  isWhole?: boolean;
}

export interface Scale {
  /** 0 at the low end of the axis, and 1 at the high end. */
  shareOf(value: number): number;
  ticks: { value: number; text: string }[];
}

/** Beyond each end of the range, as a share of it, so that no marker lies on the frame. */
const PADDING = 0.07;
/** Larger values would overflow when the range is padded. */
const LARGEST_VALUE = 1e250;
/** A narrower range, relative to its values, is rounding error. */
const LEAST_RANGE = 1e-10;

export function canShow({ isLog }: Axis, value: number): boolean {
  return Math.abs(value) < LARGEST_VALUE && (!isLog || value > 1 / LARGEST_VALUE);
}

/** `values` are at least one that the axis can show. */
export function scaleOf(axis: Axis, values: number[], mostTicks: number): Scale {
  const forward = axis.isLog ? Math.log10 : (value: number): number => value;
  const given = axis.range?.every((end) => canShow(axis, end)) ? axis.range : values;
  const [least, most] = rangeOf(given).map(forward);
  const isSingle = most - least <= LEAST_RANGE * Math.max(Math.abs(most), +!!axis.isLog);
  const roomAroundOne = axis.isLog ? 0.35 : 0.1 * Math.abs(most) || 1;
  const room = isSingle ? roomAroundOne : PADDING * (most - least);
  const [low, high] = [least - room, most + room];
  const leastStep = axis.isWhole ? 1 : 0;
  return {
    shareOf: (value) => (forward(value) - low) / (high - low),
    ticks: axis.isLog
      ? logTicks(low, high, mostTicks, leastStep)
      : linearTicks(low, high, mostTicks, leastStep),
  };
}

/** The multiples of 1, 2 or 5 times a power of ten. */
function roundValues(low: number, high: number, mostTicks: number, leastStep: number): number[] {
  const rough = Math.max((high - low) / mostTicks, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((digit) => digit * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, k) => Number(((first + k) * step).toPrecision(14)));
}

function linearTicks(
  low: number,
  high: number,
  mostTicks: number,
  leastStep: number,
): Scale['ticks'] {
  const values = roundValues(low, high, mostTicks, leastStep);
  const largest = Math.max(Math.abs(low), Math.abs(high));
  // Labels of one axis read best in one notation, and with the same decimals.
  const decimals = Math.max(0, ...values.map((value) => String(value).split('.')[1]?.length ?? 0));
  const isFixed = largest >= 1e-3 && largest < 1e4;
  const textOf = (value: number): string =>
    isFixed ? value.toFixed(decimals) : shortText(value, largest);
  return values.map((value) => ({ value, text: textOf(value) }));
}

/** `low` and `high` are powers of ten. */
function logTicks(low: number, high: number, mostTicks: number, leastStep: number): Scale['ticks'] {
  // Within less than a decade, 1, 2 and 5 may give one tick or none.
  if (high - low < 0.7) return linearTicks(10 ** low, 10 ** high, mostTicks, leastStep);
  const first = Math.floor(low);
  const powers = Array.from({ length: Math.ceil(high) - first }, (_, k) => first + k);
  const multiples = (digits: number[]): number[] =>
    powers
      .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
      .filter((value) => Math.log10(value) >= low && Math.log10(value) <= high);
  const values =
    [multiples([1, 2, 5]), multiples([1, 3])].find(({ length }) => length <= mostTicks) ??
    roundValues(low, high, mostTicks, 1).map((power) => Number(`1e${power}`));
  const size = values[0] < 1e-3 ? values[0] : values[values.length - 1];
  return values.map((value) => ({ value, text: shortText(value, size) }));
}

/** '20K', '0.5' or '2e-5', in the notation that suits numbers of some size. */
function shortText(value: number, size: number): string {
  if (value !== 0 && (size < 1e-3 || size >= 1e15)) return value.toExponential().replace('+', '');
  if (size < 1e4) return String(value);
  return value.toLocaleString('en', { notation: 'compact', maximumSignificantDigits: 14 });
}
