const DIRECTIONS = 24;
const MOST_MAPS = 20;
const MOST_PIVOTS = 50;
/** The ellipse is final when a map changes its sizes by under this share. */
const TOLERANCE = 0.005;

const ANGLES = Array.from({ length: DIRECTIONS }, (_, i) => (Math.PI * i) / DIRECTIONS);
const [COSINES, SINES] = [Math.cos, Math.sin].map((wave) => ANGLES.map((a) => wave(2 * a)));

/**
 * The largest ellipse inside a star-shaped, centrally symmetric region, by the log-simplex method.
 * In the logarithm of the ellipse's tensor the area and the constraints are nearly linear, and
 * exactly so for a circle; so a linear programme is solved, and the ellipse mapped to a circle,
 * until it stays one.
 *
 * `reach` is the region's radius along a unit direction. Returns the tensor's xx, xy and yy.
 */
export function largestEllipse(reach: (x: number, y: number) => number): number[] {
  // The columns of the map from the unit circle.
  let [ax, ay, bx, by] = [1, 0, 0, 1];
  for (let maps = 1; ; maps++) {
    const bounds = ANGLES.map((angle) => {
      const x = ax * Math.cos(angle) + bx * Math.sin(angle);
      const y = ay * Math.cos(angle) + by * Math.sin(angle);
      const length = Math.hypot(x, y);
      return 2 * Math.log(length / reach(x / length, y / length));
    });
    const [mean, p, q] = leastTrace(bounds);
    const spread = Math.hypot(p, q);
    // Full steps can go round a cycle, where the region has more lobes than three.
    const half = (maps < 4 ? spread : spread / 2) / 2;
    const scale = Math.exp(-mean / 2);
    const shear = spread > 0 ? (scale * Math.sinh(half)) / spread : 0;
    const [xx, xy, yy] = [-p, -q, p].map(
      (entry, k) => shear * entry + (k === 1 ? 0 : scale * Math.cosh(half)),
    );
    [ax, ay, bx, by] = [xx * ax + xy * bx, xx * ay + xy * by, xy * ax + yy * bx, xy * ay + yy * by];
    if (spread < TOLERANCE || maps === MOST_MAPS) break;
  }
  const squaredArea = (ax * by - ay * bx) ** 2;
  return [ay * ay + by * by, -(ax * ay + bx * by), ax * ax + bx * bx].map((m) => m / squaredArea);
}

/** Minimises m where m + p cos 2θ + q sin 2θ meets each bound, by the dual simplex method. */
function leastTrace(bounds: number[]): number[] {
  const basis = [0, DIRECTIONS / 3, (2 * DIRECTIONS) / 3];
  const weightsAt = (x: number, y: number): number[] => {
    const areas = basis.map((_, k) => {
      const [i, j] = [basis[(k + 1) % 3], basis[(k + 2) % 3]];
      return (COSINES[i] - x) * (SINES[j] - y) - (COSINES[j] - x) * (SINES[i] - y);
    });
    return areas.map((area) => area / (areas[0] + areas[1] + areas[2]));
  };
  const planeAt = (x: number, y: number): number =>
    weightsAt(x, y).reduce((sum, weight, k) => sum + weight * bounds[basis[k]], 0);
  for (let pivots = 0; ; pivots++) {
    const mean = planeAt(0, 0);
    const [p, q] = [planeAt(1, 0) - mean, planeAt(0, 1) - mean];
    const violations = bounds.map((bound, i) => bound - mean - p * COSINES[i] - q * SINES[i]);
    const worst = violations.indexOf(Math.max(...violations));
    if (!(violations[worst] > 1e-9) || pivots === MOST_PIVOTS)
      return [mean + (violations[worst] ?? 0), p, q];
    const entering = weightsAt(COSINES[worst], SINES[worst]);
    const ratios = weightsAt(0, 0).map((own, k) =>
      entering[k] > 1e-12 ? own / entering[k] : Infinity,
    );
    basis[ratios.indexOf(Math.min(...ratios))] = worst;
  }
}
