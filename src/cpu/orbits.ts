import { FROZEN, PERIODIC } from '../mesh/features/skeleton.js';
import type { Periodicity } from '../mesh/periodicity.js';
import { Cavity } from './cavity.js';
import { boundaryOn } from './corner-lists.js';
import { NONE } from './topology.js';
import type { WorkMesh } from './work-mesh.js';

/** A vertex or an edge, and all its periodic images. */
export interface Orbit {
  images: number[][];
  /** A crossing, and the places of the image that it starts from and of the one that it ends in. */
  links: number[][];
}

/** The periodic facets of a work mesh, which are frozen while they are locked. */
export class Orbits {
  private readonly cavity: Cavity;

  /** `turn` varies which image leads, so that no side is always the one that is smoothed for. */
  constructor(
    private readonly mesh: WorkMesh,
    private readonly periodicity: Periodicity,
    public turn: number,
  ) {
    this.cavity = new Cavity(mesh);
  }

  /** Marks the facets that have an image. Matched vertices on no such facet stay where they are. */
  markFacets(): void {
    const { mesh, periodicity } = this;
    const { topology, vertices } = mesh;
    const matches: [number, number, number][] = [];
    for (let facet = 0; facet < topology.simplexSlots; facet++) {
      if (topology.sizeOf(facet) !== mesh.dimension) continue;
      for (const way of periodicity.crossings.keys()) {
        const image = this.facetOn(
          topology.cornersOf(facet).map((v) => periodicity.imageOf(way, v)),
        );
        if (image !== NONE && image !== facet) matches.push([way, facet, image]);
      }
    }
    for (const [way, facet, image] of matches) {
      const isHeld = !periodicity.crossings[way].motion || topology.roles[image] & FROZEN;
      topology.roles[facet] |= isHeld ? FROZEN : 0;
    }
    const isFree = new Uint8Array(vertices.count);
    for (const [, facet] of matches) {
      if (topology.roles[facet] & FROZEN)
        for (const v of topology.cornersOf(facet)) vertices.freedom[v] = 0;
      else topology.roles[facet] |= PERIODIC;
      for (const v of topology.cornersOf(facet)) isFree[v] = 1;
    }
    for (let v = 0; v < vertices.count; v++)
      if (!isFree[v] && periodicity.has(v)) vertices.freedom[v] = 0;
  }

  lock(): void {
    const { freedom, heldFreedom } = this.mesh.vertices;
    for (const facet of this.facets()) this.mesh.topology.roles[facet] |= FROZEN;
    for (const vertex of this.vertices()) {
      heldFreedom[vertex] = freedom[vertex];
      freedom[vertex] = 0;
    }
  }

  unlock(): void {
    const { freedom, heldFreedom } = this.mesh.vertices;
    for (const facet of this.facets()) this.mesh.topology.roles[facet] &= ~FROZEN;
    for (const vertex of this.vertices()) freedom[vertex] = heldFreedom[vertex];
    this.turn++;
  }

  /** Each orbit once. */
  ofVertices(): Orbit[] {
    const orbits = this.distinct([...this.vertices()].map((vertex) => [vertex]));
    return orbits.map(({ images }) => this.of(images[this.turn % images.length]));
  }

  ofEdges(): Orbit[] {
    const edgesOf = (nodes: number[]): number[][] =>
      nodes.flatMap((a, i) => nodes.slice(i + 1).map((b) => [a, b]));
    return this.distinct(
      this.facets().flatMap((facet) => edgesOf(this.mesh.topology.cornersOf(facet))),
    );
  }

  of(start: number[]): Orbit {
    const { periodicity } = this;
    const orbit: Orbit = { images: [start], links: [] };
    for (const [from, nodes] of orbit.images.entries()) {
      periodicity.crossings.forEach(({ motion }, way) => {
        const image = nodes.map((v) => periodicity.imageOf(way, v));
        if (!motion || image.includes(NONE) || (image.length > 1 && !this.isPeriodicEdge(image)))
          return;
        const known = orbit.images.findIndex((other) => other.every((v) => image.includes(v)));
        orbit.links.push([way, from, known < 0 ? orbit.images.push(image) - 1 : known]);
      });
    }
    return orbit;
  }

  private distinct(starts: number[][]): Orbit[] {
    const { count } = this.mesh.vertices;
    const keyOf = (nodes: number[]): number => Math.min(...nodes) * count + Math.max(...nodes);
    const seen = new Set<number>();
    return starts.flatMap((start) => {
      if (seen.has(keyOf(start))) return [];
      const orbit = this.of(start);
      for (const image of orbit.images) seen.add(keyOf(image));
      return [orbit];
    });
  }

  private isPeriodicEdge([a, b]: number[]): boolean {
    const { cavity, mesh } = this;
    if (!cavity.gather(a, b)) return false;
    return cavity.simplices.view().some((simplex) => mesh.topology.roles[simplex] & PERIODIC);
  }

  private facetOn(nodes: number[]): number {
    return nodes.includes(NONE) ? NONE : boundaryOn(this.mesh.topology, nodes);
  }

  private facets(): number[] {
    const { topology } = this.mesh;
    const facets = [];
    for (let s = 0; s < topology.simplexSlots; s++)
      if (topology.roles[s] & PERIODIC && topology.sizeOf(s) > 0) facets.push(s);
    return facets;
  }

  private vertices(): Set<number> {
    return new Set(this.facets().flatMap((facet) => this.mesh.topology.cornersOf(facet)));
  }
}
