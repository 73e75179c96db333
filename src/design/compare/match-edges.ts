// Edges and vertices follow the faces that they part.
import { distance3, type Vector } from '../../math/vector.js';
import type { BrepTopology, Edge, Face } from './brep-topology.js';
import { areIdentical, liesOn, Matching, mayCoincide, type Candidate } from './matching.js';
import { evenSamples, varianceOf } from './moments.js';

const SAMPLES = 8;

export function matchEdges(old: BrepTopology, fresh: BrepTopology, faces: Matching): Matching {
  const edges = new Matching(old.edges.length, fresh.edges.length);
  const nearby = ({ faces: own }: Edge): number[] => [
    ...new Set(own.flatMap((face) => faces.freshOfOld[face].flatMap((j) => fresh.faces[j].edges))),
  ];
  old.edges.forEach((edge, i) => {
    const identical = nearby(edge).find((j) => {
      const other = fresh.edges[j];
      if (!mayCoincide(edge, other) || !edges.isFree(i, j)) return false;
      if (areIdentical(edge, other)) return true;
      if (!liesOn(old, edge, fresh, (under) => under === j)) return false;
      return liesOn(fresh, other, old, (under) => under === i);
    });
    if (identical !== undefined) edges.add(i, identical, true);
  });

  edges.pairOff(
    edges.removed.flatMap((i) =>
      nearby(old.edges[i]).flatMap((j) => {
        const [edge, other] = [old.edges[i], fresh.edges[j]];
        if (!edges.isFree(i, j) || !correspond(edge.faces, other.faces, faces)) return [];
        const [face, partner] = [edge.faces[0], faces.freshOfOld[edge.faces[0]][0]];
        const shift = drift(edge.centre, old.faces[face], other.centre, fresh.faces[partner]);
        return { old: i, fresh: j, cost: shift + unlikeness(edge, other) };
      }),
    ),
  );

  // What is left may be a piece of an edge that was cut, or may have other faces beside it now.
  const [sameOld, sameFresh] = [edges.unchanged('old'), edges.unchanged('fresh')];
  for (const i of edges.removed) for (const j of under(old, i, fresh, sameFresh)) edges.add(i, j);
  for (const j of edges.added) for (const i of under(fresh, j, old, sameOld)) edges.add(i, j);
  return edges;
}

/** The edges of `host` that samples of an edge lie on, other than the `same` ones. */
function under(own: BrepTopology, index: number, host: BrepTopology, same: Set<number>): number[] {
  const edge = own.edges[index];
  return evenSamples(own.projector, edge, SAMPLES)
    .map((sample) => host.featureUnder('edges', sample, edge.uncertainty, (one) => !same.has(one)))
    .filter((other) => other >= 0);
}

export function matchVertices(
  old: BrepTopology,
  fresh: BrepTopology,
  faces: Matching,
  edges: Matching,
): Matching {
  const vertices = new Matching(old.vertices.length, fresh.vertices.length);
  const verticesOfFace = fresh.faces.map((): number[] => []);
  fresh.vertices.forEach((vertex, j) => vertex.faces.forEach((at) => verticesOfFace[at].push(j)));
  const candidates: Candidate[] = [];
  old.vertices.forEach((vertex, i) => {
    const partners = vertex.faces.flatMap((face) => faces.freshOfOld[face]);
    for (const j of new Set(partners.flatMap((face) => verticesOfFace[face]))) {
      const other = fresh.vertices[j];
      const kept = vertex.edges.filter((edge) =>
        edges.freshOfOld[edge].some((partner) => other.edges.includes(partner)),
      );
      const uncertainty = Math.max(vertex.uncertainty, other.uncertainty);
      if (distance3(vertex.centre, other.centre) <= uncertainty) {
        if (vertices.isFree(i, j)) vertices.add(i, j, true);
      } else if (correspond(vertex.faces, other.faces, faces)) {
        const [face, partner] = [old.faces[vertex.faces[0]], fresh.faces[partners[0]]];
        const shift = drift(vertex.centre, face, other.centre, partner);
        candidates.push({ old: i, fresh: j, cost: shift / (1 + shift) - kept.length });
      }
    }
  });
  vertices.pairOff(candidates);
  return vertices;
}

function correspond(old: number[], fresh: number[], faces: Matching): boolean {
  return (
    old.every((face) => faces.freshOfOld[face].some((partner) => fresh.includes(partner))) &&
    fresh.every((face) => faces.oldOfFresh[face].some((partner) => old.includes(partner)))
  );
}

/** How far a point has moved within its face, were the face always as wide in each direction. */
function drift(from: Vector, face: Face, to: Vector, partner: Face): number {
  const within = (point: Vector, { centre, spread }: Face): Vector => {
    const variances = [spread[0], spread[2], spread[5]];
    const floor = 1e-4 * Math.max(...variances);
    return point.map((x, k) => (x - centre[k]) / Math.sqrt(variances[k] + floor)) as Vector;
  };
  return distance3(within(from, face), within(to, partner));
}

/** In direction and in bend, whatever their lengths. */
function unlikeness(one: Edge, other: Edge): number {
  const [own, theirs] = [one, other].map(({ spread }) =>
    spread.map((entry) => entry / varianceOf(spread)),
  );
  const difference = Math.hypot(...own.map((entry, k) => entry - theirs[k]));
  return difference + Math.abs(one.ends.length - other.ends.length);
}
