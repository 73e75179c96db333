import { expect, test } from 'vitest';
import { box } from '../../../src/mesh/box.js';
import type { ElementType, Mesh } from '../../../src/mesh/mesh.js';
import { nodeRecipes } from '../../../src/mesh/shapes.js';
import { VisibleFaces } from '../../../src/mesh/surface/visible-faces.js';
import { surfaceOf, type Surface } from '../../../src/mesh/surface/surface-of.js';
import { tessellateLines } from '../../../src/mesh/surface/tessellate.js';

const CUBE = ['000', '100', '110', '010', '001', '101', '111', '011'];
const CORNERS: Partial<Record<ElementType, string[]>> = {
  line: ['000', '100'],
  triangle: ['000', '100', '010'],
  quadrilateral: CUBE.slice(0, 4),
  tetrahedron: ['000', '100', '010', '001'],
  pyramid: CUBE.slice(0, 5),
  prism: ['000', '100', '010', '001', '101', '011'],
  hexahedron: CUBE,
};

/** One reference element, with its nodes moved by `bend`. */
function element(type: ElementType, order: number, bend = (point: number[]) => point): Mesh {
  const points = nodeRecipes(type, order).map((recipe) =>
    [0, 1, 2].map((k) => recipe.reduce((sum, c) => sum + +CORNERS[type]![c][k], 0) / recipe.length),
  );
  const nodes = Uint32Array.from(points.keys());
  return {
    dimension: 3,
    coordinates: Float64Array.from(points.flatMap(bend)),
    elements: [{ type, order, nodes, tags: Int32Array.of(7) }],
  };
}

const vertexOf = ({ positions }: Surface, v: number) => [...positions.subarray(3 * v, 3 * v + 3)];

/** Positive only if the triangles close up and face outward. */
function enclosedVolume(surface: Surface): number {
  return [...surface.tags.keys()].reduce((sum, t) => {
    // From a point on no face's plane, so that each face counts.
    const [a, b, c] = [0, 1, 2].map((k) =>
      vertexOf(surface, surface.indices[3 * t + k]).map((x) => x - 0.1),
    );
    const minor = (i: number, j: number) => b[i] * c[j] - b[j] * c[i];
    return sum + (a[0] * minor(1, 2) + a[1] * minor(2, 0) + a[2] * minor(0, 1)) / 6;
  }, 0);
}

test("a solid's boundary faces outward, with its tags and no inner vertex", () => {
  const surface = surfaceOf(box(2, 2, 2));
  expect(enclosedVolume(surface)).toBeCloseTo(1, 6);
  expect([surface.positions.length / 3, surface.edges.length / 2]).toEqual([26, 72]);
  surface.indices.forEach((v, at) => {
    const side = surface.tags[Math.floor(at / 3)] - 1;
    expect(vertexOf(surface, v)[side >> 1]).toBe(side & 1);
  });
});

test('a planar mesh far from the origin keeps its digits', () => {
  const square = box(4, 4);
  const far = { ...square, coordinates: square.coordinates.map((x) => x + 1e9) };
  expect(surfaceOf(far, { origin: [1e9, 1e9, 0] })).toEqual(surfaceOf(square));
  expect(surfaceOf(square).tags).toEqual(new Int32Array(32).fill(1));
});

test.each([
  ['tetrahedron', 1 / 6, 6],
  ['pyramid', 1 / 3, 8],
  ['prism', 1 / 2, 9],
  ['hexahedron', 1, 12],
] as const)('a %s is closed, and only its own edges are edges', (type, volume, edges) => {
  const linear = surfaceOf(element(type, 1));
  expect(enclosedVolume(linear)).toBeCloseTo(volume, 6);
  expect(linear.edges.length / 2).toBe(edges);
  expect(new Set(linear.tags)).toEqual(new Set([0]));
  expect(enclosedVolume(surfaceOf(element(type, 2)))).toBeCloseTo(volume, 6);
});

test.each([
  ['triangle', 2],
  ['triangle', 3],
  ['triangle', 5],
  ['quadrilateral', 2],
] as const)('a %s of order %i follows a polynomial of that degree', (type, order) => {
  const height = (x: number, y: number) => (x - 0.4 * y) ** order + x * y;
  const bent = element(type, order, ([x, y]) => [x, y, height(x, y)]);
  const surface = surfaceOf(bent, { divisions: 7 });
  expect(surface.tags).toEqual(new Int32Array(type === 'triangle' ? 49 : 98).fill(7));
  expect(surface.edges.length / 2).toBe(7 * CORNERS[type]!.length);
  for (const v of surface.indices) {
    const [x, y, z] = vertexOf(surface, v);
    expect(z).toBeCloseTo(height(x, y), 6);
  }
});

test.each([1, 2, 3, 5])('a line of order %i follows a polynomial of that degree', (order) => {
  const bent = element('line', order, ([x]) => [x, x ** order, 0]);
  const { ends, tags } = tessellateLines(bent, bent.elements, 4);
  const stops = order === 1 ? [0, 1] : [0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1];
  expect([...ends]).toEqual(
    stops.flatMap((x) => [x, x ** order, 0]).map((x) => expect.closeTo(x, 12)),
  );
  expect(tags).toEqual(new Int32Array(stops.length / 2).fill(7));
});

test('a face between cells of different shapes shows only when one is hidden', () => {
  const cube = element('hexahedron', 1);
  const roof = { type: 'pyramid', order: 1, nodes: Uint32Array.of(4, 5, 6, 7, 8) } as const;
  const house: Mesh = {
    dimension: 3,
    coordinates: Float64Array.of(...cube.coordinates, 0.5, 0.5, 2),
    elements: [...cube.elements, { ...roof, tags: Int32Array.of(2) }],
  };
  expect(surfaceOf(house).tags.length).toBe(14);
  const roofAlone = new VisibleFaces(house).faces(Uint8Array.of(0, 1));
  expect(roofAlone.flatMap(({ cells }) => cells)).toEqual([1, 1, 1, 1, 1]);
});

test('bad input is refused', () => {
  expect(() => surfaceOf(box(1, 1), { divisions: 0 })).toThrow(/divisions/);
  expect(() => surfaceOf(box(1, 1), { origin: [0, NaN, 0] })).toThrow(/origin/);
  expect(() => surfaceOf(box(1, 1, 1, 1))).toThrow(/four dimensions/);
  const broken = { ...box(1, 1), coordinates: new Float64Array(2) };
  expect(() => surfaceOf(broken)).toThrow(expect.objectContaining({ code: 'invalid-mesh' }));
});
