// The twin of `split.wgsl`.
import { FORCED_ABOVE, HALVING, INVALID } from '../penalties.js';
import { gather, listCavityVertices } from './cavity.js';
import { axisCount } from './factors.js';
import { edgeLength, squaredLengths } from './measures.js';
import { intAt, numberAt, recordBytes, recordOf, setNumber } from './mesh.js';
import { shortestAfterSplit, tolerableDistortion } from './rules.js';
import { listed } from './scratch.js';
import { tallyAfter, tallyBefore, worstDistortion } from './tally.js';

/** Gives the vertex `trial` the place and the metric of the edge's middle in the metric. */
export function propose(a: i32, b: i32, trial: i32): void {
  const i = recordOf(a);
  const j = recordOf(b);
  const out = recordOf(trial);
  const axes = axisCount();
  const lengths = f64x2.sqrt(squaredLengths(i, j));
  // Exact for a size that varies linearly along the edge.
  const t = 1 / (1 + sqrt(f64x2.extract_lane(lengths, 0) / f64x2.extract_lane(lengths, 1)));
  for (let k = 0; k < axes; k++)
    setNumber(out, k, numberAt(i, k) + t * (numberAt(j, k) - numberAt(i, k)));
  for (let k = axes + 1; k < i32(recordBytes >> 3); k++)
    setNumber(out, k, t * numberAt(i, k) + (1 - t) * numberAt(j, k));
  let density = 1.0;
  for (let row = 0, at = axes + 1; row < axes; at += ++row + 1) density *= numberAt(out, at);
  setNumber(out, axes, density);
}

/** Whether the edge `ab` may be split. Leaves its shell gathered, and the vertex `trial` proposed. */
export function scoreSplit(a: i32, b: i32, trial: i32): bool {
  if (!gather(a, b)) return false;
  propose(a, b, trial);
  if (!(edgeLength(a, b) > FORCED_ABOVE)) {
    for (let i = 0, count = listCavityVertices(a, b); i < count; i++)
      if (edgeLength(trial, intAt(listed, i)) < shortestAfterSplit) return false;
  }
  if (!tallyAfter(trial, INVALID, Infinity)) return false;
  const worst = worstDistortion;
  return worst <= tolerableDistortion || worst <= HALVING * tallyBefore();
}
