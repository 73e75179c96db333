// The solid as voxels, thinned to curves with the same topology.
import { rangeOf } from '../../math/numbers.js';
import type { Vector } from '../../math/vector.js';
import type { IsoSurface } from './iso-surface.js';

/** Across the radius of a typical bar. */
const VOXELS_PER_RADIUS = 3.5;
const [MOST_VOXELS, MOST_SOLID] = [3e7, 5e5];

/** The 27 places of a voxel's block, and for each those that it meets at all and by a face, as bits. */
const PLACES = Array.from({ length: 27 }, (_, k) => [
  k % 3,
  Math.floor(k / 3) % 3,
  Math.floor(k / 9),
]);
const MIDDLE = 13;
const bitsWithin = ([x, y, z]: number[], squared: number): number =>
  PLACES.reduce(
    (bits, [i, j, k], at) =>
      bits | (+((i - x) ** 2 + (j - y) ** 2 + (k - z) ** 2 <= squared) << at),
    0,
  ) & ~(1 << MIDDLE);
const TOUCHING = PLACES.map((place) => bitsWithin(place, 3));
const FACING = PLACES.map((place) => bitsWithin(place, 1));
const NOT_CORNERS = bitsWithin(PLACES[MIDDLE], 2);

export class Voxels {
  readonly side: number;
  /** Those of the solid, and after `thin` of its skeleton. */
  solid: number[] = [];
  private readonly origin: number[];
  private readonly counts: number[];
  private readonly isSolid: Uint8Array;
  private readonly offsets: number[];

  constructor(surface: IsoSurface) {
    const ranges = [0, 1, 2].map((k) => rangeOf(surface.points.map((point) => point[k])));
    const room = ranges.reduce((product, [low, high]) => product * (high - low), 1);
    const side = (this.side = Math.max(
      (2 * surface.volume) / surface.area / VOXELS_PER_RADIUS,
      Math.cbrt(room / MOST_VOXELS),
      Math.cbrt(surface.volume / MOST_SOLID),
    ));
    // Odd fractions keep the columns off the edges of a mesh that is itself a grid.
    this.origin = ranges.map(([low], k) => low - side * [1.4142, 1.5773, 1.4472][k]);
    const [nx, ny, nz] = (this.counts = ranges.map(
      ([low, high]) => Math.ceil((high - low) / side) + 4,
    ));
    this.isSolid = new Uint8Array(nx * ny * nz);
    this.offsets = PLACES.map(([i, j, k]) => i - 1 + nx * (j - 1 + ny * (k - 1)));
    this.fill(surface);
  }

  placeOf(voxel: number): Vector {
    const [nx, ny] = this.counts;
    const steps = [voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / nx / ny)];
    return steps.map((step, k) => this.origin[k] + step * this.side) as Vector;
  }

  neighboursOf(voxel: number): number[] {
    return this.offsets
      .map((offset) => voxel + offset)
      .filter((other) => other !== voxel && this.isSolid[other]);
  }

  /** Peels from each side in turn, so that what is left lies in the middle. Tips of curves stay. */
  thin(): void {
    const { isSolid, offsets } = this;
    const ways = [4, 22, 10, 16, 12, 14].map((place) => offsets[place]);
    const peel = (voxels: number[]): void => {
      for (const voxel of voxels) if (this.isSpare(voxel)) isSolid[voxel] = 0;
    };
    const isShrinking = (round: () => void): boolean => {
      const before = this.solid.length;
      round();
      this.solid = this.solid.filter((voxel) => isSolid[voxel]);
      return this.solid.length < before;
    };
    // A layer with nothing behind it is left, or a ribbon would be eaten from its end.
    const peelSides = (): void =>
      ways.forEach((way) =>
        peel(this.solid.filter((at) => isSolid[at] && !isSolid[at + way] && isSolid[at - way])),
      );
    while (isShrinking(peelSides));
    while (isShrinking(() => peel(this.solid)));
  }

  /** Whether a voxel is no tip, and taking it changes no piece, tunnel or cavity. */
  private isSpare(voxel: number): boolean {
    let solid = 0;
    for (let place = 0; place < 27; place++)
      solid |= this.isSolid[voxel + this.offsets[place]] << place;
    solid &= ~(1 << MIDDLE);
    const open = ~solid & FACING[MIDDLE];
    if ((solid & (solid - 1)) === 0 || open === 0) return false;
    if (reached(solid, solid, TOUCHING) !== solid) return false;
    return (reached(open, ~solid & NOT_CORNERS, FACING) & open) === open;
  }

  /** Along each column, between where it enters the surface and where it leaves. */
  private fill({ points, triangles }: IsoSurface): void {
    const [nx, ny] = this.counts;
    const scaled = points.map((point) => point.map((x, k) => (x - this.origin[k]) / this.side));
    const columns = new Map<number, number[]>();
    for (const triangle of triangles) {
      const [a, b, c] = triangle.map((v) => scaled[v]);
      const [xs, ys] = [0, 1].map((k) => rangeOf([a[k], b[k], c[k]]));
      for (let i = Math.ceil(xs[0]); i <= xs[1]; i++) {
        for (let j = Math.ceil(ys[0]); j <= ys[1]; j++) {
          const turn = (p: number[], q: number[]): number =>
            (p[0] - i) * (q[1] - j) - (p[1] - j) * (q[0] - i);
          const [u, v, w] = [turn(b, c), turn(c, a), turn(a, b)];
          if (u > 0 !== v > 0 || v > 0 !== w > 0 || u + v + w === 0) continue;
          if (!columns.has(i + nx * j)) columns.set(i + nx * j, []);
          columns.get(i + nx * j)!.push((u * a[2] + v * b[2] + w * c[2]) / (u + v + w));
        }
      }
    }
    for (const [column, heights] of columns) {
      heights.sort((one, other) => one - other);
      for (let at = 1; at < heights.length; at += 2)
        for (let k = Math.ceil(heights[at - 1]); k < heights[at]; k++)
          this.isSolid[column + nx * ny * k] = 1;
    }
    this.isSolid.forEach((is, voxel) => is && this.solid.push(voxel));
  }
}

/** The places of `within` that are connected to the lowest of `seeds`. */
function reached(seeds: number, within: number, meeting: number[]): number {
  let found = seeds & -seeds;
  for (let waiting = found; waiting !== 0;) {
    const place = 31 - Math.clz32(waiting);
    const fresh = meeting[place] & within & ~found;
    found |= fresh;
    waiting = (waiting ^ (1 << place)) | fresh;
  }
  return found;
}
