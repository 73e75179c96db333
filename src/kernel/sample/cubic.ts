/** Cubic curves and triangles given by their Lagrange nodes, which is how they are fitted. */
import { blend, type Vector } from '../../math/vector.js';

/** The points at 0, 1/3, 2/3 and 1. */
export type CurveNodes = [Vector, Vector, Vector, Vector];

export interface Basis {
  values: number[];
  /** Derivatives along the first side, and along the third side backwards. */
  alongS: number[];
  alongT: number[];
}

export function curveWeights(t: number): number[] {
  const [a, b, c, d] = [t, t - 1 / 3, t - 2 / 3, t - 1];
  return [-4.5 * b * c * d, 13.5 * a * c * d, -13.5 * a * b * d, 4.5 * a * b * c];
}

/** The Bézier control point next to the first node. */
export function firstControl(nodes: readonly Vector[]): Vector {
  return blend(nodes, [-5 / 6, 3, -3 / 2, 1 / 3]);
}

export function curveControls(nodes: readonly Vector[]): [Vector, Vector] {
  return [firstControl(nodes), firstControl(nodes.toReversed())];
}

/** The seven control points of `Network.patchControls`, from ten nodes in Gmsh's order. */
export function patchControls(nodes: readonly Vector[]): Vector[] {
  const sides = [0, 1, 2].flatMap((i) =>
    curveControls([nodes[i], nodes[3 + 2 * i], nodes[4 + 2 * i], nodes[(i + 1) % 3]]),
  );
  const weights = [...repeat(-1 / 6, 3), ...repeat(-1 / 2, 6), 4.5];
  return [...sides, blend([...nodes.slice(0, 3), ...sides, nodes[9]], weights)];
}

/** From the nine nodes around a triangle to its middle one; exact for any quadratic. */
export const MIDDLE_WEIGHTS = [...repeat(-1 / 6, 3), ...repeat(1 / 4, 6)];

/** The ten Lagrange polynomials at (1 - s - t) A + s B + t C. */
export function triangleBasis(s: number, t: number): Basis {
  const at = [1 - s - t, s, t];
  const values: number[] = [];
  const gradients = Array.from({ length: 10 }, () => [0, 0, 0]);
  at.forEach((x, i) => {
    values[i] = (x * (3 * x - 1) * (3 * x - 2)) / 2;
    gradients[i][i] = 13.5 * x * x - 9 * x + 1;
    const j = (i + 1) % 3;
    for (const [node, near, far] of [
      [3 + 2 * i, i, j],
      [4 + 2 * i, j, i],
    ]) {
      values[node] = 4.5 * at[near] * at[far] * (3 * at[near] - 1);
      gradients[node][near] = 4.5 * at[far] * (6 * at[near] - 1);
      gradients[node][far] = 4.5 * at[near] * (3 * at[near] - 1);
    }
    gradients[9][i] = 27 * at[j] * at[(i + 2) % 3];
  });
  values[9] = 27 * at[0] * at[1] * at[2];
  return {
    values,
    alongS: gradients.map((gradient) => gradient[1] - gradient[0]),
    alongT: gradients.map((gradient) => gradient[2] - gradient[0]),
  };
}

function repeat(value: number, count: number): number[] {
  return new Array<number>(count).fill(value);
}
