// Where the entities of a model lie once it is built again with a parameter changed a little.
import { withCatalogue, type Catalogue } from '../../kernel/occt/catalogue.js';
import type { CadModel } from '../../kernel/occt/model.js';
import { distance3, plusScaled, subtract, unit, type Vector } from '../../math/vector.js';

type DifferencedEntity = 'faces' | 'edges' | 'vertices';

/** A point of an entity whose motion has no closed form. */
export interface Probe {
  part: DifferencedEntity;
  /** Of the face; for an edge or a vertex, of a face that has it. */
  face: number;
  point: Vector;
  /** The face's normal or the edge's tangent, as the surrogate has it. */
  direction?: Vector;
}

export interface Reading {
  foot: Vector;
  /** Of a face, but not at a pole. */
  normal?: Vector;
}

/** A step moves no entity's centre by this share of the model's size, unless it is another entity. */
const LEAP = 0.02;
/** Of the model's size: a chord this short is a tangent, and is still well above rounding. */
const CHORD = 1e-6;

/** A model, and the entities of it that some probes lie on. */
export class Differences {
  private constructor(
    private readonly probes: Probe[],
    private readonly entities: number[],
    private readonly masses: Masses,
    /** On the model itself. */
    readonly readings: Reading[],
    /** The probes' own, made exact. */
    readonly directions: (Vector | undefined)[],
  ) {}

  static on(model: CadModel, probes: Probe[]): Promise<Differences> {
    return withCatalogue(model, (catalogue) => {
      const edges = new Set(catalogue.all('edges'));
      const entities = probes.map(({ part, face, point }) => {
        if (part === 'faces') return face;
        const own = catalogue
          .within('faces', face, part)
          .filter((one) => part !== 'edges' || edges.has(one));
        const gaps = own.map((index) => distance3(read(catalogue, part, index)(point).foot, point));
        return own[gaps.indexOf(Math.min(...gaps))];
      });
      const readings = readAll(catalogue, probes, entities);
      const directions = probes.map(({ part, point, direction }, i) => {
        if (part !== 'edges') return readings[i].normal ?? direction;
        const [ahead, behind] = [CHORD, -CHORD].map((share) =>
          catalogue.footOnEdge(entities[i], plusScaled(point, share * catalogue.size, direction!)),
        );
        return distance3(ahead, behind) > 0 ? unit(subtract(ahead, behind)) : direction;
      });
      return new Differences(probes, entities, massesOf(catalogue), readings, directions);
    });
  }

  /** Null if that model has other entities, so that it lies beyond a change of topology. */
  readOn(model: CadModel): Promise<Reading[] | null> {
    return withCatalogue(model, (catalogue) => {
      const masses = massesOf(catalogue);
      if (masses.faces.size !== this.masses.faces.size) return null;
      const heirs = new Map<string, number>();
      const entities = this.probes.map(({ part }, i) => {
        const key = `${part} ${this.entities[i]}`;
        const mass = this.masses[part].get(this.entities[i])!;
        if (!heirs.has(key)) heirs.set(key, heirOf(mass, masses[part], LEAP * catalogue.size));
        return heirs.get(key)!;
      });
      return entities.includes(-1) ? null : readAll(catalogue, this.probes, entities);
    });
  }
}

/** An entity's centre, and a length that tells it from others with that centre. */
type Mass = { centre: Vector; size: number };
type Masses = Record<DifferencedEntity, Map<number, Mass>>;

function massesOf(catalogue: Catalogue): Masses {
  const masses: Masses = { faces: new Map(), edges: new Map(), vertices: new Map() };
  for (const part of ['faces', 'edges', 'vertices'] as const) {
    for (const index of catalogue.all(part)) {
      const { centre, measure } = catalogue.massOf(part, index);
      masses[part].set(index, { centre, size: part === 'faces' ? Math.sqrt(measure) : measure });
    }
  }
  return masses;
}

function heirOf({ centre, size }: Mass, others: Map<number, Mass>, reach: number): number {
  let [heir, least] = [-1, reach];
  for (const [index, other] of others) {
    const gap = distance3(centre, other.centre) + Math.abs(size - other.size);
    if (gap < least) [heir, least] = [index, gap];
  }
  return heir;
}

function readAll(catalogue: Catalogue, probes: Probe[], entities: number[]): Reading[] {
  const readers = new Map<string, (point: Vector) => Reading>();
  return probes.map(({ part, point }, i) => {
    const key = `${part} ${entities[i]}`;
    if (!readers.has(key)) readers.set(key, read(catalogue, part, entities[i]));
    return readers.get(key)!(point);
  });
}

function read(
  catalogue: Catalogue,
  part: DifferencedEntity,
  index: number,
): (point: Vector) => Reading {
  if (part === 'faces') return catalogue.footFinderOnFace(index);
  if (part === 'edges') return (point) => ({ foot: catalogue.footOnEdge(index, point) });
  return () => ({ foot: catalogue.massOf(part, index).centre });
}
