import { inverse, product } from '../../math/dense.js';
import { distance3, plusScaled, scale, subtract, type Vector } from '../../math/vector.js';

/**
 * The closed cubic spline through some points, by the lengths of their chords. It is smooth all
 * round, unless the last point repeats the first: then it has a corner there. Its knots are simple
 * but for the two at its ends.
 */
export function outlineSpline(given: Vector[]): { poles: Vector[]; knots: number[] } {
  const isRound = distance3(given[0], given.at(-1)!) > 0;
  const points = isRound ? [...given, given[0]] : given;
  const count = points.length - 1;
  const chords = points.slice(1).map((point, i) => distance3(points[i], point));
  const slopes = chords.map((chord, i) => scale(subtract(points[i + 1], points[i]), 1 / chord));

  // The second derivatives at the points: those that make it continuous, and 0 at a corner.
  const system = chords.map(() => new Array<number>(count).fill(0));
  const jumps = chords.map((after, i) => {
    const [last, next] = [(i + count - 1) % count, (i + 1) % count];
    system[i][i] = 2 * (chords[last] + after);
    if (i === 0 && !isRound) return [0, 0, 0];
    system[i][last] += chords[last];
    system[i][next] += after;
    return scale(subtract(slopes[i], slopes[last]), 6);
  });
  const bends = product(inverse(system), jumps) as Vector[];
  bends.push(bends[0]);

  const inner = points.map((point, i) => {
    const [before = 0, after = 0] = [chords[i - 1], chords[i]];
    const tangent =
      i < count
        ? plusScaled(slopes[i], -after / 6, plusScaled(bends[i + 1], 2, bends[i]))
        : plusScaled(slopes[i - 1], before / 6, plusScaled(bends[i - 1], 2, bends[i]));
    return plusScaled(
      plusScaled(point, (after - before) / 3, tangent),
      (-before * after) / 6,
      bends[i],
    );
  });
  const length = chords.reduce((sum, chord) => sum + chord);
  const knots = [0];
  for (const chord of chords) knots.push(knots.at(-1)! + chord / length);
  return { poles: [points[0], ...inner, points[count]], knots: knots.with(-1, 1) };
}
