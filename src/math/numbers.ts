// Small measures of numbers and of lists.

export function radians(degrees: number): number {
  return (degrees * Math.PI) / 180;
}

export function degrees(angle: number): number {
  return (180 * angle) / Math.PI;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

export function rangeOf(values: readonly number[]): [number, number] {
  const lowest = values.reduce((least, value) => Math.min(least, value), Infinity);
  return [lowest, values.reduce((most, value) => Math.max(most, value), -Infinity)];
}

/** The greatest less the least of every `stride`th value, from `first` on. NaN is passed over. */
export function columnExtent(values: Float64Array, stride: number, first: number): number {
  let [low, high] = [Infinity, -Infinity];
  for (let at = first; at < values.length; at += stride) {
    if (values[at] < low) low = values[at];
    if (values[at] > high) high = values[at];
  }
  return high - low;
}

type Measure<Item> = (item: Item, index: number) => number;

export function sumOf<Item>(items: ArrayLike<Item>, valueOf: Measure<Item>): number {
  let sum = 0;
  for (let k = 0; k < items.length; k++) sum += valueOf(items[k], k);
  return sum;
}

/** The first of the items with the least value. */
export function leastBy<Item>(items: readonly Item[], valueOf: (item: Item) => number): Item {
  return items.reduce((best, item) => (valueOf(item) < valueOf(best) ? item : best));
}

export function greatestBy<Item>(items: readonly Item[], valueOf: (item: Item) => number): Item {
  return leastBy(items, (item) => -valueOf(item));
}

/** At least 0. */
export function largestOf<Item>(items: ArrayLike<Item>, valueOf: Measure<Item>): number {
  let largest = 0;
  for (let k = 0; k < items.length; k++) largest = Math.max(largest, valueOf(items[k], k));
  return largest;
}

/** Of an even count, the upper of the middle two. 0 of none. */
export function medianOf(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1] ?? 0;
}

/** Where a value is in a sorted list, or where the next below it is; at least 0. */
export function placeIn(sorted: Uint32Array | Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}
