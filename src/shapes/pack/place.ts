// Random sequential addition: each particle is tried at random places until it fits.
import { CavitasError } from '../../core/error.js';
import { withDefaults } from '../../core/options.js';
import { figure } from '../../core/words.js';
import { clamp, sumOf } from '../../math/numbers.js';
import { unit, type Vector } from '../../math/vector.js';
import { scramble } from '../../mesh/adjacency.js';
import { diametersOf, MOST_PARTICLES, PACK_OPTIONS } from './options.js';
import type { PackOptions, Particles } from './options.js';
import { areApart, particleExtent, volumeWithin } from './particle.js';
import type { ConvexBody, Particle } from './particle.js';

/** A particle that has missed so many times is taken to have no room. */
const MOST_TRIES = 20_000;
const DEFAULT_GAP_SHARE = 0.2;
const DEFAULT_SLENDERNESS = 5;

type ParticleKind = Particles & { name: string };

export async function placeParticles(
  options: PackOptions,
  pause: () => Promise<void>,
): Promise<Particle[]> {
  const { spheres, cylinders, box, seed, cut = false } = withDefaults(PACK_OPTIONS, options);
  // Cylinders go first, since spheres fit between them more easily than they between spheres.
  const kinds = Object.entries<Particles | undefined>({ cylinders, spheres }).flatMap(
    ([name, kind]) => (kind ? [{ ...kind, name }] : []),
  );
  const gap =
    options.gap ?? DEFAULT_GAP_SHARE * Math.min(...kinds.map((kind) => diametersOf(kind)[0]));
  const random = randomFrom(seed);
  const whole = box[0] * box[1] * box[2];
  const placed: Particle[] = [];
  const grid = new Grid(box, gap);

  const tryPlacing = (kind: ParticleKind, diameter: number): Particle | undefined => {
    const shape: ConvexBody = { centre: [0, 0, 0], diameter };
    if (kind.name === 'cylinders') {
      shape.axis = kind.axis ? unit([...kind.axis] as Vector) : directionFrom(random);
      shape.length = kind.length ?? DEFAULT_SLENDERNESS * diameter;
    }
    const margins = box.map((_, k) => (cut ? 0 : particleExtent(shape, k) + gap));
    if (margins.some((margin, k) => 2 * margin > box[k])) return undefined;
    shape.centre = margins.map((margin, k) => margin + random() * (box[k] - 2 * margin)) as Vector;
    const volume = grid.isClear(shape) && volumeWithin(shape, box, gap);
    return volume ? { ...shape, volume } : undefined;
  };

  for (const kind of kinds) {
    const { name, count = Infinity, fraction = Infinity } = kind;
    const [least, most] = diametersOf(kind);
    refuseIfTooMany(kind, whole);
    const draw = (): number => least + random() * (most - least);
    // Of a given count the largest go first, while there is room.
    const diameters = Array.from({ length: kind.count ?? 0 }, draw).sort((a, b) => b - a);
    for (let [done, volume] = [0, 0]; done < count && volume < fraction * whole; done++) {
      await pause();
      const diameter = diameters[done] ?? draw();
      let particle: Particle | undefined;
      for (let tries = 0; tries < MOST_TRIES && !particle; tries++)
        particle = tryPlacing(kind, diameter);
      if (!particle) {
        const reached = sumOf(placed, (one) => one.volume / whole);
        const asked = kind.count ? `the ${count} asked for` : `those needed for ${fraction}`;
        const advice =
          done > 0 || placed.length > 0
            ? 'Ask for fewer, or for a smaller gap.'
            : 'They are too large for the box, unless --cut (cut) lets its walls cut them.';
        const message = `only ${done} ${name} fit, of ${asked}: the volume fraction reached is ${figure(reached, 4)}. ${advice}`;
        throw new CavitasError('invalid-geometry', message);
      }
      // The last one stays only if it brings the fraction nearer.
      if (done > 0 && volume + particle.volume / 2 > fraction * whole) break;
      placed.push(particle);
      grid.add(particle);
      volume += particle.volume;
    }
  }
  return placed;
}

function refuseIfTooMany(kind: ParticleKind, whole: number): void {
  const [least, most] = diametersOf(kind);
  const diameter = (least + most) / 2;
  const length =
    kind.name === 'spheres' ? (2 * diameter) / 3 : (kind.length ?? DEFAULT_SLENDERNESS * diameter);
  const count =
    kind.count ?? Math.round((kind.fraction! * whole) / ((Math.PI / 4) * diameter ** 2 * length));
  if (count > MOST_PARTICLES) {
    const message = `that is ${count} ${kind.name}, and the limit is ${MOST_PARTICLES}.`;
    throw new CavitasError('too-large', message);
  }
}

/** Hashes of a counter, from 0 up to 1. */
function randomFrom(seed: number): () => number {
  const key = scramble(scramble(seed | 0) ^ Math.floor(seed / 2 ** 32));
  let count = 0;
  return () => (scramble(key ^ scramble(++count)) >>> 0) / 2 ** 32;
}

function directionFrom(random: () => number): Vector {
  const [z, angle] = [2 * random() - 1, 2 * Math.PI * random()];
  return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
}

/** The particles placed so far, each listed in the cells of a grid that its box meets. */
class Grid {
  private readonly cells = new Map<number, ConvexBody[]>();
  private readonly tested = new Set<ConvexBody>();
  /** Set by the first particle. */
  private side = 0;

  constructor(
    private readonly box: readonly number[],
    private readonly gap: number,
  ) {}

  add(shape: ConvexBody): void {
    // Finer cells would make a long or a large particle costly to list.
    const least = Math.max(...this.box) / 32;
    this.side ||= Math.max(shape.diameter + this.gap, (shape.length ?? 0) / 3, least);
    this.everyCell(shape, 0, (cell) => {
      if (!this.cells.has(cell)) this.cells.set(cell, []);
      return this.cells.get(cell)!.push(shape) > 0;
    });
  }

  isClear(shape: ConvexBody): boolean {
    const { cells, tested, gap } = this;
    tested.clear();
    const isApart = (other: ConvexBody): boolean =>
      tested.has(other) || (tested.add(other) && areApart(shape, other, gap));
    if (cells.size === 0) return true;
    return this.everyCell(shape, gap, (cell) => cells.get(cell)?.every(isApart) ?? true);
  }

  private everyCell(shape: ConvexBody, margin: number, test: (cell: number) => boolean): boolean {
    const cellAt = (x: number, k: number): number =>
      Math.floor(clamp(x, 0, this.box[k]) / this.side);
    const [low, high] = [-1, 1].map((sign) =>
      shape.centre.map((x, k) => cellAt(x + sign * (particleExtent(shape, k) + margin), k)),
    );
    for (let i = low[0]; i <= high[0]; i++) {
      for (let j = low[1]; j <= high[1]; j++) {
        for (let k = low[2]; k <= high[2]; k++) if (!test((i << 12) | (j << 6) | k)) return false;
      }
    }
    return true;
  }
}
