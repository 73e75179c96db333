// A zone's sizes and vertices, and the arrays and the indices that refer to them.
import { listed } from '../../core/words.js';
import type { Numbers, StoredNode } from './read-tree.js';

export interface ZoneGrid {
  node: StoredNode;
  isStructured: boolean;
  /** The vertices along each axis. An unstructured zone has one axis. */
  sizes: number[];
  vertexCount: number;
  physicalDimension: 2 | 3;
  coordinates: Float64Array;
}

export const COORDINATES = ['CoordinateX', 'CoordinateY', 'CoordinateZ'];

export function productOf(sizes: number[]): number {
  return sizes.reduce((product, size) => product * size, 1);
}

/** The cells along each axis of a structured zone. */
export function cellSizesOf(sizes: number[]): number[] {
  return sizes.map((size) => Math.max(size - 1, 1));
}

export function readGrid(node: StoredNode, dimension: 2 | 3): ZoneGrid {
  // The oldest files have only structured zones, and do not say so.
  const type = node.child('ZoneType')?.text() ?? 'Structured';
  const isStructured = type === 'Structured';
  if (!isStructured && type !== 'Unstructured')
    node.fail('the zone is neither structured nor unstructured', 'unsupported');
  const counts = node.integers(isStructured ? undefined : 3);
  const sizes = Array.from(counts.subarray(0, counts.length / 3));
  if (!sizes.length || sizes.length > dimension || sizes.some((size) => size < 0))
    node.fail(`the zone's size, ${listed(Array.from(counts, String))}, is impossible`);

  const grid = node.required('GridCoordinates');
  if (grid.child('CoordinateR'))
    grid.fail('only Cartesian coordinates are read, and these are polar', 'unsupported');
  // Some programs give a plane's mesh three dimensions, and leave out z.
  const names = COORDINATES.slice(0, grid.child(COORDINATES[2]) ? dimension : 2);
  const axes = names.map((name) => coreValues(grid, grid.required(name), sizes));
  const vertexCount = productOf(sizes);
  const coordinates = new Float64Array(dimension * vertexCount);
  axes.forEach((values, axis) => {
    for (let v = 0; v < vertexCount; v++) coordinates[dimension * v + axis] = values[v];
  });
  return { node, isStructured, sizes, vertexCount, physicalDimension: dimension, coordinates };
}

/** An array's values without those of its parent's `Rind`: the ghost layers round the zone. */
export function coreValues(parent: StoredNode, array: StoredNode, sizes: number[]): Numbers {
  const rind = parent.child('Rind')?.integers(2 * sizes.length) ?? new Int32Array(6);
  if (rind.some((layers) => layers < 0)) parent.fail('the Rind is negative');
  const padded = sizes.map((size, axis) => size + rind[2 * axis] + rind[2 * axis + 1]);
  const values = array.numbers();
  if (values.length !== productOf(padded))
    array.fail(`the zone needs ${productOf(padded)} values, but there are ${values.length}`);
  if (values.length === productOf(sizes)) return values;
  const core = new Float64Array(productOf(sizes));
  if (!core.length) return core;
  const first = sizes.map((_, axis) => rind[2 * axis] + 1);
  const last = sizes.map((size, axis) => rind[2 * axis] + size);
  placesInRange(padded, first, last).forEach((place, k) => (core[k] = values[place]));
  return core;
}

/**
 * The places from 0 of a box of indices from 1, which may run backward. `axes` orders the axes from
 * the fastest.
 */
export function placesInRange(
  sizes: number[],
  first: number[],
  last: number[],
  axes: number[] = [...sizes.keys()],
): Uint32Array {
  const lengthOf = (axis: number): number => Math.abs(last[axis] - first[axis]) + 1;
  const places = new Uint32Array(productOf(axes.map(lengthOf)));
  places[0] = placeOf(sizes, first);
  let filled = 1;
  for (const axis of axes) {
    const step = Math.sign(last[axis] - first[axis]) * productOf(sizes.slice(0, axis));
    const end = filled * lengthOf(axis);
    for (let k = filled; k < end; k++) places[k] = places[k - filled] + step;
    filled = end;
  }
  return places;
}

function placeOf(sizes: number[], index: number[]): number {
  return index.reduceRight((place, along, axis) => place * sizes[axis] + along - 1, 0);
}

export function isRange({ name }: StoredNode): boolean {
  return name.includes('Range');
}

/** The vertices, from 0, of a range or a list. `indices` stand for the node's own. */
export function verticesOf(
  { sizes, node: zone }: ZoneGrid,
  set: StoredNode,
  { axes, indices }: { axes?: number[]; indices?: Numbers } = {},
): Uint32Array {
  const width = sizes.length;
  const values = indices ?? set.integers(isRange(set) ? 2 * width : undefined);
  const stray = values.find((index, at) => index < 1 || index > sizes[at % width]);
  if (stray !== undefined)
    set.fail(`index ${stray} is out of range; ${zone.name} has ${sizes.join(' by ')} vertices`);
  const row = (k: number): number[] => Array.from(values.subarray(width * k, width * (k + 1)));
  if (isRange(set)) return placesInRange(sizes, row(0), row(1), axes);
  return new Uint32Array(Math.floor(values.length / width)).map((_, k) => placeOf(sizes, row(k)));
}

/** Where a node's values or indices lie. */
export function locationOf(node: StoredNode): string {
  return node.child('GridLocation')?.text() ?? 'Vertex';
}

/** The child that says which vertices or elements a node is about. */
export function indexSetOf(node: StoredNode): StoredNode | undefined {
  return node.children().find(({ name }) => /^(Point|Element)(Range|List)$/.test(name));
}
