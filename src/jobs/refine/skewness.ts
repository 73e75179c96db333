import type { Histogram } from '../../engine/measure/report.js';
import { sumOf } from '../../math/numbers.js';
import { between, cosineBetween } from '../../math/vector.js';
import { cellBlocks, type Mesh } from '../../mesh/mesh.js';
import { SHAPES } from '../../mesh/shapes.js';
import { pointsInSpace } from '../../mesh/simplices.js';

const BINS = 10;

/**
 * The cells' equiangular skewness: how far the angles of a cell's faces are from a regular face's,
 * from 0 for a regular cell to 1 for a flat one.
 *
 * @example
 * console.log(report.skewness.after.worst);
 */
export interface Skewness {
  worst: number;
  mean: number;
  histogram: Histogram;
}

/** That of a mesh, from those of its parts. */
export function joinSkewness(parts: Skewness[]): Skewness {
  const cellsOf = ({ histogram }: Skewness): number => sumOf(histogram.counts, (count) => count);
  const { bounds } = parts[0].histogram;
  const counts = bounds.map((_, bin) => sumOf(parts, ({ histogram }) => histogram.counts[bin]));
  return {
    worst: parts.reduce((most, { worst }) => Math.max(most, worst), 0),
    mean: sumOf(parts, (part) => part.mean * cellsOf(part)) / sumOf(parts, cellsOf),
    histogram: { bounds, counts },
  };
}

export function skewnessOf(mesh: Mesh): Skewness {
  const points = pointsInSpace(mesh);
  const counts = Array<number>(BINS).fill(0);
  const [ahead, behind] = [new Float64Array(3), new Float64Array(3)];
  let [worst, sum, cells] = [0, 0, 0];
  for (const { type, nodes } of cellBlocks(mesh)) {
    const kinds = [3, 4]
      .map((size) => SHAPES[type].faces.filter(({ length }) => length === size))
      .filter(({ length }) => length > 0);
    for (let first = 0; first < nodes.length; first += SHAPES[type].corners, cells++) {
      let skewness = 0;
      for (const faces of kinds) {
        let [least, most] = [1, -1];
        for (const face of faces) {
          for (let k = 0; k < face.length; k++) {
            const at = 3 * nodes[first + face[k]];
            between(points, at, 3 * nodes[first + face[(k + 1) % face.length]], ahead);
            const previous = face[(k + face.length - 1) % face.length];
            between(points, at, 3 * nodes[first + previous], behind);
            const cosine = cosineBetween(ahead, behind);
            if (cosine < least) least = cosine;
            if (cosine > most) most = cosine;
          }
        }
        const regular = Math.PI * (1 - 2 / faces[0].length);
        const [widest, narrowest] = [Math.acos(Math.max(least, -1)), Math.acos(Math.min(most, 1))];
        const tooWide = (widest - regular) / (Math.PI - regular);
        skewness = Math.max(skewness, tooWide, 1 - narrowest / regular);
      }
      counts[Math.min(BINS - 1, Math.floor(BINS * skewness))]++;
      worst = Math.max(worst, skewness);
      sum += skewness;
    }
  }
  const bounds = counts.map((_, bin) => bin / BINS);
  return { worst, mean: sum / cells, histogram: { bounds, counts } };
}
