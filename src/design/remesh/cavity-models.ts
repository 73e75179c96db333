import type { Part } from '../../jobs/generate/model.js';
import { flattened } from '../../jobs/generate/parts.js';
import { Footing } from '../classification/facet-classification.js';
import type { Anatomy } from '../compare/brep-topology.js';
import type { Matching } from '../compare/matching.js';
import type { Cavity } from './cavity.js';
import { Regions } from './regions.js';

/** The model that a mesh lies on, and the one that its cavity is to lie on. */
export interface Versions {
  before: Anatomy;
  after: Anatomy;
  faces: Matching;
  edges: Matching;
  /** Facets from all over the hull. */
  samples: number[];
}

/** What the two models are to one cavity. */
export class Ground {
  /** On the old model. */
  readonly footing: Footing;
  readonly after: Anatomy;
  readonly regions: Regions;
  /** Of the features that facets lie on: faces, or in the plane edges. */
  readonly matching: Matching;
  private readonly lost: Set<number>;

  constructor(
    readonly cavity: Cavity,
    readonly versions: Versions,
    origins: Float64Array = cavity.cells.points,
  ) {
    const { cells, hull } = cavity;
    const near = cavity.nearFacets();
    const facets = [...new Set([...near, ...versions.samples])];
    this.footing = new Footing(versions.before, origins, hull, facets);
    this.after = versions.after;
    this.regions = new Regions(cells, this.footing, this.after, versions.faces);
    this.matching = cells.space === 'plane' ? versions.edges : versions.faces;
    this.lost = new Set(this.footing.featuresOf(near.filter((facet) => cavity.loses(facet))));
  }

  /** Whether a chart of the new model is of a new feature, or of one that has lost facets. */
  isWanted(chart: number): boolean {
    const partners = this.matching.oldOfFresh[this.after.featureOfChart[chart]];
    return partners.length === 0 || partners.some((feature) => this.lost.has(feature));
  }

  isMeshed(chart: number): boolean {
    const { regions, cavity } = this;
    return (
      cavity.cells.space === 'surface' ||
      regions.sidesOf(chart).some((body) => regions.ofBody(body) > 0) ||
      regions.sidesOf(chart).every((body) => body === 0)
    );
  }

  /** The new model for the mesher: each element is tagged by its feature's place, from 1. */
  part(): Part {
    const { after, regions } = this;
    const { space, points } = this.cavity.cells;
    const { atlas, featureOfChart } = after;
    const given: Part = { role: 'body', network: after.network, isExact: true };
    const part = space === 'plane' ? flattened(given, points[2]) : given;
    const chartOfEntity: number[] = [];
    atlas.entityOfChart.forEach((entity, chart) => (chartOfEntity[entity] = chart));
    const relabel = <Entity>(entities: Entity[], first: number, hasSides: boolean): Entity[] =>
      entities.map((entity, i) => {
        const chart = chartOfEntity[first + i];
        const [body, beyond] = hasSides ? regions.sidesOf(chart).map((b) => regions.ofBody(b)) : [];
        return { ...entity, tag: featureOfChart[chart] + 1, ...(hasSides && { body, beyond }) };
      });
    const { faces, curves } = part.network;
    const network = {
      ...part.network,
      faces: relabel(faces, 0, space === 'solid'),
      curves: relabel(curves, after.faces.length, space === 'plane'),
    };
    return { ...part, network };
  }
}
