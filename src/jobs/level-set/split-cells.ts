import { CavitasError } from '../../core/error.js';
import { concatenate, gatherRows, mapFields } from '../../mesh/blocks.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import { cellDimension, DIMENSION_OF_TYPE, type ElementBlock, type Mesh } from '../../mesh/mesh.js';
import { isSimplex, SHAPES } from '../../mesh/shapes.js';
import { cornersOf, Pieces } from '../spacetime/simplex-mesh.js';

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
  if (mesh.elements.every(({ type }) => isSimplex(type))) return { mesh, notes };

  const origins: Uint32Array[] = [];
  let firstCell = 0;
  const elements = mesh.elements.map((block) => {
    const pieces = new Pieces(block, DIMENSION_OF_TYPE[block.type]);
    for (let element = 0; element < block.tags.length; element++)
      for (const simplex of simplicesOfElement(block, cornersOf(block, element)))
        pieces.add(simplex, element);
    if (DIMENSION_OF_TYPE[block.type] === dimension) {
      origins.push(pieces.origins().map((origin) => firstCell + origin));
      firstCell += block.tags.length;
    }
    return pieces.finish();
  });
  const split = mapFields({ ...mesh, elements }, 'cells', ({ values, components }) =>
    gatherRows(values, components, concatenate(origins)),
  );
  return { mesh: mendMesh(split).mesh, notes: [...notes, 'split the cells into simplices'] };
}

/** Each face is a fan about its lowest vertex, and each cell a cone from its own, so all conform. */
function simplicesOfElement({ type }: ElementBlock, corners: number[]): number[][] {
  if (isSimplex(type)) return [corners];
  if (type === 'quadrilateral') return fanOf(corners);
  const apex = Math.min(...corners);
  return SHAPES[type].facets
    .map((facet) => facet.map((k) => corners[k]))
    .filter((facet) => !facet.includes(apex))
    .flatMap((facet) => fanOf(facet).map((triangle) => [apex, ...triangle]));
}

function fanOf(polygon: number[]): number[][] {
  const first = polygon.indexOf(Math.min(...polygon));
  const at = (k: number): number => polygon[(first + k) % polygon.length];
  return polygon.slice(2).map((_, k) => [at(0), at(k + 1), at(k + 2)]);
}
