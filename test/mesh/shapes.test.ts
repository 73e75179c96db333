import { expect, test } from 'vitest';
import type { ElementType } from '../../src/mesh/mesh.js';
import { nodeRecipes, nodesOfPart, nodesPerElement, SHAPES } from '../../src/mesh/shapes.js';

const spelled = (type: ElementType, order: number) =>
  nodeRecipes(type, order)
    .map((recipe) => recipe.toSorted().join(''))
    .join(' ');

test("nodes are in the order of Gmsh's manual", () => {
  expect(spelled('line', 3)).toBe('000 111 001 011');
  expect(spelled('triangle', 3)).toBe('000 111 222 001 011 112 122 022 002 012');
  expect(spelled('tetrahedron', 2)).toBe('00 11 22 33 01 12 02 03 23 13');
  expect(spelled('quadrilateral', 2)).toBe('00 11 22 33 01 12 23 03 0123');
});

const simplices = [1, 2, 3, 4, 5].flatMap((order) =>
  ['line', 'triangle', 'tetrahedron'].map((type) => [type, order]),
);
const others = [1, 2].flatMap((order) =>
  ['quadrilateral', 'pyramid', 'prism', 'hexahedron'].map((type) => [type, order]),
);

test.each([...simplices, ...others] as [ElementType, number][])(
  'the mirror of a %s of order %i permutes all its nodes',
  (type, order) => {
    const mirror = nodesOfPart(type, order, type, SHAPES[type].mirror);
    const all = Array.from({ length: nodesPerElement(type, order) }, (_, k) => k);
    expect(mirror.map((k) => mirror[k])).toEqual(all);
  },
);
