// What solvers' formats cannot hold, and the notes that say so.
import { CavitasError } from '../core/error.js';
import { counted } from '../core/words.js';
import { flagged, mergeBlocks, selectNodes } from '../mesh/blocks.js';
import { nodeCount, type ElementBlock, type Field, type Mesh } from '../mesh/mesh.js';
import { nodesPerElement, SHAPES } from '../mesh/shapes.js';
import { pointsInSpace } from '../mesh/simplices.js';
import { usedNodeFlags } from './node-queries.js';
import { pickColumns } from './tables.js';

export function refuse4D(mesh: Mesh, format: string): void {
  if (mesh.dimension < 4) return;
  throw new CavitasError('unsupported', `${format} files hold no 4D meshes; use .mesh`);
}

/** Three coordinates for each node, for a format that knows no other count. */
export function coordinatesIn3d(mesh: Mesh, format: string): Float64Array {
  refuse4D(mesh, format);
  return pointsInSpace(mesh);
}

/** VTK and Gmsh pad a 2D vector with a zero. This is the field without it. */
export function unpadded(field: Field): Field {
  const { kind, components, values } = field;
  const isPadded =
    kind === 'vector' && components === 3 && values.every((x, at) => at % 3 < 2 || x === 0);
  return isPadded ? { ...field, components: 2, values: withoutThirds(values) } : field;
}

export function withoutThirds(values: Float64Array): Float64Array {
  return pickColumns(values, 3, [0, 1]);
}

export function noteLostMarks({ elements }: Mesh, notes: string[]): void {
  let required = 0;
  let sharp = 0;
  for (const block of elements) {
    if (block.required) required += flagged(block.required).length;
    // A point is read back as a corner, and any other element as unmarked.
    const isPoint = block.type === 'point';
    if (block.sharp) sharp += block.sharp.filter((flag) => Boolean(flag) !== isPoint).length;
  }
  if (required) notes.push(`left out the required marks of ${counted(required, 'element')}`);
  if (sharp) notes.push(`left out the sharp marks of ${counted(sharp, 'element')}`);
}

/**
 * For a format that holds only the linear elements that `isHeld` picks, and no periodicity. Gives
 * one block for each type.
 */
export function linearPart(
  input: Mesh,
  isHeld: (block: ElementBlock) => boolean,
  notes: string[],
): Mesh {
  const { periodic = [], ...mesh } = mergeBlocks(input);
  const pairs = periodic.reduce((sum, { length }) => sum + length / 2, 0);
  if (pairs) notes.push(`left out ${counted(pairs, 'periodic pair')}`);
  for (const block of mesh.elements) {
    if (!isHeld(block)) notes.push(`left out ${counted(block.tags.length, block.type)}`);
  }
  const held = { ...mesh, elements: mesh.elements.filter(isHeld) };
  noteLostMarks(held, notes);
  return held.elements.every(({ order }) => order === 1) ? held : firstOrderMesh(held, notes);
}

function firstOrderMesh(mesh: Mesh, notes: string[]): Mesh {
  const elements = mesh.elements.map((block): ElementBlock => {
    const { type, order, tags } = block;
    if (order > 1) {
      notes.push(`wrote only the corners of ${counted(tags.length, type)} of order ${order}`);
    }
    return { type, order: 1, nodes: cornerNodes(block), tags };
  });
  return mergeBlocks(withoutUnusedNodes({ ...mesh, elements }));
}

export function cornerNodes({ type, order, nodes }: ElementBlock): Uint32Array {
  if (order === 1) return nodes;
  return pickColumns(nodes, nodesPerElement(type, order), [...SHAPES[type].mirror.keys()]);
}

export function withoutUnusedNodes(mesh: Mesh): Mesh {
  const kept = flagged(usedNodeFlags(mesh));
  const newOfOld = new Uint32Array(nodeCount(mesh));
  kept.forEach((old, node) => (newOfOld[old] = node));
  return selectNodes(mesh, kept, newOfOld);
}
