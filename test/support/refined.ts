// Meshes that the tests of refinement share, and a form of a mesh that no numbering changes.
import type { ElementType, Field, Mesh } from '../../src/index.js';
import { box } from '../../src/mesh/box.js';
import { cellBlocks } from '../../src/mesh/mesh.js';
import { simplices } from './expect-valid.js';
import { block, meshOf, rowsOf } from './meshes.js';
import { mapped, pointsOf } from './shapes.js';

/** A cube with a prism at one side, a pyramid on top, and a tetrahedron on that. */
export function house() {
  const points = [
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 0, 1],
    [1, 1, 1],
    [0, 1, 1],
    [2, 0.5, 0],
    [2, 0.5, 1],
    [0.5, 0.5, 1.7],
    [0.5, -0.6, 1.8],
  ];
  const cells: [ElementType, number[]][] = [
    ['hexahedron', [2, 3, 0, 1, 6, 7, 4, 5]],
    ['prism', [8, 2, 1, 9, 6, 5]],
    ['pyramid', [5, 6, 7, 4, 10]],
    ['tetrahedron', [4, 5, 10, 11]],
  ];
  return meshOf(points, ...cells.map(([type, nodes], k) => block(type, [nodes], k + 1)));
}

/** Prisms on a quarter of a pipe's inner wall, 1e-6 high at first, as columns over its triangles. */
export function wallLayers() {
  const base = box(8, 2);
  const heights = [0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 0.4];
  const count = pointsOf(base).length;
  const points = heights.flatMap((height) =>
    pointsOf(base).map(([turn, z]) => [
      (1 + height) * Math.cos((turn * Math.PI) / 2),
      (1 + height) * Math.sin((turn * Math.PI) / 2),
      z,
    ]),
  );
  const triangles = simplices(base, 3).map(({ nodes }) => nodes);
  const prisms = heights
    .slice(1)
    .flatMap((_, k) =>
      triangles.map((nodes) =>
        [k, k + 1].flatMap((row) => nodes.map((node) => row * count + node)),
      ),
    );
  return meshOf(points, block('triangle', triangles, 5), block('prism', prisms, 1));
}

/** A thin bent shell whose inner wall would bulge through its required outer one (tag 2), so that nodes are drawn back. */
export function tightShell(divisions: number[], thickness = 0.002): Mesh {
  const mesh = mapped(box(...divisions), (r, turn, ...rest) => [
    (1 + thickness * r) * Math.cos(1.5 * turn),
    (1 + thickness * r) * Math.sin(1.5 * turn),
    ...rest,
  ]);
  const walls = mesh.elements.find(
    ({ nodes, tags }) => nodes.length === divisions.length * tags.length,
  )!;
  walls.required = Uint8Array.from(walls.tags, (tag) => +(tag === 2));
  return mesh;
}

/** Nodes are named by their coordinates and values, to the last bit, and every list is sorted. */
export function unnumbered(mesh: Mesh) {
  const valuesAt = (at: Field['at'], row: number) =>
    Object.entries(mesh.fields ?? {})
      .filter(([, field]) => field.at === at)
      .map(
        ([name, { values, components: size }]) =>
          `${name}=${values.subarray(size * row, size * (row + 1))}`,
      );
  const names = pointsOf(mesh).map((point, node) => `(${point} ${valuesAt('nodes', node)})`);
  let cell = 0;
  const elements = mesh.elements.flatMap((held) => {
    const isCells = cellBlocks(mesh).includes(held);
    return rowsOf(held).map((nodes, e) =>
      [
        held.type,
        held.tags[e],
        held.required?.[e] ?? 0,
        held.sharp?.[e] ?? +(held.type === 'point'),
        nodes.map((node) => names[node]),
        isCells ? valuesAt('cells', cell++) : '',
      ].join(' '),
    );
  });
  const periodic = mesh.periodic?.map((pairs) => Array.from(pairs, (node) => names[node]));
  return { nodes: names.toSorted(), elements: elements.sort(), periodic, tagNames: mesh.tagNames };
}
