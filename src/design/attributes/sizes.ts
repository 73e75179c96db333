// The sizes that marks ask for, as one function that grows away from them.
import { NearestFinder } from '../../kernel/project/nearest.js';
import { entityAt, type Patches } from '../../kernel/surrogate/patches.js';
import { distance, dot3, plusScaled, subtract, ZERO } from '../../math/vector.js';
import type { MetricFunction } from '../../metric/metric.js';
import { directionAt, vectorAt } from '../compare/moments.js';
import type { Located } from './located.js';

/** How far a point is from something; any number from `within` up, if it is that far. */
type Gap = (point: Float64Array, within: number) => number;

/** Nothing if no mark has a size. */
export function sizesOf(
  patches: Patches,
  located: Located,
  { largest, gradation }: { largest: number; gradation: number },
): MetricFunction | undefined {
  const { network, triangleCount, entityOfPatch } = patches;
  const patchIds = Uint32Array.from(entityOfPatch.keys());
  const sources: { size: number; gapOf: Gap }[] = [];
  const sizeOfPatch = Array.from(entityOfPatch, (entity, patch) => {
    const marked = patch < triangleCount ? located.faces : located.edges;
    return marked.get(entityAt(patches, entity).tag)?.size;
  });
  for (const size of new Set(sizeOfPatch)) {
    const own = patchIds.filter((patch) => sizeOfPatch[patch] === size);
    if (size) sources.push({ size, gapOf: gapToPatches(new NearestFinder(patches, own)) });
  }
  for (const [vertex, { size }] of located.vertices)
    if (size)
      sources.push({ size, gapOf: (point) => distance(network.points, 3 * vertex, point, 0) });
  for (const [body, { size }] of located.bodies)
    if (size) sources.push({ size, gapOf: gapToBody(patches, body) });
  if (sources.length === 0) return undefined;

  sources.sort((one, other) => one.size - other.size);
  const slope = Math.log(gradation);
  const point = new Float64Array(3);
  return (x, y, z) => {
    point.set([x, y, z]);
    let least = largest;
    for (const { size, gapOf } of sources)
      if (size < least)
        least = Math.min(least, size + slope * gapOf(point, (least - size) / slope));
    return least;
  };
}

function gapToPatches({ tree, projector }: NearestFinder): Gap {
  return (point, within) => {
    let least = within;
    const visit = (patch: number): number => {
      if (projector.leastDistance(patch, point) < least)
        least = Math.min(least, projector.closestOn(patch, point));
      return least;
    };
    tree.nearest(point, visit, within);
    return least;
  };
}

/** 0 inside it. Where the nearest point is on an edge, the faces there tell the side together. */
function gapToBody(patches: Patches, body: number): Gap {
  const { faceOfPatch, faces } = patches.network;
  const signOf = (patch: number): number =>
    +(faces[faceOfPatch[patch]].body === body) - +(faces[faceOfPatch[patch]].beyond === body);
  const walls = Uint32Array.from(faceOfPatch.keys()).filter(signOf);
  if (walls.length === 0) return () => Infinity;
  const finder = new NearestFinder(patches, walls);
  const { tree, projector } = finder;
  return (point) => {
    const nearest = finder.find(point, 0);
    const offset = subtract(vectorAt(point), vectorAt(projector.foot));
    const gap = finder.distance;
    const height = signOf(nearest) * dot3(offset, directionAt(projector, nearest));
    if (Math.abs(height) >= 0.999 * gap) return height > 0 ? gap : 0;
    const seen = new Set<number>();
    let outward = ZERO;
    const visit = (patch: number): number => {
      if (!seen.has(faceOfPatch[patch]) && projector.closestOn(patch, point) <= 1.000001 * gap) {
        seen.add(faceOfPatch[patch]);
        outward = plusScaled(outward, signOf(patch), directionAt(projector, patch));
      }
      return 1.000001 * gap;
    };
    tree.nearest(point, visit, 1.000001 * gap);
    return dot3(offset, outward) > 0 ? gap : 0;
  };
}
