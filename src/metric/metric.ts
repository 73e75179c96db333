import type { Field } from '../mesh/mesh.js';

/**
 * The size wanted at a point, or a tensor's lower triangle by rows (m11 m21 m22 m31 m32 m33), as
 * in a .sol file.
 *
 * @example
 * const layer: MetricFunction = (x, y, z) => [100, 0, 100, 0, 0, (0.001 + 0.2 * Math.abs(z)) ** -2];
 */
export type MetricFunction = (
  x: number,
  y: number,
  z: number,
  t: number,
) => number | ArrayLike<number>;

/**
 * One size, a function, or a field of sizes or tensors at the input's nodes.
 *
 * @example
 * const uniform: Metric = 0.05;
 */
export type Metric = number | MetricFunction | Field;
