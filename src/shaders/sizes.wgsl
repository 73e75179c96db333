// A vertex's given and graded metrics, as the axes of their ellipsoids.

override HAS_GRADING: bool = false;

fn axesAt(at: u32) -> mat4x4f {
  var axes = mat4x4f();
  for (var k = 0u; k < N * N; k++) {
    axes[k / N][k % N] = bitcast<f32>(extras[at + k]);
  }
  return axes;
}

fn putAxes(at: u32, axes: mat4x4f) {
  var held = axes;
  for (var k = 0u; k < N * N; k++) {
    extras[at + k] = bitcast<u32>(held[k / N][k % N]);
  }
}

fn givenAt(vertex: i32) -> u32 {
  return extraAt(vertex, GIVEN);
}

fn gradedAt(vertex: i32) -> u32 {
  return extraAt(vertex, GIVEN + N * N);
}

fn clamped(given: mat4x4f, smallest: f32, largest: f32) -> mat4x4f {
  var axes = given;
  for (var k = 0u; k < N; k++) {
    axes[k] *= clamp(length(axes[k]), smallest, largest) / length(axes[k]);
  }
  return axes;
}

fn bounded(axes: mat4x4f) -> mat4x4f {
  return clamped(axes, settings.smallestSize, settings.largestSize);
}

/** The triangular factor of the metric that a matrix maps into. */
fn factorFrom(map: mat4x4f) -> Factor {
  var rows = transpose(map);
  var lower = mat4x4f();
  for (var k = 0u; k < N; k++) {
    lower = absorbed(lower, rows[k]);
  }
  return unpadded(transpose(lower));
}

/** Of the sizes, as a symmetric matrix. Metrics are interpolated in this form. */
fn logarithmOf(given: mat4x4f) -> mat4x4f {
  var axes = given;
  var scaled = mat4x4f();
  for (var k = 0u; k < N; k++) {
    let size = length(axes[k]);
    axes[k] /= size;
    scaled[k] = log(size) * axes[k];
  }
  return scaled * transpose(axes);
}

fn exponentialOf(logarithm: mat4x4f) -> mat4x4f {
  // Shifted until it is definite, its columns' principal axes are its eigenvectors.
  var shifted = logarithm;
  var shift = -1e30;
  for (var k = 0u; k < N; k++) {
    shift = max(shift, dot(abs(shifted[k]), vec4(1)) - abs(shifted[k][k]) - shifted[k][k] + 1);
  }
  for (var k = 0u; k < N; k++) {
    shifted[k][k] += shift;
  }
  var axes = principal(shifted);
  for (var k = 0u; k < N; k++) {
    axes[k] *= exp(length(axes[k]) - shift) / length(axes[k]);
  }
  return axes;
}
