// Fits templates to a section. Each is given the section's own area and middle, so the volume is kept.
import { clamp, rangeOf, sumOf } from '../../math/numbers.js';
import { distanceToPolygon, planeOf, polygonSides } from '../../math/polygon.js';
import type { Pair } from '../../math/vector.js';
import { TEMPLATE_NAMES, TEMPLATES, type TemplateName } from './templates.js';

/** What one more parameter must gain in misfit. */
const PARAMETER_COST = 0.008;
/** A section that no template fits better than this is left to a spline. */
const WORST_MISFIT = 0.07;
const [TRIAL_ANGLES, TRIALS_REFINED] = [24, 2];
const [THINNEST, THICKEST_WEB, THICKEST_FLANGE] = [0.05, 0.7, 0.42];

export interface Fit {
  template: TemplateName;
  /** Its turn in radians, the logarithm of its height over its width, and its web and flange as shares. */
  pose: number[];
  /** The root mean square of the points' distances, over the radius of a circle of the same area. */
  misfit: number;
}

/** Points of an outline, about the middle of its area. */
export interface Target {
  points: Pair[];
  area: number;
  /** How much of each side a corner has lost to the grid. */
  blur: number;
}

/** A fitted template at its true size. */
export function outlineOf(
  { template, pose }: Omit<Fit, 'misfit'>,
  area: number,
): { corners: Pair[]; width: number; height: number } {
  const [angle, stretch, web, flange] = pose;
  const { corners, isRound } = TEMPLATES[template];
  const plain = corners(web, flange);
  const { centre, area: own } = planeOf(plain.map(([x, y]) => [x, y, 0]));
  const half = Math.sqrt(area / (isRound ? Math.PI : own) / Math.exp(stretch));
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  const placed = plain.map(([x, y]): Pair => {
    const [u, v] = [half * (x - centre[0]), half * Math.exp(stretch) * (y - centre[1])];
    return [cosine * u - sine * v, sine * u + cosine * v];
  });
  return { corners: placed, width: 2 * half, height: 2 * half * Math.exp(stretch) };
}

/** With its corners cut off, and the area that it had. */
function blurred(corners: Pair[], blur: number, area: number): Pair[] {
  const cut = polygonSides(corners).flatMap(([a, b]) => {
    const share = Math.min(1 / 4, blur / Math.hypot(b[0] - a[0], b[1] - a[1]));
    return [share, 1 - share].map((t): Pair => [
      a[0] + t * (b[0] - a[0]),
      a[1] + t * (b[1] - a[1]),
    ]);
  });
  const twice = polygonSides(cut).reduce((sum, [a, b]) => sum + a[0] * b[1] - a[1] * b[0], 0);
  const factor = Math.sqrt((2 * area) / twice);
  return cut.map(([x, y]) => [factor * x, factor * y]);
}

function fitAt(template: TemplateName, pose: number[], { points, area, blur }: Target): Fit {
  const sharp = outlineOf({ template, pose }, area).corners;
  const corners = blur > 0 && !TEMPLATES[template].isRound ? blurred(sharp, blur, area) : sharp;
  const sum = sumOf(points, (point) => distanceToPolygon(corners, point) ** 2);
  return { template, pose, misfit: Math.sqrt((Math.PI * sum) / points.length / area) };
}

function freedomOf(template: TemplateName): number {
  const { stretches, isThin } = TEMPLATES[template];
  return isThin ? 4 : stretches ? 2 : 0;
}

/** By steps along each parameter in turn, which halve when none gains. */
export function refit({ template, pose }: Fit, target: Target): Fit {
  let best = fitAt(template, pose, target);
  for (let step = 0.12; step > 1e-3;) {
    const before = best;
    for (let trial = 0; trial < 2 * freedomOf(template); trial++) {
      const moved = [...best.pose];
      moved[trial >> 1] += trial % 2 ? step : -step;
      moved[2] = clamp(moved[2], THINNEST, THICKEST_WEB);
      moved[3] = clamp(moved[3], THINNEST, THICKEST_FLANGE);
      const fit = fitAt(template, moved, target);
      if (fit.misfit < best.misfit - 1e-6) best = fit;
    }
    if (best === before) step /= 2;
  }
  return best;
}

export function fitOf(template: TemplateName, target: Target): Fit {
  const starts = Array.from({ length: freedomOf(template) ? TRIAL_ANGLES : 1 }, (_, k) => {
    const angle = (2 * Math.PI * k) / TRIAL_ANGLES;
    const [width, height] = [angle, angle + Math.PI / 2].map((way) => {
      const reaches = target.points.map(([x, y]) => x * Math.cos(way) + y * Math.sin(way));
      const [low, high] = rangeOf(reaches);
      return high - low;
    });
    const stretch = freedomOf(template) ? Math.log(height / width) : 0;
    return fitAt(template, [angle, stretch, 0.3, 0.25], target);
  });
  const byMisfit = (one: Fit, other: Fit): number => one.misfit - other.misfit;
  const promising = starts.sort(byMisfit).slice(0, TRIALS_REFINED);
  const [best] = promising.map((start) => refit(start, target)).sort(byMisfit);
  const [angle, stretch, ...rest] = best.pose;
  // These look the same after a quarter turn, so the width is made the longer side.
  const isUpright = ['rectangle', 'ellipse'].includes(template) && stretch > 0;
  return isUpright ? { ...best, pose: [angle + Math.PI / 2, -stretch, ...rest] } : best;
}

/** Nothing if none is good. */
export function bestFit(target: Target): Fit | undefined {
  const costOf = ({ template, misfit }: Fit): number =>
    misfit + PARAMETER_COST * freedomOf(template);
  let best: Fit | undefined;
  for (const template of TEMPLATE_NAMES) {
    if (best && costOf(best) <= PARAMETER_COST * freedomOf(template)) continue;
    const fit = fitOf(template, target);
    if (!best || costOf(fit) < costOf(best)) best = fit;
  }
  return best!.misfit < WORST_MISFIT ? best : undefined;
}
