/** Every list of `size` whole numbers that sum to `degree`. */
export function multiIndices(size: number, degree: number): number[][] {
  if (size === 1) return degree < 0 ? [] : [[degree]];
  return Array.from({ length: degree + 1 }, (_, rest) =>
    multiIndices(size - 1, rest).map((tail) => [degree - rest, ...tail]),
  ).flat();
}

export function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/** The Bernstein polynomials of one degree on a simplex, in a given order of their powers. */
export class Bernstein {
  readonly degree: number;
  readonly multinomials: Float64Array;
  private readonly places: Map<string, number>;

  constructor(readonly powers: number[][]) {
    this.degree = powers[0].reduce((sum, power) => sum + power);
    this.multinomials = Float64Array.from(powers, (each) =>
      each.reduce((ways, power) => ways / factorial(power), factorial(this.degree)),
    );
    this.places = new Map(powers.map((each, place) => [each.join(), place]));
  }

  static of(dimension: number, degree: number): Bernstein {
    return new Bernstein(multiIndices(dimension + 1, degree));
  }

  get count(): number {
    return this.powers.length;
  }

  indexOf(powers: number[]): number {
    return this.places.get(powers.join()) ?? -1;
  }

  /** The polynomial that alone is not zero at a corner. */
  atCorner(corner: number): number {
    return this.indexOf(this.powers[0].map((_, k) => (k === corner ? this.degree : 0)));
  }

  valuesAt(weights: ArrayLike<number>): number[] {
    return this.powers.map((each, i) =>
      each.reduce((product, power, k) => product * weights[k] ** power, this.multinomials[i]),
    );
  }

  /** Where in `product` the product of each of these with each of `other` lies. */
  timesTable(other: Bernstein, product: Bernstein): Uint32Array {
    const sums = this.powers.flatMap((mine) =>
      other.powers.map((theirs) => mine.map((power, k) => power + theirs[k])),
    );
    return Uint32Array.from(sums, (powers) => product.indexOf(powers));
  }

  /**
   * De Casteljau's steps that move the corner `moved` half way to the corner `kept`, as pairs of
   * coefficients: the first becomes the mean of both.
   */
  halvingSteps(kept: number, moved: number): Uint32Array {
    const steps: number[] = [];
    for (let round = 1; round <= this.degree; round++) {
      for (let power = this.degree; power >= round; power--) {
        this.powers.forEach((each, place) => {
          if (each[moved] !== power) return;
          steps.push(place, this.indexOf(each.map((n, k) => n + +(k === kept) - +(k === moved))));
        });
      }
    }
    return Uint32Array.from(steps);
  }
}
