// Transfers the input's fields on cells to a whole result with layers.
import { NONE } from '../../cpu/topology.js';
import { transferCellValues } from '../../engine/transfer/cell-values.js';
import { balance, integralsOf, sumsOf } from '../../engine/transfer/field-integrals.js';
import { facetNeighbours } from '../../mesh/adjacency.js';
import { gatherRows } from '../../mesh/blocks.js';
import { cutIntoSimplices } from '../../mesh/cut-into-simplices.js';
import { Locator } from '../../mesh/locate/locator.js';
import { cellBlocks, cellCount, type Field, type Mesh } from '../../mesh/mesh.js';
import { Nodes } from '../../mesh/nodes.js';
import { simplicesOf } from '../../mesh/simplices.js';
import type { SourcedBlock } from './stack-elements.js';

/** Both are cut into simplices for it. The `made` cells are the last of their types in `result`. */
export function withCellFields(result: Mesh, input: Mesh, made: SourcedBlock[]): Mesh {
  const named = Object.entries(input.fields ?? {}).filter(([, { at }]) => at === 'cells');
  if (named.length === 0) return result;
  const [from, to] = [input, result].map((mesh) =>
    cutIntoSimplices({ ...mesh, fields: undefined }),
  );
  const [old, fresh] = [from, to].map(({ mesh }) => new Nodes(simplicesOf(mesh)));
  const onOld = named.map(([, field]): Field => {
    return { ...field, values: gatherRows(field.values, field.components, from.parentOfCell) };
  });
  const size = old.mesh.dimension + 1;
  const locator = new Locator(old.mesh, facetNeighbours(old.cells, size, old.count));
  const hostCells = new Int32Array(fresh.count);
  for (let v = 0; v < fresh.count; v++)
    hostCells[v] = locator.locate(
      fresh.mesh.points.subarray(3 * v, 3 * v + 3),
      hostCells[v - 1] ?? 0,
    );
  const pieces = transferCellValues(onOld, old, fresh, locator, { hostCells, isPart: true });
  const sources = sourcesOf(result, made);
  const { tags } = fresh.mesh.blocks[size - 1];
  const entries = named.map(([name, field], f): [string, Field] => {
    const { values, components } = field;
    // Thin cells on a curved wall overlap other layers than their own.
    to.parentOfCell.forEach((cell, piece) => {
      const at = components * sources[cell];
      if (at >= 0) pieces[f].set(values.subarray(at, at + components), components * piece);
    });
    const integrals = integralsOf(onOld[f], old);
    balance(pieces[f], tags, integrals, sumsOf(pieces[f], fresh, integrals));
    return [
      name,
      { ...field, values: meansOf(pieces[f], components, fresh, to.parentOfCell, sources.length) },
    ];
  });
  const fields = { ...input.fields, ...result.fields, ...Object.fromEntries(entries) };
  return { ...result, fields };
}

function sourcesOf(result: Mesh, made: SourcedBlock[]): Int32Array {
  const sources = new Int32Array(cellCount(result)).fill(NONE);
  let end = 0;
  for (const { type, tags } of cellBlocks(result)) {
    end += tags.length;
    const own = made.find(({ block }) => block.type === type)?.sources;
    if (own) sources.set(own, end - own.length);
  }
  return sources;
}

/** A running mean keeps a constant to the last bit. */
function meansOf(
  values: Float64Array,
  components: number,
  { volumes }: Nodes,
  parents: Uint32Array,
  count: number,
): Float64Array {
  const [means, totals] = [new Float64Array(components * count), new Float64Array(count)];
  parents.forEach((cell, piece) => {
    const share = volumes[piece] / (totals[cell] += volumes[piece]);
    for (let k = 0, at = components * cell; k < components; k++, at++)
      means[at] += share * (values[components * piece + k] - means[at]);
  });
  return means;
}
