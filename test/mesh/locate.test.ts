import { expect, test } from 'vitest';
import { backgroundOf } from '../../src/mesh/background.js';
import { box } from '../../src/mesh/box.js';
import { Locator } from '../../src/mesh/locate/locator.js';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { mapped, randomStream } from '../support/shapes.js';

/** Where the weights of a located point lead. */
function locatorOf(input: Mesh) {
  const { mesh, neighbours } = backgroundOf(input, mendMesh(input));
  const locator = new Locator(mesh, neighbours);
  return (point: number[], start: number) => {
    const cell = locator.locate(Float64Array.from(point), start);
    const nodes = [...locator.nodes.subarray(locator.size * cell, locator.size * (cell + 1))];
    return point.map((_, axis) =>
      nodes.reduce((sum, node, k) => sum + locator.weights[k] * mesh.points[3 * node + axis], 0),
    );
  };
}

test.each([[[3, 60]], [[2, 60, 2]]])(
  'points are found across the hole of a horseshoe of %j',
  (divisions) => {
    const bend = (r: number, turn: number, z = 0) => [
      (1 + r) * Math.cos(6 * turn),
      (1 + r) * Math.sin(6 * turn),
      z,
    ];
    const find = locatorOf(
      mapped(box(...divisions), (...point) =>
        bend(point[0], point[1], point[2]).slice(0, point.length),
      ),
    );
    const random = randomStream(1);
    for (let trial = 0; trial < 200; trial++) {
      const point = bend(0.05 + 0.9 * random(), random(), divisions.length > 2 ? random() : 0);
      find(point, Math.floor(300 * random())).forEach((x, axis) =>
        expect(x).toBeCloseTo(point[axis], 8),
      );
    }
  },
);

test('a point outside takes a place on the boundary beside it', () => {
  const [x, y] = locatorOf(box(10, 10))([1.05, 0.52, 0], 0);
  expect(x).toBeCloseTo(1, 12);
  expect(Math.abs(y - 0.52)).toBeLessThan(0.05);
});
