// Judges meshes with layers, by none of the library's own geometry.
import { expect } from 'vitest';
import { mend, type ElementType, type Mesh } from '../../src/index.js';
import { exactSign, expectValid, measureByTag, pointOf } from './expect-valid.js';
import { rowsOf } from './meshes.js';

const lists = (text: string) => text.split(' ').map((word) => Array.from(word, Number));
const CORNERS: Partial<Record<ElementType, number[][]>> = {
  triangle: lists('012'),
  quadrilateral: lists('013 120 231 302'),
  tetrahedron: lists('0123'),
  pyramid: lists('0134 1204 2314 3024'),
  prism: lists('0123 1204 2015 3540 4351 5432'),
};
/** Facing outward. */
const FACETS: Partial<Record<ElementType, number[][]>> = {
  triangle: lists('01 12 20'),
  quadrilateral: lists('01 12 23 30'),
  tetrahedron: lists('021 013 032 123'),
  pyramid: lists('0321 014 124 234 304'),
  prism: lists('021 345 0143 1254 2035'),
};

export function elementsOf(mesh: Mesh, ...types: ElementType[]) {
  return mesh.elements
    .filter(({ type }) => types.includes(type))
    .flatMap((block) =>
      rowsOf(block).map((nodes, e) => ({ type: block.type, nodes, tag: block.tags[e] })),
    );
}

export const cellsOf = (mesh: Mesh) =>
  mesh.dimension === 2
    ? elementsOf(mesh, 'triangle', 'quadrilateral')
    : elementsOf(mesh, 'tetrahedron', 'pyramid', 'prism');
export const facetsOf = (mesh: Mesh) =>
  mesh.dimension === 2 ? elementsOf(mesh, 'line') : elementsOf(mesh, 'triangle', 'quadrilateral');
export const stackedOf = (mesh: Mesh) =>
  elementsOf(mesh, mesh.dimension === 2 ? 'quadrilateral' : 'prism');

/** The same for every start of a polygon, and not for its reverse. */
function cycleOf(nodes: number[]) {
  const first = nodes.length === 2 ? 0 : nodes.indexOf(Math.min(...nodes));
  return [...nodes.slice(first), ...nodes.slice(0, first)].join();
}

/** Closes every test that makes layers. Returns the measure of each region. */
export function expectLayered(mesh: Mesh, { facesOutward = true } = {}) {
  const cells = cellsOf(mesh);
  const invalid = cells.filter(({ type, nodes }) =>
    CORNERS[type]!.some((corner) => exactSign(corner.map((k) => pointOf(mesh, nodes[k]))) <= 0),
  );
  expect(invalid.slice(0, 3)).toEqual([]);
  const facets = cells.flatMap(({ type, nodes }) =>
    FACETS[type]!.map((facet) => facet.map((k) => nodes[k])),
  );
  const all = new Set(facets.map(cycleOf));
  expect(all.size).toBe(facets.length);
  const isOpen = (nodes: number[]) => !all.has(cycleOf(nodes.toReversed()));
  const open = facets.filter(isOpen).map(cycleOf);
  const listed = facetsOf(mesh)
    .map(({ nodes }) => (facesOutward || all.has(cycleOf(nodes)) ? nodes : nodes.toReversed()))
    .filter((nodes) => !all.has(cycleOf(nodes)) || isOpen(nodes));
  expect(listed.map(cycleOf).sort()).toEqual(open.sort());
  expect(new Set(cells.flatMap(({ nodes }) => nodes)).size).toBe(
    mesh.coordinates.length / mesh.dimension,
  );
  const cut = mend(mesh, { simplices: true }).mesh;
  expectValid(cut);
  return measureByTag(cut);
}

/** For each node of a wall, the nodes above it, from that one up, by the prisms or the quadrilaterals. */
export function columnsOf(mesh: Mesh, ...tags: number[]): number[][] {
  const above = new Map<number, number>();
  for (const { nodes } of stackedOf(mesh)) {
    const pairs = nodes.length === 4 ? lists('03 12') : lists('03 14 25');
    for (const [low, high] of pairs) above.set(nodes[low], nodes[high]);
  }
  const onWall = facetsOf(mesh).filter(({ tag }) => tags.includes(tag));
  return [...new Set(onWall.flatMap(({ nodes }) => nodes))].map((foot) => {
    const column = [foot];
    while (above.has(column.at(-1)!)) column.push(above.get(column.at(-1)!)!);
    return column;
  });
}

export const distanceOf = (mesh: Mesh, a: number, b: number) =>
  Math.hypot(...pointOf(mesh, a).map((x, k) => x - pointOf(mesh, b)[k]));

export const heightsOf = (mesh: Mesh, column: number[]) =>
  column.slice(1).map((node, k) => distanceOf(mesh, column[k], node));

/** Above the wall, of each level. */
export const levelsOf = (first: number, growth: number, layers: number) =>
  Array.from({ length: layers + 1 }, (_, k) => (first * (growth ** k - 1)) / (growth - 1));

export const layersOn = (
  tags: (number | string)[],
  layers: number | 'auto',
  firstHeight: number,
  growth = 1.2,
) => ({ from: 'wall', tags, layers, firstHeight, growth }) as const;
