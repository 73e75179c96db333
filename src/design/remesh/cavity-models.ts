import type { Part } from '../../jobs/generate/model.js';
import { flattened } from '../../jobs/generate/parts.js';
import { FacetClassification } from '../classification/facet-classification.js';
import type { BrepTopology } from '../compare/brep-topology.js';
import type { Matching } from '../compare/matching.js';
import type { RemeshCavity } from './cavity.js';
import { Regions } from './regions.js';

/** The model that a mesh lies on, and the one that its cavity is to lie on. */
export interface Versions {
  before: BrepTopology;
  after: BrepTopology;
  faces: Matching;
  edges: Matching;
  /** Facets from all over the boundary. */
  samples: number[];
}

/** What the two models are to one cavity. */
export class CavityModels {
  /** On the old model. */
  readonly classification: FacetClassification;
  readonly after: BrepTopology;
  readonly regions: Regions;
  /** Of the features that facets lie on: faces, or in the plane edges. */
  readonly matching: Matching;
  private readonly lost: Set<number>;

  constructor(
    readonly cavity: RemeshCavity,
    readonly versions: Versions,
    origins: Float64Array = cavity.cells.points,
  ) {
    const { cells, boundary } = cavity;
    const near = cavity.nearFacets();
    const facets = [...new Set([...near, ...versions.samples])];
    this.classification = new FacetClassification(versions.before, origins, boundary, facets);
    this.after = versions.after;
    this.regions = new Regions(cells, this.classification, this.after, versions.faces);
    this.matching = cells.space === 'plane' ? versions.edges : versions.faces;
    const lostFacets = near.filter((facet) => cavity.loses(facet));
    this.lost = new Set(this.classification.featuresOf(lostFacets));
  }

  /** Whether a patch of the new model is of a new feature, or of one that has lost facets. */
  isWanted(patch: number): boolean {
    const partners = this.matching.oldOfFresh[this.after.featureOfPatch[patch]];
    return partners.length === 0 || partners.some((feature) => this.lost.has(feature));
  }

  isMeshed(patch: number): boolean {
    const { regions, cavity } = this;
    if (cavity.cells.space === 'surface') return true;
    const bodies = regions.sidesOf(patch);
    return bodies.some((body) => regions.ofBody(body) > 0) || bodies.every((body) => body === 0);
  }

  /** The new model for the mesher: each element is tagged by its feature's place, from 1. */
  part(): Part {
    const { after, regions } = this;
    const { space, points } = this.cavity.cells;
    const { patches, featureOfPatch } = after;
    const given: Part = { role: 'body', network: after.network, isExact: true };
    const part = space === 'plane' ? flattened(given, points[2]) : given;
    const patchOfEntity: number[] = [];
    patches.entityOfPatch.forEach((entity, patch) => (patchOfEntity[entity] = patch));
    const relabel = <Entity>(entities: Entity[], first: number, hasSides: boolean): Entity[] =>
      entities.map((entity, i) => {
        const patch = patchOfEntity[first + i];
        const [body, beyond] = hasSides ? regions.sidesOf(patch).map((b) => regions.ofBody(b)) : [];
        return { ...entity, tag: featureOfPatch[patch] + 1, ...(hasSides && { body, beyond }) };
      });
    const faces = relabel(part.network.faces, 0, space === 'solid');
    const curves = relabel(part.network.curves, after.faces.length, space === 'plane');
    return { ...part, network: { ...part.network, faces, curves } };
  }
}
