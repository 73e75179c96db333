// Matches faces that have left their old surface, such as a raised lid or a wider hole.
import { DisjointSets } from '../../math/disjoint-sets.js';
import { distance3, dot3, norm, plusScaled, subtract, ZERO } from '../../math/vector.js';
import type { Vector } from '../../math/vector.js';
import { scramble } from '../../mesh/adjacency.js';
import type { BrepTopology, Face } from './brep-topology.js';
import type { Candidate, Matching } from './matching.js';
import { varianceOf } from './moments.js';

/** A shell with no like in its connections is still matched, from a face that differs this little. */
const CLOSE = 0.5;
const COLOURING_ROUNDS = 3;

type Cost = (old: number, fresh: number) => number;

export function matchByNeighbours(old: BrepTopology, fresh: BrepTopology, faces: Matching): void {
  if (faces.removed.length === 0 || faces.added.length === 0) return;
  const costOf = costsFor(old, fresh, faces);
  const seeds = seedsOf(old, fresh, faces, costOf);
  do {
    while (faces.pairOff(surest(candidatesOf(old, fresh, faces, costOf))) > 0);
  } while (faces.pairOff(seeds()) > 0);
}

/** Those that are the cheapest for both their faces. The others may look different once these are in. */
function surest(candidates: Candidate[]): Candidate[] {
  const [ofOld, ofFresh] = [new Map<number, number>(), new Map<number, number>()];
  for (const { old, fresh, cost } of candidates) {
    ofOld.set(old, Math.min(cost, ofOld.get(old) ?? Infinity));
    ofFresh.set(fresh, Math.min(cost, ofFresh.get(fresh) ?? Infinity));
  }
  return candidates.filter(
    ({ old, fresh, cost }) => cost === ofOld.get(old) && cost === ofFresh.get(fresh),
  );
}

function candidatesOf(
  old: BrepTopology,
  fresh: BrepTopology,
  faces: Matching,
  costOf: Cost,
): Candidate[] {
  const { freshOfOld, oldOfFresh } = faces;
  return faces.removed.flatMap((i) => {
    const face = old.faces[i];
    const known = [...face.neighbours].filter((other) => freshOfOld[other].length > 0);
    const beside = known.flatMap((other) =>
      freshOfOld[other].flatMap((partner) => [...fresh.faces[partner].neighbours]),
    );
    return [...new Set(beside)].flatMap((j) => {
      const other = fresh.faces[j];
      if (!faces.isFree(i, j) || !mayBecome(face, other)) return [];
      const theirs = [...other.neighbours].filter((one) => oldOfFresh[one].length > 0);
      const shared = known.filter((one) => freshOfOld[one].some((to) => other.neighbours.has(to)));
      const degree = Math.max(face.neighbours.size, other.neighbours.size);
      const conflicts = known.length + theirs.length - 2 * shared.length;
      if (conflicts >= shared.length) return [];
      if (face.isFlat !== other.isFlat && shared.length < degree) return [];
      return { old: i, fresh: j, cost: costOf(i, j) + 1 - shared.length / degree };
    });
  });
}

/** A face does not turn round, nor a hole become a boss. */
function mayBecome(face: Face, other: Face): boolean {
  const isRound = ({ bulge, measure }: Face): boolean =>
    Math.abs(bulge) > 0.02 * Math.sqrt(measure);
  const isOpen = ({ facing }: Face): boolean => norm(facing) > 0.3;
  return (
    !(isRound(face) && isRound(other) && face.bulge * other.bulge < 0) &&
    !(isOpen(face) && isOpen(other) && dot3(face.facing, other.facing) < 0.05)
  );
}

/** Where as many faces have gone as have come, their common drift and growth cost nothing. */
function costsFor(old: BrepTopology, fresh: BrepTopology, faces: Matching): Cost {
  const { removed, added } = faces;
  const isWhole = removed.length === added.length || faces.matches.length === 0;
  const [from, to] = [removed.map((i) => old.faces[i]), added.map((j) => fresh.faces[j])].map(
    (group) => (isWhole ? frameOf(group) : { centre: ZERO, size: old.size / 2 }),
  );
  return (i, j) => {
    const [face, other] = [old.faces[i], fresh.faces[j]];
    const growth = to.size / from.size;
    const expected = plusScaled(to.centre, growth, subtract(face.centre, from.centre));
    const apart =
      distance3(expected, other.centre) / to.size + distance3(face.facing, other.facing);
    const resized = Math.abs(Math.log(other.measure / face.measure / growth ** 2));
    const renamed = face.name === other.name ? -0.5 : 0.5;
    return apart + 0.25 * resized + (face.name && other.name ? renamed : 0);
  };
}

function frameOf(faces: Face[]): { centre: Vector; size: number } {
  const area = faces.reduce((sum, { measure }) => sum + measure, 0);
  let centre = ZERO;
  for (const face of faces) centre = plusScaled(centre, face.measure / area, face.centre);
  let variance = 0;
  for (const { measure, spread, centre: own } of faces)
    variance += (measure / area) * (varianceOf(spread) + distance3(own, centre) ** 2);
  return { centre, size: Math.sqrt(variance) };
}

/** What gives the best pair to start from, among the shells that have no match at all. */
function seedsOf(
  old: BrepTopology,
  fresh: BrepTopology,
  faces: Matching,
  costOf: Cost,
): () => Candidate[] {
  const [from, to] = [old, fresh].map((brep) => ({
    shells: shellsOf(brep),
    near: coloursOf(brep, 0),
    far: coloursOf(brep, COLOURING_ROUNDS),
  }));
  const strangers = ({ shells }: typeof from, partners: number[][]): number[] => {
    const known = new Set(shells.filter((_, face) => partners[face].length > 0));
    return shells.flatMap((shell, face) => (known.has(shell) ? [] : face));
  };
  return () => {
    let best: Candidate | undefined;
    const others = strangers(to, faces.oldOfFresh);
    for (const i of strangers(from, faces.freshOfOld)) {
      for (const j of others) {
        if (from.near[i] !== to.near[j]) continue;
        const isAlike = from.far[i] === to.far[j];
        const own = costOf(i, j);
        const cost = own + +!isAlike;
        if ((isAlike || own < CLOSE) && cost < (best?.cost ?? Infinity))
          best = { old: i, fresh: j, cost };
      }
    }
    return best ? [best] : [];
  };
}

function shellsOf({ faces }: BrepTopology): number[] {
  const shells = new DisjointSets(faces.length);
  faces.forEach(({ neighbours }, face) => neighbours.forEach((other) => shells.join(face, other)));
  return faces.map((_, face) => shells.find(face));
}

/** Faces have one colour if they are connected alike, as far as some rounds of neighbours. */
function coloursOf({ faces }: BrepTopology, rounds: number): number[] {
  let colours = faces.map(({ isFlat, eulerNumber, neighbours }) =>
    scramble(+isFlat + 2 * neighbours.size + 4099 * eulerNumber),
  );
  for (let round = 0; round < rounds; round++) {
    const last = colours;
    colours = faces.map(({ neighbours }, face) =>
      scramble([...neighbours].reduce((sum, other) => (sum + last[other]) | 0, 3 * last[face])),
    );
  }
  return colours;
}
