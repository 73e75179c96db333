// A needle whose long sides sag by unequal amounts stands on edge, though it lies close to its facet.
// It then gives the mesh over it a false normal and a false curvature.
import { D_U, D_V, evaluatePatch, JET_LENGTH, PATCH_OFFSETS } from '../../../math/bezier.js';
import { addScaled, copy, cross, dot, normalise } from '../../../math/vector.js';
import type { Features } from '../../../mesh/features/features.js';
import { facingSide } from '../../../mesh/features/skeleton.js';

/** Of about 26°. A patch's normal is that near to its facet's, or to one at its vertices. */
const UPRIGHT = 0.9;
/** After this many halvings of its bend a side is made straight. */
const MOST_HALVINGS = 4;
/** The middles of the sides. */
const SAMPLES = [
  [0.5, 0],
  [0.5, 0.5],
  [0, 0.5],
];

const offsets = new Float64Array(PATCH_OFFSETS);
const jet = new Float64Array(JET_LENGTH);
const [alongU, alongV] = [jet.subarray(D_U), jet.subarray(D_V)];
const normal = new Float64Array(3);

/**
 * Halves the bends of such patches' inner sides until none leans. `placeMiddle` sets a patch's middle
 * control from those of its sides.
 */
export function easeLeaningPatches(
  features: Features,
  fanNormals: Float64Array,
  controls: Float64Array,
  patches: Uint32Array,
  placeMiddle: (patch: number) => void,
): void {
  const { points, triangles, across, normals, fanOfCorner, featureCosine } = features;
  const least = Math.min(UPRIGHT, features.isAngleGiven ? featureCosine : 1);
  const leans = (t: number): boolean => {
    for (let k = 0; k < 2; k++) copy(points, 3 * triangles.node(t, k + 1), offsets, 3 * k);
    offsets.set(controls.subarray(21 * t, 21 * (t + 1)), 6);
    for (let at = 0; at < PATCH_OFFSETS; at += 3)
      addScaled(offsets, at, -1, points, 3 * triangles.node(t, 0));
    return SAMPLES.some(([u, v]) => {
      evaluatePatch(offsets, 0, u, v, jet);
      cross(alongU, alongV, normal);
      normalise(normal);
      let nearest = dot(normal, 0, normals, 3 * t);
      for (let corner = 3 * t; corner < 3 * t + 3; corner++)
        nearest = Math.max(nearest, dot(normal, 0, fanNormals, 3 * fanOfCorner[corner]));
      return nearest < least;
    });
  };

  const halvings = new Uint8Array(across.length);
  const halve = (side: number): void => {
    const t = Math.floor(side / 3);
    const kept = ++halvings[side] > MOST_HALVINGS ? 0 : 1 / 2;
    for (let end = 0; end < 2; end++) {
      const [near, far] = [triangles.node(t, side + 1 + end), triangles.node(t, side + 2 - end)];
      for (let k = 0, at = 21 * t + 6 * ((side + 1) % 3) + 3 * end; k < 3; k++, at++) {
        const straight = points[3 * near + k] + (points[3 * far + k] - points[3 * near + k]) / 3;
        controls[at] = straight + kept * (controls[at] - straight);
      }
    }
    placeMiddle(t);
  };

  const queue = new Set(patches);
  for (const t of queue) {
    queue.delete(t);
    if (!leans(t)) continue;
    for (let side = 3 * t; side < 3 * t + 3; side++) {
      if (across[side] < 0 || halvings[side] > MOST_HALVINGS) continue;
      halve(side);
      halve(facingSide(triangles, side, across[side]));
      queue.add(t).add(across[side]);
    }
  }
}
