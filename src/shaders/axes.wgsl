// Ellipsoids as the columns of their semi-axes. The twin of `math/axes.ts`, whose comments apply.

/** The columns and rows in use; the others are zero. */
override N: u32 = 3;

const MOST_SWEEPS: i32 = 10;
const IDENTITY = mat4x4f(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1);

struct Rotated {
  columns: mat4x4f,
  companion: mat4x4f,
}

/** Turns two columns until they are orthogonal. Returns whether they were not. */
fn rotate(held: ptr<function, Rotated>, p: u32, q: u32) -> bool {
  let pair = mat2x4((*held).columns[p], (*held).columns[q]);
  let lengths = vec2(length(pair[0]), length(pair[1]));
  let scale = 1 / max(max(lengths.x, lengths.y), 1e-18);
  let first = scale * pair[0];
  let second = scale * pair[1];
  let coupling = dot(first, second);
  let isCoupled = abs(coupling) > max(2e-7 * (scale * lengths.x) * (scale * lengths.y), 1e-18);
  let half = 0.5 * (dot(second, second) - dot(first, first));
  let root = length(vec2(half, coupling));
  let tangent = coupling / select(half + root, half - root, half < 0);
  let turn = select(vec2(1, 0), normalize(vec2(1, tangent)), isCoupled);
  (*held).columns[p] = pair * vec2(turn.x, -turn.y);
  (*held).columns[q] = pair * turn.yx;
  let beside = mat2x4((*held).companion[p], (*held).companion[q]);
  (*held).companion[p] = beside * vec2(turn.x, -turn.y);
  (*held).companion[q] = beside * turn.yx;
  return isCoupled;
}

fn orthogonalised(columns: mat4x4f, companion: mat4x4f) -> Rotated {
  var held = Rotated(columns, companion);
  var isCoupled = N > 1;
  // The pairs are written out, so that the columns stay in registers.
  for (var sweep = 0; sweep < MOST_SWEEPS && isCoupled; sweep++) {
    isCoupled = rotate(&held, 0, 1);
    isCoupled |= N > 2 && rotate(&held, 0, 2);
    isCoupled |= N > 3 && rotate(&held, 0, 3);
    isCoupled |= N > 2 && rotate(&held, 1, 2);
    isCoupled |= N > 3 && rotate(&held, 1, 3);
    isCoupled |= N > 3 && rotate(&held, 2, 3);
  }
  return held;
}

fn principal(columns: mat4x4f) -> mat4x4f {
  return orthogonalised(columns, IDENTITY).columns;
}

fn absorbed(given: mat4x4f, vector: vec4f) -> mat4x4f {
  var lower = given;
  var v = vector;
  for (var j = 0u; j < N; j++) {
    let pair = vec2(lower[j][j], v[j]);
    let turn = select(vec2(1, 0), normalize(pair), dot(pair, pair) > 1e-36);
    let held = lower[j];
    lower[j] = turn.x * held + turn.y * v;
    v = turn.x * v - turn.y * held;
    v[j] = 0;
  }
  return lower;
}

/** Maps a vector to where the ellipsoid is a unit sphere. */
fn inverseOf(axes: mat4x4f) -> mat4x4f {
  var rows = mat4x4f();
  for (var k = 0u; k < N; k++) {
    rows[k] = axes[k] / dot(axes[k], axes[k]);
  }
  return transpose(rows);
}

/** The same axes, bit for bit, if they fit within `slack`. */
fn fittedInside(axes: mat4x4f, other: mat4x4f, slack: f32) -> mat4x4f {
  var seen = orthogonalised(inverseOf(other) * axes, axes);
  var longest = 0.0;
  for (var k = 0u; k < N; k++) {
    longest = max(longest, length(seen.columns[k]));
    seen.companion[k] /= max(1, length(seen.columns[k]));
  }
  if (longest <= slack) {
    return axes;
  }
  return principal(seen.companion);
}

fn grown(given: mat4x4f, growth: f32) -> mat4x4f {
  var axes = given;
  for (var k = 0u; k < N; k++) {
    axes[k] *= 1 + growth / length(axes[k]);
  }
  return axes;
}
