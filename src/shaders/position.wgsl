// Positions in 64-bit fixed point. They are subtracted as integers and only then converted, so an
// edge keeps f32's relative accuracy however short it is and wherever it lies.

/** False while the high words alone resolve the finest size, which halves the loads. */
override IS_WIDE: bool = true;

/** One step of a high word, in units of the frame's size. See `gpu/frame.ts`. */
const HIGH_STEP: f32 = 0x1p-30;
const LOW_STEP: f32 = 0x1p-32;

struct Position {
  high: vec3i,
  low: vec3u,
}

fn offsetBetween(origin: Position, end: Position) -> vec3f {
  if (!IS_WIDE) {
    return HIGH_STEP * vec3f(end.high - origin.high);
  }
  // A signed low word keeps a small negative offset from cancelling against -1.
  let low = bitcast<vec3i>(end.low - origin.low);
  let high = end.high - origin.high - vec3i(end.low < origin.low) + vec3i(low < vec3(0));
  return HIGH_STEP * (vec3f(high) + LOW_STEP * vec3f(low));
}

fn shifted(origin: Position, offset: vec3f) -> Position {
  let steps = offset / HIGH_STEP;
  let high = round(steps);
  if (!IS_WIDE) {
    return Position(origin.high + vec3i(high), origin.low);
  }
  let extra = vec3i((steps - high) / LOW_STEP);
  let low = origin.low + bitcast<vec3u>(extra);
  return Position(origin.high + vec3i(high) + vec3i(low < origin.low) - vec3i(extra < vec3(0)), low);
}

fn largest(v: vec3f) -> f32 {
  return max(abs(v.x), max(abs(v.y), abs(v.z)));
}

/** Scales first, since the square of a very short vector underflows. */
fn unit(v: vec3f) -> vec3f {
  let scaled = v / max(largest(v), 1e-37);
  return scaled * inverseSqrt(max(dot(scaled, scaled), 1e-30));
}
