// Builds CGNS files node by node, as other programs lay them out.
import { loadHdf5 } from '../../../src/io/cgns/hdf5.js';
import { readTree, type StoredNode } from '../../../src/io/cgns/read-tree.js';
import {
  indexNode,
  standardNode,
  treeNode,
  writeTree,
  type TreeNode,
} from '../../../src/io/cgns/write-tree.js';
import type { Mesh } from '../../../src/mesh/mesh.js';
import { elementsOf } from '../../support/census.js';
import { readAs } from '../../support/exchange.js';
import { rows } from '../../support/meshes.js';

export const hdf5 = await loadHdf5();

export const numbers = (text: string) => rows(text).flat();
export const reals = (name: string, text: string) =>
  treeNode(name, 'DataArray_t', Float64Array.from(numbers(text)));
export const at = (location: string) => standardNode('GridLocation', location);
export const indices = (name: string, text: string) => indexNode(name, numbers(text));
export const inFamily = (name: string) => standardNode('FamilyName', name);
export const zoneBc = (...conditions: TreeNode[]) => standardNode('ZoneBC', undefined, conditions);
export const bc = (name: string, type: string, ...children: TreeNode[]) =>
  treeNode(name, 'BC_t', type, children);
export const family = (name: string, ...children: TreeNode[]) =>
  treeNode(name, 'Family_t', undefined, children);
export const solution = (name: string, ...children: TreeNode[]) =>
  treeNode(name, 'FlowSolution_t', undefined, children);
export const connections = (...children: TreeNode[]) =>
  standardNode('ZoneGridConnectivity', undefined, children);

/** `elements` has a row for each element. */
export function section(
  name: string,
  code: number,
  first: number,
  elements: string,
  ...more: TreeNode[]
) {
  return treeNode(
    name,
    'Elements_t',
    [code, 0],
    [
      treeNode('ElementRange', 'IndexRange_t', [first, first + rows(elements).length - 1]),
      treeNode('ElementConnectivity', 'DataArray_t', numbers(elements)),
      ...more,
    ],
  );
}

/** Structured if `sizes` are given. */
export function zone(name: string, points: string, children: TreeNode[], sizes?: number[]) {
  const table = rows(points);
  const axes = table[0].map((_, k) =>
    reals(`Coordinate${'XYZ'[k]}`, table.map((row) => row[k]).join()),
  );
  const counts = sizes
    ? [...sizes, ...sizes.map((size) => size - 1), ...sizes.map(() => 0)]
    : [table.length, 0, 0];
  return treeNode(name, 'Zone_t', counts, [
    standardNode('ZoneType', sizes ? 'Structured' : 'Unstructured'),
    standardNode('GridCoordinates', undefined, axes),
    ...children,
  ]);
}

export function tree(dimension: number, children: TreeNode[], version = 4.4) {
  return [
    treeNode('CGNSLibraryVersion', 'CGNSLibraryVersion_t', Float32Array.of(version)),
    treeNode('Base', 'CGNSBase_t', [dimension, dimension], children),
  ];
}

export const read = (nodes: TreeNode[]) => readAs('a.cgns', writeTree(hdf5, nodes));

/** Looks at the node of a file that has this path. */
export function inspect<Seen>(bytes: Uint8Array, path: string, look: (node: StoredNode) => Seen) {
  return readTree(hdf5, bytes, 'a.cgns', (root) =>
    look(path.split('/').reduce((node, name) => node.required(name), root)),
  );
}

/** How many elements of one dimension have each name, or each tag if it has none. */
export function countsByName(mesh: Mesh, dimension: number) {
  const counts: Record<string, number> = {};
  for (const element of elementsOf(mesh).filter((one) => one.dimension === dimension))
    counts[element.name ?? element.tag] = (counts[element.name ?? element.tag] ?? 0) + 1;
  return counts;
}
