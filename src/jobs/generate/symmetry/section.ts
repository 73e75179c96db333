// Closes a clipped model with the part of the plane that lies in the fluid.
import { CavitasError } from '../../../core/error.js';
import { placeName } from '../../../core/words.js';
import { MIDDLE_WEIGHTS } from '../../../kernel/sample/cubic.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { simplicesMeet } from '../../../math/intersections.js';
import { blend, lerp } from '../../../math/vector.js';
import { facetNeighbours } from '../../../mesh/adjacency.js';
import { findCrossings } from '../../../mesh/intersections/crossings.js';
import { constrainedDelaunay } from '../fill/fill-plane.js';
import type { Sided } from '../model.js';
import { borderOf, indicesOf, sideBetween } from './band.js';
import type { Band, Origin, Side, Vertex } from './band.js';
import { sidesInPlane } from './clip.js';
import { planeName } from './plane.js';

/** Chords that still cross after so many halvings belong to curves that do. */
const MOST_ROUNDS = 10;

/**
 * The closed shells that a point lies in, with the far field counted the other way round. So the
 * fluid has none, and a body's cavity has two.
 */
type Shells = ReadonlySet<number>;

/** The shells beyond some facets, and those outside everything. */
interface Nesting {
  beyond(shells: Shells, facets: Origin[]): Shells;
  outside: Shells;
}

/** Fills the plane with triangles between the cut curves. */
export function closeWithFace(band: Band, origin: Origin): void {
  const { axis, side } = band.plane;
  const rim = partedRim(band);
  const vertices = verticesInPlane(band);
  const numbers = new Map(vertices.map((vertex, i) => [vertex, i]));
  const places = vertices.flatMap(({ point }) => [point[(axis + 1) % 3], point[(axis + 2) % 3], 0]);
  const edges = rim.map(({ ends }) => ends.map((end) => numbers.get(end)!));
  const triangles = constrainedDelaunay(Float64Array.from(places), 3, edges);
  const neighbours = facetNeighbours(triangles, 3, vertices.length + 4);

  const { beyond, outside } = nestingOf(band);
  const seed = Math.floor(triangles.indexOf(vertices.length) / 3);
  const shellsOf = new Map([[seed, outside]]);
  const fluid: Vertex[][] = [];
  for (const [triangle, shells] of shellsOf) {
    const corners = [0, 1, 2].map((k) => vertices[triangles[3 * triangle + k]]);
    if (shells.size === 0) fluid.push(side > 0 ? corners.toReversed() : corners);
    for (let k = 0; k < 3; k++) {
      const [next, from, to] = [
        neighbours[3 * triangle + k],
        corners[(k + 1) % 3],
        corners[(k + 2) % 3],
      ];
      if (next < 0 || shellsOf.has(next)) continue;
      const walls = (from && to && sideBetween(from, to)?.triangles) || [];
      const facets = walls.map((wall) => wall.origin);
      shellsOf.set(next, beyond(shells, facets));
    }
  }
  for (const corners of fluid) {
    corners.forEach((from, k) => {
      if (!sideBetween(from, corners[(k + 1) % 3])) addChord(band, from, corners[(k + 1) % 3]);
    });
    band.addTriangle(corners, blend(borderOf(corners), MIDDLE_WEIGHTS), origin);
  }
}

/** In 2D: joins the ends of the cut curves, with a curve for each stretch. */
export function closeWithLines(band: Band, newOrigin: () => Origin): void {
  const along = 1 - band.plane.axis;
  const vertices = verticesInPlane(band).sort((a, b) => a.point[along] - b.point[along]);
  const facets = vertices.map(({ sides }) => sides.map(({ origin }) => origin!));
  const { beyond, outside } = nestingOf(band);
  let shells = outside;
  vertices.slice(1).forEach((to, k) => {
    shells = beyond(shells, facets[k]);
    if (shells.size === 0) addChord(band, vertices[k], to).origin = newOrigin();
  });
}

function verticesInPlane(band: Band): Vertex[] {
  return band.vertices.filter(({ point, sides }) => sides.length > 0 && band.height(point) === 0);
}

function addChord(band: Band, from: Vertex, to: Vertex): Side {
  const controls = [1 / 3, 2 / 3].map((share) => lerp(from.point, to.point, share));
  return band.addSide([from, to], controls);
}

/** The sides in the plane, halved until no chords cross, as they may near a thin trailing edge. */
function partedRim(band: Band): Side[] {
  for (let round = 0; ; round++) {
    const rim = sidesInPlane(band);
    const vertices = verticesInPlane(band);
    const numbers = new Map(vertices.map((vertex, i) => [vertex, i]));
    const points = Float64Array.from(vertices.flatMap(({ point }) => point));
    const nodes = Int32Array.from(rim.flatMap(({ ends }) => ends.map((end) => numbers.get(end)!)));
    const chords = { points, stride: 3, nodes, width: 2, count: rim.length, sizeOf: () => 2 };
    const offsetsOf = (chord: number): number[] => [3 * nodes[2 * chord], 3 * nodes[2 * chord + 1]];
    const meet = (one: number, other: number): boolean =>
      simplicesMeet(points, offsetsOf(one), offsetsOf(other));
    const crossing = [...new Set(findCrossings(chords, meet, rim.keys()).flat())];
    if (crossing.length === 0) return rim;
    if (round === MOST_ROUNDS) {
      const place = placeName(rim[crossing[0]].ends[0].point);
      const message = `the boundary crosses or touches itself in ${planeName(band.plane)}, near ${place}.`;
      throw new CavitasError('invalid-geometry', message);
    }
    for (const chord of crossing) band.split(rim[chord], 1 / 2);
  }
}

function nestingOf({ patches, dimension }: Band): Nesting {
  const { network, triangleCount, patchCount, entityOfPatch } = patches;
  const entities: Sided[] = [...network.faces, ...network.curves];
  const pieces = new DisjointSets(network.points.length / 3);
  // A face between two bodies has no fluid on either side.
  const isOuter = (patch: number): boolean => {
    const { body, beyond } = entities[entityOfPatch[patch]];
    return !(body && beyond);
  };
  const count = dimension === 3 ? triangleCount : patchCount;
  for (let patch = 0; patch < count; patch++) {
    const [first, ...others] = indicesOf(patches, patch);
    if (isOuter(patch)) for (const other of others) pieces.join(first, other);
  }
  const shellOf = (patch: number): number => pieces.find(indicesOf(patches, patch)[0]);
  const farfield = entityOfPatch.findIndex((entity) => entities[entity].role === 'farfield');
  return {
    outside: new Set([shellOf(farfield)]),
    beyond(shells, facets) {
      if (facets.length === 0) return shells;
      const next = new Set(shells);
      for (const { patch } of facets)
        if (isOuter(patch) && !next.delete(shellOf(patch))) next.add(shellOf(patch));
      return next;
    },
  };
}
