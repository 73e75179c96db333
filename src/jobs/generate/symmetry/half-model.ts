// Cuts the parts of a model at a symmetry plane.
import { CavitasError } from '../../../core/error.js';
import { placeName } from '../../../core/words.js';
import { clamp, largestOf } from '../../../math/numbers.js';
import { LISTED } from '../../../mesh/features/skeleton.js';
import { precisionOf } from '../../../mesh/precision.js';
import type { Space } from '../../../mesh/simplices.js';
import { modelOf, type Part, type Sided } from '../model.js';
import type { TagRegistry } from '../tag-registry.js';
import { Band, pointAt, type Origin } from './band.js';
import { clip } from './clip.js';
import { addCutCurves } from './cut-curves.js';
import { keptNetwork } from './kept-network.js';
import { heightOf, planeName, type Plane } from './plane.js';
import { closeWithFace, closeWithLines } from './section.js';

/** Of the bodies' diagonal: the bounds on how far off the plane a point may be, and count as in it. */
const [LEAST_REACH, MOST_REACH] = [1e-6, 1e-4];

export interface Halving {
  plane: Plane;
  space: Space;
  /** Of the bodies. */
  diagonal: number;
  registry: TagRegistry;
}

/**
 * The kept side of some parts, the last of which is the far field. The bodies, the far field and the
 * plane share their vertices, so they become one part, which comes first.
 */
export function halfModel(parts: Part[], keptPoints: Float64Array, halving: Halving): Part[] {
  const { plane, diagonal } = halving;
  const given = parts.slice(0, -1);
  const reach = clamp(
    largestOf(given, uncertaintyOf),
    LEAST_REACH * diagonal,
    MOST_REACH * diagonal,
  );
  const kept = given.filter(({ role }) => role === 'kept').map(({ network }) => network.points);
  for (const points of [keptPoints, ...kept]) refuseIfCut(points, plane, reach);

  const bodies = given.filter(({ role }) => role === 'body');
  const { network, ...outer } = parts.at(-1)!;
  const asFarfield = <One extends Sided>(one: One): One => ({ ...one, role: 'farfield' });
  const [faces, curves] = [network.faces.map(asFarfield), network.curves.map(asFarfield)];
  const farfield = { ...outer, network: { ...network, faces, curves } };
  const domain = clipped([...bodies, farfield], reach, halving);
  if (bodies.length > 0 && !hasBody(domain)) {
    const other = `${plane.side > 0 ? '-' : ''}${'xyz'[plane.axis]}${plane.position ? `=${plane.position}` : ''}`;
    const message = `no body lies on the kept side of ${planeName(plane)}. To keep the other side, give the symmetry as ${other}.`;
    throw new CavitasError('invalid-geometry', message);
  }
  const others = given
    .filter(({ role }) => role !== 'body')
    .map((part) => (part.role === 'embedded' ? clipped([part], reach, halving) : part));
  return [{ ...domain, role: 'body' }, ...others.filter(({ network }) => network.points.length)];
}

function clipped(parts: Part[], reach: number, { plane, space, registry }: Halving): Part {
  const { patches, bits } = modelOf(space, parts);
  const band = new Band(patches, bits, plane, reach, space === 'plane' ? 2 : 3);
  const faces: Part['network']['faces'] = [...patches.network.faces];
  const curves: Sided[] = [...patches.network.curves];
  const originOf = (count: number, own: number): Origin => ({
    patch: patches.patchCount,
    entity: count - 1,
    bits: own,
  });
  clip(band);
  addCutCurves(band, ({ entity }) => {
    const { tolerance, role } = faces[entity];
    // As with other curves, those of CAD are listed in the result, and those of facets are not.
    const tag = !role && !parts[0].bits ? registry.newTag(1) : 0;
    return originOf(curves.push({ tag, tolerance, role }), tag && LISTED);
  });
  if (parts.at(-1)!.role === 'farfield') {
    const tag = registry.newTag(band.dimension - 1);
    const tolerance = largestOf(faces, (face) => face.tolerance);
    const symmetry = { tag, name: 'symmetry', tolerance, role: 'farfield' } as const;
    if (space === 'plane') closeWithLines(band, () => originOf(curves.push(symmetry), LISTED));
    else closeWithFace(band, originOf(faces.push({ ...symmetry, body: 0 }), LISTED));
  }
  return { ...parts[0], ...keptNetwork(band, { faces, curves }) };
}

function hasBody({ network: { faces, curves, faceOfPatch, curveOfSegment } }: Part): boolean {
  return (
    faceOfPatch.some((face) => !faces[face].role) ||
    curveOfSegment.some((curve) => !(curves[curve] as Sided).role)
  );
}

/** The CAD's own tolerance, or the rounding of a mesh's file. */
function uncertaintyOf({ network: { faces, curves, points }, bits }: Part): number {
  if (!bits) return largestOf([...faces, ...curves], ({ tolerance }) => tolerance);
  const precisionAt = precisionOf(points);
  return largestOf(points, (_, at) => precisionAt(Math.floor(at / 3)));
}

function refuseIfCut(points: Float64Array, plane: Plane, reach: number): void {
  for (let node = 0; 3 * node < points.length; node++) {
    if (heightOf(plane, points, 3 * node) >= -reach) continue;
    const message = `the kept mesh cannot be cut, but its node at ${placeName(pointAt(points, node))} lies beyond ${planeName(plane)}.`;
    throw new CavitasError('invalid-geometry', message);
  }
}
