// Strings the sides that a clip leaves in the plane into curves.
import { otherEnd, type Band, type Origin, type Side, type Vertex } from './band.js';
import { sidesInPlane } from './clip.js';

/** Each curve lies on one face, and ends where it meets another. Those ends become corners. */
export function addCutCurves(band: Band, newOrigin: (face: Origin) => Origin): void {
  const level = new Set(sidesInPlane(band));
  const segmentsAt = ({ sides }: Vertex): Side[] =>
    sides.filter((side) => side.origin || level.has(side));
  const ownerOf = ({ origin, triangles }: Side): string =>
    origin ? `curve ${origin.entity}` : `face ${triangles[0].origin.entity}`;
  for (const vertex of band.vertices.filter(({ point }) => band.height(point) === 0)) {
    const own = segmentsAt(vertex);
    const isPassed = own.length === 2 && own.every((side) => level.has(side));
    vertex.isCorner ||= !isPassed || ownerOf(own[0]) !== ownerOf(own[1]);
  }
  for (const seed of level) {
    if (seed.origin) continue;
    const origin = (seed.origin = newOrigin(seed.triangles[0].origin));
    for (const way of [0, 1]) {
      for (let at = seed.ends[way]; !at.isCorner;) {
        const next = segmentsAt(at).find((side) => !side.origin);
        if (!next) break;
        next.origin = origin;
        if (next.ends[way] === at) for (const list of [next.ends, next.controls]) list.reverse();
        at = otherEnd(next, at);
      }
    }
  }
}
