import { connectedGroups } from '../../math/disjoint-sets.js';
import { degrees, sumOf } from '../../math/numbers.js';
import { meanOf } from '../../math/polygon.js';
import { cross3, diagonalOf, scale, unit } from '../../math/vector.js';
import { facesIn, groupArea, isCylinder, isPlane } from './patches.js';
import type { Cylinder, FaceGroup, Plane } from './patches.js';
import type { Bend, Hole, Sheet } from './report.js';
import type { Skins } from './skins.js';

/** The features of a body with these skins. */
export function sheetOf(
  body: number,
  patches: FaceGroup[],
  { thickness, behind }: Skins,
): Sheet & { holes: Hole[] } {
  const skins = [...behind.keys()].sort((one, other) => other.area - one.area);
  const backOf = (patch: FaceGroup): FaceGroup[] => behind.get(patch)!;
  const flats = connectedGroups(skins.filter(isPlane), backOf).sort(
    (one, other) => groupArea(other) - groupArea(one),
  );
  const isTop = sidesOf([...flats.flat(), ...skins], behind);
  const flangeOf = new Map<FaceGroup, number>(
    flats.flatMap((flat, k) => flat.map((patch) => [patch, k + 1] as const)),
  );

  const flanges = flats.map((flat) => ({
    faces: facesIn(flat),
    normal: scale(flat[0].form.normal, isTop.get(flat[0]) ? 1 : -1),
    area: groupArea(flat) / 2,
  }));
  const rounded = connectedGroups(skins.filter(isCylinder), backOf).map((group) =>
    roundBend(group, flangeOf, isTop),
  );
  const joinOf = ({ flanges }: Bend): string => flanges.join();
  const sharp = sharpBends(flats, flangeOf, isTop).filter(
    (bend) => !rounded.some((other) => joinOf(other) === joinOf(bend)),
  );

  // What is left runs across the thickness, in a band around the outside and one in each opening.
  const sidesAt = (band: FaceGroup[]): Set<boolean | undefined> =>
    new Set(band.flatMap(({ links }) => links.map(({ patch }) => isTop.get(patch))));
  const sizeOf = (band: FaceGroup[]): number => diagonalOf(band.flatMap(({ points }) => points));
  const [rim = [], ...openings] = connectedGroups(
    patches.filter((patch) => !behind.has(patch)),
    ({ links }) => links.map(({ patch }) => patch),
  )
    .filter((band) => sidesAt(band).has(true) && sidesAt(band).has(false))
    .map((band) => ({ band, size: sizeOf(band) }))
    .sort((one, other) => other.size - one.size)
    .map(({ band }) => band);
  const lengthAlongSkins = (band: FaceGroup[]): number => {
    const links = band.flatMap(({ links }) => links.filter(({ patch }) => behind.has(patch)));
    return sumOf(links, ({ edge }) => edge.length);
  };
  const cutOuts = openings
    .filter((band) => !band.some(isBore))
    .map((band) => ({
      faces: facesIn(band),
      perimeter: lengthAlongSkins(band) / 2,
      centre: meanOf(band.flatMap(({ points }) => points)),
    }));
  const holes = openings.filter((band) => band.some(isBore)).map(holeOf);
  const bends = [...rounded, ...sharp];
  return { body, thickness, flanges, bends, cutOuts, rim: facesIn(rim), holes };
}

/** A whole hollow cylinder. */
export function isBore(patch: FaceGroup): patch is FaceGroup<Cylinder> {
  return isCylinder(patch) && patch.form.radius < 0 && patch.form.sweep === 2 * Math.PI;
}

/** A countersink or a step is part of its hole, whose figures are those of the narrowest bore. */
export function holeOf(band: FaceGroup[]): Hole {
  const [{ form }] = band.filter(isBore).sort((one, other) => other.form.radius - one.form.radius);
  return {
    faces: facesIn(band),
    diameter: -2 * form.radius,
    centre: form.point,
    axis: form.axis,
    depth: form.length,
  };
}

/** A side goes on over the edges between skins, and changes through the thickness. */
function sidesOf(seeds: FaceGroup[], behind: Skins['behind']): Map<FaceGroup, boolean> {
  const isTop = new Map<FaceGroup, boolean>();
  for (const seed of seeds) {
    if (isTop.has(seed)) continue;
    const found = new Map([[seed, true]]);
    for (const [patch, side] of found) {
      isTop.set(patch, side);
      for (const other of behind.get(patch)!) if (!found.has(other)) found.set(other, !side);
      for (const { patch: other } of patch.links)
        if (behind.has(other) && !found.has(other)) found.set(other, side);
    }
  }
  return isTop;
}

function roundBend(
  group: FaceGroup<Cylinder>[],
  flangeOf: Map<FaceGroup, number>,
  isTop: Map<FaceGroup, boolean>,
): Bend {
  const inner = group.find(({ form }) => form.radius < 0);
  const { radius, sweep, axis, length } = (inner ?? group[0]).form;
  const flanges = group.flatMap(({ links }) =>
    links.flatMap(({ patch }) => flangeOf.get(patch) ?? []),
  );
  return {
    faces: facesIn(group),
    edges: [],
    flanges: [...new Set(flanges)].sort((a, b) => a - b),
    radius: inner ? -radius : 0,
    angle: degrees(sweep),
    direction: isTop.get(inner ?? group[0]) === Boolean(inner) ? 'up' : 'down',
    axis,
    length,
  };
}

function sharpBends(
  flats: FaceGroup<Plane>[][],
  flangeOf: Map<FaceGroup, number>,
  isTop: Map<FaceGroup, boolean>,
): Bend[] {
  return flats.flatMap((flat, k) => {
    const links = flat.flatMap((own) =>
      own.links.map((link) => ({ ...link, own, flange: flangeOf.get(link.patch) ?? 0 })),
    );
    return [...new Set(links.map(({ flange }) => flange))].flatMap((flange): Bend[] => {
      const shared = links.filter((link) => link.flange === flange);
      const inside = shared.filter(({ edge }) => edge.kind === 'concave');
      if (flange <= k + 1 || inside.length === 0) return [];
      const [{ own, patch, edge }] = inside;
      return [
        {
          faces: [],
          edges: shared.map((link) => link.edge.number),
          flanges: [k + 1, flange],
          radius: 0,
          angle: -edge.angle,
          direction: isTop.get(own) ? 'up' : 'down',
          axis: unit(cross3(own.form.normal, (patch.form as Plane).normal)),
          length: sumOf(inside, (link) => link.edge.length),
        },
      ];
    });
  });
}
