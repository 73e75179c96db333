import { CavitasError, type MeshFormat } from '../index.js';
import { chooseFormat, MESH_FORMATS } from '../io/formats.js';

/** The other formats hold corners alone. */
const HIGHEST_ORDER: Partial<Record<MeshFormat, number>> = {
  mesh: 4,
  meshb: 4,
  msh: 10,
  vtu: 10,
  vtk: 10,
};

/** Refuses, before a long job, an output that cannot hold the order that is asked for. */
export function assertHoldsOrder(output: string, order: number = 1): void {
  const highest = HIGHEST_ORDER[chooseFormat(MESH_FORMATS, { name: output })] ?? 1;
  if (order <= highest) return;
  const message = `${output}: this format holds no elements of order ${order}; write a .msh or .vtu file`;
  throw new CavitasError('invalid-option', message);
}
