import type { CellFinder } from '../../mesh/locate/locator.js';
import type { Field } from '../../mesh/mesh.js';
import type { Nodes } from '../../mesh/nodes.js';
import { balance, integralsOf, sumsOf } from './field-integrals.js';
import { Supermesh, type Contribution } from './supermesh.js';

/**
 * Each new cell takes the mean of the old ones that it intersects, and each region keeps its
 * integral. `mappedPoints` are the new vertices' places in the old domain, where that is another.
 */
export function transferCellValues(
  fields: Field[],
  old: Nodes,
  fresh: Nodes,
  locator: CellFinder,
  { hostCells, isPart }: { hostCells: Int32Array; isPart?: boolean },
  mappedPoints?: Float64Array,
): Float64Array[] {
  if (fields.length === 0) return [];
  const { means, add } = runningMeans(fields, fresh);
  const supermesh = new Supermesh(old, fresh, mappedPoints);
  supermesh.intersect(locator, hostCells, add);
  // A part of the new mesh cannot tell what the other parts cover.
  if (isPart) return means;
  supermesh.assignRemainders(add);
  const { tags } = fresh.mesh.blocks[fresh.mesh.dimension];
  means.forEach((values, f) => {
    const integrals = integralsOf(fields[f], old);
    balance(values, tags, integrals, sumsOf(values, fresh, integrals));
  });
  return means;
}

/** Unlike a sum that is divided at the end, a running mean keeps a constant to the last bit. */
function runningMeans(
  fields: Field[],
  { mesh }: Nodes,
): { means: Float64Array[]; add: Contribution } {
  const totals = new Float64Array(mesh.blocks[mesh.dimension].tags.length);
  const means = fields.map(({ components }) => new Float64Array(components * totals.length));
  const add: Contribution = (cell, source, weight) => {
    const share = weight / (totals[cell] += weight);
    for (let f = 0; f < fields.length; f++) {
      const { values, components } = fields[f];
      for (let k = 0, at = components * cell; k < components; k++, at++) {
        const value = values[components * source + k];
        const change = value - means[f][at];
        if (Number.isFinite(change)) means[f][at] += share * change;
        else means[f][at] += value;
      }
    }
  };
  return { means, add };
}
