// Gives vertices the factor of their target metric: the user's, with graded sizes, and bounded.
// The twin of `metric/grading/sizing.ts`.

/** Those whose given or graded metric has changed, unless they are held back. */
const RETARGET_STALE: u32 = 0;
/** Those too, and with grading all. */
const RELEASE: u32 = 1;

/** A vertex whose metric's density changes by less than this share has no new work. */
const UNNOTICED: f32 = 0.05;

@compute @workgroup_size(GROUP_SIZE)
fn retarget(@builtin(global_invocation_id) id: vec3u) {
  if (threadOf(id) >= itemCount()) {
    return;
  }
  let vertex = i32(threadOf(id));
  let flags = flagsOf(vertex);
  let isReleased = settings.phase == RELEASE;
  var isDue = (flags & (IS_STALE | IS_LIMITED)) == IS_STALE;
  isDue |= isReleased && (HAS_GRADING || (flags & (IS_STALE | IS_LIMITED)) != 0);
  if (!isDue || ballOf(vertex).size == 0) {
    return;
  }
  // The host sends any columns that span the ellipsoid.
  var axes = principal(axesAt(givenAt(vertex)));
  if (HAS_GRADING && (flags & IS_GRADED) != 0) {
    axes = fittedInside(axes, axesAt(gradedAt(vertex)), 1);
  }
  let map = inverseOf(bounded(axes));
  let factor = factorFrom(map);
  let change = abs(densityOf(factor) / vertices[vertex].density - 1);
  raise(vertex, select(0, ALL_WORK, isReleased && ((flags & IS_LIMITED) != 0 || change > UNNOTICED)));
  drop(vertex, IS_STALE | IS_LIMITED);
  putFactor(vertex, factor);
  let rows = abs(map[0]) + abs(map[1]) + abs(map[2]) + abs(map[3]);
  let steepest = bitcast<u32>(max(max(rows.x, rows.y), max(rows.z, rows.w)));
  if (steepest > counter(STEEPEST)) {
    atomicMax(&control.counters[STEEPEST], steepest);
  }
}
