/** Points as barycentric coordinates, with weights that sum to 1. */
export type QuadratureRule = { at: number[]; weight: number }[];

/** Gauss and Legendre's rule on the interval from 0 to 1. */
function gauss(count: number): { x: number; weight: number }[] {
  return Array.from({ length: count }, (_, i) => {
    let [x, slope] = [Math.cos((Math.PI * (i + 0.75)) / (count + 0.5)), 1];
    for (let step = 0; step < 8; step++) {
      let [lower, value] = [0, 1];
      for (let n = 0; n < count; n++)
        [lower, value] = [value, ((2 * n + 1) * x * value - n * lower) / (n + 1)];
      slope = (count * (x * value - lower)) / (x * x - 1);
      x -= value / slope;
    }
    return { x: (1 - x) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}

/** A rule that is exact on a simplex for polynomials of a degree: Gauss's, on a collapsed cube. */
export function simplexRule(dimension: number, degree: number): QuadratureRule {
  if (dimension === 0) return [{ at: [1], weight: 1 }];
  const facet = simplexRule(dimension - 1, degree);
  return gauss(Math.ceil((degree + dimension) / 2)).flatMap(({ x, weight }) =>
    facet.map((base) => ({
      at: [...base.at.map((share) => share * x), 1 - x],
      weight: base.weight * weight * dimension * x ** (dimension - 1),
    })),
  );
}
