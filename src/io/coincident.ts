import { scramble } from '../mesh/adjacency.js';

/** For each point of three coordinates, the first one that lies at exactly the same place. */
export function firstAtSamePlace(points: Float64Array): Uint32Array {
  const first = new Uint32Array(points.length / 3);
  const entries = new Int32Array(2 ** Math.ceil(Math.log2(1.3 * first.length + 1))).fill(-1);
  const mask = entries.length - 1;
  const point = new Float64Array(3);
  const words = new Int32Array(point.buffer);
  for (let v = 0; v < first.length; v++) {
    // Adding zero turns -0 into 0.
    for (let k = 0; k < 3; k++) point[k] = points[3 * v + k] + 0;
    let hash = 0;
    for (let k = 0; k < 6; k++) hash = scramble(hash ^ (hash >>> 16) ^ words[k]);
    let entry = (hash ^ (hash >>> 16)) & mask;
    for (; entries[entry] >= 0; entry = (entry + 1) & mask) {
      const at = 3 * entries[entry];
      if (points[at] === point[0] && points[at + 1] === point[1] && points[at + 2] === point[2])
        break;
    }
    if (entries[entry] < 0) entries[entry] = v;
    first[v] = entries[entry];
  }
  return first;
}

/** Numbers the points that are merged into themselves. Every other one joins an earlier one. */
export function numberSurvivors(mergedInto: Uint32Array): {
  kept: Uint32Array;
  newOfOld: Uint32Array;
} {
  const kept = new Uint32Array(mergedInto.length);
  const newOfOld = new Uint32Array(mergedInto.length);
  let count = 0;
  for (let v = 0; v < mergedInto.length; v++) {
    if (mergedInto[v] === v) kept[count] = v;
    newOfOld[v] = mergedInto[v] === v ? count++ : newOfOld[mergedInto[v]];
  }
  return { kept: kept.subarray(0, count), newOfOld };
}
