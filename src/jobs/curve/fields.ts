import type { CurvedInput } from '../../engine/curved-input.js';
import { transferCellValues } from '../../engine/transfer/cell-values.js';
import { transferNodeValues, type Places } from '../../engine/transfer/node-values.js';
import { unload } from '../../engine/unload.js';
import { addScaled, copy } from '../../math/vector.js';
import { CurvedCells } from '../../mesh/curved-cells.js';
import { Locator, locatorOf } from '../../mesh/locate/locator.js';
import type { Field } from '../../mesh/mesh.js';
import { Nodes } from '../../mesh/nodes.js';
import { simplicesOf } from '../../mesh/simplices.js';
import type { CurvedMesh } from './curved-mesh.js';

/**
 * The input's fields on a curved mesh. A linear input is read at the nodes' straight places, so
 * that a wall's nodes get the wall's values. `hasSameCells` spares the cell fields a transfer.
 */
export function transferCurvedFields(
  { whole, cells: old, background, mesh: corners }: CurvedInput,
  mesh: CurvedMesh,
  hasSameCells: boolean,
): Record<string, Field> {
  const { work, cells, points } = mesh;
  const fields = Object.entries(whole.fields ?? {});
  const locator = locatorOf(background.mesh, background.neighbours);
  const { count: size } = old.element;
  const places: Places = {
    corners: new Uint32Array(size * mesh.count),
    weights: new Float64Array(size * mesh.count),
    gaps: points.slice(),
  };
  // Where each new vertex would be if the old cells were straight, as they are when clipped.
  const amongCorners = new Float64Array(3 * work.vertices.count);
  const isDone = new Uint8Array(mesh.count);
  const { hostCells } = work.vertices;
  const point = new Float64Array(3);
  cells.nodes.forEach((node, at) => {
    if (isDone[node]) return;
    isDone[node] = 1;
    copy(old.element.order > 1 ? points : mesh.straight, 3 * node, point, 0);
    const place = Math.floor(at / cells.element.count);
    const vertex = node < work.vertices.count ? node : cells.nodes[cells.element.count * place];
    const cell = locator.locate(point, hasSameCells ? place : hostCells[vertex]);
    old.evaluate(cell, locator.weights);
    for (let k = 0; node === vertex && k < locator.size; k++) {
      const corner = 3 * locator.nodes[locator.size * cell + k];
      addScaled(amongCorners, 3 * node, locator.weights[k], background.mesh.points, corner);
    }
    places.corners.set(old.nodes.subarray(size * cell, size * (cell + 1)), size * node);
    places.weights.set(old.values, size * node);
    addScaled(places.gaps, 3 * node, -1, old.point, 0);
  });

  const onCells = fields.map(([, field]) => field).filter(({ at }) => at === 'cells');
  const transfer = (): Float64Array[] => {
    const fresh = simplicesOf(unload(work, corners));
    const [from, to] = [new Nodes(background.mesh), new Nodes(fresh)];
    if (!background.mesh.curved)
      return transferCellValues(onCells, from, to, locator, { hostCells });
    fresh.curved = new CurvedCells(cells.element, points, cells.nodes);
    const straight = new Locator(background.mesh, background.neighbours);
    return transferCellValues(onCells, from, to, straight, { hostCells }, amongCorners);
  };
  const cellValues = hasSameCells ? onCells.map(({ values }) => values.slice()) : transfer();
  const valuesOf = (field: Field): Float64Array =>
    field.at === 'nodes'
      ? transferNodeValues(field, old.points, 3, places)
      : cellValues[onCells.indexOf(field)];
  return Object.fromEntries(
    fields.map(([name, field]) => [name, { ...field, values: valuesOf(field) }]),
  );
}
