// The report's account of a result's shape, and what in it keeps a job from being converged.
import { figure, placeName } from '../../core/words.js';
import { smallestSize } from '../../kernel/surrogate/curvature.js';
import { entityAt, type Patches } from '../../kernel/surrogate/patches.js';
import { PATCH_OFFSETS } from '../../math/bezier.js';
import { addScaled, copy, dot, normalise } from '../../math/vector.js';
import type { RegionMeasure } from '../../mesh/region-measures.js';
import type { Shape } from './report.js';
import type { ShapeReadings } from './shape-gauge.js';

/** An edge of an octagon sags by 0.1 of its length, and one of a hexagon by 0.13. */
const MOST_SAG = 0.11;
/** Chords that keep the tolerance t cut about 3t off a ball. This many t is something else. */
const MEASURE_PER_TOLERANCE = 8;

export function regionsBetween(
  before: Pick<RegionMeasure, 'tag' | 'measure'>[],
  after: Pick<RegionMeasure, 'tag' | 'measure'>[],
): Shape['regions'] {
  const regions = new Map<number, Shape['regions'][number]>();
  for (const [when, some] of [['before', before] as const, ['after', after] as const]) {
    for (const { tag, measure } of some) {
      if (!regions.has(tag)) regions.set(tag, { tag, before: 0, after: 0 });
      regions.get(tag)![when] += measure;
    }
  }
  return [...regions.values()].sort((one, other) => one.tag - other.tag);
}

export function shapeFrom(
  { fromGeometry, fromInput, angle }: Omit<Shape, 'regions'>,
  regions: Shape['regions'],
): Shape {
  return { fromGeometry, fromInput, angle, regions };
}

export function entityName(patches: Patches, patch: number): string {
  const { tag, name } = entityAt(patches, patches.entityOfPatch[patch]);
  const kind = patch < patches.triangleCount ? 'face' : 'curve';
  return tag === 0 ? `a ${kind}` : `${kind} ${tag}${name ? ` ("${name}")` : ''}`;
}

/** Where the result is further from its geometry than the tolerance allows. */
export function strayingReasons(
  { stray, gaps }: ShapeReadings,
  regions: Shape['regions'],
  patches: Patches,
  tolerance: number,
  axes: number,
): string[] {
  const reasons = regions.flatMap(({ tag, before, after }) => {
    const gap = gaps[tag] ?? 0;
    const isOff = Math.abs(gap) > MEASURE_PER_TOLERANCE * tolerance * after;
    if (!isOff || Math.abs(gap) <= Math.abs(after + gap - before)) return [];
    return `region ${tag} measures ${figure(after)}, but its geometry about ${figure(after + gap)} and the input ${figure(before)}: its walls are too coarse for its thickness`;
  });
  if (!stray) return reasons;
  const place = `${placeName(stray.point, axes)}, on ${entityName(patches, stray.patch)}`;
  return [
    ...reasons,
    `the boundary is ${figure(stray.distance)} from the geometry near ${place}, where the tolerance allows ${figure(stray.allowed)}`,
  ];
}

/** Where geometry that was rebuilt from facets is further from them than they can vouch for. */
export function bulgeReasons(patches: Patches, firstOwnPatch: number, axes: number): string[] {
  const { offsets, anchors, entityOfPatch, triangleCount, isCurved } = patches;
  const [chord, middle, place] = [0, 1, 2].map(() => new Float64Array(3));
  let worst = { share: MOST_SAG, sag: 0, patch: -1 };
  for (let patch = firstOwnPatch; patch < patches.patchCount; patch++) {
    const entity = entityOfPatch[patch];
    if (!isCurved[patch] || (patch >= triangleCount && entityAt(patches, entity).tolerance > 0))
      continue;
    const at = PATCH_OFFSETS * patch;
    for (let side = 0; side < (patch < triangleCount ? 3 : 1); side++) {
      chord.fill(0);
      middle.fill(0);
      for (const [corner, sign] of [[side, -1] as const, [(side + 1) % 3, 1] as const]) {
        if (corner > 0) addScaled(chord, 0, sign, offsets, at + 3 * (corner - 1));
        if (corner > 0) addScaled(middle, 0, -3 / 8, offsets, at + 3 * (corner - 1));
      }
      for (let k = 0; k < 2; k++) addScaled(middle, 0, 3 / 8, offsets, at + 6 + 6 * side + 3 * k);
      const length = normalise(chord);
      addScaled(middle, 0, -dot(middle, 0, chord, 0), chord, 0);
      const sag = normalise(middle);
      if (sag > worst.share * length && sag > smallestSize(patches, entity, { tolerance: 0 }))
        worst = { share: sag / length, sag, patch };
    }
  }
  if (worst.patch < 0) return [];
  copy(anchors, 3 * worst.patch, place, 0);
  return [
    `the boundary was rounded by ${figure(worst.sag)} near ${placeName(place, axes)}, on ${entityName(patches, worst.patch)}. ` +
      'The facets there turn too far to be samples of a curve: a smaller feature angle keeps them',
  ];
}
