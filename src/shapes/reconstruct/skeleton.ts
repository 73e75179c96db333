// The curve skeleton as a graph, cleared of all that is no beam.
import { radians } from '../../math/numbers.js';
import { heightAbove, holds, intoPlane, meanOf } from '../../math/polygon.js';
import { angleBetween, subtract, type Vector } from '../../math/vector.js';
import { Path } from './path.js';
import type { Slicer } from './slicer.js';
import type { Voxels } from './voxels.js';

/** In widths: a shorter branch is a bump, and a shorter link is part of one joint. */
const [SHORTEST_BRANCH, SHORTEST_LINK] = [1, 1.3];
/** A path that turns by this much within two widths, and little more within four, has a joint there. */
const [KINK, KINK_SHARE] = [radians(30), 0.65];
/** A section wider than this many times its link's has met another branch. */
const WIDEST_OWN = 1.4;

export interface SkeletonNode {
  place: Vector;
}

type LinkEnds = [SkeletonNode, SkeletonNode];

export interface SkeletonLink {
  ends: LinkEnds;
  path: Path;
  /** Of a typical section across it. */
  width: number;
}

export function linksAt(links: SkeletonLink[]): Map<SkeletonNode, SkeletonLink[]> {
  const found = new Map<SkeletonNode, SkeletonLink[]>();
  for (const link of links)
    for (const end of link.ends) found.set(end, [...(found.get(end) ?? []), link]);
  return found;
}

export async function curveSkeletonOf(
  voxels: Voxels,
  slicer: Slicer,
  pause: () => Promise<void>,
): Promise<SkeletonLink[]> {
  const linkOf = (ends: LinkEnds, path: Path): SkeletonLink => {
    const widths = [0.3, 0.5, 0.7].map((share) => {
      const reach = share * path.length;
      const way = path.wayAt(reach, Math.min(path.length / 4, 8 * voxels.side));
      return (
        (path.length > 2 * voxels.side && slicer.sectionAt(path.at(reach), way)?.width) || Infinity
      );
    });
    return { ends, path, width: widths.sort((a, b) => a - b)[1] };
  };
  let links: SkeletonLink[] = [];
  for (const { ends, points } of chainsOf(voxels)) {
    await pause();
    links.push(linkOf(ends, Path.smoothly(points, 2)));
  }
  // Each round leaves less of the skeleton, so they come to an end.
  for (;;) {
    await pause();
    links = joined(links, linkOf);
    const fewer = simplified(links, slicer);
    if (fewer) {
      links = fewer;
      continue;
    }
    const at = linksAt(links);
    const pieces = links
      .flatMap((link) => cutAtKinks(centred(link, slicer), at.get(link.ends[0])!.length === 2))
      .map(({ ends, path }) => linkOf(ends, path));
    const fewerPieces = simplified(pieces, slicer);
    if (!fewerPieces) return pieces;
    links = fewerPieces;
  }
}

/** Without its bumps, or else one strand, or else its shortest link. Nothing if all are beams. */
function simplified(links: SkeletonLink[], slicer: Slicer): SkeletonLink[] | undefined {
  const at = linksAt(links);
  const isFree = (end: SkeletonNode): boolean => at.get(end)!.length === 1;
  const isLoose = ({ ends }: SkeletonLink): boolean => ends[0] === ends[1] || ends.some(isFree);
  const kept = links.filter(
    (link) => !isLoose(link) || link.path.length >= SHORTEST_BRANCH * link.width,
  );
  if (kept.length < links.length) return kept;
  const byLength = links.toSorted((one, other) => one.path.length - other.path.length);
  const strand = byLength.find(
    (link) => isLoose(link) && isStrand(link, links, isFree(link.ends[0]), slicer),
  );
  if (strand) return links.filter((link) => link !== strand);
  const short = byLength.find(
    (link) => !isLoose(link) && link.path.length < SHORTEST_LINK * link.width,
  );
  return short && contracted(links, short);
}

/** Through the middles of its sections, where those are its own. Thinning wanders by a voxel or two. */
function centred(link: SkeletonLink, slicer: Slicer): SkeletonLink {
  const { path, width } = link;
  const count = Math.max(4, Math.ceil((4 * path.length) / width));
  const points = Array.from({ length: count + 1 }, (_, k) => {
    const reach = (k * path.length) / count;
    const section = k % count > 0 && slicer.sectionAt(path.at(reach), path.wayAt(reach, width / 2));
    return section && section.width < WIDEST_OWN * width ? section.centre : path.at(reach);
  });
  return { ...link, path: Path.smoothly(points, 1) };
}

/** Thinning may leave a line along each edge of a flat bar. Such a strand shares its sections with another. */
function isStrand(
  link: SkeletonLink,
  links: SkeletonLink[],
  startsFree: boolean,
  slicer: Slicer,
): boolean {
  const { path, width } = link;
  return [0.5, startsFree ? 0.25 : 0.75].every((share) => {
    const reach = share * path.length;
    const section = slicer.sectionAt(path.at(reach), path.wayAt(reach, width));
    if (!section) return true;
    const flat = section.outline.map((point) => intoPlane(section, point));
    const isAbove = (point: Vector): boolean => heightAbove(section, point) > 0;
    const isThrough = (from: Vector, to: Vector): boolean =>
      isAbove(to) !== isAbove(from) && holds(flat, intoPlane(section, to));
    const pierces = ({ points }: Path): boolean =>
      points.some((point, k) => k > 0 && isThrough(points[k - 1], point));
    return links.some((other) => other !== link && pierces(other.path));
  });
}

function chainsOf(voxels: Voxels): { ends: LinkEnds; points: Vector[] }[] {
  const isPassing = (voxel: number): boolean => voxels.neighboursOf(voxel).length === 2;
  const nodeOf = new Map<number, SkeletonNode>();
  const passed = new Set<number>();
  const chains: ReturnType<typeof chainsOf> = [];
  const gather = (seed: number): Set<number> => {
    const cluster = new Set([seed]);
    for (const voxel of cluster)
      for (const next of voxels.neighboursOf(voxel)) if (!isPassing(next)) cluster.add(next);
    const node = { place: meanOf([...cluster].map((voxel) => voxels.placeOf(voxel))) };
    for (const voxel of cluster) nodeOf.set(voxel, node);
    return cluster;
  };
  const follow = (from: number): void => {
    for (let voxel of voxels.neighboursOf(from)) {
      const points = [nodeOf.get(from)!.place];
      for (let last = from; !nodeOf.has(voxel) && !passed.has(voxel);) {
        passed.add(voxel);
        points.push(voxels.placeOf(voxel));
        [last, voxel] = [voxel, voxels.neighboursOf(voxel).find((next) => next !== last)!];
      }
      const ends: LinkEnds = [nodeOf.get(from)!, nodeOf.get(voxel)!];
      if (points.length > 1) chains.push({ ends, points: [...points, ends[1].place] });
    }
  };
  for (const voxel of voxels.solid) if (!isPassing(voxel) && !nodeOf.has(voxel)) gather(voxel);
  [...nodeOf.keys()].forEach(follow);
  // What is left are rings.
  for (const voxel of voxels.solid)
    if (!nodeOf.has(voxel) && !passed.has(voxel)) gather(voxel).forEach(follow);
  return chains;
}

/** With one link for each two that meet no third. */
function joined(
  links: SkeletonLink[],
  linkOf: (ends: LinkEnds, path: Path) => SkeletonLink,
): SkeletonLink[] {
  for (const [node, [one, other, third]] of linksAt(links)) {
    if (!other || third || one === other) continue;
    const [first, second] = [one, other].map(({ ends, path }) =>
      ends[0] === node
        ? { far: ends[1], points: path.points }
        : { far: ends[0], points: path.points.toReversed() },
    );
    const path = new Path([...first.points.toReversed(), ...second.points]);
    const link = linkOf([first.far, second.far], path);
    return joined([...links.filter((own) => own !== one && own !== other), link], linkOf);
  }
  return links;
}

function contracted(links: SkeletonLink[], short: SkeletonLink): SkeletonLink[] {
  const node = { place: meanOf(short.ends.map(({ place }) => place)) };
  const moved = (end: SkeletonNode): SkeletonNode => (short.ends.includes(end) ? node : end);
  return links
    .filter((link) => link !== short)
    .map((link) => ({ ...link, ends: [moved(link.ends[0]), moved(link.ends[1])] }));
}

/** Thinning leaves no node where just two bars meet. A ring's one node may be anywhere, so it is moved. */
function cutAtKinks(link: SkeletonLink, isRing = false): SkeletonLink[] {
  const { ends, path, width } = link;
  const chord = (from: number, to: number): Vector => subtract(path.at(to), path.at(from));
  const turnAt = (reach: number, span: number): number =>
    angleBetween(chord(reach - span, reach), chord(reach, reach + span));
  const count = Math.ceil((8 * path.length) / width);
  const [kink] = Array.from({ length: count }, (_, k) => (k * path.length) / count)
    .filter((reach) => Math.min(reach, path.length - reach) > 1.5 * width)
    .map((reach) => ({ reach, turn: turnAt(reach, width) }))
    .filter(({ reach, turn }) => turn > KINK && turn > KINK_SHARE * turnAt(reach, 2 * width))
    .sort((one, other) => other.turn - one.turn);
  if (!kink && ends[0] !== ends[1]) return [link];
  const [before, after] = path.cutAt(kink?.reach ?? path.length / 2);
  const node = { place: after.points[0] };
  if (kink && isRing && ends[0] === ends[1]) {
    const ring = new Path([...after.points, ...before.points]);
    return cutAtKinks({ ends: [node, node], path: ring, width });
  }
  const earlier = cutAtKinks({ ends: [ends[0], node], path: before, width });
  return [...earlier, ...cutAtKinks({ ends: [node, ends[1]], path: after, width })];
}
