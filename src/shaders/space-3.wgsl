// Points of up to three coordinates. `space-4.wgsl` has the same names.

alias Vector = vec3f;
alias Signed = vec3i;
alias Unsigned = vec3u;

const AXIS_NUMBERS = Unsigned(0, 1, 2);

fn largest(v: Vector) -> f32 {
  return max(abs(v.x), max(abs(v.y), abs(v.z)));
}
