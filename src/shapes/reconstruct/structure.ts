// From a surface to the beams and joints that it is made of.
import { CavitasError } from '../../core/error.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { clamp, rangeOf, sumOf } from '../../math/numbers.js';
import { intoPlane } from '../../math/polygon.js';
import { distance3, dot3, plusScaled, subtract, type Vector } from '../../math/vector.js';
import { beamCorners, beamLength, beamOf, endAt, type Beam, type Profile } from './beam.js';
import type { IsoSurface } from './iso-surface.js';
import { bringTogether, jointMiddle, type BeamEnd } from './joints.js';
import { alignFlatFrame } from './level.js';
import type { ReconstructOptions } from './options.js';
import { curveSkeletonOf, linksAt, type SkeletonLink } from './skeleton.js';
import { Slicer } from './slicer.js';
import { depthBeyond, stationsOf } from './stations.js';
import { Voxels } from './voxels.js';

/** A beam that meets no other is at least this many widths long. */
const LEAST_SLENDERNESS = 2;
/** The surface within this many radii of an axis belongs to that beam, and this share of it may belong to none. */
const [COVERED, MOST_UNCOVERED] = [1.5, 0.15];
const SAMPLES = 3000;
/** In cells: what interpolation and smoothing take off each side of a corner. */
const BLUR = 0.8;
/** Beams that overlap only at their joints have less than this many times the solid's volume. */
const MOST_OVERLAP = 1.5;

export interface Joint {
  ends: BeamEnd[];
  middle: Vector;
  /** The distance from there to the surface. */
  clearance: number;
}

export interface Structure {
  beams: Beam[];
  joints: Joint[];
  /** The sets of beams that are joined. */
  pieces: number;
}

export function notBeams(reason: string): CavitasError {
  return new CavitasError(
    'unsupported',
    `the shape is not made of beams: ${reason}. Mesh it as it is, with "cavitas adapt --level-set" (adaptToLevelSet).`,
  );
}

export function samplesOf({ points }: IsoSurface): Vector[] {
  return points.filter((_, k) => k % Math.ceil(points.length / SAMPLES) === 0);
}

export async function structureOf(
  surface: IsoSurface,
  { sections: wanted = 'auto' }: ReconstructOptions,
  notes: string[],
  pause: (done: number) => Promise<void>,
): Promise<Structure> {
  const slicer = new Slicer(surface);
  const fitting = {
    wanted,
    blur: BLUR * surface.cellSize,
    stepped: surface.stepped && new Slicer(surface.stepped),
  };
  const voxels = new Voxels(surface);
  await pause(0.2);
  voxels.thin();
  const links = await curveSkeletonOf(voxels, slicer, () => pause(0.4));
  const at = linksAt(links);
  const beamOfLink = new Map<SkeletonLink, Beam>();
  for (const [k, link] of links.entries()) {
    await pause(0.5 + k / links.length / 2);
    const isFree = link.ends.map((end) => at.get(end)!.length === 1);
    const stations = stationsOf(link, isFree, slicer);
    if (!stations) continue;
    const beam = beamOf(stations, fitting);
    isFree.forEach((is, end) => {
      if (!is) return;
      const last = stations.sections.at(-end)!;
      const sign = end ? 1 : -1;
      const depth = sign * depthBeyond(last, sign, slicer);
      endAt(beam, end, plusScaled(last.centre, depth, last.normal));
    });
    if (!isFree.every(Boolean) || beamLength(beam) >= LEAST_SLENDERNESS * link.width)
      beamOfLink.set(link, beam);
  }
  const beams = [...beamOfLink.values()];
  if (beams.length === 0) throw notBeams('no part of it is much longer than it is wide');

  alignFlatFrame(beams, surface.cellSize);

  const sets = new DisjointSets(beams.length);
  const joints = [...at].flatMap(([node, own]): Joint[] => {
    const ends = own
      .filter((link) => beamOfLink.has(link))
      .map((link) => ({ beam: beamOfLink.get(link)!, end: link.ends.indexOf(node) }));
    if (own.length === 1 || ends.length === 0) return [];
    for (const { beam } of ends) sets.join(beams.indexOf(beam), beams.indexOf(ends[0].beam));
    const middle = jointMiddle(ends, node.place);
    const [clearance] = rangeOf(surface.points.map((point) => distance3(point, middle)));
    return [{ ends, middle, clearance }];
  });
  for (const { ends, middle } of joints) bringTogether(ends, middle);

  const uncovered = uncoveredShare(samplesOf(surface), beams, joints);
  const missed = `${Math.round(100 * uncovered)}% of its surface is far from every beam`;
  if (uncovered > MOST_UNCOVERED) throw notBeams(missed);
  const middleArea = ({ profiles }: Beam): number => profiles[profiles.length >> 1].area;
  const filled = sumOf(beams, (beam) => beamLength(beam) * middleArea(beam));
  if (filled > MOST_OVERLAP * surface.volume)
    throw notBeams('the beams that fit it best run through one another');
  if (uncovered >= 0.01) notes.push(`${missed}, and is left out`);
  return { beams, joints, pieces: sets.number().count };
}

function uncoveredShare(samples: Vector[], beams: Beam[], joints: Joint[]): number {
  const radiiOf = (profile: Profile): number[] =>
    beamCorners(profile).map((corner) => Math.hypot(...intoPlane(profile, corner)));
  const capsules = [
    ...joints.map(({ middle, clearance }) => ({ from: middle, to: middle, radius: clearance })),
    ...beams.flatMap(({ profiles }) =>
      profiles.slice(1).map((profile, k) => ({
        from: profiles[k].centre,
        to: profile.centre,
        radius: Math.max(...radiiOf(profiles[k]), ...radiiOf(profile)),
      })),
    ),
  ];
  const isCovered = (point: Vector): boolean =>
    capsules.some(({ from, to, radius }) => {
      const step = subtract(to, from);
      const share = clamp(dot3(subtract(point, from), step) / dot3(step, step) || 0, 0, 1);
      return distance3(point, plusScaled(from, share, step)) < COVERED * radius;
    });
  return samples.filter((point) => !isCovered(point)).length / samples.length;
}
