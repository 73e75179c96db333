// What solvers' formats cannot hold, and the notes that say so.
import { CavitasError } from '../core/error.js';
import { counted } from '../core/words.js';
import { flagged, gatherRows, mapFields, mergeBlocks } from '../mesh/blocks.js';
import { nodeCount, type ElementBlock, type Field, type Mesh } from '../mesh/mesh.js';
import { nodesPerElement, SHAPES } from '../mesh/shapes.js';

export function refuse4D(mesh: Mesh, format: string): void {
  if (mesh.dimension < 4) return;
  throw new CavitasError('unsupported', `${format} files hold no 4D meshes; use .mesh`);
}

/** Whether the mesh is 2D, or saved in 3D at one `z`. */
export function isPlanar({ dimension, coordinates }: Mesh): boolean {
  return dimension === 2 || coordinates.every((x, at) => at % 3 < 2 || x === coordinates[2]);
}

/** VTK and Gmsh pad a 2D vector with a zero. This is the field without it. */
export function unpadded(field: Field): Field {
  const { kind, components, values } = field;
  const isPadded =
    kind === 'vector' && components === 3 && values.every((x, at) => at % 3 < 2 || x === 0);
  return isPadded ? { ...field, components: 2, values: withoutThirds(values) } : field;
}

export function withoutThirds(values: Float64Array): Float64Array {
  return new Float64Array((2 * values.length) / 3).map((_, at) => values[at + (at >> 1)]);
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
  return held.elements.every(({ order }) => order === 1) ? held : cornersOf(held, notes);
}

function cornersOf(mesh: Mesh, notes: string[]): Mesh {
  const isCorner = new Uint8Array(nodeCount(mesh));
  const linear = mesh.elements.map(({ type, order, nodes, tags }): ElementBlock => {
    if (order > 1) {
      notes.push(`wrote only the corners of ${counted(tags.length, type)} of order ${order}`);
    }
    const size = nodesPerElement(type, order);
    const { corners } = SHAPES[type];
    const kept = new Uint32Array(corners * tags.length).map(
      (_, at) => nodes[size * Math.floor(at / corners) + (at % corners)],
    );
    for (const node of kept) isCorner[node] = 1;
    return { type, order: 1, nodes: kept, tags };
  });
  return mergeBlocks(withNodes({ ...mesh, elements: linear }, flagged(isCorner)));
}

/** The mesh on some of its nodes, which include all those of its elements. */
export function withNodes(mesh: Mesh, kept: Uint32Array, newOfOld = inverse(mesh, kept)): Mesh {
  return {
    ...mapFields(mesh, 'nodes', ({ values, components }) => gatherRows(values, components, kept)),
    coordinates: gatherRows(mesh.coordinates, mesh.dimension, kept),
    elements: mesh.elements.map((block) => ({
      ...block,
      nodes: gatherRows(newOfOld, 1, block.nodes),
    })),
  };
}

function inverse(mesh: Mesh, kept: Uint32Array): Uint32Array {
  const newOfOld = new Uint32Array(nodeCount(mesh));
  kept.forEach((old, node) => (newOfOld[old] = node));
  return newOfOld;
}

/** The places that have each key, in order, by keys as they first appear. */
export function placesByKey(keys: Int32Array): Map<number, Uint32Array> {
  const groups = new Map<number, number[]>();
  let group: number[] = [];
  for (let place = 0; place < keys.length; place++) {
    if (place === 0 || keys[place] !== keys[place - 1]) {
      group = groups.get(keys[place]) ?? [];
      groups.set(keys[place], group);
    }
    group.push(place);
  }
  return new Map([...groups].map(([key, places]) => [key, new Uint32Array(places)]));
}
