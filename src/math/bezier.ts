/**
 * Cubic Bézier triangles and curves. Control points are taken relative to the first vertex A, so
 * that a coordinate which they all share comes out exactly, wherever the model lies.
 */

/** B, C, then the seven inner controls in Gmsh's order, three coordinates each. */
export const PATCH_OFFSETS = 27;

/** Where `evaluatePatch` and `evaluateSegment` put the point and its derivatives. */
export const POINT = 0;
export const D_U = 3;
export const D_V = 6;
export const D_UU = 9;
export const D_UV = 12;
export const D_VV = 15;
export const JET_LENGTH = 18;

/** By de Casteljau's steps, at the point with weights 1 − u − v, u and v on A, B and C. */
export function evaluatePatch(
  offsets: Float64Array,
  at: number,
  u: number,
  v: number,
  jet: Float64Array,
): void {
  const w = 1 - u - v;
  for (let k = 0; k < 3; k++) {
    const i = at + k;
    const aab = offsets[i + 6];
    const abb = offsets[i + 9];
    const bbc = offsets[i + 12];
    const bcc = offsets[i + 15];
    const cca = offsets[i + 18];
    const caa = offsets[i + 21];
    const abc = offsets[i + 24];
    const aa = u * aab + v * caa;
    const bb = w * abb + u * offsets[i] + v * bbc;
    const cc = w * cca + u * bcc + v * offsets[i + 3];
    const ab = w * aab + u * abb + v * abc;
    const bc = w * abc + u * bbc + v * bcc;
    const ca = w * caa + u * abc + v * cca;
    const a = w * aa + u * ab + v * ca;
    const b = w * ab + u * bb + v * bc;
    const c = w * ca + u * bc + v * cc;
    jet[POINT + k] = w * a + u * b + v * c;
    jet[D_U + k] = 3 * (b - a);
    jet[D_V + k] = 3 * (c - a);
    jet[D_UU + k] = 6 * (aa - 2 * ab + bb);
    jet[D_UV + k] = 6 * (aa - ab - ca + bc);
    jet[D_VV + k] = 6 * (aa - 2 * ca + cc);
  }
}

/** The side AB alone: a segment keeps its end and its two controls where a patch keeps these. */
export function evaluateSegment(
  offsets: Float64Array,
  at: number,
  u: number,
  jet: Float64Array,
): void {
  const w = 1 - u;
  for (let k = 0; k < 3; k++) {
    const aab = offsets[at + k + 6];
    const abb = offsets[at + k + 9];
    const aa = u * aab;
    const ab = w * aab + u * abb;
    const bb = w * abb + u * offsets[at + k];
    const a = w * aa + u * ab;
    const b = w * ab + u * bb;
    jet[POINT + k] = w * a + u * b;
    jet[D_U + k] = 3 * (b - a);
    jet[D_UU + k] = 6 * (aa - 2 * ab + bb);
  }
}
