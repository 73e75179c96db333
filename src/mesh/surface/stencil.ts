import type { ElementType } from '../mesh.js';
import { nodeRecipes, SHAPES } from '../shapes.js';

/** How a triangle or a quadrilateral of some order is cut into flat triangles. */
export interface Stencil {
  /** For each point, the weight of each of the element's Lagrange nodes. */
  weights: number[][];
  /** For each point, the node that it is, or -1. */
  nodeOfPoint: number[];
  /** Three points each, turning as the element does. */
  triangles: number[][];
  /** For each triangle, bit k is set if its side from corner k to the next is the element's. */
  borders: number[];
}

const CORNERS = {
  triangle: [0, 0, 1, 0, 0, 1],
  quadrilateral: [0, 0, 1, 0, 1, 1, 0, 1],
};

export function stencilOf(type: ElementType, order: number, divisions: number): Stencil {
  const isTriangle = type === 'triangle';
  const steps = order === 1 ? 1 : divisions;
  const points: number[][] = [];
  for (let j = 0; j <= steps; j++) {
    for (let i = 0; i <= (isTriangle ? steps - j : steps); i++) points.push([i, j]);
  }
  const at = (i: number, j: number): number => points.findIndex(([a, b]) => a === i && b === j);
  const triangles = points
    .flatMap(([i, j]) => [
      [at(i, j), at(i + 1, j), at(i, j + 1)],
      [at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)],
    ])
    .filter((triangle) => !triangle.includes(-1));

  // A bit for each of the element's sides that a point lies on.
  const sides = points.map(([i, j]) => {
    const far = isTriangle ? [i + j] : [i, j];
    return [i, j, ...far.map((k) => steps - k)].reduce((bits, gap) => 2 * bits + +(gap === 0), 0);
  });
  const borders = triangles.map((corners) =>
    corners.reduce((bits, p, k) => bits | (sides[p] & sides[corners[(k + 1) % 3]] ? 1 << k : 0), 0),
  );

  const lattice = latticeOf(isTriangle ? 'triangle' : 'quadrilateral', order);
  const weights = points.map(([i, j]) => {
    const [u, v] = [(order * i) / steps, (order * j) / steps];
    return lattice.map(([a, b]) =>
      isTriangle
        ? rising(a, u) * rising(b, v) * rising(order - a - b, order - u - v)
        : rising(a, u) * rising(order - a, order - u) * rising(b, v) * rising(order - b, order - v),
    );
  });
  const nodeOfPoint = points.map(([i, j]) =>
    lattice.findIndex(([a, b]) => a * steps === i * order && b * steps === j * order),
  );
  return { weights, nodeOfPoint, triangles, borders };
}

/** For each of `steps + 1` points along a line, the weight of each of its Lagrange nodes. */
export function lineWeights(order: number, steps: number): number[][] {
  const places = nodeRecipes('line', order).map((recipe) => recipe.reduce((a, b) => a + b));
  return Array.from({ length: steps + 1 }, (_, step) => {
    const u = (order * step) / steps;
    return places.map((a) => rising(a, u) * rising(order - a, order - u));
  });
}

/** The order to draw an element at: 1 where the order of its further nodes is not known. */
export function drawnOrder(type: ElementType, order: number): number {
  const isKnown = order <= 2 || SHAPES[type].faces.every((face) => face.length === 3);
  return isKnown ? order : 1;
}

/** Each node's place on the reference element, in steps of 1 / order. */
function latticeOf(type: keyof typeof CORNERS, order: number): number[][] {
  return nodeRecipes(type, order).map((recipe) =>
    [0, 1].map((axis) => {
      const sum = recipe.reduce((total, corner) => total + CORNERS[type][2 * corner + axis], 0);
      return (order * sum) / recipe.length;
    }),
  );
}

/** The polynomial that is 0 at 0, 1 ... n - 1, and 1 at n. Lagrange's bases are products of these. */
function rising(n: number, x: number): number {
  let product = 1;
  for (let k = 0; k < n; k++) product *= (x - k) / (k + 1);
  return product;
}
