// The geometry's cubic Bézier patches and segments. The twin of `math/bezier.ts`.

/** Laid out by `gpu/patches.ts`. */
struct Patch {
  high: vec3i,
  /** An edge shorter than this may leave the patch's curve as far as it does. */
  shortestHeld: f32,
  low: vec3u,
  isCurved: u32,
  direction: vec3f,
  isTriangle: u32,
  neighbours: vec3i,
  bulge: f32,
  /** B, C, two controls on each of AB, BC and CA, and the middle one; all from A. */
  offsets: array<vec3f, 9>,
}

@group(0) @binding(1) var<storage, read> patches: array<Patch>;

/** A point of a patch, from its anchor, with the first and second derivatives there. */
struct Jet {
  point: vec3f,
  du: vec3f,
  dv: vec3f,
  duu: vec3f,
  duv: vec3f,
  dvv: vec3f,
}

fn anchorOf(patchId: i32) -> Position {
  return Position(patches[patchId].high, patches[patchId].low);
}

/** A segment is the side AB of a patch, so v is 0 on it. */
fn evaluate(net: array<vec3f, 9>, u: f32, v: f32) -> Jet {
  let w = 1 - u - v;
  let aa = u * net[2] + v * net[7];
  let bb = w * net[3] + u * net[0] + v * net[4];
  let cc = w * net[6] + u * net[5] + v * net[1];
  let ab = w * net[2] + u * net[3] + v * net[8];
  let bc = w * net[8] + u * net[4] + v * net[5];
  let ca = w * net[7] + u * net[8] + v * net[6];
  let a = w * aa + u * ab + v * ca;
  let b = w * ab + u * bb + v * bc;
  let c = w * ca + u * bc + v * cc;
  return Jet(
    w * a + u * b + v * c,
    3 * (b - a),
    3 * (c - a),
    6 * (aa - 2 * ab + bb),
    6 * (aa - ab - ca + bc),
    6 * (aa - 2 * ca + cc),
  );
}
