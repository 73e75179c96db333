// Lays out the surface of a cavity: its walls, and the part of the model that lies within its borders.
import { CavitasError } from '../../core/error.js';
import { simplicesIn } from '../../cpu/corner-lists.js';
import { NONE } from '../../cpu/topology.js';
import { STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { holdersOfRidge } from '../../jobs/generate/fill/regions.js';
import type { Contact, ContactFinder } from '../../jobs/generate/imprint/contacts.js';
import { imprint } from '../../jobs/generate/imprint/imprint.js';
import { addImprint, imprintsOf, layOut } from '../../jobs/generate/lay-out.js';
import type { Model } from '../../jobs/generate/model.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { dot3, plusScaled, subtract, unit, type Vector } from '../../math/vector.js';
import { FROZEN } from '../../mesh/features/skeleton.js';
import { edgesOf } from '../../mesh/shapes.js';
import { vectorAt } from '../compare/moments.js';

/** Where a cavity meets the model, by the model's own vertices and patches. */
export interface CavityBoundary {
  contacts: Map<number, Contact>;
  borders: {
    vertices: number[];
    /** The patch under it. */
    patch: number;
    /** For each kept facet on it: its patch, and its corner off the border. */
    kept: { patch: number; apex: Vector }[];
  }[];
  /** Whether a shell that no border crosses belongs to the cavity, if it has this patch. */
  isWanted(patch: number): boolean;
  /** Whether there are cells to make beside a patch. */
  isMeshed(patch: number): boolean;
}

/** The model's last part holds the walls. */
export function enclose(model: Model, cavityBoundary: CavityBoundary): WorkMesh {
  const { parts } = model;
  const walls = parts.at(-1)!;
  // The walls touch the model only at the borders, so nothing is left to guess from their nearness.
  const bare = parts.with(-1, { ...walls, patchIds: new Int32Array(0) });
  const surface = layOut({ ...model, parts: bare });
  const { topology, vertices } = surface;
  const under = new Map(
    cavityBoundary.borders.map((border) => [border.vertices.toSorted().join(), border.patch]),
  );
  const finder: Pick<ContactFinder, 'ofVertices' | 'patchUnder'> = {
    ofVertices: () => cavityBoundary.contacts,
    patchUnder: (corners) =>
      model.space === 'plane' ? NONE : (under.get(corners.toSorted().join()) ?? NONE),
  };
  const pieces = imprintsOf(model, walls.patchIds);
  const rest = new Set(imprint(surface, pieces, finder).map(({ patch }) => patch));
  trim(surface, cavityBoundary, model.space === 'plane' ? 2 : 3);
  for (const piece of pieces) {
    // An edge that became one with the model's may have been trimmed away with it.
    if (!rest.has(piece.patch) && holdersOfRidge(topology, piece.corners, 2).length > 0) continue;
    addImprint(surface, piece, 0);
  }
  for (const vertex of surface.pinned) vertices.freedom[vertex] = 0;
  return surface;
}

/** Removes the model's triangles, or in the plane its edges, that lie beyond the borders. */
function trim(surface: WorkMesh, cavityBoundary: CavityBoundary, size: number): void {
  const { topology } = surface;
  const simplices = simplicesIn(topology);
  const facets = simplices.filter((simplex) => topology.sizeOf(simplex) === size);
  const borders = new Set(cavityBoundary.borders.map(({ vertices }) => vertices.toSorted().join()));
  const pieces = new DisjointSets(topology.simplexSlots);
  const isMeshed = (facet: number): boolean => cavityBoundary.isMeshed(topology.patchIds[facet]);
  for (const facet of facets) {
    const corners = topology.cornersOf(facet);
    for (const ridge of size === 3 ? edgesOf(corners) : corners.map((vertex) => [vertex])) {
      if (cavityBoundary.contacts.has(ridge[0]) && borders.has(ridge.toSorted().join())) continue;
      for (const other of holdersOfRidge(topology, ridge, size))
        if (isMeshed(other) === isMeshed(facet)) pieces.join(facet, other);
    }
  }

  const [outside, inside] = [new Set<number>(), new Set<number>()];
  for (const { vertices, kept } of cavityBoundary.borders) {
    const around = holdersOfRidge(topology, vertices, size);
    const beyond = kept.map((facet) => sameWay(surface, around, vertices, facet));
    for (const facet of around) (beyond.includes(facet) ? outside : inside).add(pieces.find(facet));
  }
  if ([...inside].some((piece) => outside.has(piece)))
    throw new CavitasError('invalid-geometry', 'the kept elements do not close around the change.');
  for (const facet of facets)
    if (cavityBoundary.isWanted(topology.patchIds[facet]) && !outside.has(pieces.find(facet)))
      inside.add(pieces.find(facet));

  for (const facet of facets)
    if (!inside.has(pieces.find(facet)) || !isMeshed(facet)) surface.simd.remove(facet);
  for (const edge of simplices.filter((simplex) => size === 3 && topology.sizeOf(simplex) === 2)) {
    const isBare = holdersOfRidge(topology, topology.cornersOf(edge), 3).length === 0;
    if (isBare && !(topology.roles[edge] & FROZEN)) surface.simd.remove(edge);
  }
}

/** Of the model's facets at a border, the one that leaves it as a kept facet does. */
function sameWay(
  { topology, vertices, patches }: WorkMesh,
  around: number[],
  border: number[],
  kept: { patch: number; apex: Vector },
): number {
  const pointOf = (vertex: number): Vector => vectorAt(vertices.records, STRIDE * vertex);
  const along = unit(subtract(pointOf(border.at(-1)!), pointOf(border[0])));
  const wayTo = (point: Vector): Vector => {
    const offset = subtract(point, pointOf(border[0]));
    return unit(plusScaled(offset, -dot3(offset, along), along));
  };
  const meritOf = (facet: number): number => {
    const apex = topology.cornersOf(facet).find((vertex) => !border.includes(vertex))!;
    const isAlike =
      patches.entityOfPatch[topology.patchIds[facet]] === patches.entityOfPatch[kept.patch];
    return dot3(wayTo(pointOf(apex)), wayTo(kept.apex)) + +isAlike;
  };
  return around.toSorted((one, other) => meritOf(other) - meritOf(one))[0];
}
