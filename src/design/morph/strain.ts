// How far each cell is from the shape that it had.
import { orientation2, orientation3 } from '../../math/predicates.js';
import { addScaled, between, copy, cross, dot, triangleNormal } from '../../math/vector.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { CORNER_SIMPLICES } from '../../mesh/shapes.js';

export function cornerSimplicesOf({ facets }: Cells, cell: number): number[][] {
  const corners = facets.cornersOfCell(cell);
  const { type } = facets.runOfCell(cell).block;
  return CORNER_SIMPLICES[type]!.map((simplex) => simplex.map((k) => corners[k]));
}

const vectors = (count: number): Float64Array[] =>
  Array.from({ length: count }, () => new Float64Array(3));

/** The linear map from a simplex as it was to the same as it is. A triangle's keeps its normal. */
export class Deformation {
  /** The gradients of the old simplex's weights, for its corners after the first. */
  readonly duals = vectors(3);
  /** The map's rows. */
  readonly rows = vectors(3);
  private readonly spokes = vectors(3);

  /** Whether triangles lie in a plane of constant z, so that they can be inside out. */
  constructor(private readonly isPlanar: boolean) {}

  /** Returns the old simplex's measure, times 2 or 6. */
  from(points: Float64Array, simplex: number[]): number {
    const { spokes, duals } = this;
    this.span(points, simplex);
    for (let k = 0; k < 3; k++) cross(spokes[(k + 1) % 3], spokes[(k + 2) % 3], duals[k]);
    const measure = dot(spokes[0], 0, duals[0], 0);
    for (const dual of duals) for (let k = 0; k < 3; k++) dual[k] /= measure;
    return measure;
  }

  /** Returns the sum of the squares of the map's entries. */
  to(points: Float64Array, simplex: number[], duals: Float64Array[] = this.duals): number {
    const { spokes, rows } = this;
    this.span(points, simplex);
    let squares = simplex.length - 4;
    for (let axis = 0; axis < 3; axis++) {
      rows[axis].fill(0);
      for (let k = 0; k < 3; k++) addScaled(rows[axis], 0, spokes[k][axis], duals[k], 0);
      squares += dot(rows[axis], 0, rows[axis], 0);
    }
    return squares;
  }

  private span(points: Float64Array, simplex: number[]): void {
    const { spokes } = this;
    for (let k = 1; k < simplex.length; k++)
      between(points, 3 * simplex[0], 3 * simplex[k], spokes[k - 1]);
    if (simplex.length === 4) return;
    if (this.isPlanar) return spokes[2].set([0, 0, 1]);
    cross(spokes[0], spokes[1], spokes[2]);
    const length = Math.hypot(...spokes[2]);
    for (let k = 0; k < 3; k++) spokes[2][k] /= length;
  }
}

/**
 * The mean ratio of each cell's new shape, were its old one regular: 1 for the same shape, and at
 * most 0 for one that is inverted. `only` spares the others, which are left as they are in `out`.
 */
export function shapesKept(
  cells: Cells,
  points: Float64Array,
  only: Iterable<number> = new Uint8Array(cells.count).keys(),
  out: Float64Array = new Float64Array(cells.count),
): Float64Array {
  const { dimension, space } = cells;
  const deformation = new Deformation(space === 'plane');
  const folds = space === 'surface' ? [cells.points, points].map((all) => foldsOf(cells, all)) : [];
  const normal = new Float64Array(3);
  for (const cell of only) {
    out[cell] = 1;
    for (const simplex of cornerSimplicesOf(cells, cell)) {
      const before = deformation.from(cells.points, simplex);
      if (!(before > 0)) continue;
      const [a, b, c, d] = simplex.map((node) => 3 * node);
      if (space === 'surface') triangleNormal(points, a, b, c, normal);
      const after =
        space === 'surface'
          ? Math.hypot(...normal) * (folds[0][cell] > 0 && folds[1][cell] < 0 ? -1 : 1)
          : d === undefined
            ? orientation2(points, a, b, c)
            : orientation3(points, a, b, c, d);
      const size = Math.sign(after) * Math.abs(after / before) ** (2 / dimension);
      out[cell] = Math.min(out[cell], (dimension * size) / deformation.to(points, simplex) || 0);
    }
  }
  return out;
}

/** For each cell of a surface, how its normal agrees with those around it: negative at a fold. */
function foldsOf(cells: Cells, points: Float64Array): Float64Array {
  const [own, around] = [cells.count, cells.nodeCount].map((count) => new Float64Array(3 * count));
  const normal = new Float64Array(3);
  for (let cell = 0; cell < cells.count; cell++) {
    const corners = cells.cornersOf(cell);
    triangleNormal(points, 3 * corners[0], 3 * corners[1], 3 * corners[2], normal);
    copy(normal, 0, own, 3 * cell);
    for (const node of corners) addScaled(around, 3 * node, 1, normal, 0);
  }
  return new Float64Array(cells.count).map((_, cell) =>
    cells.cornersOf(cell).reduce((sum, node) => sum + dot(own, 3 * cell, around, 3 * node), 0),
  );
}
