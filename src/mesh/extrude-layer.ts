import { CavitasError, refuseOption } from '../core/error.js';
import { figure, quoted } from '../core/words.js';
import { boxAround, boxDiagonal } from '../math/bounds.js';
import { concatenate, mergeBlocks, sharpFlags } from './blocks.js';
import { liftedField } from './field-dimensions.js';
import { newTag } from './mend/mend.js';
import { areSolid, flip } from './mend/orient.js';
import { cellBlocks, cellCount, cellDimension, nodeCount } from './mesh.js';
import type { ElementBlock, ElementType, Mesh } from './mesh.js';
import { SHAPES } from './shapes.js';
import { pointsInSpace } from './simplices.js';

const SWEPT_TYPE: Partial<Record<ElementType, ElementType>> = {
  point: 'line',
  line: 'quadrilateral',
  triangle: 'prism',
  quadrilateral: 'hexahedron',
};

/** Of the mesh's diagonal. */
const DEFAULT_THICKNESS = 0.01;

/**
 * Sweeps a mended planar mesh along z into one layer of prisms and hexahedra. Its own nodes make the
 * side `back`, and their copies, in the same order, the side `front`.
 */
export function extrudeLayer(mesh: Mesh, given: number | undefined, notes: string[]): Mesh {
  assertPlanar(mesh);
  const count = nodeCount(mesh);
  const back = pointsInSpace(mesh);
  const thickness = given ?? DEFAULT_THICKNESS * boxDiagonal(boxAround(back));
  if (back[2] + thickness === back[2])
    refuseOption(`extrude is too thin: ${thickness} is lost in z = ${back[2]}.`, 'extrude');
  if (given === undefined) notes.push(`extruded by ${figure(thickness, 6)}`);
  const front = back.map((value, at) => (at % 3 < 2 ? value : value + thickness));
  const inFront = (nodes: Uint32Array): Uint32Array => nodes.map((node) => node + count);

  const elements = mesh.elements.map((block) => sweep(block, count));
  const tagNames = (mesh.tagNames ?? []).map((one) => ({ ...one, dimension: one.dimension + 1 }));
  for (const side of ['front', 'back']) {
    const tag = newTag({ ...mesh, tagNames });
    let name = side;
    for (let k = 2; tagNames.some((one) => one.name === name); k++) name = `${side}_${k}`;
    if (name !== side)
      notes.push(`the name ${quoted(side)} is taken, so that side is ${quoted(name)}`);
    tagNames.push({ dimension: 2, tag, name });
    for (const { type, nodes, tags } of cellBlocks(mesh)) {
      const facets = { type, order: 1, nodes, tags: tags.map(() => tag) };
      const all = new Uint8Array(tags.length).fill(1);
      elements.push(side === 'front' ? { ...facets, nodes: inFront(nodes) } : flip(facets, all));
    }
  }

  const layer: Mesh = { dimension: 3, coordinates: concatenate([back, front]), elements, tagNames };
  if (mesh.periodic)
    layer.periodic = mesh.periodic.map((pairs) => concatenate([pairs, inFront(pairs)]));
  if (mesh.fields) {
    const rows = {
      nodes: new Uint32Array(2 * count).map((_, node) => node % count),
      cells: new Uint32Array(cellCount(mesh)).map((_, cell) => cell),
    };
    layer.fields = Object.fromEntries(
      Object.entries(mesh.fields).map(([name, field]) => [
        name,
        liftedField(field, rows[field.at], 2, 0),
      ]),
    );
  }
  return mergeBlocks(layer);
}

function assertPlanar(mesh: Mesh): void {
  const refuse = (reason: string): never => {
    const message = `only a linear mesh in a plane of constant z can be extruded, but ${reason}.`;
    throw new CavitasError('unsupported', message);
  };
  const dimension = cellDimension(mesh);
  if (dimension !== 2) refuse(`this has cells of dimension ${dimension}`);
  if (!areSolid(mesh, cellBlocks(mesh))) refuse('this is a surface in space');
  const curved = mesh.elements.find(({ type, order }) => order > 1 && type !== 'point');
  if (curved) refuse(`this has a ${curved.type} of order ${curved.order}`);
}

/** A corner becomes a ridge. A line with the cells on its left becomes a facet that faces outward. */
function sweep(block: ElementBlock, count: number): ElementBlock {
  const { type, nodes, tags, required } = block;
  const size = SHAPES[type].corners;
  const swept = new Uint32Array(2 * nodes.length);
  for (let first = 0; first < nodes.length; first += size) {
    for (let k = 0; k < size; k++) {
      swept[2 * first + k] = nodes[first + k];
      swept[2 * first + size + k] = nodes[first + (type === 'line' ? 1 - k : k)] + count;
    }
  }
  return {
    type: SWEPT_TYPE[type]!,
    order: 1,
    nodes: swept,
    tags,
    ...(required && { required }),
    ...(type === 'point' && { sharp: sharpFlags(block) }),
  };
}
