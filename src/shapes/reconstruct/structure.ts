// From a surface to the beams and joints that it is made of.
import { CavitasError } from '../../core/error.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { intoPlane } from '../../math/polygon.js';
import { clamp, distance3, dot3, plusScaled, subtract, type Vector } from '../../math/vector.js';
import { beamCorners, beamLength, beamOf, endAt, type Beam } from './beam.js';
import type { IsoSurface } from './iso-surface.js';
import { bringTogether, jointMiddle, type BeamEnd } from './joints.js';
import { level } from './level.js';
import type { ReconstructOptions } from './options.js';
import { curveSkeletonOf, linksAt } from './skeleton.js';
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
  room: number;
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
  const beamOfLink = new Map<(typeof links)[number], Beam>();
  for (const [k, link] of links.entries()) {
    await pause(0.5 + k / links.length / 2);
    const isFree = link.ends.map((end) => at.get(end)!.length === 1);
    const stations = stationsOf(link, isFree, slicer);
    if (!stations) continue;
    const beam = beamOf(stations, fitting);
    isFree.forEach((is, end) => {
      const [last, sign] = [stations.sections.at(-end)!, end ? 1 : -1];
      if (is)
        endAt(
          beam,
          end,
          plusScaled(last.centre, sign * depthBeyond(last, sign, slicer), last.normal),
        );
    });
    if (!isFree.every(Boolean) || beamLength(beam) >= LEAST_SLENDERNESS * link.width)
      beamOfLink.set(link, beam);
  }
  const beams = [...beamOfLink.values()];
  if (beams.length === 0) throw notBeams('no part of it is much longer than it is wide');

  level(beams, surface.cellSize);

  const sets = new DisjointSets(beams.length);
  const joints = [...at].flatMap(([node, own]): Joint[] => {
    const ends = own
      .filter((link) => beamOfLink.has(link))
      .map((link) => ({ beam: beamOfLink.get(link)!, end: link.ends.indexOf(node) }));
    if (own.length === 1 || ends.length === 0) return [];
    for (const { beam } of ends) sets.join(beams.indexOf(beam), beams.indexOf(ends[0].beam));
    const middle = jointMiddle(ends, node.place);
    const room = surface.points.reduce(
      (least, point) => Math.min(least, distance3(point, middle)),
      Infinity,
    );
    return [{ ends, middle, room }];
  });
  for (const { ends, middle } of joints) bringTogether(ends, middle);

  const uncovered = uncoveredShare(samplesOf(surface), beams, joints);
  const missed = `${Math.round(100 * uncovered)}% of its surface is far from every beam`;
  if (uncovered > MOST_UNCOVERED) throw notBeams(missed);
  const filled = beams.reduce(
    (sum, beam) => sum + beamLength(beam) * beam.profiles[beam.profiles.length >> 1].area,
    0,
  );
  if (filled > MOST_OVERLAP * surface.volume)
    throw notBeams('the beams that fit it best run through one another');
  if (uncovered >= 0.01) notes.push(`${missed}, and is left out`);
  return { beams, joints, pieces: sets.number().count };
}

function uncoveredShare(samples: Vector[], beams: Beam[], joints: Joint[]): number {
  const capsules = [
    ...joints.map(({ middle, room }) => ({ from: middle, to: middle, radius: room })),
    ...beams.flatMap(({ profiles }) =>
      profiles.slice(1).map((profile, k) => ({
        from: profiles[k].centre,
        to: profile.centre,
        radius: Math.max(
          ...[profiles[k], profile].flatMap((own) =>
            beamCorners(own).map((corner) => Math.hypot(...intoPlane(own, corner))),
          ),
        ),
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
