// The sections along a branch that show it alone, clear of its joints.
import { sumOf } from '../../math/numbers.js';
import { frameOf, holds, intoPlane, meanOf } from '../../math/polygon.js';
import {
  cross3,
  distance3,
  lerp,
  norm,
  plusScaled,
  scale,
  subtract,
  unit,
  type Vector,
} from '../../math/vector.js';
import { Path } from './path.js';
import type { SkeletonLink } from './skeleton.js';
import type { CrossSection, Slicer } from './slicer.js';

/** In widths: between sections, and from a joint to the first. */
const [STEP, JOINT_CLEARANCE] = [0.25, 0.7];
const MOST_STEPS = 80;
/** A section that differs by this share from those before it has met another branch, or an end. */
const ABRUPT = 0.2;
/** In widths: a branch whose sections' middles stray no further from a line is straight. */
const STRAIGHT = 0.05;

export interface Stations {
  /** In order. Their frames turn as little as they can. */
  sections: CrossSection[];
  isStraight: boolean;
}

export function stationsOf(
  { path, width }: SkeletonLink,
  isFree: boolean[],
  slicer: Slicer,
): Stations | undefined {
  const [from, to] = isFree.map((is) =>
    is ? 0 : Math.min(JOINT_CLEARANCE * width, 0.35 * path.length),
  );
  const span = path.length - from - to;
  const count = Math.min(MOST_STEPS, Math.max(4, Math.ceil(span / (STEP * width))));
  const all = Array.from({ length: count + 1 }, (_, k) => {
    const reach = from + (k * span) / count;
    return slicer.sectionAt(path.at(reach), path.wayAt(reach, width));
  });
  const central = all
    .slice(count >> 2, count + 1 - (count >> 2))
    .filter((section) => section !== undefined);
  if (central.length === 0) return undefined;
  central.sort((one, other) => one.area - other.area);
  const seed = central[Math.floor(central.length / 3)];
  const place = all.indexOf(seed);
  const sides = [all.slice(0, place).reverse(), all.slice(place + 1)].map((side) => {
    const run = [seed];
    for (let k = 0; follows(run, side[k]); k++) run.push(side[k]!);
    return run.slice(1);
  });

  // The skeleton wanders within the branch, so it is cut again across the line of those middles.
  const rough = [...sides[0].reverse(), seed, ...sides[1]];
  const middles = rough.map(({ centre }) => centre);
  const axis = new Path(
    rough.length > 1 ? middles : [seed.centre, plusScaled(seed.centre, width, seed.normal)],
  );
  const half = Math.floor(rough.length / 2);
  const chord =
    axis.length > width / 2 &&
    unit(subtract(meanOf(middles.slice(-half || -1)), meanOf(middles.slice(0, half || 1))));
  const [way, mean] = [(rough.length > 1 && chord) || seed.normal, meanOf(middles)];
  const stray = sumOf(middles, (middle) => norm(cross3(subtract(middle, mean), way)) ** 2);
  const isStraight = Math.sqrt(stray / middles.length) < STRAIGHT * width;
  let reach = 0;
  const sections = rough.map((section, k) => {
    reach += k > 0 ? distance3(middles[k - 1], middles[k]) : 0;
    const again = slicer.sectionAt(section.centre, isStraight ? way : axis.wayAt(reach, width / 2));
    return follows([section], again) ? again! : section;
  });

  // The skeleton stops short of a free end.
  isFree.forEach((is, end) => {
    const sign = end ? 1 : -1;
    for (let steps = 0; is && steps < MOST_STEPS; steps++) {
      const run = end ? sections : sections.toReversed();
      const { centre, normal } = run.at(-1)!;
      const next = slicer.sectionAt(plusScaled(centre, (sign * span) / count, normal), normal);
      if (!follows(run, next)) break;
      sections.splice(end ? sections.length : 0, 0, next!);
    }
  });
  // The outermost may already feel the joint, or the rounding of the end.
  const kept = sections.length > 4 ? sections.slice(1, -1) : sections;
  kept.forEach((section, k) =>
    Object.assign(section, frameOf(section.centre, section.normal, kept[k - 1]?.axes[0])),
  );
  return { sections: kept, isStraight };
}

function follows(run: CrossSection[], next?: CrossSection): boolean {
  if (!next) return false;
  const recent = run.slice(-3);
  const isNear = (key: 'area' | 'width'): boolean =>
    Math.abs((recent.length * next[key]) / sumOf(recent, (section) => section[key]) - 1) < ABRUPT;
  const shift = Math.hypot(...intoPlane(run.at(-1)!, next.centre));
  return isNear('area') && isNear('width') && shift < ABRUPT * next.width;
}

/** How far the solid goes on beyond a section, in the mean over its area, so that a flat end there keeps the volume. */
export function depthBeyond(section: CrossSection, sign: number, slicer: Slicer): number {
  const way: Vector = scale(section.normal, sign);
  const flat = section.outline.map((point) => intoPlane(section, point));
  const depths = section.outline
    .filter((_, k) => k % 4 === 0)
    .map((point) => lerp(section.centre, point, Math.SQRT1_2))
    .filter((point) => holds(flat, intoPlane(section, point)))
    .map((point) => slicer.exitOf(point, way))
    .filter((depth) => depth < 2 * section.width);
  return sumOf(depths, (depth) => depth / depths.length);
}
