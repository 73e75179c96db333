// Holds each vertex's metric near the one that its edges imply. The twin of `metric/grading/limiter.ts`.

/** The principal axes of a vertex's edges in its metric: all of length 1 if the edges are. */
fn spreadOf(vertex: i32, ball: Ball, factor: Factor) -> mat4x4f {
  origin = positionOf(vertex);
  var lower = mat4x4f();
  var count = 0.0;
  for (var cursor = neighboursIn(neighboursPast(vertex, ball, NONE));; count += 1) {
    let other = nextNeighbour(&cursor, vertex, ball);
    if (other == NONE) {
      break;
    }
    lower = absorbed(lower, padded(factor * offsetOf(other)));
  }
  return principal(sqrt(f32(WIDTH - 1) / count) * lower);
}

/** A surface has no edges along its normal, and that is no reason to change the size there. */
fn withUnitNormal(spread: mat4x4f) -> mat4x4f {
  let lengths = vec3(length(spread[0]), length(spread[1]), length(spread[2]));
  let least = min(lengths.x, min(lengths.y, lengths.z));
  let first = select(spread[0], spread[2], lengths.x == least);
  let second = select(spread[1], spread[2], lengths.x != least && lengths.y == least);
  return mat4x4(first, second, vec4(cross(normalize(first.xyz), normalize(second.xyz)), 0), vec4f());
}

/** `work` is the flag of the vertices whose neighbours a later job will finish, or 0. */
@compute @workgroup_size(GROUP_SIZE)
fn limit(@builtin(global_invocation_id) id: vec3u) {
  if (threadOf(id) >= itemCount()) {
    return;
  }
  let vertex = i32(threadOf(id));
  let ball = ballOf(vertex);
  if (ball.size == 0 || ball.size > LARGE_BALL) {
    return;
  }
  let factor = factorOf(vertex);
  var spread = spreadOf(vertex, ball, factor);
  if (IS_SURFACE) {
    spread = withUnitNormal(spread);
  }
  var isLimited = false;
  var isWhole = true;
  for (var k = 0u; k < N; k++) {
    let extent = length(spread[k]);
    let allowed = clamp(extent, 1 / settings.coarser, settings.finer);
    isLimited |= allowed != extent;
    isWhole &= extent > 1e-15;
    spread[k] = (spread[k] / extent) * (allowed / extent);
  }
  if (!isLimited || !isWhole) {
    return;
  }
  putFactor(vertex, factorFrom(transpose(spread) * paddedMatrix(factor)));
  raise(vertex, IS_LIMITED | ALL_WORK);
  addTo(LIMITED_COUNT, 1);
  if (settings.work != 0 && (flagsAround(ball) & settings.work) != 0) {
    addTo(DEFERRED_COUNT, 1);
  }
}
