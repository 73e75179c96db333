// Faces are matched by what they share: all, then some of their surface, then only their neighbours.
import type { BrepTopology, Face } from './brep-topology.js';
import { matchByNeighbours } from './match-neighbours.js';
import { areIdentical, liesOn, Matching, mayCoincide } from './matching.js';
import { evenSamples } from './moments.js';

const SAMPLES = 48;
/** Where a fillet runs out, a few of its samples lie on its neighbour. */
const LEAST_OVERLAP = 0.06;

/** `likeness`, from 0 to 1, is how much of one model lies on the other, or of both is connected alike. */
export function matchFaces(
  old: BrepTopology,
  fresh: BrepTopology,
): { faces: Matching; likeness: number } {
  const faces = new Matching(old.faces.length, fresh.faces.length);
  old.faces.forEach((face, i) => {
    const identical = fresh.faces.findIndex(
      (other, j) => mayCoincide(face, other) && faces.isFree(i, j) && areSame(old, i, fresh, j),
    );
    if (identical >= 0) faces.add(i, identical, true);
  });

  const ofOld = overlapsOf(old, faces.removed, fresh, new Set(faces.added));
  const ofFresh = overlapsOf(fresh, faces.added, old, new Set(faces.removed));
  for (const [i, { partner }] of ofOld) faces.add(i, partner);
  for (const [j, { partner }] of ofFresh) faces.add(partner, j);
  matchByNeighbours(old, fresh, faces);

  const before = sharesOf(old, fresh, faces.freshOfOld, ofOld);
  const after = sharesOf(fresh, old, faces.oldOfFresh, ofFresh);
  // Nearly any model has six faces that meet as a cube's do, so connections must agree both ways.
  const likeness = Math.max(before.inPlace, after.inPlace, Math.min(before.alike, after.alike));
  return { faces, likeness };
}

/** Edges count too, since a small hole takes next to nothing of a face's area. */
function areSame(old: BrepTopology, i: number, fresh: BrepTopology, j: number): boolean {
  const [face, other] = [old.faces[i], fresh.faces[j]];
  if (face.facing.some((x, k) => Math.abs(x - other.facing[k]) > 0.01)) return false;
  const covers = (own: BrepTopology, { edges }: Face, host: BrepTopology, index: number): boolean =>
    edges.every((edge) =>
      liesOn(own, own.edges[edge], host, (under) => host.edges[under].faces.includes(index)),
    );
  if (areIdentical(face, other)) return true;
  if (!covers(old, face, fresh, j) || !covers(fresh, other, old, i)) return false;
  if (!liesOn(old, face, fresh, (under) => under === j)) return false;
  return liesOn(fresh, other, old, (under) => under === i);
}

type Overlaps = Map<number, { partner: number; share: number }>;

/** For each of some faces, the face of the other model that most of it lies on, if any. */
function overlapsOf(
  own: BrepTopology,
  faces: number[],
  host: BrepTopology,
  free: Set<number>,
): Overlaps {
  const overlaps: Overlaps = new Map();
  const isFree = (face: number): boolean => free.has(face);
  for (const index of faces) {
    const face = own.faces[index];
    const shares = new Map<number, number>();
    for (const sample of evenSamples(own.projector, face, SAMPLES)) {
      const under = host.featureUnder('faces', sample, face.uncertainty, isFree);
      if (under >= 0) shares.set(under, (shares.get(under) ?? 0) + 1 / SAMPLES);
    }
    const [[partner, share] = [0, 0]] = [...shares].sort((one, other) => other[1] - one[1]);
    if (share > LEAST_OVERLAP) overlaps.set(index, { partner, share });
  }
  return overlaps;
}

/** Of a model: the area that lies on the other, and the faces that do or that keep their neighbours. */
function sharesOf(
  own: BrepTopology,
  host: BrepTopology,
  partners: number[][],
  overlaps: Overlaps,
): { inPlace: number; alike: number } {
  let [area, inPlace, alike] = [0, 0, 0];
  own.faces.forEach((face, index) => {
    const agreements = partners[index].map((partner) => {
      const theirs = host.faces[partner].neighbours;
      const kept = [...face.neighbours].filter((one) => partners[one].some((to) => theirs.has(to)));
      const most = Math.max(face.neighbours.size, theirs.size);
      return most === 0 ? 1 : kept.length / most;
    });
    const isSame = partners[index].some((to) => mayCoincide(face, host.faces[to]));
    const share = isSame ? 1 : (overlaps.get(index)?.share ?? 0);
    area += face.measure;
    inPlace += face.measure * share;
    alike += Math.max(share, ...agreements);
  });
  return { inPlace: inPlace / area, alike: alike / own.faces.length };
}
