import { expect, test } from 'vitest';
import { box } from '../../src/mesh/box.js';
import { featuresOf } from '../support/engine.js';
import { block, meshOf, rows } from '../support/meshes.js';
import { book, mapped, quarterRing, skin, sphere } from '../support/shapes.js';

const cone = () => {
  const rim = Array.from({ length: 16 }, (_, k) => [
    Math.cos((k * Math.PI) / 8),
    Math.sin((k * Math.PI) / 8),
    0,
  ]);
  return meshOf(
    [...rim, [0, 0, 2]],
    block(
      'triangle',
      rim.map((_, k) => [k, (k + 1) % 16, 16]),
    ),
  );
};
const bowTie = () =>
  meshOf(rows('0 0 0, 1 0 0, 1 1 1, -1 0 0, -1 -1 1'), block('triangle', rows('0 1 2, 0 3 4')));

test.each([
  ['a cube', box(2, 2, 2), 6, 12, 8],
  ['a cube with one tag', skin(box(2, 2, 2)), 6, 12, 8],
  ['a thin plate', mapped(skin(box(3, 3, 1)), (x, y, z) => [x, y, z / 1000]), 6, 12, 8],
  ['a square', box(3, 3), 0, 4, 4],
  ['a pipe', quarterRing(2, 8, 2), 6, 12, 8],
  ['a sphere', sphere(5), 1, 0, 0],
  ['a book', book(2), 3, 10, 8],
  ['a cone', cone(), 1, 1, 1],
  ['two triangles that touch', bowTie(), 2, 6, 5],
])('%s has its faces, curves and corners', (_, mesh, faces, curves, corners) => {
  const { faceCount, curveCount, isCorner } = featuresOf(mesh);
  expect([faceCount, curveCount, isCorner.reduce((a, b) => a + b)]).toEqual([
    faces,
    curves,
    corners,
  ]);
});

test('the feature angle decides what is a corner', () => {
  const corners = (angle: number) =>
    featuresOf(quarterRing(1, 3), angle).isCorner.reduce((a, b) => a + b);
  expect([corners(40), corners(20)]).toEqual([4, 8]);
});
