// Interpolates fields between two meshes of one domain that know nothing of each other.
import { concatenate, gatherRows } from '../../mesh/blocks.js';
import { cutIntoSimplices } from '../../mesh/cut-into-simplices.js';
import { mendMesh, type Mended } from '../../mesh/mend/mend.js';
import { cellCount, nodeCount, type Field, type Mesh } from '../../mesh/mesh.js';
import { Cells } from '../../mesh/mixed-cells.js';
import { Nodes } from '../../mesh/nodes.js';
import { isMixed, simplicesOf } from '../../mesh/simplices.js';
import { boundaryMapBetween } from './boundary-map.js';
import { matchIntegrals, restoreLostPeaks } from './conserve-node-values.js';
import { transferFields, type Destination } from './node-values.js';

/** A mesh cut into simplices, and the given mesh's row for each of its nodes and cells. */
interface Target extends Destination {
  nodeRows: Uint32Array;
  cellRows: Float64Array;
}

function asSimplices(mesh: Mesh): Mended {
  const mended = mendMesh(mesh);
  if (!isMixed(mended.mesh)) return mended;
  return { ...mendMesh(cutIntoSimplices(mended.mesh).mesh), oldNodeOfNew: mended.oldNodeOfNew };
}

export function interpolatedFields(
  source: Mesh,
  mesh: Mesh,
  isConservative: boolean,
): Record<string, Field> {
  const from = asSimplices(source);
  const old = simplicesOf(from.mesh);
  const to = targetOf(mesh, from.mesh);
  const fields = transferFields(from.mesh.fields ?? {}, old, from.neighbours!, to);
  if (isConservative) restoreLostPeaks(from, fields, to);
  const { volumes } = new Nodes(to.mesh);
  const entries = Object.entries(fields).map(([name, field]): [string, Field] => {
    const values =
      field.at === 'nodes'
        ? gatherRows(field.values, field.components, to.nodeRows)
        : meansOfPieces(field, to.cellRows, volumes, cellCount(mesh));
    return [name, { ...field, values }];
  });
  const onMesh = Object.fromEntries(entries);
  if (isConservative) matchIntegrals(source, { ...mesh, fields: onMesh });
  return onMesh;
}

function targetOf(given: Mesh, source: Mesh): Target {
  const values = new Float64Array(cellCount(given)).map((_, cell) => cell);
  const row: Field = { at: 'cells', kind: 'scalar', components: 1, values };
  const { mesh, oldNodeOfNew } = asSimplices({ ...given, fields: { row } });
  // The nodes of no cell get values too, after the others.
  const nodeRows = new Uint32Array(nodeCount(given)).map((_, node) => node);
  const used = new Set(oldNodeOfNew);
  const unused = oldNodeOfNew ? nodeRows.filter((node) => !used.has(node)) : new Uint32Array(0);
  oldNodeOfNew?.forEach((old, node) => (nodeRows[old] = node));
  unused.forEach((old, k) => (nodeRows[old] = nodeCount(mesh) + k));
  const more = gatherRows(given.coordinates, given.dimension, unused);
  const simplices = simplicesOf({ ...mesh, coordinates: concatenate([mesh.coordinates, more]) });
  const hasWalls = simplices.space === 'plane' || simplices.space === 'solid';
  return {
    mesh: simplices,
    hostCells: new Int32Array(nodeCount(mesh) + unused.length).fill(-1),
    walls: hasWalls ? boundaryMapBetween(new Cells(source), new Cells(mesh)) : undefined,
    nodeRows,
    cellRows: mesh.fields!.row.values,
  };
}

/** A running mean, which gives a cell of one piece that piece's very value. */
function meansOfPieces(
  { components, values }: Field,
  cellOfPiece: Float64Array,
  volumes: Float64Array,
  count: number,
): Float64Array {
  const [means, totals] = [new Float64Array(components * count), new Float64Array(count)];
  cellOfPiece.forEach((cell, piece) => {
    const share = volumes[piece] / (totals[cell] += volumes[piece]);
    for (let k = 0, at = components * cell; k < components; k++, at++)
      means[at] += share * (values[components * piece + k] - means[at]);
  });
  return means;
}
