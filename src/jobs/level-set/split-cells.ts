import { CavitasError } from '../../core/error.js';
import { cutIntoSimplices } from '../../mesh/cut-into-simplices.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import { cellDimension, type Mesh } from '../../mesh/mesh.js';
import { isMixed } from '../../mesh/simplices.js';

/** A mended mesh, with its quadrilaterals, hexahedra and the like cut into simplices. */
export function asSimplices(input: Mesh): { mesh: Mesh; notes: string[] } {
  const { mesh, notes } = mendMesh(input);
  const dimension = cellDimension(mesh);
  const refuse = (reason: string): never => {
    const message = `a level set needs a linear mesh of two or three dimensions, but ${reason}.`;
    throw new CavitasError('unsupported', message);
  };
  if (dimension < 2 || mesh.dimension > 3)
    refuse(`this has cells of ${dimension} in ${mesh.dimension}`);
  const curved = mesh.elements.find(({ type, order }) => order > 1 && type !== 'point');
  if (curved) refuse(`this has a ${curved.type} of order ${curved.order}`);
  if (!isMixed(mesh)) return { mesh, notes };
  return { mesh: cutIntoSimplices(mesh).mesh, notes: [...notes, 'split the cells into simplices'] };
}
