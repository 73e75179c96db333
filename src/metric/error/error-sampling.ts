import { CavitasError } from '../../core/error.js';
import { inverse, product, transpose, type Matrix } from '../../math/dense.js';
import { addOuter, cholesky, PACKED, setIsotropic, Spectrum } from '../../math/symmetric.js';
import { CurvedCells } from '../../mesh/curved-cells.js';
import { Lagrange } from '../../mesh/lagrange.js';
import { SIMPLEX_OF_DIMENSION } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import type { Simplices } from '../../mesh/simplices.js';
import type { ErrorFunction } from '../recipe-options.js';

/** How each cell's error follows a step S of its metric: as `errors` × exp(tr(`rates` S)). */
export interface ErrorModel {
  errors: Float64Array;
  /** Packed. A step is the logarithm of the new metric, seen through the old one's symmetric root. */
  rates: Float64Array;
  /** The logarithm of the metric in which each cell is regular. */
  logarithms: Float64Array;
}

/** A split that lowers an error by more than this has met an exact fit, and says nothing more. */
const MOST_FALL = 1e-6;
/** Rows and columns of the packed entries. */
const ENTRIES = [0, 1, 2].flatMap((row) => [0, 1, 2].slice(0, row + 1).map((k) => [row, k]));

/** Fits each cell's model to the errors that are left when one of its edges is split. */
export function sampleErrors(mesh: Simplices, error: ErrorFunction): ErrorModel {
  const { dimension: n, points, blocks } = mesh;
  const cells = mesh.curved ?? new CurvedCells(Lagrange.of(n, 1), points, blocks[n].nodes);
  const { element, count } = cells;
  const corners = Array.from({ length: n + 1 }, (_, k) => element.weightsOf(k));
  const splits = SHAPES[SIMPLEX_OF_DIMENSION[n]].edges.map(([a, b]) => {
    const middle = corners[a].map((w, k) => (w + corners[b][k]) / 2);
    return [a, b].map((end) => corners.with(end, middle));
  });
  const regular = regularSpokes(n);
  const ratesOfFalls = fitFor(splits, regular);
  const toRegular = inverse(regular);
  const middle = corners.map(() => 1 / (n + 1));
  const model = {
    errors: new Float64Array(count),
    rates: new Float64Array(PACKED * count),
    logarithms: new Float64Array(PACKED * count),
  };
  const nodes = new Float64Array(3 * element.count);
  const ownPlaces = element.powers.map((_, node) => element.weightsOf(node));
  const placesOfHalves = splits.map((halves) => halves.map((half) => product(ownPlaces, half)));
  const errorOn = (cell: number, places: Matrix): number => {
    for (let node = 0; node < element.count; node++) {
      cells.evaluate(cell, places[node]);
      nodes.set(cells.point, 3 * node);
    }
    const value = error(nodes, cell);
    if (Number.isFinite(value) && value >= 0) return value;
    const message = `cell ${cell + 1}: the error must be a finite number of 0 or more, not ${value}.`;
    throw new CavitasError('invalid-metric', message);
  };
  const spectrum = new Spectrum();
  const tensor = new Float64Array(PACKED);
  for (let cell = 0; cell < count; cell++) {
    const whole = (model.errors[cell] = errorOn(cell, ownPlaces));
    const falls = placesOfHalves.map(([first, second]) => {
      const ratio = (errorOn(cell, first) + errorOn(cell, second)) / whole;
      return [Math.log(Math.min(1, Math.max(ratio, MOST_FALL))) || 0];
    });
    cells.evaluate(cell, middle);
    // The map from the regular simplex is the metric's inverse root, after a rotation.
    const tangents = cells.tangents.slice(0, n).map((tangent) => [...tangent]);
    const map = product(toRegular, tangents);
    setIsotropic(tensor, 0);
    tensor[5] = +(n === 2);
    for (const column of map) addOuter(tensor, 1, Float64Array.from(column));
    spectrum.decompose(tensor);
    const squares = spectrum.values.slice();
    spectrum.values.set(squares.map((square) => -Math.log(square)));
    spectrum.compose(model.logarithms.subarray(PACKED * cell));
    spectrum.values.set(squares.map((square) => square ** -0.5));
    spectrum.compose(tensor);
    const turn = product(map, unpacked(tensor, 3));
    const own = unpacked(product(ratesOfFalls, falls).flat(), n);
    const rates = product(transpose(turn), product(own, turn));
    ENTRIES.forEach(([i, j], k) => (model.rates[PACKED * cell + k] = rates[i][j]));
  }
  return model;
}

function unpacked(packed: ArrayLike<number>, size: number): Matrix {
  const at = (i: number, j: number): number => (i < j ? at(j, i) : packed[(i * (i + 1)) / 2 + j]);
  return Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => at(i, j)));
}

/** The edges from the first corner of a regular simplex with unit edges, one a row. */
function regularSpokes(n: number): Matrix {
  const factor = new Float64Array(PACKED);
  cholesky(Float64Array.of(1, 0.5, 1, 0.5, 0.5, 1), factor);
  return unpacked(factor, n).map((row, i) => row.map((entry, j) => (j > i ? 0 : entry)));
}

/** From the logarithms of the errors' ratios to the packed rates, on the regular simplex. */
function fitFor(splits: Matrix[][], regular: Matrix): Matrix {
  const n = regular.length;
  const places = [regular[0].map(() => 0), ...regular];
  const spectrum = new Spectrum();
  const steps = splits.map((pieces) => {
    const step = new Float64Array(PACKED);
    for (const piece of pieces) {
      const [first, ...others] = product(piece, places);
      const spokes = others.map((corner) => corner.map((x, k) => x - first[k]));
      const tensor = Float64Array.of(0, 0, 0, 0, 0, +(n === 2));
      for (const column of product(inverse(regular), spokes))
        addOuter(tensor, 1, Float64Array.of(...column, 0));
      spectrum.decompose(tensor);
      spectrum.values.set(spectrum.values.map((square) => -Math.log(square) / pieces.length));
      spectrum.compose(tensor);
      tensor.forEach((entry, k) => (step[k] += entry));
    }
    // An entry off the diagonal counts twice in a trace.
    return ENTRIES.slice(0, splits.length).map(([i, j], k) => (i === j ? 1 : 2) * step[k]);
  });
  return inverse(steps);
}
