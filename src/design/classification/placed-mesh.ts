import { product, transpose, type Matrix } from '../../math/dense.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { withPoints } from '../../mesh/simplices.js';
import { placedPoints, type Placement } from '../compare/motion.js';

/** Vectors and tensors turn with it. */
export function placedMesh(placement: Placement, { mesh, points, space }: Cells): Mesh {
  const images = placedPoints(placement, points);
  // Rounding must not make a surface of a planar mesh.
  if (space === 'plane' && Math.abs(placement.rotation[2][2]) > 1 - 1e-9)
    for (let at = 5; at < images.length; at += 3) images[at] = images[2];
  const fields = Object.entries(mesh.fields ?? {}).map(([name, field]) => [
    name,
    turnedField(placement.rotation, field),
  ]);
  return {
    ...withPoints(mesh, images),
    ...(mesh.fields && { fields: Object.fromEntries(fields) }),
  };
}

function turnedField(rotation: Matrix, field: Field): Field {
  const { kind, components } = field;
  const axes = kind === 'vector' ? components : (Math.sqrt(8 * components + 1) - 1) / 2;
  if (kind === 'scalar' || (axes !== 2 && axes !== 3)) return field;
  const turn = rotation.slice(0, axes).map((row) => row.slice(0, axes));
  const values = new Float64Array(field.values.length);
  for (let at = 0; at < values.length; at += components) {
    const own = [...field.values.subarray(at, at + components)];
    values.set(
      kind === 'vector' ? product([own], transpose(turn))[0] : turnedTensor(turn, own),
      at,
    );
  }
  return { ...field, values };
}

function turnedTensor(turn: Matrix, lower: number[]): number[] {
  const entry = (i: number, j: number): number => lower[(i * (i + 1)) / 2 + j];
  const full = turn.map((row, i) => row.map((_, j) => entry(Math.max(i, j), Math.min(i, j))));
  return product(product(turn, full), transpose(turn)).flatMap((row, i) => row.slice(0, i + 1));
}
