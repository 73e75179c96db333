// Lays out a tree of nodes as the CGNS library does in HDF5.
import type { Group } from 'h5wasm';
import { CavitasError } from '../../core/error.js';
import { causeOf, DATA, withMemoryFile, type Hdf5 } from './hdf5.js';

type Values = Int8Array | Int32Array | BigInt64Array | Float32Array | Float64Array;

export interface TreeNode {
  name: string;
  label: string;
  value?: Values;
  /** HDF5's, which is CGNS's reversed. One axis if it is not given. */
  shape?: number[];
  children: TreeNode[];
}

const DATA_TYPES: Record<string, string> = {
  Int8Array: 'C1',
  Int32Array: 'I4',
  BigInt64Array: 'I8',
  Float32Array: 'R4',
  Float64Array: 'R8',
};

/** A plain list is of 32-bit integers. */
export function treeNode(
  name: string,
  label: string,
  value?: Values | number[] | string,
  children: TreeNode[] = [],
): TreeNode {
  if (typeof value === 'string') return { name, label, value: characters(value), children };
  return { name, label, value: Array.isArray(value) ? Int32Array.from(value) : value, children };
}

/** A node whose label is its name and `_t`, such as `GridLocation`. */
export function standardNode(
  name: string,
  value?: number[] | string,
  children?: TreeNode[],
): TreeNode {
  return treeNode(name, `${name}_t`, value, children);
}

/** A range or a list of the indices of an unstructured zone, such as `PointRange`. */
export function indexNode(name: string, indices: Int32Array | number[]): TreeNode {
  const label = name.includes('Range') ? 'IndexRange_t' : 'IndexArray_t';
  return { ...treeNode(name, label, indices), shape: [indices.length, 1] };
}

function characters(text: string): Int8Array {
  return new Int8Array(new TextEncoder().encode(text));
}

function describe(group: Group, name: string, label: string, type: string): void {
  group.create_attribute('name', name, null, 'A33');
  group.create_attribute('label', label, null, 'A33');
  group.create_attribute('type', type, null, 'A3');
}

function writeNode(parent: Group, { name, label, value, shape, children }: TreeNode): void {
  // The CGNS library numbers children in the order of their making.
  const group = parent.create_group(name, true);
  describe(group, name, label, value ? DATA_TYPES[value[Symbol.toStringTag]] : 'MT');
  group.create_attribute('flags', Int32Array.of(1));
  if (value) group.create_dataset({ name: DATA, data: value, shape });
  for (const child of children) writeNode(group, child);
}

function writeFile(hdf5: Hdf5, path: string, nodes: TreeNode[]): void {
  // The layout of HDF5 1.8, which the oldest solvers read.
  const file = new hdf5.File(path, 'w', { track_order: true, libver: 'v108' });
  try {
    describe(file, 'HDF5 MotherNode', 'Root Node of HDF5 File', 'MT');
    file.create_dataset({ name: ' format', data: characters('IEEE_LITTLE_32\0') });
    const version = characters('HDF5 Version 1.8.0'.padEnd(33, '\0'));
    file.create_dataset({ name: ' hdf5version', data: version });
    for (const node of nodes) writeNode(file, node);
  } finally {
    file.close();
  }
}

/** The file whose root has these children. */
export function writeTree(hdf5: Hdf5, nodes: TreeNode[]): Uint8Array {
  return withMemoryFile(hdf5, new Uint8Array(0), (path) => {
    // HDF5 stamps each group with the time, and h5wasm has no switch for that. The same mesh must
    // give the same bytes, so the clock stands still for this call, in which no other code runs.
    const { now } = Date;
    Reflect.set(Date, 'now', () => 0);
    try {
      writeFile(hdf5, path, nodes);
      return hdf5.module.FS.readFile(path);
    } catch (error) {
      const cause = `the HDF5 file does not fit in memory (${causeOf(error)})`;
      throw new CavitasError('too-large', cause, { cause: error });
    } finally {
      Reflect.set(Date, 'now', now);
    }
  });
}
