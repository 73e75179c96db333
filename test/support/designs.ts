// Shapes for the tests of design changes, and their meshes.
import { buildCad, buildSurrogate, type Solid } from '../../src/cad.js';
import {
  generate,
  project,
  type GenerateOptions,
  type Mesh,
  type Surrogate,
} from '../../src/index.js';
import type { Vector } from '../../src/math/vector.js';
import { simplices } from './expect-valid.js';
import { pointsOf } from './shapes.js';

export const block = (to: Vector, from: Vector = [0, 0, 0]): Solid => ({ shape: 'box', from, to });
export const rod = (from: Vector, to: Vector, radius: number): Solid => ({
  shape: 'cylinder',
  from,
  to,
  radius,
});
export const ball = (radius: number, centre?: Vector): Solid => ({
  shape: 'sphere',
  radius,
  centre,
});
export const cut = (...of: Solid[]): Solid => ({ shape: 'cut', of });
export const fuse = (...of: Solid[]): Solid => ({ shape: 'fuse', of });
export const group = (...of: Solid[]): Solid => ({ shape: 'group', of });

export const CUBE = block([1, 1, 1]);
export const SQUARE: Solid = {
  shape: 'sheet',
  outline: [
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
  ],
};
export const ELSEWHERE = { turn: { axis: [1, 2, 3], degrees: 50 }, move: [7, -4, 2] } as const;

/** Through the unit cube, along z. */
export const drill = (x: number, y: number, radius: number) => rod([x, y, -1], [x, y, 2], radius);

/** A section of chord 1, with a sharp trailing edge. */
export const section = (thickness: number, z = 0) =>
  [
    [1, 0],
    [0.6, 0.6],
    [0.25, 1],
    [0.05, 0.6],
    [0, 0],
    [0.05, -0.6],
    [0.25, -1],
    [0.6, -0.6],
    [1, 0],
  ].map(([x, y]): Vector => [x, thickness * y, z]);

export const COARSE = { backend: 'cpu', tolerance: 0.05 } as const;

export async function surrogateOf(solid: Solid) {
  return (await buildSurrogate(await buildCad(solid), { accuracy: 1e-6 })).surrogate;
}

/** Two versions, and a mesh of the first. */
export async function revised(before: Solid, after: Solid, options: GenerateOptions) {
  const [from, to] = [await surrogateOf(before), await surrogateOf(after)];
  const { mesh } = await generate(from, { ...COARSE, ...options });
  return { mesh, from, to };
}

/** How far the nodes of some elements are from a geometry, at the most. */
export async function offGeometry(
  mesh: Mesh,
  geometry: Surrogate,
  size: number,
  isCounted = (_tag: number) => _tag > 0,
) {
  const points = pointsOf(mesh);
  const nodes = new Set(
    simplices(mesh, size).flatMap(({ nodes, tag }) => (isCounted(tag) ? nodes : [])),
  );
  const places = [...nodes].flatMap((node) => [...points[node], 0].slice(0, 3));
  return Math.max(...(await project(geometry, places, { backend: 'cpu' })).distances);
}

export const total = (measures: Record<number, number>) =>
  Object.values(measures).reduce((sum, one) => sum + one, 0);
