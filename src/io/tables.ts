// Values in flat arrays, as rows of one width.

export function pickColumns<Values extends Uint32Array | Float64Array>(
  values: Values,
  width: number,
  places: number[],
): Values {
  const size = places.length;
  const length = (values.length / width) * size;
  const picked = new (values.constructor as new (length: number) => Values)(length);
  for (let from = 0, to = 0; to < length; from += width) {
    for (let k = 0; k < size; k++) picked[to++] = values[from + places[k]];
  }
  return picked;
}

/** Where a full matrix by rows has the entries of its lower triangle. */
export const LOWER_TRIANGLE = [0, 3, 4, 6, 7, 8];

/** Whether all these 3 by 3 matrices are symmetric. */
export function areSymmetric(matrices: Float64Array): boolean {
  for (let at = 0; at < matrices.length; at += 9) {
    if (matrices[at + 1] !== matrices[at + 3]) return false;
    if (matrices[at + 2] !== matrices[at + 6]) return false;
    if (matrices[at + 5] !== matrices[at + 7]) return false;
  }
  return true;
}

/** The places that have each key, in order, by keys as they first appear. */
export function placesByKey(keys: Int32Array): Map<number, Uint32Array> {
  const groups = new Map<number, number[]>();
  let group: number[] = [];
  for (let place = 0; place < keys.length; place++) {
    if (place === 0 || keys[place] !== keys[place - 1]) {
      group = groups.get(keys[place]) ?? [];
      groups.set(keys[place], group);
    }
    group.push(place);
  }
  return new Map([...groups].map(([key, places]) => [key, new Uint32Array(places)]));
}
