import { polygonOutline } from '../../kernel/occt/construction.js';
import type { SolidDescription, SolidOutline } from '../../kernel/occt/construction.js';
import { rangeOf, sumOf } from '../../math/numbers.js';
import { intoPlane, intoSpace, meanOf, spacedAround, type PlaneFrame } from '../../math/polygon.js';
import { dot3, plusScaled, polylineLength, scale, subtract } from '../../math/vector.js';
import type { Pair, Vector } from '../../math/vector.js';
import { startLike } from '../loft/rings.js';
import { bestFit, fitOf, outlineOf, refit, type Fit, type Target } from './fit.js';
import type { BeamReport, ReconstructOptions } from './options.js';
import type { CrossSection, Slicer } from './slicer.js';
import type { Stations } from './stations.js';
import { TEMPLATES } from './templates.js';

/** A branch whose size varies by under this share, in the root mean square, has one section throughout. */
const EVEN = 0.035;
/** In widths: between the sections of a loft. */
const SPACING = 1.5;
const SPLINE_POINTS = 16;
/** So many sections are pooled to choose a template. */
const POOLED = 4;
/** A misfit under this is no chance. */
const EXACT = 0.02;

/** A fitted section. */
export interface Profile extends PlaneFrame {
  area: number;
  /** The template's corners or the spline's points, in the frame. */
  corners: Pair[];
  fit?: Fit;
}

export interface Beam {
  /** From one end to the other. */
  profiles: Profile[];
  isPrism: boolean;
}

export interface Fitting {
  wanted: NonNullable<ReconstructOptions['sections']>;
  blur: number;
  /** Cuts the solid cells as they are, where the field is on cells. */
  stepped?: Slicer;
}

export function beamOf(
  { sections, isStraight }: Stations,
  { wanted, blur, stepped }: Fitting,
): Beam {
  const area = meanAreaOf(sections);
  const variation =
    Math.hypot(...sections.map((section) => Math.sqrt(section.area / area) - 1)) /
    Math.sqrt(sections.length);
  const middle = sections.length >> 1;
  const picks = Array.from({ length: POOLED }, (_, k) => ((k + 0.5) * sections.length) / POOLED);
  const spread = [...new Set(picks.map((at) => sections[Math.floor(at)]))];
  const choose = (target: Target): Fit | undefined =>
    wanted === 'spline' ? undefined : wanted === 'auto' ? bestFit(target) : fitOf(wanted, target);
  // A bar along the grid has its true corners in the cells. A cross there is a small circle's steps.
  const sharpFit = (): Fit | undefined => {
    const raw = spread.flatMap(({ centre, normal, axes }) => {
      const section = stepped?.sectionAt(centre, normal);
      return section ? { ...section, axes } : [];
    });
    const fit = raw.length === spread.length ? choose(targetOf(raw, area, 0)) : undefined;
    return fit && fit.misfit < EXACT && fit.template !== 'cross' ? fit : undefined;
  };
  const pooled =
    isStraight && variation < EVEN && (sharpFit() ?? choose(targetOf(spread, area, blur)));
  if (pooled) {
    const { normal, axes } = sections[middle];
    const mean = meanOf(sections.map(({ centre }) => centre));
    const profiles = [sections[0], sections.at(-1)!].map((end) => {
      const centre = plusScaled(mean, dot3(subtract(end.centre, mean), normal), normal);
      return profileOf({ centre, normal, axes }, pooled, area);
    });
    return { profiles, isPrism: true };
  }

  const length = polylineLength(sections.map(({ centre }) => centre));
  const evenly = Math.round(length / (SPACING * sections[middle].width));
  const gaps = Math.min(sections.length - 1, Math.max(2, evenly));
  const places = Array.from({ length: gaps + 1 }, (_, k) =>
    Math.round((k * (sections.length - 1)) / (gaps || 1)),
  );
  // Each stands for its neighbours too, which evens out the grid's steps.
  const around = (k: number): CrossSection[] =>
    k > 0 && k < sections.length - 1 ? sections.slice(k - 1, k + 2) : [sections[k]];
  const typical = choose(targetOf(around(middle), area, blur));
  let last: Vector[] | undefined;
  const profiles = places.map((k): Profile => {
    const [section, own] = [sections[k], meanAreaOf(around(k))];
    if (typical) return profileOf(section, refit(typical, targetOf(around(k), own, blur)), own);
    const start = last ? startLike(last, section.outline) : 0;
    last = spacedAround(section.outline, SPLINE_POINTS, start);
    return { ...section, corners: last.map((point) => intoPlane(section, point)) };
  });
  if (profiles.length > 1) return { profiles, isPrism: false };
  return { profiles: [profiles[0], { ...profiles[0] }], isPrism: profiles.length === 1 };
}

function meanAreaOf(sections: CrossSection[]): number {
  return sumOf(sections, ({ area }) => area) / sections.length;
}

/** Their points together, each section being scaled to one area. */
function targetOf(sections: CrossSection[], area: number, blur: number): Target {
  const points = sections.flatMap((section) =>
    section.outline.map(
      (point) => intoPlane(section, point).map((x) => x * Math.sqrt(area / section.area)) as Pair,
    ),
  );
  return { points, area, blur };
}

export function profileOf({ centre, normal, axes }: PlaneFrame, fit: Fit, area: number): Profile {
  return { centre, normal, axes, area, fit, corners: outlineOf(fit, area).corners };
}

export function beamCorners(profile: Profile): Vector[] {
  return profile.corners.map((corner) => intoSpace(profile, corner));
}

/** Moves an end along the beam, to the plane through a place. */
export function endAt({ profiles, isPrism }: Beam, end: number, place: Vector): void {
  const inward = end ? profiles.toReversed() : [...profiles];
  const [own] = inward;
  const sign = end ? 1 : -1;
  const beyond = ({ centre }: Profile): number => sign * dot3(subtract(place, centre), own.normal);
  const moved = { ...own, centre: plusScaled(own.centre, sign * beyond(own), own.normal) };
  // A section that is close behind the new end would only put a step in the loft.
  while (inward.length > 1 && (isPrism || beyond(inward[0]) < 0.3 * Math.sqrt(own.area)))
    inward.shift();
  profiles.splice(0, Infinity, ...(end ? [...inward.reverse(), moved] : [moved, ...inward]));
}

function curveOf(profile: Profile): SolidOutline {
  const { fit, centre } = profile;
  const corners = beamCorners(profile);
  if (!fit) return [{ ring: corners }];
  if (!TEMPLATES[fit.template].isRound) return polygonOutline(corners);
  const [first, second] = [corners[0], corners[corners.length / 4]].map((tip) =>
    subtract(tip, centre),
  );
  // An ellipse's first axis is its longer, and must not jump a quarter turn between sections.
  const shortened = scale(second, Math.min(1, Math.exp(-fit.pose[1])));
  return [{ centre, axes: [first, shortened] }];
}

export function beamSolid({ profiles, isPrism }: Beam): SolidDescription {
  const outlines = profiles.map(curveOf);
  if (isPrism)
    return { base: outlines[0], along: subtract(profiles[1].centre, profiles[0].centre) };
  return { skins: [outlines], caps: [{ outline: outlines[0] }, { outline: outlines.at(-1)! }] };
}

export function beamLength({ profiles }: Beam): number {
  return polylineLength(profiles.map(({ centre }) => centre));
}

export function describeBeam(beam: Beam): Omit<BeamReport, 'joints'> {
  const fits = beam.profiles.flatMap(({ fit }) => fit ?? []);
  return {
    template: fits[0]?.template ?? 'spline',
    misfit: Math.max(0, ...fits.map(({ misfit }) => misfit)),
    length: beamLength(beam),
    prismatic: beam.isPrism,
    sections: beam.profiles.map((profile) => {
      const { centre, normal, area, fit } = profile;
      const angle = fit?.pose[0] ?? 0;
      const across = subtract(intoSpace(profile, [Math.cos(angle), Math.sin(angle)]), centre);
      return { centre, normal, across, area, parameters: parametersOf(profile) };
    }),
  };
}

function parametersOf({ fit, area, corners }: Profile): Record<string, number> {
  if (!fit) {
    const [xs, ys] = [0, 1].map((k) => rangeOf(corners.map((corner) => corner[k])));
    return { width: xs[1] - xs[0], height: ys[1] - ys[0] };
  }
  const { width, height } = outlineOf(fit, area);
  const { stretches, isThin } = TEMPLATES[fit.template];
  if (!stretches) return { diameter: width };
  if (!isThin) return { width, height };
  return { width, height, web: width * fit.pose[2], flange: height * fit.pose[3] };
}
