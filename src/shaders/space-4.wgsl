// Points of up to four coordinates. `space-3.wgsl` has the same names.

alias Vector = vec4f;
alias Signed = vec4i;
alias Unsigned = vec4u;

const AXIS_NUMBERS = Unsigned(0, 1, 2, 3);

fn largest(v: Vector) -> f32 {
  return max(max(abs(v.x), abs(v.y)), max(abs(v.z), abs(v.w)));
}
