/** A small least-squares problem, gathered row by row into its normal equations. */
export class LeastSquares {
  /** The next row's coefficients, and then its right-hand side. After `solve`, the solution. */
  readonly row: Float64Array;
  private readonly system: Float64Array;

  constructor(private readonly unknowns: number) {
    this.row = new Float64Array(unknowns + 1);
    this.system = new Float64Array(unknowns * (unknowns + 1));
  }

  clear(): void {
    this.system.fill(0);
  }

  add(weight: number): void {
    const { row, system, unknowns } = this;
    for (let i = 0; i < unknowns; i++) {
      const weighted = weight * row[i];
      for (let j = i, at = (unknowns + 1) * i; j <= unknowns; j++)
        system[at + j] += weighted * row[j];
    }
  }

  /** Pulls the unknowns from `first` on toward zero, by a share of the largest diagonal entry. */
  stiffen(first: number, share: number): void {
    const { system, unknowns } = this;
    const largest = this.largestDiagonal();
    for (let i = first; i < unknowns; i++) system[(unknowns + 2) * i] += share * largest;
  }

  /**
   * Returns the smallest pivot over the largest diagonal entry: near zero where the rows leave an
   * unknown open. An unknown with no pivot to speak of is set to zero.
   */
  solve(): number {
    const { row, system, unknowns } = this;
    const width = unknowns + 1;
    const largest = this.largestDiagonal();
    let smallest = 1;
    for (let i = 0; i < unknowns; i++) {
      const share = system[width * i + i] / largest;
      smallest = Math.min(smallest, share || 0);
      if (!(share > 1e-14)) system[width * i + i] = Infinity;
      for (let below = i + 1; below < unknowns; below++) {
        const ratio = system[width * i + below] / system[width * i + i];
        for (let j = below; j < width; j++)
          system[width * below + j] -= ratio * system[width * i + j];
      }
    }
    for (let i = unknowns - 1; i >= 0; i--) {
      let rest = system[width * i + unknowns];
      for (let j = i + 1; j < unknowns; j++) rest -= system[width * i + j] * row[j];
      row[i] = rest / system[width * i + i];
    }
    return smallest;
  }

  private largestDiagonal(): number {
    let largest = 0;
    for (let i = 0; i < this.unknowns; i++)
      largest = Math.max(largest, this.system[(this.unknowns + 2) * i]);
    return largest;
  }
}
