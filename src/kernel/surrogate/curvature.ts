import { D_U, D_UU, D_UV, D_V, D_VV } from '../../math/bezier.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { clamp } from '../../math/numbers.js';
import { addOuter, setIsotropic } from '../../math/symmetric.js';
import { addScaled, copy, cross, dot, normalise } from '../../math/vector.js';
import { entityAt, type Patches } from './patches.js';

/** A size is at most this many times the smallest at its point. */
const MOST_STRETCH = 100;
/** Between prisms on longer triangles, the faces are over 70° from orthogonal in every layer. */
const MOST_STRETCH_UNDER_LAYERS = 3;
/** Radii reach zero at tips, so a size is never under this share of its entity's diagonal. */
const SMALLEST_SHARE = 1e-3;
/** Nor under this many times the CAD's own tolerance, below which its shape means nothing. */
const TOLERANCES_PER_SIZE = 10;

/** How closely a mesh's chords follow a curved boundary. */
export interface Sag {
  /** As a fraction of the radius of curvature. */
  tolerance: number;
  /** Replaces the floor under the sizes. */
  hmin?: number;
  /** Whether the smallest size at a point serves every direction. */
  isIsotropic?: boolean;
  /** Whether prisms are to stand on the surface. */
  hasLayers?: boolean;
}

/** The length of a chord with that sag, on a circle of radius 1. */
export function chordPerRadius(tolerance: number): number {
  return 2 * Math.sqrt(tolerance * (2 - tolerance));
}

export function smallestSize(patches: Patches, entity: number, sag: Sag): number {
  const { tolerance } = entityAt(patches, entity);
  const floor = SMALLEST_SHARE * boxDiagonal(patches.boxes, 6 * entity);
  return sag.hmin ?? Math.max(floor, TOLERANCES_PER_SIZE * tolerance);
}

export function mostStretch(sag: Sag): number {
  return sag.isIsotropic ? 1 : sag.hasLayers ? MOST_STRETCH_UNDER_LAYERS : MOST_STRETCH;
}

/** The tensor with one size along a unit direction, and another all round it. */
export function sizesToMetric(
  along: number,
  across: number,
  direction: Float64Array,
  out: Float64Array,
): void {
  setIsotropic(out, across ** -2);
  addOuter(out, along ** -2 - across ** -2, direction);
}

/** What stands for the size on a flat face. */
export function largestSize({ network }: Patches): number {
  return boxDiagonal(boxAround(network.points));
}

const across = new Float64Array(3);
const normal = new Float64Array(3);

/** The curvatures at a jet. Mirrors `curvature.wgsl`. */
export class Curvature {
  /** Unsigned. A curve has only the greater. */
  greater = 0;
  lesser = 0;
  /** The unit direction of the greater curvature on a curve, and of the lesser on a surface. */
  readonly direction = new Float64Array(3);
  private isSurface = false;

  ofCurve(jet: Float64Array): void {
    const { direction } = this;
    copy(jet, D_U, direction, 0);
    const speed = normalise(direction);
    copy(jet, D_UU, across, 0);
    cross(direction, across, across);
    this.greater = speed > 0 ? normalise(across) / (speed * speed) : 0;
    this.lesser = 0;
    this.isSurface = false;
  }

  /** The eigenvalues of the second fundamental form, in an orthonormal tangent frame. */
  ofSurface(jet: Float64Array): void {
    const { direction } = this;
    copy(jet, D_U, direction, 0);
    copy(jet, D_V, across, 0);
    const speed = normalise(direction);
    const along = dot(across, 0, direction, 0);
    addScaled(across, 0, -along, direction, 0);
    const height = normalise(across);
    cross(direction, across, normal);
    const uu = dot(jet, D_UU, normal, 0);
    const uv = dot(jet, D_UV, normal, 0);
    const shear = along / speed;
    const xx = uu / (speed * speed);
    const xy = (uv - shear * uu) / (speed * height);
    const yy = (dot(jet, D_VV, normal, 0) - shear * (2 * uv - shear * uu)) / (height * height);
    const mean = (xx + yy) / 2;
    const spread = Math.hypot((xx - yy) / 2, xy);
    const angle = Math.atan2(2 * xy, xx - yy) / 2 + (mean > 0 ? Math.PI / 2 : 0);
    for (let k = 0; k < 3; k++) {
      direction[k] = Math.cos(angle) * direction[k] + Math.sin(angle) * across[k];
    }
    const isRegular = speed * height > 0;
    this.greater = isRegular ? Math.abs(mean) + spread : 0;
    this.lesser = isRegular ? Math.abs(Math.abs(mean) - spread) : 0;
    this.isSurface = true;
  }

  /**
   * The tensor whose unit edges have the sag asked for. Off a surface the size is the smallest
   * on it, so that cells at a wall are no needles; across a curve it is left to the faces.
   */
  toMetric(sag: Sag, smallest: number, largest: number, out: Float64Array): void {
    const chord = chordPerRadius(sag.tolerance);
    const fine = clamp(chord / this.greater, smallest, largest);
    const longest = Math.min(mostStretch(sag) * fine, largest);
    const coarse = clamp(chord / this.lesser, fine, longest);
    if (this.isSurface) sizesToMetric(coarse, fine, this.direction, out);
    else sizesToMetric(fine, coarse, this.direction, out);
  }
}
