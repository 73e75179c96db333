// Lays out the surface of a cavity: its walls, and the part of the model that lies within its rims.
import { CavitasError } from '../../core/error.js';
import { simplicesIn } from '../../cpu/corner-lists.js';
import { NONE, type Topology } from '../../cpu/topology.js';
import { STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Contact, ContactFinder } from '../../jobs/generate/imprint/contacts.js';
import { imprint } from '../../jobs/generate/imprint/imprint.js';
import { layOut } from '../../jobs/generate/lay-out.js';
import type { Model } from '../../jobs/generate/model.js';
import { chartVertex } from '../../kernel/surrogate/patches.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { addScaled, dot, subtract, unit, type Vector } from '../../math/tuple-vector.js';
import { FROZEN } from '../../mesh/features/skeleton.js';
import { edgesOf } from '../../mesh/shapes.js';
import { vectorAt } from '../compare/moments.js';

/** Where a cavity meets the model, by the model's own vertices and charts. */
export interface Shore {
  contacts: Map<number, Contact>;
  rims: {
    vertices: number[];
    /** The chart under it. */
    chart: number;
    /** For each kept facet on it: its chart, and its corner off the rim. */
    kept: { chart: number; apex: Vector }[];
  }[];
  /** Whether a shell that no rim crosses belongs to the cavity, if it has this chart. */
  isWanted(chart: number): boolean;
  /** Whether there are cells to make beside a chart. */
  isMeshed(chart: number): boolean;
}

/** The model's last part holds the walls. */
export function enclose(model: Model, shore: Shore): WorkMesh {
  const { atlas, parts, bits } = model;
  const walls = parts.at(-1)!;
  // The walls touch the model only at the rims, so nothing is left to guess from their nearness.
  const surface = layOut({
    ...model,
    parts: parts.with(-1, { ...walls, charts: new Int32Array(0) }),
  });
  const { topology, vertices } = surface;
  const under = new Map(shore.rims.map((rim) => [rim.vertices.toSorted().join(), rim.chart]));
  const finder: Pick<ContactFinder, 'ofVertices' | 'chartUnder'> = {
    ofVertices: () => shore.contacts,
    chartUnder: (corners) =>
      model.space === 'plane' ? NONE : (under.get(corners.toSorted().join()) ?? NONE),
  };
  const pieces = Array.from(walls.charts, (chart) => ({
    corners: [0, 1, 2]
      .slice(0, chart < atlas.patchCount ? 3 : 2)
      .map((k) => chartVertex(atlas, chart, k)),
    chart,
    bits: bits[chart],
  }));
  const rest = new Set(imprint(surface, pieces, finder).map(({ chart }) => chart));
  trim(surface, shore, model.space === 'plane' ? 2 : 3);
  for (const { corners, chart, bits } of pieces) {
    // An edge that became one with the model's may have been trimmed away with it.
    if (!rest.has(chart) && holdersOf(topology, corners, 2).length > 0) continue;
    const simplex = topology.add(corners);
    topology.tags[simplex] = 0;
    topology.roles[simplex] = bits;
    topology.charts[simplex] = chart;
  }
  for (const vertex of surface.pinned) vertices.freedom[vertex] = 0;
  return surface;
}

/** Removes the model's triangles, or in the plane its edges, that lie beyond the rims. */
function trim(surface: WorkMesh, shore: Shore, size: number): void {
  const { topology } = surface;
  const simplices = simplicesIn(topology);
  const facets = simplices.filter((simplex) => topology.sizeOf(simplex) === size);
  const rims = new Set(shore.rims.map((rim) => rim.vertices.toSorted().join()));
  const pieces = new DisjointSets(topology.simplexSlots);
  const mayBeRim = new Set(shore.contacts.keys());
  for (const facet of facets) {
    const corners = topology.cornersOf(facet);
    for (const ridge of size === 3 ? edgesOf(corners) : corners.map((vertex) => [vertex])) {
      if (mayBeRim.has(ridge[0]) && rims.has(ridge.toSorted().join())) continue;
      for (const other of holdersOf(topology, ridge, size))
        if (shore.isMeshed(topology.charts[other]) === shore.isMeshed(topology.charts[facet]))
          pieces.join(facet, other);
    }
  }

  const [outside, inside] = [new Set<number>(), new Set<number>()];
  for (const { vertices, kept } of shore.rims) {
    const around = holdersOf(topology, vertices, size);
    const beyond = kept.map((facet) => sameWay(surface, around, vertices, facet));
    for (const facet of around) (beyond.includes(facet) ? outside : inside).add(pieces.find(facet));
  }
  if ([...inside].some((piece) => outside.has(piece)))
    throw new CavitasError('invalid-geometry', 'the kept elements do not close around the change.');
  for (const facet of facets)
    if (shore.isWanted(topology.charts[facet]) && !outside.has(pieces.find(facet)))
      inside.add(pieces.find(facet));

  for (const facet of facets)
    if (!inside.has(pieces.find(facet)) || !shore.isMeshed(topology.charts[facet]))
      topology.remove(facet);
  for (const edge of simplices.filter((simplex) => size === 3 && topology.sizeOf(simplex) === 2)) {
    const isBare = holdersOf(topology, topology.cornersOf(edge), 3).length === 0;
    if (isBare && !(topology.roles[edge] & FROZEN)) topology.remove(edge);
  }
}

function holdersOf(topology: Topology, [a, b = a]: number[], size: number): number[] {
  return topology
    .ballOf(a)
    .filter((simplex) => topology.sizeOf(simplex) === size && topology.cornerBit(simplex, b));
}

/** Of the model's facets at a rim, the one that leaves it as a kept facet does. */
function sameWay(
  { topology, vertices, atlas }: WorkMesh,
  around: number[],
  rim: number[],
  kept: { chart: number; apex: Vector },
): number {
  const pointOf = (vertex: number): Vector => vectorAt(vertices.records, STRIDE * vertex);
  const along = unit(subtract(pointOf(rim.at(-1)!), pointOf(rim[0])));
  const wayTo = (point: Vector): Vector => {
    const offset = subtract(point, pointOf(rim[0]));
    return unit(addScaled(offset, -dot(offset, along), along));
  };
  const meritOf = (facet: number): number => {
    const apex = topology.cornersOf(facet).find((vertex) => !rim.includes(vertex))!;
    const isAlike = atlas.entityOfChart[topology.charts[facet]] === atlas.entityOfChart[kept.chart];
    return dot(wayTo(pointOf(apex)), wayTo(kept.apex)) + +isAlike;
  };
  return around.toSorted((one, other) => meritOf(other) - meritOf(one))[0];
}
